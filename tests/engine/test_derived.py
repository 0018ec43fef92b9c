"""Attributes that depend on the question, in memory."""

import numpy as np
import pytest

import mac_neo
from tests.engine.derived_values import assert_values, core_among, simple_graph, social_values

IDS = [f"u{number:02}" for number in range(24)]


def people(seed):
    random = np.random.default_rng(seed)
    edges, numbers = random.integers(24, size=(70, 2)), random.integers(0, 9, (2, 24))
    tags = [random.choice(list("abcde"), random.integers(4)).tolist() for _ in IDS]
    graph = mac_neo.Graph(IDS, edges, dict(zip("xy", numbers)), {"tags": tags})
    return graph, simple_graph(IDS, edges), dict(zip(IDS, tags)), dict(zip(IDS, numbers[1]))


def outcome(answer):
    return [(round(each.share, 9), each.communities, each.regret) for each in answer.partitions]


@pytest.mark.parametrize("seed", range(12))
def test_values_are_of_the_whole_graph_and_filters_come_before_the_core(seed):
    graph, peer, tags, numbers = people(seed)
    query, around = [(IDS[:2], []), (IDS[:1], IDS[5:8]), ([], IDS[5:7])][seed % 3]
    expected = social_values(peer, around or query, tags, numbers)
    asked = {"k": 2, "weights": list(expected), "around": around, "size": None if query else 4, "seconds": 0}
    answer = mac_neo.search(graph, query, **asked, only="x > 0 AND friends() - knows() >= 3")
    passing = [
        user
        for user, x in zip(IDS, graph.attributes["x"])
        if x > 0 and peer.degree[user] - expected["knows()"][user] >= 3 and user not in around
    ]
    assert set(answer.graph.ids) == core_among(peer, [*passing, *query], query, 2)
    assert_values(answer, expected)
    assert (list(graph.attributes), list(graph.properties)) == (["x", "y"], ["tags"])


@pytest.mark.parametrize(
    "kind",
    [
        {"top": 2},
        {"cohesion": "truss"},
        {"size": 5},
        {"size": 5, "objective": "mean", "rule": "sum(`friends()`) <= 33", "role": "`knows()` = 0"},
    ],
)
def test_every_kind_answers_as_on_stored_values(kind):
    graph, peer, tags, _ = people(1)
    values = social_values(peer, ["u03"], tags)
    stored = mac_neo.Graph(
        IDS, graph.edges, {name: list(map(held.get, IDS)) for name, held in values.items()}
    )
    asked = {"k": 2, "weights": list(values)[::3], "scale": "rank", "invert": "friends()"}
    asked["where"] = "jaccard(tags) >= friends() / 2"
    called = {
        name: value.replace("`", "") if isinstance(value, str) else value for name, value in kind.items()
    }
    ours, theirs = (
        mac_neo.search(graph, "u03", **asked, **called),
        mac_neo.search(stored, "u03", **asked, **kind),
    )
    assert ours.partitions and outcome(ours) == outcome(theirs)
    assert ours.at({"friends()": 0.2}) == theirs.at({"friends()": 0.2})


def test_those_without_a_value_are_left_out_and_counted():
    graph = mac_neo.Graph("abcd", [(0, 1), (0, 2), (0, 3)], {"x": [1, 0, 2, 3]}, {"l": [[], [], None, ["q"]]})
    answer = mac_neo.search(graph, "a", k=1, weights=["log(x)", "(x >= 3)", "jaccard(l)"])
    assert (answer.graph.ids, answer.graph.attributes["jaccard(l)"].tolist()) == (["a", "d"], [0, 0])
    assert "Left out 2 of the core's 4 users, who have no 'log(x)', 'jaccard(l)'." in answer.warnings
    for query, weight, told in [
        ("b", "log(x)", r"'b' has no 'log\(x\)'"),
        ("c", "jaccard(l)", "No asker has the list"),
        ("a", "distance()", "no roads"),
        ("a", "knows(x)", "takes nothing"),
        ("a", "y", r"'x', 'friends\(\)', .*'jaccard\(l\)'"),
        ("a", "2", "no numeric attribute"),
        ((), "knows()", "there are none"),
    ]:
        with pytest.raises(mac_neo.InputError, match=told):
            mac_neo.search(graph, query, k=1, size=2, weights=[weight])


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("how", [{}, {"algorithm": "global"}, {"algorithm": "local"}, {"cohesion": "truss"}])
def test_ignored_query_users_rank_above_everybody_and_scale_as_before(seed, how):
    graph, asked = people(seed)[0], {"k": 2, "weights": ["x", "y"], "top": 3, **how}
    answer = mac_neo.search(graph, IDS[:2], **asked, scale="minmax", invert="y", ignore_query_scores=True)
    core = answer.graph
    spans = np.ptp([core.attributes[name] for name in "xy"], axis=1)
    raised = {"x": core.attributes["x"] * spans[1], "y": -core.attributes["y"] * spans[0]}
    for column in raised.values():
        column[:2] = 1000
    assert outcome(answer) == outcome(
        mac_neo.search(mac_neo.Graph(core.ids, core.edges, raised), IDS[:2], **asked)
    )


def test_an_answer_says_when_a_query_users_score_lets_most_in():
    edges = [(a, b) for a in range(9) for b in range(a)]
    graph, asked = mac_neo.Graph("abcdefghi", edges, {"x": range(9)}), {"k": 2, "weights": ["x"]}
    (warning,) = mac_neo.search(graph, "b", **asked).warnings
    assert "8 of the core's 9 users. With ignore_query_scores=True there are 3." in warning
    assert not mac_neo.search(graph, "f", **asked).warnings
    assert not mac_neo.search(graph, "b", **asked | {"k": 7}).warnings  # then it is k that does
    ignoring = mac_neo.search(graph, "b", **asked, ignore_query_scores=True)
    assert (ignoring.at([1]), ignoring.warnings) == ([set("bhi")], [])


def test_every_remedy_works_though_other_askers_would_give_other_values():
    tried = 0
    for seed in range(40):
        asked = {"query": IDS[:3], "k": 3, "weights": ["x"], "only": "knows() >= 1", "size": 6}
        for remedy in mac_neo.search(graph := people(seed)[0], **asked).remedies:
            assert mac_neo.search(graph, **asked | remedy["change"]).partitions, (seed, remedy)
            tried += 1
    assert tried > 30
