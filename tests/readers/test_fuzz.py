"""Damaged files give a sound network or our own one-line error. MAC_NEO_FUZZ sets the tries a sample."""

import os
import random

import numpy as np
import pytest

from mac_neo.errors import InputError
from tests.readers.formats.test_dialects import DIALECTS
from tests.readers.formats.test_geodata import BENT
from tests.readers.formats.test_graphs import GRAPHS
from tests.readers.people.test_users import CHECKINS
from tests.readers.samples import GEOJSON, GRAPHML, OSM, as_pbf, geojson
from tests.readers.test_cases import CASES

TRIES = int(os.environ.get("MAC_NEO_FUZZ", "8"))
FILES = {
    "friends": "from,to\nzoë,bob\n1,2\n",
    "users": "id,lat,lon,junction,score\n1,52.5,13.4,,1.5\n2,52.51,13.4,2,True\n",
    "roads": "0 1 2 7.5\n1 2 3 2\n",
    "junctions": "1 13.4 52.5\n2 13.4 52.51\n3 13.41 52.51\n",
    "checkins": CHECKINS,
}
SAMPLES = {
    **{role: (role, content) for role, content in FILES.items()},
    **{name: ("users", DIALECTS[name]) for name in ("quotes", "thousands points", "utf-16", "title")},
    **{name: ("users", DIALECTS[name]) for name in ("gzip", "bzip2", "xz", "zip", "xlsx", "parquet")},
    "edge list": ("friends", "# FromNodeId ToNodeId\n1 2\n2 3\n3 1\n"),
    "matrix": ("friends", "%%MatrixMarket matrix coordinate real general\n3 3 2\n2 1 1\n3 2 1\n"),
    "gr": ("roads", "c x\np sp 3 2\na 1 2 7\na 2 3 2\n"),
    "co": ("junctions", "p aux sp co 2\nv 1 13400000 52500000\nv 2 13400000 52510000\n"),
    "points": ("users", geojson(("Point", [13.4, 52.5], {"id": 1, "tags": ["a"], "age": 3}))),
    "osm": ("roads", OSM),
    "pbf": ("roads", as_pbf(OSM)),
    "graphml": ("roads", GRAPHML),
    "geojson": ("roads", GEOJSON),
    "wkt": ("roads", BENT),
    **{name: ("friends", GRAPHS[name]) for name in ("gml", "node-link", "apoc json", "apoc with films")},
    **{
        name: (role, (CASES / name).read_bytes())
        for role, names in {
            "friends": "friend-lists/column.csv friend-lists/adjacency.txt count-line/friends.txt "
            "misleading-refusals/club.net misleading-refusals/club.gexf float-ids/savetxt.txt "
            "adjacency-matrix/ticks.csv adjacency-matrix/valued.csv ms-forms/friends.csv "
            "ranked-choices/friends.csv avoid-column/friends.csv negative-ties/friends.csv",
            "users": "neo4j-exports/admin-people.csv neo4j-exports/browser-people.csv "
            "wkt-geometry/users-wkt.csv coordinates-missed/one-cell.csv geojson-null-geometry/users.geojson "
            "scores-as-text/users.csv money-and-percent/users.csv question-rows/users.csv "
            "table-beside-notes/users.csv two-row-header/users.csv summary-rows/ranked.csv "
            "traded-players/users.csv split-names/users.csv",
            "roads": "osmnx-bends/roads.graphml osmnx-consolidated/roads.graphml web-mercator/roads.geojson "
            "osm-car-access/closed.osm overpass-out-geom/roads.osm wkt-geometry/roads-wkt.csv "
            "misleading-refusals/streets.zip",
        }.items()
        for name in names.split()
    },
}
PIECES = [*"\n\t ,;|\"'#%-.0e[]{}<>é\0", "", "nan", "inf", "1e308", "null", "id", "9" * 30, "\\ud800", "[]"]
OPTIONS = [
    {},
    {},
    {"header": True},
    {"header": False},
    {"cost": "seconds", "travel": "walk"},
    {"place": True},
    {"one_way": True, "travel": "drive", "largest_piece": True},
    {"adjacency": True, "join_within": 5},
    {"friends_by": "2"},
    {"matrix": True},
    {"header_row": "1-2", "repeated_users": "last"},
    {"friend_filter": "weight > 0", "friend_separator": ";"},
]


def damaged(data, chance):
    for _ in range(chance.randint(1, 3)):
        start = chance.randint(0, len(data))
        piece = chance.choice([chance.choice(PIECES).encode(), chance.randbytes(1), data[start // 2 : start]])
        data = data[:start] + piece + data[start + chance.choice([0, 0, 1, len(piece), 5, 40, len(data)]) :]
    return data


def check(load, options):
    try:
        network = load(**options)
    except InputError as error:
        assert "\n" not in str(error)
        return
    count, roads = len(network.user_ids), network.roads
    assert len(set(network.user_ids)) == count and all(network.user_ids)
    assert (np.diff(network.friendships) > 0).all() and (network.friendships < count).all()
    assert all(len(values) == count and not np.isinf(values).any() for values in network.attributes.values())
    assert not {"id", "dataset", "generation", "location"} & {*network.attributes, *network.texts}
    if roads:
        assert np.isfinite(roads.costs).all() and (roads.costs >= 0).all()
        assert (network.places.ends < len(roads.junction_ids)).all()
        assert ((network.places.fractions >= 0) & (network.places.fractions < 1)).all()


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("sample", SAMPLES)
def test_any_input_gives_a_network_or_our_own_error(load, sample):
    role, content = SAMPLES[sample]
    chance = random.Random(sample)
    for _ in range(TRIES):
        given_as = role if chance.random() < 0.8 else chance.choice(list(FILES))
        files = {name: FILES[name] for name in ("friends", "users", "roads", "junctions")}
        if role == "roads" and sample not in ("roads", "gr"):
            del files["junctions"]
        files[given_as] = damaged(content.encode() if isinstance(content, str) else content, chance)
        check(load, files | chance.choice(OPTIONS))


CELLS = ["", "", "id", "lat", "lon", "x", "y", "junction", "cost", "from", "to", "user", "ann", "#"]
CELLS += ["0", "1", "2", "3", "2.0", "52.5", "13.4", "-1", "1,5", "1e308"]


def random_table(chance):
    width, mark = chance.randint(1, 5), chance.choice(",; \t")
    lines = (mark.join(chance.choices(CELLS, k=width)) for _ in range(chance.randint(0, 3)))
    return "\n".join(lines)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("role", FILES)
def test_so_does_any_small_table(load, role):
    chance = random.Random(role)
    for _ in range(3 * TRIES):
        start = chance.choice(["", "", FILES[role].partition("\n")[0] + "\n"])
        check(load, FILES | {role: start + random_table(chance)} | chance.choice(OPTIONS))
