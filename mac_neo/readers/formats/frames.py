"""Tables and graphs that have types of their own: Parquet files, pandas frames and NetworkX graphs."""

import json
from contextlib import suppress
from typing import Any

import pyarrow as pa

from mac_neo.errors import InputError
from mac_neo.readers.files.unpacking import check_size
from mac_neo.readers.formats.graphs.graph import from_networkx
from mac_neo.readers.maps.projections import DEGREES, declared
from mac_neo.readers.reading import cause
from mac_neo.readers.tables import names
from mac_neo.readers.tables.header import Role
from mac_neo.readers.tables.headings import headings_of
from mac_neo.readers.tables.table import Content, Table, distinct_headings, make_table


def read_object(source: Any, role: Role) -> Content:
    """Tell frames and graphs by what they can do, so that neither library has to be installed."""
    if isinstance(source, pa.Table):
        return Content(from_arrow(source, f"the {role.name} table", role))
    if hasattr(type(source), "iloc") and hasattr(source, "columns"):
        return Content(_from_frame(source, f"the {role.name} frame", role))
    if hasattr(source, "is_multigraph"):
        return from_networkx(source, f"the {role.name} graph")
    raise InputError(
        f"{role.name} must be a path, a pandas frame or a NetworkX graph, not {type(source).__name__}."
    )


def read_parquet(data: bytes, name: str, role: Role) -> Table:
    from pyarrow import parquet

    try:
        file = parquet.ParquetFile(pa.BufferReader(data))
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        sizes = (max(group.total_byte_size, group.num_rows * group.num_columns) for group in groups)
        check_size(sum(sizes), len(data), name)
        table = file.read()
        table.validate(full=True)
        return from_arrow(table, name, role)
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        raise InputError(f"{name} cannot be read as Parquet ({cause(error)}). Get a whole copy.") from None


def from_arrow(table: pa.Table, name: str, role: Role) -> Table:
    """GeoParquet declares its shapes' system in the table's metadata."""
    headings = distinct_headings(table.column_names, name, of_pairs=role.is_pairs)
    made = make_table(name, dict(zip(headings, (column.combine_chunks() for column in table.columns))))
    with suppress(ValueError, LookupError, TypeError, AttributeError):
        about = json.loads(table.schema.metadata[b"geo"])
        crs = about["columns"][about["primary_column"]].get("crs", DEGREES)
        if isinstance(crs, dict):
            crs = "{authority}:{code}".format(**crs["id"]) if "id" in crs else json.dumps(crs)
        made.crs, made.unit = declared(crs), "feature"
    return made


def _from_frame(frame: Any, name: str, role: Role) -> Table:
    unnamed = list(frame.columns) == list(range(frame.shape[1]))
    headings = ["" if unnamed else str(column) for column in frame.columns]
    if frame.columns.nlevels > 1:
        headings = headings_of([list(map(str, level)) for level in zip(*frame.columns)])
    series = [frame.iloc[:, number] for number in range(frame.shape[1])]
    is_matrix = role.name == "friends" and not unnamed and set(frame.index[:2000]) & set(frame.columns)
    for level, label in enumerate([frame.index.name or "id"] if is_matrix else frame.index.names):
        if label is not None and str(label) not in headings:
            headings.insert(level, str(label))
            series.insert(level, frame.index.get_level_values(level))
    table = make_table(
        name, dict(zip(distinct_headings(headings, name, of_pairs=role.is_pairs), map(_values, series)))
    )
    table.has_header = not unnamed
    if shapes := [own for own in series if own.dtype.name == "geometry"]:  # a GeoDataFrame's
        table.crs, table.unit = declared(shapes[0].crs and shapes[0].crs.to_string()), "feature"
    if role.name in ("users", "junctions") and frame.index.names == [None] and _index_is_ids(frame, table):
        table.columns = make_table(name, {"id": _values(frame.index)}).columns | table.columns
    return table


def _index_is_ids(frame: Any, table: Table) -> bool:
    """An unnamed index of whole numbers is taken for row numbers, unless no column could hold the ids."""
    if table.find(names.USER_ID) or (frame.index.dtype.kind in "iu" and not table.has_header):
        return False
    return frame.index.dtype.kind not in "iu" or all(dtype.kind == "f" for dtype in frame.dtypes[:1])


def _values(series: Any) -> Any:
    if series.dtype.name == "geometry":
        return list(series)
    try:
        values = pa.array(series, from_pandas=True)
        return values.combine_chunks() if isinstance(values, pa.ChunkedArray) else values
    except (pa.ArrowException, OverflowError, TypeError, ValueError):  # values of mixed types
        return [None if missing else value for value, missing in zip(series, series.isna())]
