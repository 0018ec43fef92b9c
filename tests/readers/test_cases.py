"""A small file of each kind that people really have, from `cases/`, and its right reading."""

from pathlib import Path

import pytest

from mac_neo.readers.assemble import read_network
from tests.readers.conftest import SOURCES
from tests.readers.views import costs, friendships, places, values, warned

CASES = Path(__file__).parent / "cases"
TRIANGLE = ["ada-bo", "ada-cy", "bo-cy"]
STEP = 1111.95


def read(kind, **options):
    """With the folder's friends.csv and users.csv, unless others are named."""
    usual = {role: f"{role}.csv" for role in ("friends", "users") if (CASES / kind / f"{role}.csv").exists()}
    options = usual | options
    return read_network(
        **{key: CASES / kind / own if key in SOURCES and own else own for key, own in options.items()}
    )


def by_user(network, attribute):
    return dict(zip(network.user_ids, values(network, attribute), strict=True))


@pytest.mark.parametrize(
    ("kind", "options", "expected"),
    [
        ("units-in-header", {"roads": "roads-km.csv", "cost": "metres"}, [1500, 2500]),
        ("units-in-header", {"roads": "roads-km.csv", "cost": "seconds"}, [180, 300]),
        ("units-in-header", {"roads": "roads-min.csv", "cost": "seconds"}, [180, 300]),
        (
            "units-in-header",
            {"roads": "roads-mi.csv", "junctions": "junctions.csv", "cost": "metres"},
            [1609.3, 3218.7],
        ),
        ("geojson-cost-ignored", {"roads": "weight.geojson"}, [7, 4]),
        ("geojson-cost-ignored", {"roads": "times.geojson", "cost": "seconds"}, [300, 420]),
        ("osmnx-consolidated", {"roads": "lists.graphml", "travel": "drive"}, [380]),
        ("web-mercator", {"roads": "roads.geojson"}, [499.4, 499.4]),
        ("not-roads-kept", {"roads": "roads.osm"}, [556, 151.7, 556]),
        ("wkt-geometry", {"roads": "roads-wkt.csv"}, [STEP, STEP]),
        ("overpass-out-geom", {"roads": "roads.osm"}, [STEP, STEP]),
    ],
)
def test_costs(kind, options, expected):
    network = read(kind, **options)
    assert list(costs(network).values()) == pytest.approx(expected, rel=1e-3) and len(places(network)) == 3


@pytest.mark.parametrize(
    ("roads", "expected"),
    [
        ("open.osm", ["1-2", "2-3", "3-4", "4-5", "5-6"]),
        ("closed.osm", ["1-2", "2-4", "4-5", "5/2-6"]),
        ("track.osm", ["1-2", "2-3", "3-6"]),
    ],
)
def test_cars_heed_access_and_barriers(roads, expected):
    assert list(costs(read("osm-car-access", roads=roads, travel="drive"))) == expected


@pytest.mark.parametrize(
    ("kind", "options", "users", "expected"),
    [
        ("na-as-friend", {}, 5, ["ada-bo"]),
        ("na-as-friend", {"users": None}, 5, ["ada-bo"]),
        ("count-line", {"friends": "friends.txt"}, 5, ["0-1", "0-2", "1-2", "2-3", "2-4", "3-4"]),
        (
            "graphml-id-column",
            {"friends": "club.graphml", "id_column": "handle"},
            3,
            ["ada77-bo_b", "ada77-cyc", "bo_b-cyc"],
        ),
        ("graphml-id-column", {"friends": "club.graphml", "id_column": "id"}, 3, TRIANGLE),
        ("neo4j-exports", {"friends": "apoc.csv"}, 3, ["0-1", "0-2", "1-2"]),
        ("neo4j-exports", {"friends": "apoc.csv", "id_column": "name"}, 3, TRIANGLE),
        ("neo4j-exports", {"friends": "browser-knows.csv", "users": "browser-people.csv"}, 3, TRIANGLE),
        ("friend-lists", {"friends": "column.csv", "users": "column.csv"}, 5, [*TRIANGLE, "bo-dee"]),
        ("friend-lists", {"friends": "column.csv"}, 5, [*TRIANGLE, "bo-dee"]),
        ("friend-lists", {"friends": "adjacency.txt"}, 5, ["1-2", "1-3", "1-4", "2-3", "2-4", "3-4", "4-5"]),
        *(
            ("ldbc-knows", {"friends": name}, 3, ["14-27", "14-63", "27-63"])
            for name in ("dated.csv", "twice.csv")
        ),
        *(("json-message", {"friends": name}, 3, TRIANGLE) for name in ("node-link.json", "lines.jsonl")),
        *(
            ("misleading-refusals", {"friends": f"club.{kind}"}, 3, TRIANGLE)
            for kind in ("gml", "net", "gexf")
        ),
        ("float-ids", {"users": None}, 3, ["1-2", "1-3", "2-3"]),
        ("float-ids", {"friends": "savetxt.txt"}, 3, ["1-2", "1-3", "2-3"]),
        ("float-ids", {"friends": "savetxt.txt", "users": None}, 3, ["1-2", "1-3", "2-3"]),
    ],
)
def test_friendships(kind, options, users, expected):
    network = read(kind, **options)
    assert (len(network.user_ids), friendships(network)) == (users, expected)


