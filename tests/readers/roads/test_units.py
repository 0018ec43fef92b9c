import pytest

from tests.readers.samples import GRAPHML, OSM
from tests.readers.views import costs, warned

JUNCTIONS = "id,lat,lon\na,47.00,9\nb,47.01,9\n"


@pytest.mark.parametrize(
    ("heading", "unit", "cost", "size"),
    [
        *(
            (name, "km", "metres", 1000)
            for name in ("length (km)", "Length_KM", "distanceKm", "km", "lengthkm")
        ),
        *((name, "miles", "metres", 1609.344) for name in ("distance [mi]", "Distance in miles", "dist.mi")),
        *(
            (name, "minutes", "seconds", 60)
            for name in ("travel time (min)", "minutes", "time_m", "cost_mins")
        ),
        ("duration (h)", "hours", "seconds", 3600),
        ("length_m", "metres", "metres", 1),
        ("length_ft", None, "metres", 0.3048),
        ("time_ms", None, "seconds", 0.001),
    ],
)
def test_a_heading_states_the_unit(load, heading, unit, cost, size):
    files = {"roads": f"width_m,from,to,{heading}\n7,a,b,1.5\n", "junctions": JUNCTIONS}
    assert (costs(load(**files)), load(**files).unit) == ({"a-b": 1.5}, unit)
    for network in (load(**files, cost=cost), load(**files, cost=cost, cost_column=heading)):
        assert (costs(network), network.unit) == (pytest.approx({"a-b": 1.5 * size}), cost)


def test_a_length_in_km_gives_a_time(load):
    network = load(roads="from,to,highway,length (km)\na,b,residential,1.5\n", cost="seconds")
    assert costs(network) == pytest.approx({"a-b": 180})


@pytest.mark.parametrize(
    ("options", "unit"),
    [
        ({"roads": OSM}, "metres"),
        ({"roads": OSM, "cost": "seconds"}, "seconds"),
        ({"roads": "u,v\na,b\n", "junctions": JUNCTIONS}, "metres"),
        ({"roads": GRAPHML}, "metres"),
        ({"roads": "1 2 5\n"}, None),
        ({"roads": "1 2 5\n", "cost_unit": "minutes"}, "minutes"),
        ({"users": "id,lat,lon\n1,47,9\n"}, "metres"),
        ({"users": "id,x,y\n1,47,9\n", "coordinates": "planar"}, None),
        ({"users": "id,x,y\n1,47,9\n", "coordinates": "planar", "cost_unit": "km"}, "km"),
        ({}, None),
    ],
)
def test_the_unit_is_known_where_the_input_tells(load, options, unit):
    assert load(**options).unit == unit


def test_the_flag_gives_a_unit_to_convert_from(load):
    assert costs(load(roads="u,v,length\na,b,2\n", cost_unit="km", cost="metres")) == {"a-b": 2000}


def test_units_that_cannot_hold_are_refused(refusal):
    assert "measured in metres" in refusal(roads=OSM, cost_unit="km")
    assert "not lengths" in refusal(roads="u,v,minutes\na,b,2\n", cost="metres", cost_column="minutes")
    assert "--cost-unit must be" in refusal(roads=OSM, cost_unit="furlongs")


def test_speeds_in_mph_and_walkers_times(load):
    assert costs(load(roads="u,v,miles,maxspeed (mph)\na,b,5,50\n", cost="seconds")) == pytest.approx(
        {"a-b": 360}
    )
    assert costs(load(roads="u,v,time_s,walk_min\na,b,9,3\n", cost="seconds", travel="walk")) == {"a-b": 180}


@pytest.mark.parametrize("heading", ["length (furlongs)", "Länge (km)"])
def test_a_column_that_is_passed_over_is_named(load, heading):
    network = load(roads=f"u,v,highway,{heading}\na,b,path,5\n", junctions=JUNCTIONS, cost="metres")
    assert costs(network)["a-b"] == pytest.approx(1112, abs=0.1) and warned(
        network, f"did not use '{heading}'"
    )
