"""Carving against the brute force."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import mac_neo
from mac_neo.engine.carving.carve import advance
from mac_neo.engine.carving.stacks import FEWEST_ROWS
from mac_neo.engine.running.tasks import first_task
from mac_neo.engine.weights.cell import draw_witness
from mac_neo.engine.weights.packing import unpack
from tests.engine.brute import Instance, check, random_instance


def summary(answer):
    return {tuple(map(frozenset, p.communities)): p.share for p in answer.partitions}


def test_the_worked_example(example):
    weights = {"x1": (0.1, 0.5), "x2": (0.2, 0.4), "x3": None}
    answer = mac_neo.search(example, ["v2", "v3", "v6"], k=3, weights=weights, top=2)
    chains = [
        ["".join(user[1] for user in community) for community in p.communities] for p in answer.partitions
    ]
    assert chains == [["23456", "1234567"], ["2367", "234567"], ["23456", "234567"]]
    assert [p.share for p in answer.partitions] == pytest.approx([0.611, 0.248, 0.141], abs=0.003)
    for partition, inside in zip(answer.partitions, [(0.45, 0.3, 0.25), (0.19, 0.3, 0.51), (0.2, 0.3, 0.5)]):
        assert answer.at(inside) == partition.communities
    assert list(answer.shares) == ["v2", "v3", "v6", "v4", "v5", "v7"]
    assert (answer.shares["v2"], answer.shares["v1"], answer.complete) == (1.0, 0.0, True)


@pytest.mark.parametrize("seed", range(150))
def test_small_graphs(seed):
    instance = random_instance(seed)
    answer = instance.search()
    assert answer.complete
    check(instance, answer, most_points=24)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("d", [5, 6, 7, 8])
def test_many_attributes(d, seed):
    instance = random_instance(seed, d=d, users=7, top=1 + seed % 2)
    answer = instance.search()
    assert answer.complete
    check(instance, answer, most_points=24)


@pytest.mark.parametrize("seed", range(16))
def test_graphs_large_enough_to_shrink_many_times(seed):
    """Every cell is held to a peel of the whole graph, and a sample of them to the brute force."""
    instance = random_instance(seed, d=2 + seed % 2, users=150, top=[1, 4][seed // 8], tied=False)
    instance.values = (instance.values * [6, 1000][seed // 2 % 2]).round()
    answer, rng = instance.search(), np.random.default_rng(seed)
    for partition in answer.partitions[:400]:
        for cell in partition.cells:
            middle = rng.dirichlet(np.ones(len(cell.corners))) @ cell.corners
            corner = cell.corners[rng.integers(len(cell.corners))]
            assert answer.at(0.95 * corner + 0.05 * middle) == partition.communities
    if len(answer.partitions) < 2000:
        check(instance, answer, most_points=4)


@pytest.mark.parametrize("unit", [1e-300, 1e-9, 0.1, 1e9, 1e300])
def test_the_unit_does_not_matter(unit):
    for seed in range(25):
        instance = random_instance(seed, tied=True)
        scaled = replace(instance, values=instance.values * unit)
        assert summary(scaled.search()) == pytest.approx(summary(instance.search()), abs=1e-9)


def test_a_large_offset_does_not_matter():
    for seed in range(25):
        instance = random_instance(seed, tied=True, d=3)
        instance.weights, instance.where = dict.fromkeys(instance.weights), []
        shifted = replace(instance, values=instance.values + np.array([1.7e9, 0, 0]))
        assert summary(shifted.search()) == pytest.approx(summary(instance.search()), abs=1e-9)


def test_values_that_differ_by_rounding_are_tied():
    graph = mac_neo.Graph("qab", [(0, 1), (0, 2)], {"x": [1, 0.1 + 0.2, 0.3], "y": [1, 0.3, 0.1 + 0.2]})
    answer = mac_neo.search(graph, "q", k=1, weights={"x": None, "y": None})
    assert summary(answer) == {(frozenset("qab"),): pytest.approx(1)}


def test_a_cell_with_more_facets_than_a_word_has_bits():
    angles = np.arange(150) * 2 * np.pi / 150
    ring = np.column_stack([np.cos(angles + shift * 2 * np.pi / 3) for shift in range(3)]) + 0.2
    graph = nx.relabel_nodes(nx.complete_graph(151), str)
    instance = Instance(graph, np.vstack([np.zeros(3), ring]), ["0"], 1, 1, dict.fromkeys("abc"))
    answer = instance.search()
    everyone = next(partition for partition in answer.partitions if len(partition.communities[0]) == 151)
    assert [len(cell.corners) for cell in everyone.cells] == [150]
    assert sum(partition.share for partition in answer.partitions) == pytest.approx(1, abs=1e-9)


def test_threads_do_not_change_the_answer(crowd):
    asked = {"k": 5, "top": 8, "weights": {"x0": (0.3, 0.36), "x1": (0.3, 0.36), "x2": None}}
    answers = [mac_neo.search(crowd, ["1", "2"], threads=threads, **asked) for threads in (1, 2, 5)]
    first, *others = ([(p.share, p.weights) for p in answer.partitions] for answer in answers)
    assert len(first) > 3000
    assert others == [first, first]
    assert answers[2].shares == pytest.approx(answers[0].shares, abs=1e-12)


def test_keys_keep_their_order_when_a_key_has_a_twin_outside_the_community():
    """User 0 ties with user 4 and names their step, but only 4 joins at it: 0 is cut off by the lowly 1."""
    graph = nx.relabel_nodes(nx.Graph([(0, 6), (6, 1), (1, 2), (2, 3), (2, 4), (2, 5)]), str)
    values = np.array([[3.0, 1], [0, 0], [9, 9], [8, 8], [3, 1], [1, 3], [7, 7]])
    instance = Instance(graph, values, ["2"], 1, 3, {"x": (0.4, 1), "y": None})
    answer = instance.search()
    assert [partition.share for partition in answer.partitions] == pytest.approx([5 / 6, 1 / 6])
    check(instance, answer)


@pytest.mark.parametrize("seed", range(5))
def test_a_large_community_with_long_tails_is_found_whole(seed):
    """Most of it is swept up in two passes, which reach only the start of each tail."""
    rng = np.random.default_rng(seed)
    graph = nx.disjoint_union_all(
        [nx.lollipop_graph(100, 300), nx.path_graph(200), nx.random_labeled_tree(300, seed=seed)]
    )
    graph.add_edge(0, 600)
    graph = nx.relabel_nodes(graph, dict(enumerate(map(str, rng.permutation(900)))))
    hub = max(graph, key=graph.degree)
    values = rng.random((900, 1))
    values[int(hub)] = -1
    answer = Instance(graph, values, [hub], 1, 1, {"x": None}).search()
    assert answer.partitions[0].communities == [nx.node_connected_component(graph, hub)]


@pytest.mark.parametrize(("d", "finished"), [(6, 1), (8, 0)])
def test_a_huge_cell_is_carved_into_pieces_that_tile_it(crowd, d, finished):
    """They outgrow their stacks. With eight attributes the carving also pauses, and its rest waits too."""
    weights = {f"x{axis}": None for axis in range(d)}
    settled, tasks = advance(
        first_task(mac_neo.search(crowd, ["1"], k=5, weights=weights, seconds=0).problem)
    )
    pieces = [unpack(task.cells, index) for task in tasks for index in task.order]
    assert sum(len(piece.corners) for piece in pieces) > FEWEST_ROWS
    assert len(settled.volumes) == finished
    rng, walls = np.random.default_rng(0), [piece.planes for piece in pieces] + [settled.planes] * finished
    points = [*rng.dirichlet(np.ones(d), 200), *(piece.corners.mean(axis=0) for piece in pieces)]
    points.append(witness := np.empty(d))
    draw_witness(np.eye(d), witness)
    assert {sum((planes @ point >= 0).all() for planes in walls) for point in points} == {1}
