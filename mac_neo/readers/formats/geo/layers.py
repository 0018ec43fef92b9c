"""Shapefiles, GeoPackages and FlatGeobuf, through pyogrio."""

import re
import warnings
import zipfile
from dataclasses import replace
from io import BytesIO
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Any

from mac_neo.errors import InputError
from mac_neo.installing import install
from mac_neo.readers.files.unpacking import read_bytes
from mac_neo.readers.formats import frames
from mac_neo.readers.maps.projections import declared
from mac_neo.readers.reading import Reading, cause, optional, quoted
from mac_neo.readers.tables.header import Role
from mac_neo.readers.tables.table import Table
from mac_neo.spelling import storing

_KINDS = {
    rb"\x00\x00\x27\x0a": ("a shapefile", ".shp"),
    rb"(?s)SQLite format 3\x00.{52}GP(KG|1\d)": ("a GeoPackage", ".gpkg"),
    rb"fgb\x03": ("a FlatGeobuf file", ".fgb"),
}
_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")  # of a shapefile


def read(data: bytes, path: Path, role: Role, reading: Reading) -> Table | None:
    """The layer that suits the role, or None if the file is none of these formats."""
    found = next((kind for magic, kind in _KINDS.items() if re.match(magic, data[:100])), None)
    if data.startswith(b"PK\x03\x04") and (files := _zipped(data, str(path))):
        kind = "a zipped shapefile"
    elif found:
        kind, suffix = found
        files = {f"{path.stem}{suffix}": data} | (_beside(path) if suffix == ".shp" else {})
    else:
        return None
    if (pyogrio := optional("pyogrio")) is None:
        raise InputError(f"{path} is {kind}. {install('geo')} Or convert it to GeoJSON.")
    # GDAL goes by a file's name and reads what lies beside it, so it gets a folder of checked copies.
    with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        for name, content in files.items():
            Path(folder, _safe(name)).write_bytes(content)
        try:
            source = folder if "shapefile" in kind else str(next(Path(folder).iterdir()))
            layer = _layer(pyogrio.list_layers(source), str(path), role, reading)
            about, arrow = pyogrio.read_arrow(
                source,
                layer=layer,
                encoding=reading.encoding if source == folder else None,
                return_fids=source.endswith(".gpkg"),
            )
            arrow.validate(full=True)
        except InputError:
            raise
        except Exception as error:  # GDAL's errors come as many types
            whole = "its .shp, .shx and .dbf together" if "shapefile" in kind else "a whole copy"
            raise InputError(
                f"{path} cannot be read as {kind} ({cause(error).replace(folder, '')}). Give {whole}."
            ) from None
    headings = [
        "geometry" if column == (about["geometry_name"] or "wkb_geometry") else column
        for column in arrow.column_names
    ]
    table = frames.from_arrow(arrow.rename_columns(headings), str(path), role)
    if about["fid_column"].lower() in ("fid", "ogc_fid", "objectid"):
        table = table.without(about["fid_column"])  # row numbers; under another name they may be ids
    return replace(table, unit="feature", crs=declared(about["crs"]))


def _safe(name: str) -> str:
    own = PurePosixPath(name)
    return re.sub(r"[^\w -]", "_", own.stem)[:100] + own.suffix.lower()


def _zipped(data: bytes, name: str) -> dict[str, bytes]:
    try:
        archive = zipfile.ZipFile(BytesIO(data))
        members = [
            own for own in archive.namelist() if own.lower().endswith(_PARTS) and "__MACOSX" not in own
        ]
        return {member: archive.read(member) for member in members}
    except Exception as error:  # each way of packing has errors of its own
        raise InputError(f"{name} cannot be unpacked ({cause(error)}). Get a whole, unlocked copy.") from None


def _beside(path: Path) -> dict[str, bytes]:
    others = (path.with_suffix(spelling) for part in _PARTS[1:] for spelling in (part, part.upper()))
    return {other.name: read_bytes(other) for other in others if other.is_file()}


def _layer(layers: Any, name: str, role: Role, reading: Reading) -> str:
    """That which is flagged or named after the role, or else the first with the right kind of shapes."""
    kinds = {str(layer): str(kind) for layer, kind in sorted(layers.tolist())}
    wanted = {"roads": "LineString", "friends": "None"}.get(role.name, "Point")
    if reading.layer in kinds and (wanted in kinds[reading.layer] or role.name == "roads"):
        reading.flags_used.add("layer")
        return str(reading.layer)
    if named := next((layer for layer in kinds if layer.lower() == role.name), None):
        return named
    fitting = [layer for layer in kinds if wanted in kinds[layer]] or list(kinds)
    layer = max(
        fitting, key=lambda layer: bool(re.search(f"{role.name[:-1]}|street|edge|highway", layer.lower()))
    )
    if len(fitting) > 1:
        reading.warn(
            f"{name}: of the layers {quoted(*fitting)}, read {quoted(layer)}. "
            f"{storing('layer')} names another."
        )
    return layer
