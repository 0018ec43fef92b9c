"""Remedies in memory: each has an answer by brute force, and the cause is the real one."""

from datetime import date

import networkx as nx
import numpy as np
import pytest

import mac_neo
from tests.engine.groups.brute import all_groups, group_instance


def has_answer(instance, values, asked):
    """From the definitions."""
    kept = {
        user
        for user in instance.graph
        if not np.isnan([values[name][int(user)] for name in asked["weights"]]).any()
    }
    for test in asked["only"] or ():
        kept = {user for user in kept if values["x"][int(user)] >= float(test.split(">=")[1])}
    graph = instance.graph.subgraph(kept - set(asked["exclude"] or ()) | set(asked["query"]))
    if not asked["size"]:
        core = nx.k_core(graph, asked["k"])
        return asked["query"][0] in core and set(asked["query"]) <= nx.node_connected_component(
            core, asked["query"][0]
        )
    smaller = type(instance)(graph, instance.values, asked["query"], asked["k"], 1, {})
    return bool(all_groups(smaller, (asked["size"],) * 2))


@pytest.mark.parametrize("seed", range(4))
def test_every_remedy_has_an_answer_and_there_is_one_if_any_can_be(seed):
    changed = set()
    for case in range(60 * seed, 60 * seed + 60):
        (instance, (_, size)), draw = group_instance(case, d=1), np.random.default_rng(case)
        count, others = len(instance.graph), sorted(set(instance.graph) - set(instance.query))
        values = {"x": draw.integers(0, 9, count) * 1.0, "y": np.where(draw.random(count) < 0.3, np.nan, 1)}
        values["y"][list(map(int, instance.query))] = 1
        graph = mac_neo.Graph(range(count), [tuple(map(int, edge)) for edge in instance.graph.edges], values)
        asked = {"query": instance.query, "k": instance.k, "size": size if case % 3 else None}
        asked |= {"weights": ["x", "y"][: 1 + case % 2], "only": ["x >= 4"][: case % 5 // 3]}
        asked["exclude"] = others[: case % 4]
        answer = mac_neo.search(graph, **asked)
        assert bool(answer.reason) != has_answer(instance, values, asked)
        assert bool(answer.remedies) == bool(
            answer.reason and any(instance.graph[user] for user in instance.query)
        )
        assert len(answer.remedies) <= 3
        for remedy in answer.remedies:
            assert has_answer(instance, values, asked | remedy["change"]), (case, remedy)
            assert mac_neo.search(graph, **asked | remedy["change"]).partitions
            changed |= remedy["change"].keys()
    assert changed >= {"k", "size", "query", "only", "exclude", "weights"}


CLUB = mac_neo.Graph(
    ["ann", "bob", "cy", "di", "ed", "flo"],
    [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (3, 4)],
    {"age": [30, 16, 40, 50, 60, 70], "wit": [1, 2, None, 4, 5, 6]},
    {"team": ["DEN"] * 6, "seen": [date(2024, 5, day) for day in range(1, 7)]},
)


@pytest.mark.parametrize(
    ("asked", "reason", "first"),
    [
        ({"query": "flo"}, "'flo' has no friends, and each member needs 2.", None),
        (
            {"query": ["ann", "ed"]},
            "'ed' has only 1 friend, and each member needs 2.",
            {"text": "Ask for a community with 1 friend each.", "change": {"k": 1}},
        ),
        (
            {"only": ["age < 99", "age >= 18"], "size": 3},
            "The filter 'age >= 18' leaves 'ann' only 1 friend, and each member needs 2.",
            {"text": "Loosen the filter to 'age >= 16'.", "change": {"only": ["age < 99", "age >= 16"]}},
        ),
        (
            {"only": 'team = "den"'},
            """The filter 'team = "den"' leaves 'ann' no friends, and each member needs 2.""",
            {"text": """Drop the filter 'team = "den"'.""", "change": {"only": None}},
        ),
        (
            {"exclude": ["ed", "di"], "size": 4},
            "Excluding 'di' leaves too few people for a group with 'ann'.",
            {"text": "Stop excluding 'di'.", "change": {"exclude": ["ed"]}},
        ),
        (
            {"weights": ["age=0:0.5", "wit"], "invert": "wit"},
            "Leaving out those with no 'wit' leaves 'ann' only 1 friend, and each member needs 2.",
            {"text": "Stop weighing 'wit'.", "change": {"weights": {"age": [0, 1]}, "invert": None}},
        ),
        (
            {"query": ["ann", "di"], "size": 3},
            "No group of 3 in which everybody has 2 friends holds 'ann' and 'di'.",
            {"text": "Ask for 4 people.", "change": {"size": 4}},
        ),
        (
            {"only": "seen >= 2025-01-01"},
            "The filter 'seen >= 2025-01-01' leaves 'ann' no friends, and each member needs 2.",
            {
                "text": "Loosen the filter to 'seen >= 2024-05-02'.",
                "change": {"only": ["seen >= 2024-05-02"]},
            },
        ),
        ({"size": 5}, "Only 4 people can be with 'ann' with 2 friends each, too few for 5.", None),
    ],
)
def test_the_cause_is_named(asked, reason, first):
    answer = mac_neo.search(CLUB, **{"query": "ann", "k": 2, "weights": ["age"]} | asked)
    assert answer.reason == reason
    assert first is None or answer.remedies[0] == answer.to_dict()["remedies"][0] == first


def test_looking_for_remedies_can_be_cancelled():
    def cancel(step, done):
        if step == "Looking for remedies":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        mac_neo.search(CLUB, "ann", k=3, weights=["age"], progress=cancel)
