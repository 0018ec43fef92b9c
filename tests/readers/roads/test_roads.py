import pytest

from tests.readers.views import costs, places, warned

JUNCTIONS = "id,lon,lat\na,13.40,52.50\nb,13.41,52.50\nc,13.41,52.51\n"
STREETS = {"roads": "from,to\na,b\nb,c\n", "junctions": JUNCTIONS}
PLANE = "id,x,y\n1,0,0\n2,30,40\n3,30,100\n"


def test_the_cheapest_road_counts_and_zero_is_a_cost(load):
    network = load(roads="a,b,5\nb,a,3\na,b,4\nb,c,0\nc,c,1\n")
    assert costs(network) == {"a-b": 3, "b-c": 0}
    assert (network.counts["parallel roads merged"], network.counts["road loops skipped"]) == (2, 1)


@pytest.mark.parametrize("junctions", [None, PLANE])
@pytest.mark.parametrize(
    "roads",
    [
        "1 2 7\n2 3 2\n",
        "0 1 2 7\n1 2 3 2\n",
        "1 1 2 7\n2 2 3 2\n",
        "EdgeID StartNodeID EndNodeID L2Distance\n0 1 2 7\n1 2 3 2\n",
        "Length (m),name,To,From\n7,High St,1,2\n2,Mill Rd,2,3\n",
        "u,v,lanes,length,cost\n1,2,4,9,7\n2,3,4,9,2\n",
        "distance,von,nach\n7,1,2\n2,2,3\n",
        "1 2 {'weight': 7}\n2 3 {'lanes': 1, 'weight': 2}\n",
        "c roads\rp sp 3 2\ra 1 2 7\ra 2 3 2\r",
        "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 7\n3 2 2\n",
    ],
)
def test_ends_and_costs_are_found_in_any_position(load, roads, junctions):
    assert costs(load(roads=roads, junctions=junctions)) == {"1-2": 7, "2-3": 2}


def test_costs_that_equal_ids_by_chance_are_no_ends(load):
    assert costs(load(roads="left,right,cost,lanes\n1,3,5,2\n1,4,3,1\n")) == {"1-3": 5, "1-4": 3}


def test_a_fourth_column_does_not_make_a_cedge_file(load):
    assert costs(load(roads="1 2 70 9\n2 3 20 9\n", junctions=PLANE)) == {"1-2": 70, "2-3": 20}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"roads": "u,v,cost\n1,2,1\n2,3,-4\n"}, "line 3: the cost -4 is negative"),
        ({"roads": "u,v,cost\n1,2,1\n2,3,\n", "junctions": PLANE}, "line 3: 'cost' gives no cost"),
        ({"roads": "1 2 1\n2 3\n", "junctions": PLANE}, "line 2"),
        ({"roads": "u,v,cost\n1,2,far\n"}, "'far' in 'cost' is not a number"),
        ({"roads": "u,v\n1,2\n"}, "--junctions"),
        ({"roads": "u,v\n1,9\n", "junctions": PLANE}, "the junction '9' has no coordinates"),
        ({"roads": "7 8 1\n", "junctions": PLANE}, "Give files that match"),
        ({"roads": "1 2 1\n", "junctions": PLANE + "1,5,5\n"}, "lines 2 and 5"),
        ({"roads": "p sp 3 9\na 1 2 7\n"}, "fewer than its p line says"),
        ({"roads": "a,b,1\n", "users": "id,junction\n1,z\n"}, "line 2: no road has the junction 'z'"),
        ({"roads": "1 2\n", "junctions": PLANE, "users": "id,lat,lon\n1,52.5,13.4\n"}, "has planar"),
        ({**STREETS, "users": "id,lat,lon\n1,952.5,13.4\n"}, "not on Earth"),
        ({**STREETS, "cost": "seconds"}, "--travel walk"),
    ],
)
def test_refusals(refusal, options, words):
    assert words in refusal(**options)


def test_lengths_come_from_coordinates(load):
    assert costs(load(roads="1 2\n2 3\n", junctions=PLANE)) == {"1-2": 50, "2-3": 60}
    assert costs(load(**STREETS)) == pytest.approx({"a-b": 676.9, "b-c": 1112.0}, abs=0.1)
    assert costs(load(**STREETS, cost="seconds", travel="walk"))["b-c"] == pytest.approx(800.6, abs=0.1)


