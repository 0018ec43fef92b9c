import json
import sys

import geopandas as gpd
import networkx as nx
import numpy as np
import pytest
import shapely

from tests.readers.formats.test_dialects import zipped
from tests.readers.samples import geojson
from tests.readers.test_cases import read
from tests.readers.views import arcs, costs, places, values, warned

USERS = "id,lat,lon\n1,40.705,-74\n2,40.72,-74\n"
LINES = [shapely.LineString([(-74, 40.70), (-74, 40.71)]), shapely.LineString([(-74, 40.71), (-74, 40.72)])]
STREETS = gpd.GeoDataFrame({"name": ["Mill Lane", "Kiln Row"]}, geometry=LINES, crs=4326)
HOMES = gpd.GeoDataFrame(
    {"id": [1, 2], "age": [1.234, 40]}, geometry=gpd.points_from_xy([-74, -74], [40.705, 40.72]), crs=4326
)
STEPS = pytest.approx([1111.95] * 2, rel=3e-3)


def saved(frame, kind, path):
    path = path.with_suffix(f".{kind}")
    if kind == "frame":
        return frame
    if kind == "parquet":
        frame.to_parquet(path)
    elif kind == "zip":
        frame.to_file(path.with_suffix(".shp"))
        return zipped(
            **{f"in a folder/{part.name}": part.read_bytes() for part in path.parent.glob(f"{path.stem}.*")}
        )
    else:
        frame.to_file(path)
    return path


def fractions(network):
    return [min(ends.values()) for ends in places(network).values()]


@pytest.mark.parametrize("crs", [4326, 3857, 32618, 2263])
@pytest.mark.parametrize("kind", ["shp", "zip", "gpkg", "fgb", "parquet", "geojson", "frame"])
def test_any_format_in_any_system(load, tmp_path, kind, crs):
    roads, users = (
        saved(frame.to_crs(crs), kind, tmp_path / name) for name, frame in {"a": STREETS, "b": HOMES}.items()
    )
    for network in (
        load(roads=roads, users=USERS),
        load(roads=roads, users=users),
        load(roads=saved(STREETS, "frame", tmp_path / "c"), users=users),
    ):
        assert list(costs(network).values()) == STEPS and network.unit == "metres"
        assert sorted(fractions(network)) == pytest.approx([0, 0.5], abs=2e-3)
    assert sorted(values(network, "age")) == [1.234, 40] and not network.texts
    assert list(network.attributes) == ["age"]


def test_a_true_projection_stays_a_plane_if_all_files_are_in_it(load, tmp_path):
    homes = HOMES.to_crs(32618).get_coordinates().assign(id=[1, 2])
    network = load(roads=saved(STREETS.to_crs(32618), "geojson", tmp_path / "a"), users=homes)
    assert not network.geographic and network.unit == "metres" and fractions(network) == [0.5, 0]


def test_a_flag_names_the_system_of_bare_coordinates(load, refusal):
    homes = HOMES.to_crs(2263).get_coordinates().assign(id=[1, 2])
    assert "--crs" in refusal(roads=STREETS, users=homes)
    assert fractions(load(roads=STREETS, users=homes, crs="EPSG:2263")) == [0.5, 0]
    assert "not known" in refusal(roads=STREETS, crs="EPSG:1")


def test_a_geopackages_layers(load, refusal, tmp_path):
    for layer, frame in {"homes": HOMES, "a_rivers": STREETS[:1], "streets": STREETS}.items():
        frame.to_file(path := tmp_path / "town.gpkg", layer=layer)
    network = load(roads=path, users=path)
    assert fractions(network) == [0.5, 0] and warned(network, "read 'streets'")
    assert len(load(roads=path, layer="a_rivers").roads.ends) == 1
    assert "--layer" in refusal(roads=path, layer="canals")


@pytest.mark.parametrize(
    "write",
    [
        lambda shape: shape.wkt,
        lambda shape: shape.wkt.lower().replace(" (", "(").replace(", ", ","),
        lambda shape: "SRID=4326;" + shapely.force_3d(shape).wkt,
        lambda shape: shapely.to_wkb(shapely.set_srid(shape, 4326), hex=True, include_srid=True),
        lambda shape: shapely.to_wkb(shapely.force_3d(shape), hex=True, flavor="iso"),
        lambda shape: shapely.to_wkb(shape, hex=True, byte_order=0),
        shapely.to_geojson,
    ],
)
def test_shapes_in_a_table(load, write):
    roads = "Wo\n" + "".join('"{}"\n'.format(write(line).replace('"', '""')) for line in LINES)
    users = "id|Wo\n" + "".join(f"{id}|{write(home)}\n" for id, home in zip(HOMES.id, HOMES.geometry))
    network = load(roads=roads, users=users)
    assert list(costs(network).values()) == STEPS and fractions(network) == [0.5, 0]


