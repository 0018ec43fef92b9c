"""The short second reading after a search that found no core while others wrote."""

import pytest

from mac_neo.store.reading.fetch import Fetch
from tests.store.cores import fetch_core
from tests.store.networks import random_network, random_questions, street, true_core
from tests.store.reading.test_in_use import NODES, at_each_statement


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("fixed_roads", [False, True])
def test_it_never_rules_out_a_core_and_often_rules_out_none(
    connection, name, load, monkeypatch, fixed_roads, seed
):
    load(network := random_network(seed), fixed_roads=fixed_roads)
    verdicts, core = [], Fetch.core

    def judged(first):
        found = core(first)
        verdicts.append(Fetch(connection, first.reader, first.question, first).confirms_no_core(first))
        return found

    monkeypatch.setattr(Fetch, "core", judged)
    cores = ruled_out = 0
    for query, few, t in random_questions(network, seed, 30):
        k = few * few  # on live roads, only a lack of friends anywhere rules a core out
        fetch_core(connection, name, query, k, t)
        has_core = bool(true_core(network, query, k, t)[0])
        assert not (has_core and verdicts[-1]), (query, k, t)
        cores, ruled_out = cores + has_core, ruled_out + verdicts[-1]
    assert cores >= 2 and ruled_out >= (5 if fixed_roads else 1)


@pytest.mark.parametrize("fixed_roads", [False, True])
def test_a_core_that_was_there_at_every_moment_is_found(connection, cypher, name, load, fixed_roads):
    """One commit takes a's only friend away, and gives a another, who had none."""
    load(street([1, 1], [(0, 0), (1, 0), (2, 0)], [(0, 1)]), fixed_roads=fixed_roads)
    swap = NODES + "MATCH (a)-[old:FRIEND]-() DELETE old CREATE (a)-[:FRIEND]->"
    cores = at_each_statement(
        lambda progress: fetch_core(connection, name, ["a"], 1, 5, progress=progress),
        lambda: cypher(swap + "(c)", name=name),
        lambda: cypher(swap + "(b)", name=name),
    )
    assert {"".join(core.graph.ids) for core in cores} <= {"ab", "ac"}
