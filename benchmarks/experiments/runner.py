"""Runs whatever the log lacks, on worker processes that live for the whole sweep."""

import multiprocessing
import signal
import tracemalloc
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from benchmarks.experiments.log import Log, Run
from benchmarks.experiments.methods import METHODS, setting_for
from benchmarks.experiments.sweeps import QUICK, Setting, Sweeps
from benchmarks.experiments.world import Instance, world_of
from mac_neo.engine.graph import adjacency


class Options(NamedTuple):
    data: Path | None  # None for generated data
    seed: int
    repeats: int
    timeout: float
    workers: int


class Job(NamedTuple):
    setting: Setting
    repeat: int
    methods: list[str]


def missing_jobs(sweeps: Sweeps, log: Log, options: Options) -> list[Job]:
    """Repeat by repeat, so that a sweep that is stopped early has something for every setting."""
    jobs = []
    for repeat in range(options.repeats):
        for setting in sweeps.settings():
            own = [method for method in METHODS if setting_for(method, setting, sweeps.default) == setting]
            if methods := [method for method in own if log.lacks(setting, method, repeat, options.timeout)]:
                jobs.append(Job(setting, repeat, methods))
    return jobs


def run_jobs(jobs: list[Job], options: Options) -> Iterator[list[Run]]:
    if not jobs:
        return
    _warm_up()  # compiles once, before the workers would each do so
    if options.workers == 1:
        yield from map(partial(_run_job, options), jobs)
        return
    leave_ctrl_c_to_us = signal.signal, (signal.SIGINT, signal.SIG_IGN)
    with multiprocessing.get_context("spawn").Pool(options.workers, *leave_ctrl_c_to_us) as pool:
        yield from pool.imap_unordered(partial(_run_job, options), jobs)


@cache
def _warm_up() -> None:
    setting = QUICK.default._replace(d=3)
    instance = world_of(None, 0).instance(setting, 0)
    assert instance
    for method in METHODS.values():
        method.run(instance, setting, 1.0)


def _run_job(options: Options, job: Job) -> list[Run]:
    _warm_up()
    instance = world_of(options.data, options.seed).instance(job.setting, job.repeat)
    common = job.setting._asdict() | {"repeat": job.repeat, "timeout": options.timeout}
    return [common | {"method": method} | _measure(method, instance, job, options) for method in job.methods]


def _measure(method: str, instance: Instance | None, job: Job, options: Options) -> Run:
    if instance is None:
        return {"status": "no core"}
    adjacency(instance.core)  # shared by all methods, so the first must not pay for it
    run = partial(METHODS[method].run, instance, job.setting, options.timeout)
    figures = run() | {"users": len(instance.core), "friendships": len(instance.core.edges)}
    if job.repeat == 0:  # tracing slows a run, so memory takes a run of its own
        tracemalloc.start()
        figures["traced_status"] = run()["status"]
        figures["peak_mb"] = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
    return figures
