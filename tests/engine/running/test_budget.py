"""Searches that end early, and answers as they come."""

import _thread
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.stats import spearmanr

import mac_neo
from mac_neo.engine.budget import Budget, bytes_of
from mac_neo.engine.carving.carve import advance
from mac_neo.engine.running.tasks import Backlog, first_task
from mac_neo.engine.weights.packing import unpack
from mac_neo.engine.weights.volume import volume
from tests.clock import stopped_clock
from tests.engine.brute import check, random_instance

WIDE = {f"x{axis}": None for axis in range(5)}


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    """So only a budget of no seconds runs out, and estimates get all their samples."""
    return stopped_clock(monkeypatch)


def test_no_time_gives_a_true_part_and_bounded_estimates():
    instance = random_instance(5, d=3, users=70, top=6, tied=False, k=2)
    instance.weights, instance.where = dict.fromkeys(instance.weights), []
    part, whole = instance.search(seconds=0), instance.search()
    assert not part.complete and 0 < part.coverage < 1
    assert "raise seconds" in part.warnings[0]
    check(instance, part, most_points=8)
    assert whole.estimated_shares is None and whole.share_error is None
    for user in instance.graph:
        assert part.shares[user] <= whole.shares[user] + 1e-12
        assert abs(part.estimated_shares[user] - whole.shares[user]) <= part.share_error + 1e-9


def test_estimates_are_near_the_true_shares():
    instance = random_instance(5, d=3, users=200, top=6, tied=False, k=2)
    instance.weights, instance.where = {"x0": (0.1, 0.7), "x1": None, "x2": None}, ["x1 >= x2 / 2"]
    part, whole = instance.search(memory=0), instance.search(top=1)
    assert part.coverage < 0.5 and part.share_error < 0.03
    assert max(abs(part.estimated_shares[user] - whole.shares[user]) for user in instance.graph) < 0.03
    assert sum(0.1 < share < 0.9 for share in whole.shares.values()) > 5


def test_the_time_budget_ends_a_search(crowd, clock):
    def tick(step, done):
        clock.elapsed += 1

    answer = mac_neo.search(crowd, ["1"], k=5, weights=WIDE, seconds=10, memory=50, progress=tick)
    assert not answer.complete and "raise seconds" in answer.warnings[0]
    assert clock.elapsed == 10


def test_the_memory_budget_ends_a_search(crowd):
    answer = mac_neo.search(crowd, ["1"], k=5, weights=WIDE, top=3, seconds=None, memory=4)
    assert not answer.complete and "raise memory" in answer.warnings[0]
    assert 1e6 < sum(map(bytes_of, answer.partitions._batches)) < 4 * 2**20
    assert sum(partition.share for partition in answer.partitions) == pytest.approx(answer.coverage)


def test_large_cells_come_first(crowd):
    problem = mac_neo.search(crowd, ["1"], k=5, weights=WIDE, seconds=0).problem
    backlog, tasks = Backlog(Budget()), [first_task(problem)]
    for _ in range(30):
        backlog.add(tasks)
        tasks = advance(backlog.take())[1]
    queue = [backlog.take() for _ in range(len(backlog))]
    volumes = [volume(unpack(task.cells, task.order[-1])) for task in queue]
    assert len(queue) > 20 and spearmanr(volumes, range(len(queue))).statistic < -0.6  # sizes are rough


def test_an_exception_in_progress_stops_the_threads(crowd, monkeypatch):
    reports, late = [], []
    helping, ended = threading.Event(), threading.Event()

    def held(task):
        """Keeps the helper in one task until the search has ended."""
        if threading.current_thread() is not threading.main_thread():
            late.append(ended.is_set())
            helping.set()
            ended.wait()
        return advance(task)

    def interrupt(step, done):
        reports.append(done)
        if done > 0 and helping.is_set():
            raise KeyboardInterrupt

    monkeypatch.setattr("mac_neo.engine.carving.carve.advance", held)
    with ThreadPoolExecutor() as helpers:  # the block ends when they have all left
        monkeypatch.setattr("mac_neo.engine.running.threads.helpers", helpers)
        try:
            with pytest.raises(KeyboardInterrupt):
                mac_neo.search(crowd, ["1"], k=5, weights=WIDE, threads=2, progress=interrupt)
        finally:
            ended.set()
    assert late == [False]
    assert reports == sorted(reports)


def test_a_helpers_failure_reaches_the_caller(crowd, monkeypatch):
    def failing(task):
        if threading.current_thread() is not threading.main_thread():
            raise MemoryError
        return advance(task)

    monkeypatch.setattr("mac_neo.engine.carving.carve.advance", failing)
    with pytest.raises(MemoryError):
        mac_neo.search(crowd, ["1"], k=5, weights=WIDE, threads=2)


def test_streamed_cells_make_up_the_answer():
    instance = random_instance(3, d=3, users=18, top=2)
    asked = {"k": instance.k, "weights": instance.weights, "top": 2}
    stream = mac_neo.stream(instance.engine_graph(), instance.query, **asked)
    cells = list(stream)
    assert len(cells) == sum(len(partition.cells) for partition in stream.answer().partitions) > 1
    assert np.sum([cell.share for cell in cells]) == pytest.approx(1)
    assert all(cell.communities == instance.chain_at(cell.weights) for cell in cells)


def test_a_stream_gives_cells_long_before_it_ends(crowd):
    cell = next(mac_neo.stream(crowd, ["1"], k=5, weights=WIDE, seconds=None, memory=None))
    assert "1" in cell.communities[0]


@pytest.mark.parametrize("call", [1, 2, 5, 12])
def test_ctrl_c_in_a_kernel_is_an_exception_and_no_crash(crowd, monkeypatch, call):
    mac_neo.search(crowd, ["1"], k=5, weights=WIDE, top=20, seconds=0)  # compiles
    returned, entering = [], threading.Event()
    presser = threading.Thread(target=lambda: entering.wait() and _thread.interrupt_main(), daemon=True)

    def interrupted(task):
        """The other thread gets its turn when the kernel lets go of the GIL, or at the latest after it."""
        if len(returned) + 1 == call:
            entering.set()
        outcome = advance(task)
        if entering.is_set():
            presser.join()
        returned.append(task)
        return outcome

    monkeypatch.setattr("mac_neo.engine.carving.carve.advance", interrupted)
    presser.start()
    with pytest.raises(KeyboardInterrupt):
        mac_neo.search(crowd, ["1"], k=5, weights=WIDE, top=20, threads=1)
    assert len(returned) == call
