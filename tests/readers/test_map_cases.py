"""Maps and exported graphs from `cases/`, read as their own specifications say."""

import pyogrio
import pytest

from tests.readers.test_cases import CASES, by_user, read
from tests.readers.views import arcs, costs, friendships, warned

DRIVING = {"travel": "drive", "cost": "seconds"}


def test_geofabriks_shapefile():
    network = read("geofabrik", roads="gis_osm_roads_free_1.shp", one_way=True, travel="drive")
    corners = {tuple(point): name for name, point in zip(network.user_ids, network.coordinates.tolist())}
    names = [corners[tuple(point)] for point in network.roads.coordinates.tolist()]
    ways = sorted(names[start] + names[end] for start, end in network.roads.ends)
    assert ways == ["ab", "ad", "cb", "cd", "da", "dc"]


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "parquet"])
def test_what_gdal_makes_of_an_extract(load, tmp_path, suffix):
    lines = pyogrio.read_dataframe(CASES / "osm-tags" / "gdal.osm", layer="lines")
    path = tmp_path / f"roads.{suffix}"
    lines.to_parquet(path) if suffix == "parquet" else lines.to_file(path)
    network = load(roads=path, one_way=True, **DRIVING)
    assert arcs(network) == pytest.approx({"1>0": 400, "1>2": 133, "2>1": 133}, abs=0.5)
    assert not warned(load(roads=path), "took the costs")


def test_streets_with_no_oneway_lead_both_ways():
    assert len(arcs(read("osm-tags", roads="no-oneway-tag.geojson", one_way=True))) == 4


@pytest.mark.parametrize(
    ("roads", "travel"), [("motorroad.osm", "walk"), ("josm-deleted.osm", "any"), ("invisible.osm", "any")]
)
def test_ways_that_are_left_out(roads, travel):
    assert list(costs(read("osm-tags", roads=roads, travel=travel))) == ["2-3"]


@pytest.mark.parametrize(
    ("roads", "seconds"), [("iso-duration.osm", 1800), ("knots.osm", 216), ("forward.osm", 133)]
)
def test_times(roads, seconds):
    assert costs(read("osm-tags", roads=roads, **DRIVING))["1-2"] == pytest.approx(seconds, abs=0.5)


def test_one_way_for_cars():
    network = read("osm-tags", roads="oneway-cars.osm", one_way=True, travel="drive")
    assert list(arcs(network)) == ["1>2", "2>3", "3>2"]


def test_apocs_lists_of_nodes_and_relationships():
    network = read("graph-exports", friends="nodes-rels.json")
    assert friendships(network) == ["0-1"] and by_user(network, "age") == {"0": 30, "1": 40}
    assert network.texts["name"] == ["ann", "bob"]


def test_a_pajek_project():
    network = read("graph-exports", friends="club.paj")
    assert friendships(network) == ["Ann-Bob", "Bob-Cat"]
    assert by_user(network, "team") == {"Ann": 1, "Bob": 2, "Cat": 1}
    assert by_user(network, "score") == {"Ann": 0.5, "Bob": 0.7, "Cat": 0.9}


def test_gexfs_defaults():
    assert by_user(read("graph-exports", friends="default.gexf"), "score") == {"a": 1, "b": 5, "c": 5}
