import networkx as nx
import pytest

from tests.readers.samples import GRAPHML, geojson, osm
from tests.readers.views import arcs, costs, places, warned

SEEN = "one-way roads taken both ways (see --one-way)"
BOTH = ["1>2", "2>1"]


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ("highway=residential", BOTH),
        *((f"highway=residential oneway={yes}", ["1>2"]) for yes in ("yes", "true", "1")),
        *((f"highway=residential oneway={back}", ["2>1"]) for back in ("-1", "reverse")),
        ("highway=residential oneway=no", BOTH),
        ("highway=residential junction=roundabout", ["1>2"]),
        ("highway=motorway", ["1>2"]),
        ("highway=motorway oneway=no", BOTH),
    ],
)
def test_osm_tags(load, tags, expected):
    roads = osm(("12", tags))
    network = load(roads=roads, one_way=True)
    assert list(arcs(network)) == expected and network.roads.directed
    assert load(roads=roads).counts.get(SEEN, 0) == 2 - len(expected)


def test_walkers_heed_only_their_own_tag(load):
    roads = osm(("12", "highway=residential oneway=yes"), ("23", "highway=steps oneway:foot=yes"))
    assert list(arcs(load(roads=roads, one_way=True, travel="walk"))) == [*BOTH, "2>3"]


@pytest.mark.parametrize(
    ("roads", "expected"),
    [
        ("2 1 5\n2 3 4\n3 2 6\n3 2 7\n", {"2>1": 5, "2>3": 4, "3>2": 6}),
        ("p sp 3 3\na 2 1 5\na 2 3 4\na 3 2 6\n", {"2>1": 5, "2>3": 4, "3>2": 6}),
        ("u,v,cost,One Way\n2,1,5,TRUE\n2,3,4,no\n3,4,1,-1\n", {"2>1": 5, "2>3": 4, "3>2": 4, "4>3": 1}),
        ("u,v,cost,oneway\n1,2,5,False\n2,1,9,False\n", {"1>2": 5, "2>1": 9}),
        ("u,v,cost,oneway\n1,2,9,yes\n2,1,3,no\n", {"1>2": 3, "2>1": 3}),
        ("source,target,cost,reverse_cost\n1,2,-1,3\n2,3,4,5\n", {"2>1": 3, "2>3": 4, "3>2": 5}),
        (GRAPHML, {"1>2": 1500, "2>1": 1250.125}),
        (nx.DiGraph([(2, 1, {"cost": 3})]), {"2>1": 3}),
        (nx.Graph([(2, 1, {"cost": 3})]), {"1>2": 3, "2>1": 3}),
        (geojson(("LineString", [[0, 2], [0, 1]], {"cost": 8})), {"1>0": 8}),
        (geojson(("LineString", [[0, 2], [0, 1]], {"cost": 8, "oneway": False})), {"0>1": 8, "1>0": 8}),
    ],
    ids=range(11),
)
def test_rows_keep_their_direction_and_cost(load, roads, expected):
    assert arcs(load(roads=roads, one_way=True)) == expected


def test_without_the_flag_only_stated_directions_are_counted(load):
    network = load(roads="p sp 3 3\na 2 1 5\na 2 3 4\na 3 2 6\n")
    assert costs(network) == {"1-2": 5, "2-3": 4} and network.counts[SEEN] == 1 and not network.roads.directed
    assert SEEN not in load(roads="2 1 5\n").counts


def test_an_unclear_direction_is_pointed_out(load):
    assert warned(load(roads="u,v,cost,oneway\n1,2,5,north\n", one_way=True), "'north'")


def test_a_user_stands_in_the_middle_of_a_one_way_road(load):
    roads = osm(("21", "highway=residential oneway=yes"))
    network = load(users="id,lat,lon\n1,47.00125,9\n", roads=roads, one_way=True)
    assert places(network) == {"1": {"1": 0.25, "2": 0.75}}
