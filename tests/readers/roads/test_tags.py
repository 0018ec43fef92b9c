"""OpenStreetMap's tags mean the same, whichever program has carried them."""

import json
from io import BytesIO

import networkx as nx
import pandas as pd
import pyarrow as pa
import pytest

from tests.readers.samples import geojson, osm
from tests.readers.views import arcs, costs, warned

METRES = 111.195  # from one node to the next
LINE = [[9, 47.001], [9, 47.002]]
WKT = "LINESTRING (9 47.001, 9 47.002)"


def hstore(tags):
    return ",".join(f"{json.dumps(key)}=>{json.dumps(value)}" for key, value in tags.items())


def overpass(tags):
    points = [{"lon": lon, "lat": lat} for lon, lat in LINE]
    return json.dumps({"elements": [{"type": "way", "id": 1, "geometry": points, "tags": tags}]})


def osmnx(tags):
    """It has an arc for each way that `oneway` allows, both with the way's tags."""
    graph, way = nx.MultiDiGraph(crs="epsg:4326"), tags.get("oneway")
    graph.add_nodes_from((node, {"x": x, "y": y}) for node, (x, y) in enumerate(LINE))
    own = tags | {"oneway": way in ("yes", "-1"), "reversed": False}
    graph.add_edge(*((1, 0) if way == "-1" else (0, 1)), **own)
    if not own["oneway"]:
        graph.add_edge(1, 0, **own | {"reversed": True})
    nx.write_graphml(graph, buffer := BytesIO())
    return buffer.getvalue()


def line(**properties):
    return geojson(("LineString", LINE, properties))


CARRIERS = {
    "xml": lambda tags: osm(("12", "")).replace(
        "</way>", "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items()) + "</way>"
    ),
    "overpass": overpass,
    "geojson": lambda tags: line(**tags),
    "upper case": lambda tags: line(**{key.upper().replace(":", "_"): own for key, own in tags.items()}),
    "nested": lambda tags: line(tags=tags),
    "hstore": lambda tags: pd.DataFrame({"name": "Strand", "all_tags": [hstore(tags)], "geometry": WKT}),
    "json": lambda tags: pd.DataFrame({"other_tags": [json.dumps(tags)], "geometry": WKT}),
    "map": lambda tags: pa.table(
        {"tags": pa.array([list(tags.items())], pa.map_(pa.string(), pa.string())), "geometry": [WKT]}
    ),
    "named ends": lambda tags: pd.DataFrame([{"u": 1, "v": 2, "geometry": WKT} | tags]),
    "osmnx": osmnx,
}


def speeds(network):
    """In km/h, along the line and against it."""
    north = network.roads.coordinates[:, 1]
    found = {
        bool(north[start] < north[end]): round(METRES / seconds * 3.6, 1)
        for (start, end), seconds in zip(network.roads.ends, network.roads.costs, strict=True)
    }
    return found.get(True), found.get(False)


@pytest.mark.parametrize("carrier", CARRIERS)
@pytest.mark.parametrize(
    ("tags", "travel", "expected"),
    [
        ("", "drive", (60, 60)),
        ("oneway=-1 maxspeed=10", "drive", (None, 10)),
        ("maxspeed=50 maxspeed:backward=20mph", "drive", (50, 32.2)),
        ("maxspeed:forward=30", "drive", (30, 60)),
        ("oneway:motor_vehicle=yes", "drive", (60, None)),
        ("oneway:vehicle=-1", "any", (None, 60)),
        ("oneway:motor_vehicle=yes oneway:motorcar=no", "drive", (60, 60)),
        ("oneway=yes oneway:motorcar=no", "drive", (60, 60)),
        ("oneway:bicycle=yes", "drive", (60, 60)),
        ("motor_vehicle:backward=no", "drive", (60, None)),
        ("vehicle:forward=no motorcar=yes", "drive", (60, 60)),
        ("oneway:vehicle=yes maxspeed:forward=30", "walk", (5, 5)),
        ("oneway:foot=-1", "walk", (None, 5)),
        ("foot:forward=no", "walk", (None, 5)),
        ("motorroad=yes foot=yes", "walk", (5, 5)),
        ("motorroad=no", "walk", (5, 5)),
        ("highway= route=ferry motorcar=yes duration=PT40S maxspeed=3", "drive", (10, 10)),
        ("highway= route=ferry duration=00:02", "walk", (3.3, 3.3)),
    ],
)
def test_directions_and_speeds(load, carrier, tags, travel, expected):
    own = {"highway": "primary"} | dict(tag.split("=") for tag in tags.split())
    roads = CARRIERS[carrier]({key: value for key, value in own.items() if value})
    assert speeds(load(roads=roads, one_way=True, travel=travel, cost="seconds")) == expected


