"""The nodes and ways that exist, in a file that may also hold deleted ones and earlier versions."""

import re
from collections.abc import Iterable
from typing import Any

_DELETED = rb"""action\s*=\s*["']delete["']"""
_DELETED_OBJECT = re.compile(
    rb"<(node|way)\s[^<>]*?%s[^<>]*?(?:/>|>(?:(?!<(?:node|way)\s).)*?</\1\s*>)" % _DELETED, re.DOTALL
)
_INVISIBLE = rb"""visible\s*=\s*["']false["']"""


class Objects:
    def __init__(self, data: bytes, encoding: str) -> None:
        import osmium

        is_xml = encoding == "osm"
        if is_xml and re.search(_DELETED, data):  # JOSM's mark, which osmium does not report
            data = _DELETED_OBJECT.sub(b"", data)
        self._file = osmium.io.FileBuffer(data, encoding)
        if is_xml:
            self._has_history = bool(re.search(_INVISIBLE, data))
        else:
            with osmium.io.Reader(self._file, osmium.osm.NOTHING) as reader:
                self._has_history = reader.header().has_multiple_object_versions

    def nodes(self, *keys: str) -> Iterable[Any]:
        import osmium

        return self._existing(osmium.osm.NODE, keys)

    def ways(self, *keys: str) -> Iterable[Any]:
        import osmium

        return self._existing(osmium.osm.WAY, keys)

    def _existing(self, kind: Any, keys: tuple[str, ...]) -> Iterable[Any]:
        """Those that have one of the keys, or all if none is given."""
        import osmium

        objects: Any = osmium.FileProcessor(self._file, kind)
        if keys:
            objects = objects.with_filter(osmium.filter.KeyFilter(*keys))
        if not self._has_history:
            return objects
        # The version that deletes an object has no tags, so the filter would hide it.
        newest: dict[int, int] = {}
        each: Any
        for each in osmium.FileProcessor(self._file, kind):
            newest[each.id] = max(each.version, newest.get(each.id, 0))
        return (each for each in objects if each.visible and each.version == newest[each.id])
