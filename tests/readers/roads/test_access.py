import networkx as nx
import numpy as np
import pytest

from tests.readers.samples import geojson, osm
from tests.readers.views import costs, places, warned

STREET = ("12", "highway=residential")


@pytest.mark.parametrize(
    ("tags", "open_to"),
    [
        ("highway=residential access=no foot=yes", "any walk"),
        ("highway=residential vehicle=no motorcar=destination", "any drive walk"),
        ("highway=residential motor_vehicle=yes motorcar=no", "any walk"),
        ("highway=residential motor_vehicle=agricultural;forestry", "any walk"),
        ("highway=residential motor_vehicle=delivery;destination foot=no", "any drive"),
        ("highway=footway access=yes", "any walk"),
        ("highway=steps vehicle=yes", "any walk"),
        ("highway=track", "any walk"),
        ("highway=track motorcar=permissive", "any drive walk"),
        ("highway=motorway access=yes", "any drive"),
        ("route=ferry", "walk"),
        ("route=ferry motor_vehicle=yes foot=no", "drive"),
        ("route=bus", ""),
        *((f"highway={kind} foot=yes", "") for kind in ("planned", "abandoned", "services", "construction")),
    ],
)
@pytest.mark.parametrize("travel", ["any", "drive", "walk"])
def test_who_may_use_a_way(load, tags, open_to, travel):
    assert ("2-3" in costs(load(roads=osm(STREET, ("23", tags)), travel=travel))) == (travel in open_to)


@pytest.mark.parametrize(
    ("tags", "stops"),
    [
        ("barrier=bollard", "drive"),
        ("barrier=bollard motor_vehicle=yes", ""),
        ("barrier=gate", ""),
        ("barrier=gate access=private", "drive walk"),
        ("barrier=lift_gate access=private foot=yes", "drive"),
        ("barrier=gate locked=yes", "drive walk"),
        ("barrier=wall", "drive walk"),
    ],
)
@pytest.mark.parametrize("travel", ["any", "drive", "walk"])
def test_barriers_cut_roads(load, tags, stops, travel):
    network = load(roads=osm(("123", "highway=residential"), nodes={2: tags}), travel=travel)
    assert list(costs(network)) == (["1-2", "2/2-3"] if travel in stops else ["1-2", "2-3"])


def test_a_ferry_takes_its_time_and_nobody_lives_on_it(load):
    roads = osm(STREET, ("2345", "route=ferry duration=00:30"), ("56", "highway=path"))
    network = load(roads=roads, users="id,lat,lon\n1,47.003,9\n", travel="walk", cost="seconds")
    assert sum(costs(network)[road] for road in ("2-3", "3-4", "4-5")) == pytest.approx(1800, rel=1e-4)
    assert places(network) == {"1": {"2": 0}}


def test_a_river_among_highways_is_no_road(load):
    lines = [([[9, 47], [9, 47.01]], {"highway": "path"}), ([[9, 47], [9.01, 47]], {"waterway": "river"})]
    assert len(costs(load(roads=geojson(*(("LineString", *line) for line in lines))))) == 1


@pytest.mark.parametrize("one_way", [False, True])
def test_pieces_are_networkxs_components(load, one_way):
    pairs = np.random.default_rng(3).integers(60, size=(90, 2)).tolist()
    pairs += [[70, 71], [71, 72], [80, 81]]
    graph = nx.DiGraph(pairs)
    files = {
        "roads": "".join(f"{a} {b} 1\n" for a, b in pairs),
        "users": "id,junction\n" + "".join(f"{n},{n}\n" for n in graph),
    }
    sizes = sorted(map(len, nx.weakly_connected_components(graph)), reverse=True)
    network = load(**files, one_way=one_way)
    assert [piece["users"] for piece in network.checks["pieces"]] == sizes and len(sizes) > 1
    assert warned(network, "a row for each way") == one_way
    components = nx.strongly_connected_components if one_way else nx.weakly_connected_components
    kept = load(**files, one_way=one_way, largest_piece=True).roads.junction_ids
    assert set(map(int, kept)) == max(components(graph), key=len)