@pytest.mark.parametrize("carrier", CARRIERS)
def test_walkers_keep_off_a_motorroad(refusal, carrier):
    roads = CARRIERS[carrier]({"highway": "trunk", "motorroad": "yes", "access": "yes"})
    assert "is open to --travel walk" in refusal(roads=roads, travel="walk")


@pytest.mark.parametrize(
    ("tags", "speed"),
    [
        *(({"maxspeed": limit}, 18.5) for limit in ("10 knots", "10knots", "10 kn", "10 Knot")),
        *(({"maxspeed": limit}, 10) for limit in ("10", "10 km/h", "10 kph", "DE:zone10", "10 (unknown)")),
        *(({"maxspeed": limit}, 60) for limit in ("none", "signals", "DE:rural", "0")),
        ({"maxspeed": "10 MPH"}, 16.1),
        ({"maxspeed": "walk"}, 5),
        ({"maxspeed:forward": "30"}, 30),
        ({"maxspeed:forward": "30", "maxspeed:backward": "40"}, 40),
    ],
)
def test_a_two_way_roads_speed(load, tags, speed):
    assert speeds(load(roads=line(highway="primary", **tags), cost="seconds"))[0] == speed


@pytest.mark.parametrize(
    ("duration", "seconds"),
    [
        *((text, 5400) for text in ("90", "1:30", "01:30:00", "PT90M", "PT1H30M", "PT1.5H", "pt1,5h")),
        *((text, 5400) for text in ("P0Y0M0DT1H30M0S", "PT013000", "PT01:30", "P0000-00-00T01:30:00")),
        ("PT21.2S", 21.2),
        ("P1DT2H", 93600),
        ("P1W", 604800),
        ("P1M", 2592000),
        *((text, 2 * METRES / 20 * 3.6) for text in ("P", "PT", "PT0S", "soon")),
    ],
)
def test_a_ferrys_duration(load, duration, seconds):
    network = load(roads=osm(("123", f"route=ferry duration={duration}")), travel="walk", cost="seconds")
    assert list(costs(network).values()) == pytest.approx([seconds / 2] * 2, rel=1e-4)


def test_a_crossing_that_leaves_the_extract_goes_at_the_usual_speed(load):
    network = load(roads=osm(("120", "route=ferry duration=PT1H")), travel="walk", cost="seconds")
    assert speeds(network)[0] == 20


def test_a_ferrys_minutes_are_shared_among_its_segments(load):
    roads = geojson(
        ("LineString", [[9, 47], [9, 47.001]], {"highway": "residential"}),
        ("LineString", [[9, 47.001], [9, 47.002], [9, 47.005]], {"route": "ferry", "duration": "20"}),
    )
    network = load(roads=roads, cost="seconds")
    assert list(costs(network).values()) == pytest.approx([13.3, 300, 900], abs=0.1)


def test_a_duration_that_all_roads_have_is_a_cost(load):
    roads = "u,v,route,duration\n1,2,,20\n2,3,ferry,600\n"
    assert costs(load(roads=roads, cost="seconds")) == {"1-2": 20, "2-3": 600}


