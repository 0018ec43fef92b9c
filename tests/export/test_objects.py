import sys

import py2neo
import pytest

from mac_neo.errors import InputError, MacNeoError
from mac_neo.export import objects
from tests.export.conftest import IDS


def test_frames_of_users_and_of_partitions(answer, empty):
    users = objects.to_pandas(answer)
    assert users.index.tolist() == IDS
    assert users["share"].tolist() == pytest.approx([1, 0.75, 0.25, 0])
    assert users["rank"].fillna(0).tolist() == [1, 1, 2, 0]
    partitions = objects.to_pandas(answer, "partitions")
    assert partitions.columns.tolist() == ["share", "rank_", "@charm", "cells", "sizes"]
    assert partitions["sizes"].to_dict() == {1: [2, 3], 2: [2, 3]}
    assert objects.to_pandas(empty).empty
    assert objects.to_pandas(empty, "partitions").empty


def test_a_subgraph_goes_to_the_real_server_and_back(answer, neo4j_server, unique_name):
    label = unique_name("Member")
    graph = py2neo.Graph(neo4j_server.uri.replace("neo4j://", "bolt://"), auth=neo4j_server.auth)
    subgraph = objects.to_py2neo(answer, label=label)
    graph.create(subgraph)
    try:
        found = graph.run(f"MATCH (a:{label} {{query: true}})-[:FRIEND]-(b) RETURN b.id, b.rank")
        assert dict(map(tuple, found)) == {IDS[1]: 1, IDS[2]: 2}
    finally:
        graph.run(f"MATCH (n:{label}) DETACH DELETE n")
        graph.service.connector.close()


def test_an_empty_answer_makes_no_subgraph(empty):
    with pytest.raises(InputError, match="has only 2 friends"):
        objects.to_py2neo(empty)


@pytest.mark.parametrize("extra", ["pandas", "networkx", "py2neo"])
def test_a_missing_extra_says_how_to_install_it(answer, monkeypatch, extra):
    monkeypatch.setitem(sys.modules, extra, None)
    with pytest.raises(MacNeoError, match=f"`pip install {extra}`"):
        getattr(objects, f"to_{extra}")(answer)
