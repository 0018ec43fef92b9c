import sys

import pandas as pd
import py2neo
import pytest

import mac_neo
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


def test_a_frame_of_members_with_scores_and_roles():
    graph = mac_neo.Graph("1234", [(0, 1), (0, 2), (0, 3)], {"a": [1, 5, 9, 2], "score": [1, 1, 0, 8]})
    team = mac_neo.search(
        graph, "1", k=1, size=2, role="a > 4", weights={"a": (0.6, 1), "score": None}, objective="mean"
    )
    members = objects.to_pandas(team, "members", weights={"a": 0.75}, id_type=int)
    assert members.index.tolist() == [3, 1] and members["score"].tolist() == [6.75, 1]
    assert members["role"].fillna("").tolist() == ["a > 4", ""] and members["score_"].tolist() == [0, 1]
    own = pd.DataFrame({"no": [3, 1], "desk": ["B", "A"]})
    joined = objects.to_pandas(team, "members", id_type=own["no"].dtype).join(own.set_index("no"))
    assert joined["desk"].tolist() == ["B", "A"]


def test_ids_that_would_change_with_their_type_are_refused(answer):
    padded = mac_neo.search(mac_neo.Graph(["007", "7"], [(0, 1)], {"a": [1, 2]}), "7", k=1, weights=["a"])
    for each in (answer, padded):
        with pytest.raises(InputError, match="Leave out id_type"):
            objects.to_pandas(each, id_type=int)


def test_many_answers_make_one_frame(answer, empty):
    with pytest.warns(UserWarning, match="Number 2: no such user"):
        frame = objects.to_pandas([empty, answer, InputError("no such user")], "members")
    assert frame.index.tolist() == [(1, IDS[0]), (1, IDS[1])] and frame.index.names == ["question", "id"]