@pytest.mark.parametrize(
    "note", ['say "oneway"=>"yes"', '","oneway"=>"yes', "ends in \\", ",", "'oneway': 'yes'", "oneway"]
)
@pytest.mark.parametrize("write", [hstore, json.dumps])
def test_nothing_in_a_packed_value_passes_for_a_tag(load, note, write):
    roads = line(highway="primary", other_tags=write({"note": note, "maxspeed": "10", "x:oneway": "yes"}))
    assert speeds(load(roads=roads, one_way=True, cost="seconds")) == (10, 10)


@pytest.mark.parametrize(
    "cell",
    ['{"maxspeed": 10, "oneway": null, "lit": "yes"}', '"oneway"=>NULL, "lit"=>"yes", "maxspeed" => "10"'],
)
def test_packed_values_without_quotes(load, cell):
    roads = line(highway="primary", other_tags=cell)
    assert speeds(load(roads=roads, one_way=True, cost="seconds")) == (10, 10)


def test_a_cell_that_a_shapefile_cut_short_keeps_its_whole_tags(load):
    roads = line(highway="primary", other_tags='"oneway"=>"yes","maxspeed"=>"1')
    assert speeds(load(roads=roads, one_way=True, cost="seconds")) == (60, None)


@pytest.mark.parametrize(("travel", "count"), [("any", 1), ("walk", 2)])
def test_gdals_other_lines_are_no_roads(load, travel, count):
    others = ['"power"=>"line"', '"route"=>"ferry"', None]
    roads = geojson(
        ("LineString", LINE, {"highway": "path", "other_tags": '"duration"=>"5"'}),
        *(("LineString", [LINE[0], [at, 47]], {"other_tags": own}) for at, own in enumerate(others)),
    )
    network = load(roads=roads, travel=travel)
    assert len(costs(network)) == count and network.unit == "metres"


@pytest.mark.parametrize(
    ("fclass", "travel", "speed"),
    [
        ("motorway_link", "drive", 100),
        ("unknown", "drive", 40),
        *((f"track_grade{grade}", "any", 5) for grade in range(1, 6)),
    ],
)
def test_geofabriks_classes(load, fclass, travel, speed):
    roads = geojson(
        ("LineString", LINE, {"fclass": fclass, "oneway": "F", "maxspeed": 0}),
        ("LineString", [LINE[0], LINE[0]], {"fclass": "steps", "oneway": "T"}),
    )
    assert speeds(load(roads=roads, one_way=True, travel=travel, cost="seconds")) == (speed, None)


@pytest.mark.parametrize(
    ("roads", "expected"),
    [
        ("u,v,cost,oneway\n1,2,1,T\n2,3,1,F\n", ["1>2", "2>3", "3>2"]),
        ("u,v,cost,oneway\n1,2,1,T\n2,3,1,F\n3,4,1,B\n", ["2>1", "2>3", "3>4", "4>3"]),
        ("u,v,cost,oneway,fclass\n1,2,1,T,3\n", ["1>2"]),
        ("u,v,cost,Highway,Access\n1,2,1,I-95,no\n", ["1>2"]),
        ("u,v,cost,tags\n1,2,1,scenic\n", ["1>2"]),
        ("u,v,cost,highway\n1,2,1,motorway\n2,3,1,service\n", ["1>2", "2>3", "3>2"]),
        ("Junction,Other,cost,highway\n1,2,1,service\n", ["1>2", "2>1"]),
    ],
    ids=range(7),
)
def test_a_column_is_taken_for_a_tag_only_on_evidence(load, roads, expected):
    assert list(arcs(load(roads=roads, road_columns="1,2", one_way=True, travel="drive"))) == expected


def test_an_unclear_direction_for_cars_is_pointed_out(load):
    network = load(roads=osm(("12", "highway=primary oneway:motorcar=north")), one_way=True)
    assert warned(network, "'north' in 'oneway:motorcar'")
