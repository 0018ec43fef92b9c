import json

import osmium
import pytest

from tests.readers.samples import GEOJSON, GRAPHML, OSM, as_pbf, geojson, osm
from tests.readers.views import costs, friendships, values

STEP = 1111.95  # metres in a hundredth of a degree of latitude


def test_osm_keeps_highways_and_cuts_them_at_gaps(load):
    network = load(roads=OSM)
    assert costs(network) == pytest.approx(
        dict.fromkeys(["1-2", "4-5000000000", "4-5", "-7-5"], STEP), abs=0.01
    )
    assert len(network.roads.junction_ids) == 6 and network.counts["roads cut for lack of a node"] == 2


def test_pbf_reads_as_xml_does(load):
    assert costs(load(roads=as_pbf(OSM))) == costs(load(roads=OSM))


@pytest.mark.parametrize(
    ("travel", "speeds"),
    [
        ("drive", {"1-2": 30, "4-5000000000": 30, "4-5": 80.467}),
        ("walk", {"1-2": 5, "4-5000000000": 5, "-7-5": 5}),
        ("any", {"1-2": 30, "4-5000000000": 30, "4-5": 80.467, "-7-5": 5}),
    ],
)
def test_osm_travel_times(load, travel, speeds):
    expected = {road: STEP * 3.6 / speed for road, speed in speeds.items()}
    assert costs(load(roads=OSM, cost="seconds", travel=travel)) == pytest.approx(expected, rel=1e-4)


def test_closed_roads_leave_no_junctions_to_snap_to(load):
    private = OSM.replace('v="residential"/>', 'v="residential"/><tag k="access" v="private"/>')
    assert load(roads=private, travel="drive").roads.junction_ids == ["4", "5"]


@pytest.mark.parametrize("text", [GRAPHML, GRAPHML.replace("d0", "@").replace("d2", "d0").replace("@", "d2")])
def test_graphml_goes_by_attribute_names(load, text):
    network = load(roads=text)
    assert costs(network) == costs(load(roads=text, cost="metres")) == {"1-2": 1250.125}
    assert network.geographic and network.roads.coordinates[0].tolist() == [-73.99, 40.71]
    assert costs(load(roads=text, cost="seconds"))["1-2"] == pytest.approx(150.015)


def test_graphml_holds_friends_too(load):
    network = load(GRAPHML.replace('attr.name="y"', 'attr.name="age"'))
    assert friendships(network) == ["1-2"] and values(network, "age") == [40.71, 40.72]


def test_geojson_lines_meet_at_shared_positions(load):
    network = load(roads=GEOJSON)
    assert costs(network) == pytest.approx({"0-1": STEP, "1-2": STEP, "3-4": 2 * STEP}, abs=0.01)
    assert network.counts["shapes of other kinds skipped"] == 2


def test_a_features_cost_is_shared_among_its_segments(load):
    roads = geojson(("LineString", [[0, 1], [0, 2], [0, 5]], {"cost": 8}))
    assert costs(load(roads=roads)) == pytest.approx({"0-1": 2, "1-2": 6})


def test_geojson_points_are_users(load):
    network = load(users=geojson(("Point", [13.4, 52.505], {"id": 1, "age": 30})), roads=GEOJSON)
    assert values(network, "age") == [30, None] and network.places.fractions[0] == pytest.approx(0.5)


STREETS = osm(("123", "highway=residential"), ("34", "highway=residential"), nodes={2: "barrier=wall"})


@pytest.mark.parametrize("mark", ['action="delete"', "action='delete' visible='true'", 'visible="false"'])
@pytest.mark.parametrize(
    ("marked", "left"),
    [('<way id="1"', ["3-4"]), ('<way id="2"', ["1-2", "2-3"]), ('<node id="1"', ["2-3", "3-4"])],
)
def test_what_is_deleted_is_gone(load, mark, marked, left):
    roads = STREETS.replace('lon="9"></node>', 'lon="9"/>').replace(marked, f"{marked} {mark}")
    assert list(costs(load(roads=roads))) == left


def test_what_josm_has_changed_stays(load):
    assert len(costs(load(roads=STREETS.replace("<way ", '<way action="modify" ')))) == 3


@pytest.mark.parametrize("suffix", ["osh", "osh.pbf"])
def test_only_the_last_version_in_a_history_counts(load, tmp_path, suffix):
    later = '<node id="2" version="2" lat="47.002" lon="9"/><way id="2" version="2" visible="false"/></osm>'
    history = osmium.io.FileBuffer(STREETS.replace("</osm>", later).encode(), "osh")
    with osmium.SimpleWriter(path := tmp_path / f"map.{suffix}") as writer:
        osmium.apply(osmium.io.Reader(history), writer)
    assert list(costs(load(roads=path, travel="drive"))) == ["1-2", "2-3"]


def test_a_deleted_way_in_json(load):
    nodes = [{"type": "node", "id": node, "lat": 47 + node / 100, "lon": 9} for node in (1, 2, 3)]
    ways = [
        {"type": "way", "id": way, "nodes": [way, way + 1], "tags": {"highway": "path"}, "visible": way > 1}
        for way in (1, 2)
    ]
    assert list(costs(load(roads=json.dumps({"elements": nodes + ways})))) == ["2-3"]
