"""Groups in graphs too large for every subset, and questions too hard to finish."""

import _thread
import threading

import networkx as nx
import numpy as np
import pytest

import mac_neo
from benchmarks.group_peer import weakest_by_cp_sat
from tests.engine.brute import Instance
from tests.engine.groups.brute import check_groups, is_group


def instance_on(graph, query, k, d=3, seed=0):
    values = np.random.default_rng(seed).random((len(graph), d))
    return Instance(
        nx.relabel_nodes(graph, str), values, query, k, 1, {f"x{axis}": None for axis in range(d)}
    )


@pytest.mark.parametrize("seed", range(4))
def test_small_graphs_of_their_own_change_no_group(seed):
    instance = instance_on(nx.gnp_random_graph(34, 0.5, seed), ["0", "1"], 2 + seed % 2, seed=seed)
    check_groups(instance, (6, 6), instance.search(size=6), points=6)


@pytest.mark.parametrize(
    ("graph", "query", "k", "size"),
    [
        (nx.gnp_random_graph(60, 0.25, 1), ["0"], 5, (1, 10)),
        (nx.powerlaw_cluster_graph(150, 4, 0.3, 2), ["140", "149"], 3, (1, 9)),
        (nx.powerlaw_cluster_graph(150, 4, 0.3, 2), ["140", "149"], 3, (1, 12)),
        (nx.connected_watts_strogatz_graph(120, 8, 0.2, seed=3), ["0", "40", "80"], 2, (1, 11)),
        (nx.relaxed_caveman_graph(12, 7, 0.25, 4), ["0", "50"], 3, (15, 15)),
    ],
    ids=["dense", "no group", "hubs", "strangers", "clubs"],
)
def test_the_weakest_member_is_cp_sats(graph, query, k, size):
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    instance = instance_on(graph, query, k, d=2)
    answer = instance.search(size=size)
    assert answer.complete
    for partition in answer.partitions:
        assert is_group(instance.graph, partition.communities[0], k)
    ranking = list(map(str, np.argsort(-instance.values @ [0.3, 0.7])))
    others = [user for group in answer.at([0.3, 0.7]) for user in group - set(query)]
    assert bool(others) == (size != (1, 9))
    weakest = max(others, key=ranking.index, default=None)
    assert weakest_by_cp_sat(instance.graph, ranking, query, k, size, 600) == (True, weakest)


def test_threads_do_not_change_the_answer(crowd):
    asked = {"k": 2, "size": 7, "weights": dict.fromkeys(["x0", "x1", "x2"])}
    first, *others = (
        mac_neo.search(crowd, "1", threads=n, **asked).to_dict()["partitions"] for n in (1, 2, 5)
    )
    assert len(first) > 5 and others == [first, first]


@pytest.fixture(scope="module")
def hard():
    """Groups of 30 with 16 friends each are easy to find here, and the best is far too hard to prove."""
    return instance_on(nx.gnp_random_graph(400, 0.45, 0), ["0"], 16)


@pytest.mark.parametrize("seconds", [0, 0.3])
def test_a_hard_question_gets_valid_groups_that_are_marked_as_not_proved(hard, seconds):
    hard.search(size=30, k=2, seconds=0)  # compiles
    answer = hard.search(size=30, seconds=seconds)
    assert not answer.complete and answer.reason is None and "not proved" in answer.warnings[0]
    assert answer.coverage + sum(partition.share for partition in answer.unproved) == pytest.approx(1)
    assert len(answer.to_dict()["unproved"]) == len(answer.unproved) > 0
    for (group,) in [
        *(part.communities for part in answer.unproved),
        answer.at([0.2, 0.3, 0.5], seconds=0.2),
    ]:
        assert not group.proved and len(group) == 30 and "0" in group and is_group(hard.graph, group, 16)


def test_what_is_settled_when_time_ends_is_exact(crowd):
    asked = {"k": 2, "size": 7, "weights": dict.fromkeys(["x0", "x1", "x2"]), "threads": 1}
    whole, stream = mac_neo.search(crowd, "1", **asked), mac_neo.stream(crowd, "1", **asked)
    next(stream)
    stream._budget.seconds = 0
    part = stream.answer()
    assert 0 < part.coverage < 1 and part.unproved
    for partition in part.partitions:
        assert partition.proved and partition.communities == whole.at(partition.weights)


def test_no_group_is_claimed_only_when_it_is_proved(hard):
    answer = hard.search(size=30, k=23, seconds=0)
    assert (answer.complete, answer.coverage, len(answer.partitions), answer.unproved) == (False, 0, 0, [])
    assert "there may be one" in answer.reason and "No group" not in answer.reason
    with pytest.raises(mac_neo.MacNeoError, match="there may be one"):
        answer.at([0.2, 0.3, 0.5], seconds=0)


def give_up(step, done):
    raise KeyboardInterrupt


@pytest.mark.parametrize("k", [16, 23])
@pytest.mark.parametrize("by_progress", [False, True])
def test_ctrl_c_and_cancelling_reach_into_the_branch_and_bound(hard, k, by_progress):
    hard.search(size=30, k=2, seconds=0)  # compiles
    if not by_progress:
        threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        hard.search(size=30, k=k, seconds=None, **({"progress": give_up} if by_progress else {}))
    for thread in threading.enumerate():
        if thread.name == "mac-neo-kernel":
            thread.join(20)
            assert not thread.is_alive()
