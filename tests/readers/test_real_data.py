import os
from pathlib import Path

import pytest

DATA = Path(os.environ.get("MAC_NEO_DATA", ""))
pytestmark = pytest.mark.skipif("MAC_NEO_DATA" not in os.environ, reason="MAC_NEO_DATA names no folder")


def files(folder, **names):
    return {role: DATA / folder / name for role, name in names.items()}


CALIFORNIA = files("california", roads="cal.cedge", junctions="cal.cnode")
GOWALLA = files("gowalla", friends="Gowalla_social_relations.txt", users="users.csv")
NEW_YORK = files("new-york", roads="USA-road-d.NY.gr.gz", junctions="USA-road-d.NY.co.gz")
CASES = {
    "gowalla in california": (
        {**GOWALLA, **CALIFORNIA, "cost": "metres", "snap": "junction"},
        {"users": 18737, "friendships": 86985, "junctions": 21048, "roads": 21693, "placed": 3085},
    ),
    "slashdot in new york": (
        {**files("slashdot", friends="soc-Slashdot0902.txt.gz"), **NEW_YORK, "place": True},
        {"users": 82168, "friendships": 504230, "junctions": 264346, "roads": 365050, "placed": 82168},
    ),
    "brightkite": (
        files("brightkite", friends="brightkite_edges.csv.zip", users="Brightkite_userLocations.txt"),
        {"users": 58228, "friendships": 214078, "users at (0, 0)": 896, "attributes": []},
    ),
    "twitch": (
        {**files("twitch", friends="DE_edges.csv", users="DE_target.csv"), "id_column": "new_id"},
        {"users": 9498, "friendships": 153138, "attributes": ["days", "mature", "views", "partner"]},
    ),
    "oldenburg": (
        files("oldenburg", roads="OL.cedge.txt", junctions="OL.cnode.txt"),
        {"junctions": 6105, "roads": 7029, "parallel roads merged": 6},
    ),
    "baltimore": (
        files("osm", roads="baltimore.osm.pbf"),
        {"junctions": 16719, "stretches that are no roads skipped": 11},
    ),
    "san francisco": (files("osm", roads="SanFranciscoFiltered.osm"), {"junctions": 11588}),
    "manhattan": (files("graphml", roads="lowermanhattan.graphml"), {"junctions": 2196, "roads": 3840}),
    "arteries": (files("geojson", roads="arteries.json"), {"junctions": 5963}),
}


@pytest.mark.parametrize("case", CASES)
def test_public_data_loads_with_its_known_counts(load, case):
    options, expected = CASES[case]
    network = load(**options)
    found = network.report(case) | network.counts
    assert {key: found[key] for key in expected} == expected
