"""The JSON that OpenStreetMap's Overpass service answers with."""

from xml.sax.saxutils import quoteattr

from mac_neo.readers.formats.geo import osm
from mac_neo.readers.reading import Reading
from mac_neo.readers.tables.table import Content


def read(elements: list[dict], name: str, reading: Reading) -> Content:
    """It says the same as the XML, so it is read as that."""
    parts = []
    for element in (each for each in elements if each["type"] in ("node", "way")):
        points = [point or {} for point in element.get("geometry", [])]
        refs = [{"ref": ref} for ref in element.get("nodes", [])]
        nodes = [ref | point for ref, point in zip(refs, points)] or refs or points
        inner = [f"<nd{_attributes(node)}/>" for node in nodes]
        inner += [
            f"<tag{_attributes({'k': key, 'v': value})}/>" for key, value in element.get("tags", {}).items()
        ]
        parts.append(f"<{element['type']}{_attributes(element)}>{''.join(inner)}</{element['type']}>")
    return osm.read(f'<osm version="0.6">{"".join(parts)}</osm>'.encode(), "osm", name, reading)


def _attributes(values: dict) -> str:
    keys = ("id", "version", "ref", "lat", "lon", "k", "v")
    own = "".join(f" {key}={quoteattr(str(values[key]))}" for key in keys if key in values)
    return own + ' visible="false"' if values.get("visible") is False else own
