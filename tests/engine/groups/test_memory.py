"""A search for groups keeps to its memory budget."""

import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import mac_neo
from mac_neo.engine.answer.settled import NOTHING
from mac_neo.engine.budget import Budget
from mac_neo.engine.groups.carve import advance
from mac_neo.engine.groups.keys import new_scratch, scratch_bytes
from mac_neo.engine.running.tasks import largest_cells, new_task
from mac_neo.engine.weights.packing import Cells, alone, unpack
from tests.clock import stopped_clock

# Its clock counts tasks, so a slow machine does the same work.
GROWTH = """
import re, sys
from pathlib import Path

import numpy as np

import mac_neo
from mac_neo.engine.budget import Budget
from mac_neo.engine.kinds import groups

attributes, size, memory, threads, tasks = map(int, sys.argv[1:])
rng, advance, done = np.random.default_rng(0), groups.advance, []
values = {f"x{axis}": rng.random(300) for axis in range(attributes)}
graph = mac_neo.Graph(map(str, range(300)), rng.integers(0, 300, (6000, 2)), values)
asked = {"k": 2, "size": size, "weights": dict.fromkeys(values)}

def megabytes(name):
    return int(re.search(name + r":\\s*(\\d+)", Path("/proc/self/status").read_text())[1]) / 1024

groups.advance = lambda *given: done.append(None) or advance(*given)
Budget.elapsed = property(lambda budget: len(done) if budget.seconds >= 3 else 0)
mac_neo.search(graph, "1", seconds=3, threads=1, **asked)  # loads the kernels
done.clear()
Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
before = megabytes("VmRSS")
answer = mac_neo.search(graph, "1", seconds=tasks, memory=memory, threads=threads, **asked)
assert answer.unproved
print(megabytes("VmHWM") - before)
"""


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    return stopped_clock(monkeypatch)


@pytest.mark.skipif(not Path("/proc/self/clear_refs").exists(), reason="It reads Linux's count of memory.")
@pytest.mark.parametrize(
    ("attributes", "size", "memory", "threads"), [(8, 64, 20, 1), (8, 30, 20, 8), (7, 20, 40, 2)]
)
def test_the_process_grows_by_no_more_than_the_budget(attributes, size, memory, threads):
    # A process that has compiled has memory to spare, which would hide growth. So a brief one goes first.
    for tasks in 3, 150:
        command = [sys.executable, "-c", GROWTH, *map(str, [attributes, size, memory, threads, tasks])]
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
    assert float(done.stdout) <= memory


def ask(crowd, attributes, **budget):
    return mac_neo.search(crowd, "1", k=2, size=7, weights=[f"x{n}" for n in range(attributes)], **budget)


def test_dividing_tasks_changes_no_answer(crowd, monkeypatch):
    whole = ask(crowd, 3, threads=1).to_dict()["partitions"]
    monkeypatch.setattr("mac_neo.engine.groups.carve.QUOTA", 1)
    monkeypatch.setattr("mac_neo.engine.running.tasks.MOST_TASK_BYTES", 1000)
    for threads in 1, 3:
        assert ask(crowd, 3, threads=threads).to_dict()["partitions"] == whole


def test_the_core_is_not_charged(crowd, monkeypatch):
    def twice_at_first(question, halt, task):
        calls.append(task)
        return advance(question, halt, task) if len(calls) > 1 else (NOTHING, [task, task])

    calls = []
    monkeypatch.setattr("mac_neo.engine.kinds.groups.advance", twice_at_first)
    edges = np.random.default_rng(0).integers(0, 1500, (300_000, 2))  # over 2 MB as a contest
    ask(mac_neo.Graph(crowd.ids, edges, crowd.attributes), 2, memory=2)
    assert sum(task.cells is calls[0].cells for task in calls) == 3


def test_threads_whose_scratch_would_not_fit_stay_idle(crowd, monkeypatch):
    only, crowded = threading.Lock(), []

    def watched(*given):
        if not only.acquire(blocking=False):
            crowded.append(given)
            return advance(*given)
        try:
            return advance(*given)
        finally:
            only.release()

    monkeypatch.setattr("mac_neo.engine.kinds.groups.advance", watched)
    monkeypatch.setattr("mac_neo.engine.groups.carve.QUOTA", 50_000)
    monkeypatch.setattr("mac_neo.engine.groups.carve.scratch_bytes", lambda _: 2**30)
    assert ask(crowd, 3, threads=8).complete and not crowded


def test_scratch_is_as_large_as_it_is_said_to_be(crowd):
    contest = ask(crowd, 2).problem.contest(np.zeros(1, bool))
    candidates, seats = new_scratch(contest)
    assert sum(array.nbytes for array in (*candidates, *seats)) == pytest.approx(scratch_bytes(contest), 0.01)


def test_a_search_whose_cells_are_all_too_large_to_measure_still_offers_a_group(crowd, monkeypatch):
    def swelling(question, halt, task):
        settled, _ = advance(question, np.ones(1, bool), task)  # halted, so it settles nothing
        corners, on, planes, _ = task.cells
        assert len(corners) == 8
        cells = Cells(corners.repeat(500, 0), on.repeat(500, 0), planes, np.array([[0, 0], [4000, 8]]))
        return settled, [task._replace(cells=cells)]

    monkeypatch.setattr("mac_neo.engine.kinds.groups.advance", swelling)
    answer = ask(crowd, 8, memory=20)
    assert not answer.complete and answer.reason is None and "raise memory" in answer.warnings[0]
    (partition,) = answer.unproved
    assert partition.share == pytest.approx(1) and len(partition.communities[0]) == 7
    assert [len(cell.corners) for cell in partition.cells] == [8]


def test_open_cells_come_largest_first_across_tasks(crowd, monkeypatch):
    left, calls = [], iter(range(20))
    monkeypatch.setattr("mac_neo.engine.groups.search._unproved", lambda _, tasks, __: left.extend(tasks))
    monkeypatch.setattr(Budget, "spent", lambda _: next(calls, None) is None)
    ask(crowd, 6, threads=1)
    cells = list(largest_cells(left))
    sizes = [new_task(task.graph, alone(unpack(task.cells, place)), 0, 1).size for task, place in cells]
    assert len(cells) == sum(len(task.order) for task in left) > len(left) > 1
    assert sizes == sorted(sizes, reverse=True)
