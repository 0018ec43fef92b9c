import csv
import json

import networkx as nx
import pytest

import mac_neo
from mac_neo.errors import InputError
from mac_neo.export.files import FORMATS, export
from mac_neo.export.objects import to_networkx
from tests.export.conftest import IDS


@pytest.mark.parametrize("limit", [0, 1])
def test_json_is_that_of_a_search(answer, tmp_path, limit):
    export(answer, tmp_path / "out.JSON", limit=limit)
    assert json.loads((tmp_path / "out.JSON").read_text()) == answer.to_dict(limit)


def test_csv_holds_no_formula(answer, tmp_path):
    export(answer, tmp_path / "out.txt", format="csv", weights={"rank": 0.1})
    with (tmp_path / "out.txt").open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    assert header == ["id", "query", "share", "rank", "rank_", "'@charm"]
    assert [[user, asked, round(float(share), 9), rank] for user, asked, share, rank, _, _ in rows] == [
        ["'=1+1", "true", 1, "1"],
        [IDS[1], "false", 0.75, "2"],
        [IDS[2], "false", 0.25, "1"],
        ["'-7", "false", 0, ""],
    ]


def test_networkx_reads_the_graphml(answer, tmp_path):
    export(answer, tmp_path / "out.graphml")
    read, made = nx.read_graphml(tmp_path / "out.graphml"), to_networkx(answer)
    assert dict(read.nodes) == dict(made.nodes)
    assert list(read.edges) == list(made.edges) == [(IDS[0], IDS[1]), (IDS[0], IDS[2]), (IDS[2], IDS[3])]
    assert read.nodes[IDS[0]] == {"query": True, "share": 1, "rank": 1, "rank_": 9, "@charm": 9}


def test_geojson_has_the_users_and_the_friendships_of_rank_one(answer, tmp_path):
    points = {IDS[0]: (-122.4, 37.7), IDS[1]: (-122.3, 37.8), IDS[2]: (-122.2, 37.9)}
    export(answer, tmp_path / "out.geojson", points=points)
    *users, line = json.loads((tmp_path / "out.geojson").read_text())["features"]
    assert [(user["properties"]["id"], user["properties"]["rank"]) for user in users] == list(
        zip(IDS, [1, 1, 2, None])
    )
    assert [users[0]["geometry"], users[3]["geometry"]] == [
        {"type": "Point", "coordinates": [-122.4, 37.7]},
        None,
    ]
    assert line["geometry"] == {"type": "LineString", "coordinates": [[-122.4, 37.7], [-122.3, 37.8]]}


def test_an_empty_answer_gives_files_without_users(empty, tmp_path):
    for format in FORMATS:
        export(empty, tmp_path / f"out.{format}")
    assert json.loads((tmp_path / "out.json").read_text()) == empty.to_dict()
    assert (tmp_path / "out.csv").read_text() == "id,query,share,rank,rank_\n"
    assert len(nx.read_graphml(tmp_path / "out.graphml")) == 0
    assert json.loads((tmp_path / "out.geojson").read_text())["features"] == []


def test_what_cannot_be_written_is_refused(answer, tmp_path):
    for file, options, message in [
        ("out.xlsx", {}, "Cannot tell the format"),
        ("no/out.csv", {}, "Cannot write.*No such file"),
        ("", {"format": "csv"}, "Cannot write"),
        ("out.geojson", {}, "no coordinates"),
        ("out.geojson", {"points": {"-7": (1, 2)}, "geographic": False}, "planar"),
        ("out.json", {"weights": [1, 0]}, "all weights"),
    ]:
        with pytest.raises(InputError, match=message):
            export(answer, tmp_path / file, **options)
    assert list(tmp_path.iterdir()) == []


def test_a_failure_leaves_the_old_file_and_a_success_keeps_its_mode(answer, tmp_path):
    target = tmp_path / "out.graphml"
    target.write_text("old")
    target.chmod(0o600)
    bell = mac_neo.search(mac_neo.Graph("a\a", [(0, 1)], {"x": [1, 2]}), "a", k=1, weights={"x": 1})
    with pytest.raises(InputError, match="XML cannot hold"):
        export(bell, target)
    assert (target.read_text(), list(tmp_path.iterdir())) == ("old", [target])
    mode = target.stat().st_mode
    export(answer, target)
    assert (len(nx.read_graphml(target)), target.stat().st_mode) == (4, mode)