def test_an_unknown_column_is_a_cost_only_on_request(load):
    files = {"roads": "u,v,lanes\n1,2,4\n", "junctions": PLANE}
    assert costs(load(**files)) == {"1-2": 50} and warned(load(**files), "not from 'lanes'")
    assert costs(load(**files, cost_column="lanes")) == {"1-2": 4}


def test_cnode_and_cedge_in_degrees(load):
    files = {"roads": "0 0 1 0.01\n", "junctions": "0 -121.9 41.97\n1 -121.9 41.98\n"}
    assert warned(load(**files), "--cost metres")
    assert warned(load(**files, cost_unit="metres"), "the costs are in degrees")
    assert costs(load(**files, cost="metres"))["0-1"] == pytest.approx(1112, abs=0.1)
    assert not load(**files, coordinates="planar").geographic


def test_dimacs_coordinates_are_millionths_of_a_degree(load):
    junctions = "p aux sp co 2\nv 1 -73530767 41085396\nv 2 -73530538 41086098\n"
    network = load(roads="p sp 2 2\na 1 2 803\na 2 1 803\n", junctions=junctions)
    assert network.geographic and network.roads.coordinates[0].tolist() == [-73.530767, 41.085396]


def test_users_go_to_the_nearest_road_or_junction(load):
    users = "id,lat,lon,junction\n1,52.5001,13.4025,\n2,52.5001,13.4025,c\n"
    assert places(load(users=users, **STREETS)) == {"1": {"a": 0.25, "b": 0.75}, "2": {"c": 0}}
    assert places(load(users=users, **STREETS, snap="junction"))["1"] == {"a": 0}


def test_planar_users_may_stand_at_the_origin(load):
    network = load(users="id,x,y\n1,0,0\n2,35,70\n", roads="1 2\n2 3\n", junctions=PLANE)
    assert places(network) == {"1": {"1": 0}, "2": {"2": 0.5, "3": 0.5}} and not network.attributes


def test_x_and_y_are_attributes_without_a_map(load):
    assert list(load(users="id,x,y\n1,3,4\n").attributes) == ["x", "y"]


def test_users_at_null_island_or_far_away_have_no_place(load):
    users = "id,lat,lon\n1,0,0\n2,52.5,13.6\n3,52.5,13.4\n"
    network = load(users=users, **STREETS)
    assert list(places(network)) == ["3"]
    assert [network.counts[f"users {what}"] for what in ("at (0, 0)", "beyond --max-snap")] == [1, 1]
    assert list(places(load(users=users, **STREETS, max_snap=float("inf")))) == ["2", "3"]


@pytest.mark.parametrize("max_snap", [5000, float("inf")])
@pytest.mark.parametrize(
    ("users", "junctions"),
    [
        ("id,lat,lon\n1,13.4025,52.5\n", JUNCTIONS),
        ("1 13.4025 52.5\n", JUNCTIONS),
        ("id,lat,lon\n1,52.5,13.4025\n", "a 52.5 13.4\nb 52.5 13.41\nc 52.51 13.41\n"),
    ],
)
def test_swapped_axes_are_righted_and_said(load, users, junctions, max_snap):
    network = load(users=users, roads=STREETS["roads"], junctions=junctions, max_snap=max_snap)
    assert places(network) == {"1": {"a": 0.25, "b": 0.75}} and warned(network, "swapped")
    assert network.coordinates[0].tolist() == [13.4025, 52.5]


def test_latitudes_beyond_the_poles_are_longitudes(load):
    network = load(users="id,lat,lon\n1,-122.4,37.8\n")
    assert network.coordinates[0].tolist() == [-122.4, 37.8] and warned(network, "swapped")


def test_degrees_with_the_latitude_as_x_are_not_taken_for_a_plane_unseen(load):
    files = {"roads": "from,to\na,b\n", "junctions": "id,x,y\na,37.7749,-122.4194\nb,37.7849,-122.4194\n"}
    assert warned(load(**files), "as planar. If not, give --coordinates degrees.")
    assert costs(load(**files, coordinates="degrees")) == {"a-b": pytest.approx(1112, abs=1)}
    assert not warned(load(**files | {"junctions": PLANE, "roads": "from,to\n1,2\n2,3\n"}), "as planar")
