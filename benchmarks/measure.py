"""Clocks and memory gauges."""

import io
import multiprocessing
import os
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stdout
from pathlib import Path
from pkgutil import resolve_name
from statistics import median
from typing import Any, TypeVar

T = TypeVar("T")


def timed(work: Callable[[], T]) -> tuple[float, T]:
    """The seconds that `work` takes, and what it returns."""
    start = time.perf_counter()
    outcome = work()
    return time.perf_counter() - start, outcome


def medians(runs: list[dict[str, float]]) -> dict[str, float]:
    return {figure: median(run[figure] for run in runs) for figure in runs[0]}


def command(*arguments: str, **settings: str) -> float:
    """The seconds of a whole `mac-neo` process, with these settings added to its environment."""
    return python("-m", "mac_neo", *arguments, **settings)


def command_with_memory(*arguments: str) -> dict[str, float]:
    """The seconds and the peak memory of a whole `mac-neo` process."""
    seconds, peak = timed(lambda: in_new_process("benchmarks.measure:_peak_of_command", *arguments))
    return {"seconds": seconds, "peak_mb": peak}


def _peak_of_command(*arguments: str) -> float:
    from mac_neo.cli.app import run

    with redirect_stdout(io.StringIO()):
        if run(list(arguments)):
            raise RuntimeError(f"{arguments} failed.")
    return peak_mb()


def python(*arguments: str, **settings: str) -> float:
    words, environment = [sys.executable, *arguments], os.environ | settings
    return timed(lambda: subprocess.run(words, env=environment, check=True, capture_output=True))[0]


def peak_mb() -> float:
    """The most memory that this process has held."""
    if sys.platform == "linux":  # getrusage there starts from the parent's figure
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def in_new_process(function: str, *arguments: Any) -> Any:
    """Call `module:function` where nothing else has used memory or warmed a cache."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_call, function, *arguments).result()


def _call(function: str, *arguments: Any) -> Any:
    return resolve_name(function)(*arguments)