BENT = 'source,target,geom\na,b,"LINESTRING (10 0, 10 5, 10 10, 0 10)"\nb,c,"LINESTRING (10 0, 30 0)"\n'


@pytest.mark.parametrize("junctions", [None, "id,x,y\na,0,10\nb,10,0\nc,30,0\n"])
def test_named_ends_keep_their_ids_and_bends_whichever_way_the_line_is_drawn(load, junctions):
    network = load(roads=BENT, junctions=junctions, users="id,x,y\n1,5,11\n")
    assert costs(network) == {"a-b": 20, "b-c": 20} and places(network) == {"1": {"a": 0.25, "b": 0.75}}
    assert network.roads.bends.points.tolist() == [[10, 10], [10, 5]]
    assert arcs(load(roads=BENT, junctions=junctions, one_way=True)) == {"a>b": 20, "b>c": 20}


def test_bends_turn_round_with_their_road(load):
    network = load(roads=BENT, junctions="id,x,y\nb,10,0\na,0,10\nc,30,0\n", users="id,x,y\n1,5,11\n")
    assert places(network) == {"1": {"a": 0.25, "b": 0.75}}


def test_a_line_elsewhere_is_no_bend(load):
    network = load(roads=BENT, junctions="id,x,y\na,100,10\nb,110,0\nc,130,0\n")
    assert network.roads.bends is None and warned(network, "does not join")


def test_house_numbers_are_no_junctions(load):
    network = load(roads=STREETS.assign(**{"from": [1, 21], "to": [19, 39]}))
    assert list(costs(network)) == ["0-1", "1-2"]


def test_osmnxs_frames_and_graphs(load):
    bent = shapely.LineString([(-74, 40.7), (-73.99, 40.705), (-74, 40.71)])
    edges = gpd.GeoDataFrame(
        {"u": [7], "v": [8], "key": [0], "osmid": [1], "length": [2000.0]}, geometry=[bent], crs=4326
    )
    graph = nx.MultiDiGraph([(7, 8, {"osmid": 1, "length": 2000.0, "geometry": bent})], crs="epsg:4326")
    nx.set_node_attributes(graph, {7: {"x": -74, "y": 40.7}, 8: {"x": -74, "y": 40.71}})
    for roads in (
        edges.set_index(["u", "v", "key"]),
        edges.set_index(["u", "v", "key"]).to_crs(32618),
        graph,
    ):
        network = load(roads=roads, users="id,lat,lon\n1,40.705,-73.99\n")
        assert costs(network) == {"7-8": 2000} and places(network) == {"1": {"7": 0.5, "8": 0.5}}


def test_a_cost_with_gaps_leaves_lines_to_be_measured(load):
    roads = geojson(
        *(
            ("LineString", shapely.get_coordinates(line).tolist(), own)
            for line, own in zip(LINES, [{"weight": 3}, {}])
        )
    )
    assert list(costs(load(roads=roads)).values()) == STEPS


@pytest.mark.parametrize("with_ids", [True, False])
def test_overpass_json(load, with_ids):
    points = [{"lat": 40.7 + step / 100, "lon": -74} for step in range(3)]
    way = {"type": "way", "id": 1, "geometry": points, "tags": {"highway": "path", "name": '<&">'}}
    roads = json.dumps({"elements": [way | ({"nodes": [1, 2, 3]} if with_ids else {})]})
    assert costs(load(roads=roads)) == pytest.approx({"1-2": 1111.95, "2-3": 1111.95}, rel=1e-4)


def test_without_the_extra_what_loaded_still_loads_and_the_rest_says_how_to_install_it(
    load, refusal, monkeypatch, tmp_path
):
    package, homes = saved(STREETS, "gpkg", tmp_path / "a"), saved(HOMES, "parquet", tmp_path / "b")
    for module in ("shapely", "pyproj", "pyogrio"):
        monkeypatch.setitem(sys.modules, module, None)
    for network in (
        read("osmnx-bends", roads="roads.graphml"),
        read("osmnx-consolidated", roads="roads.graphml"),
        read("web-mercator", roads="roads.geojson"),
        load(roads=BENT.replace("geom", "cost,geom").replace(',"', ',5,"')),
        load(users=homes),
    ):
        assert warned(network, "pip install pyogrio pyproj shapely")
    assert np.isfinite(load(users="id,home\n1,POINT (9 47)\n").coordinates[0]).all()
    for roads in (package, f'geometry\n"{LINES[0].wkt}"\n'):
        assert "pip install pyogrio pyproj shapely" in refusal(roads=roads)