AGES, RATINGS = {"ada": 31, "bo": 44, "cy": 27}, {"ada": 1, "bo": 2, "cy": 3}


@pytest.mark.parametrize(
    ("kind", "options", "attribute", "expected"),
    [
        ("row-id-over-user-id", {}, "rating", {"1": 10, "2": 20, "3": 30, "5": 50}),
        ("parquet-types", {"users": "decimal.parquet"}, "rating", {"ada": 1.234, "bo": 2.5, "cy": 4.125}),
        ("parquet-types", {"users": "nanoseconds.parquet"}, "rating", RATINGS),
        ("parquet-types", {"users": "binary.parquet"}, "rating", RATINGS),
        ("geojson-null-geometry", {"users": "users.geojson"}, "rating", RATINGS),
        ("json-message", {"friends": "node-link.json"}, "rating", RATINGS),
        ("neo4j-exports", {"friends": "apoc.csv"}, "age", {"0": 31, "1": 44, "2": 27}),
        ("neo4j-exports", {"friends": "admin-knows.csv", "users": "admin-people.csv"}, "age", AGES),
        ("neo4j-exports", {"friends": "browser-knows.csv", "users": "browser-people.csv"}, "age", AGES),
        ("float-ids", {"friends": "savetxt.txt"}, "rating", {"1": 10, "2": 20, "3": 30}),
    ],
)
def test_attributes(kind, options, attribute, expected):
    network = read(kind, **options)
    assert by_user(network, attribute) == expected


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        *(("coordinates-missed", {"users": f"{name}.csv"}) for name in ("suffix", "home", "one-cell")),
        ("neo4j-exports", {"friends": "admin-knows.csv", "users": "admin-people.csv"}),
        ("wkt-geometry", {"users": "users-wkt.csv"}),
    ],
)
def test_points(kind, options):
    network = read(kind, roads="roads.geojson", **options)
    assert places(network) == {"ada": {"0": 0}, "bo": {"1": 0}, "cy": {"2": 0}} and not network.warnings


def test_a_merged_junction_is_found_by_its_projected_coordinates():
    found = places(read("osmnx-consolidated", roads="roads.graphml"))
    assert {user: min(ends, key=ends.get) for user, ends in found.items()} == {
        "ada": "0",
        "cy": "1",
        "bo": "2",
    }


def test_a_user_stands_on_a_bend():
    assert places(read("osmnx-bends", roads="roads.graphml"))["cy"] == {"1": 0.5, "2": 0.5}


def test_a_user_on_a_stub_is_reported_and_can_be_moved():
    network = read("road-pieces-unreported", roads="island.osm")
    assert network.checks["pieces"] == [{"junctions": 5, "users": 2}, {"junctions": 2, "users": 1}]
    assert (
        network.counts["users on stubs"] == 1
        and warned(network, "2 pieces")
        and warned(network, "--largest-piece")
    )
    moved = read("road-pieces-unreported", roads="island.osm", largest_piece=True)
    assert min(places(moved)["cy"].items(), key=lambda end: end[1]) == ("3", 0) and not moved.warnings


def test_lines_that_miss_each_other_are_reported_and_can_be_joined():
    network = read("road-pieces-unreported", roads="pieces.geojson")
    assert (network.checks["road_pieces"], network.counts["pieces with users on them"]) == (4, 3)
    assert warned(network, "--join-within 0.01 ")
    joined = read("road-pieces-unreported", roads="pieces.geojson", join_within=0.01)
    assert joined.checks["road_pieces"] == 1 and sum(costs(joined).values()) == pytest.approx(303.3, abs=0.1)


@pytest.mark.parametrize(
    ("kind", "options", "words"),
    [
        ("xlsx-formulas", {"users": "users.xlsx"}, "'activity' were never calculated"),
        ("checkin-one-bad-row", {"checkins": "checkins.csv"}, "line 11: longitude 9.01, latitude 412.5"),
        ("count-line", {"friends": "friends.txt"}, "'5 6' counts"),
        ("na-as-friend", {}, "took 'NULL' for no friend. Such rows in all: 3"),
        ("web-mercator", {"roads": "roads.geojson"}, "Web Mercator"),
    ],
)
def test_warnings(kind, options, words):
    assert warned(read(kind, **options), words)


def test_a_graphs_own_id_is_kept():
    assert read("graphml-id-column", friends="club.graphml").texts["user_id"] == ["ada", "bo", "cy"]


def test_rounded_ids_are_refused(refusal):
    assert "a spreadsheet has rounded it" in refusal(CASES / "excel-sci-ids" / "friends.csv")


def test_a_zipped_shapefile():
    network = read("misleading-refusals", roads="streets.zip")
    assert list(costs(network).values()) == pytest.approx([STEP, STEP], rel=1e-4)
