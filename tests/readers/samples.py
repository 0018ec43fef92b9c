"""Small files in the map formats."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

import osmium

OSM = """<?xml version="1.0" encoding="UTF-8"?>
<osm version="0.6">
<node id="1" lat="52.50" lon="13.40"/><node id="2" lat="52.51" lon="13.40"/>
<node id="5000000000" lat="52.52" lon="13.40"/><node id="4" lat="52.53" lon="13.40"/>
<node id="5" lat="52.54" lon="13.40"/><node id="6" lat="52.55" lon="13.40"/>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="99"/><nd ref="5000000000"/><nd ref="4"/>
  <tag k="highway" v="residential"/></way>
<way id="2"><nd ref="4"/><nd ref="5"/><tag k="highway" v="motorway"/><tag k="maxspeed" v="50 mph"/></way>
<way id="3"><nd ref="5"/><nd ref="-7"/><tag k="highway" v="footway"/></way>
<way id="4"><nd ref="1"/><nd ref="6"/><tag k="waterway" v="river"/></way>
<way id="5"><nd ref="2"/><nd ref="6"/><tag k="building" v="yes"/></way>
<node id="-7" lat="52.55" lon="13.40"/>
</osm>
"""

GRAPHML = """<?xml version='1.0' encoding='utf-8'?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d0" for="node" attr.name="y" attr.type="string"/><key id="d1" for="node" attr.name="x"/>
<key id="d2" for="edge" attr.name="length"/><key id="d3" for="graph" attr.name="crs"/>
<key id="d4" for="edge" attr.name="highway"><default>residential</default></key>
<graph edgedefault="directed"><data key="d3">epsg:4326</data>
<node id="1"><data key="d0">40.71</data><data key="d1">-73.99</data></node>
<node id="2"><data key="d0">40.72</data><data key="d1">-73.99</data></node>
<edge source="1" target="2"><data key="d2">1500.0</data></edge>
<edge source="2" target="1"><data key="d2">1250.125</data></edge>
<edge source="2" target="2"><data key="d2">10</data></edge>
</graph></graphml>
"""


def osm(*ways, nodes=None):
    """Ways as (nodes, "key=value ..."), over nodes 1 to 9 that lie 111 m apart along a meridian."""

    def tags(text):
        return "".join('<tag k="{}" v="{}"/>'.format(*tag.split("=")) for tag in text.split())

    lines = [
        f'<node id="{n}" lat="47.00{n}" lon="9">{tags((nodes or {}).get(n, ""))}</node>' for n in range(1, 10)
    ]
    for number, (refs, text) in enumerate(ways, 1):
        lines.append(
            f'<way id="{number}">' + "".join(f'<nd ref="{ref}"/>' for ref in refs) + tags(text) + "</way>"
        )
    return '<osm version="0.6">' + "\n".join(lines) + "</osm>"


def geojson(*features):
    features = [
        {"type": "Feature", "properties": properties, "geometry": kind and {"type": kind, "coordinates": at}}
        for kind, at, properties in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


GEOJSON = geojson(
    ("LineString", [[13.4, 52.5, 30], [13.4, 52.51, 31]], None),
    ("MultiLineString", [[[13.4, 52.51], [13.4, 52.52]], [[13.4, 52.53], [13.4, 52.55]]], {"name": None}),
    ("Polygon", [[[13.4, 52.5], [13.5, 52.5], [13.5, 52.6], [13.4, 52.5]]], {}),
    (None, None, {}),
)


def as_pbf(xml):
    with TemporaryDirectory() as folder:
        with osmium.SimpleWriter(path := Path(folder, "map.pbf")) as writer:
            osmium.apply(osmium.io.Reader(osmium.io.FileBuffer(xml.encode(), "osm")), writer)
        return path.read_bytes()
