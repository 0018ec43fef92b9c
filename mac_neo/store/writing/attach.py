"""Makes a dataset of a graph that is in Neo4j already. It records a mapping, and copies nothing."""

from collections import Counter
from dataclasses import replace as changed
from typing import Any

import numpy as np

from mac_neo.engine.question import check_amount
from mac_neo.errors import InputError
from mac_neo.network import Roads
from mac_neo.progress import Progress, silent
from mac_neo.roads import snapping
from mac_neo.roads.paths import RoadMap
from mac_neo.store.datasets import schema
from mac_neo.store.datasets.dataset import Dataset, check_name
from mac_neo.store.datasets.mapping import map_graph
from mac_neo.store.datasets.overlap import loaded_under
from mac_neo.store.describing.census import Census, read_census
from mac_neo.store.describing.describe import summary_of
from mac_neo.store.driver.batches import in_batches
from mac_neo.store.driver.connection import Connection, Transaction
from mac_neo.store.driver.writers import Writer
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.writing import generations
from mac_neo.store.writing.graph_writer import links_of


def attach(
    connection: Connection,
    name: str,
    *,
    user_label: str,
    user_id: str,
    friend_type: str,
    junction_label: str | None = None,
    road_type: str | None = None,
    cost_property: str | None = None,
    at_type: str | None = None,
    location_property: str | None = None,
    create_indexes: bool = False,
    snap: str | None = None,
    max_snap: float = 5000,
    replace: bool = False,
    progress: Progress = silent,
) -> dict[str, Any]:
    """Record the mapping, and return a load report with the `indexes` that would help.

    With `snap`, users who have only a point are linked to the nearest "road" or "junction" by `MAC_AT`.
    """
    check_name(name)
    check_amount("--max-snap", max_snap)
    if snap not in (None, "road", "junction"):
        raise InputError(f"Cannot snap to {snap!r}. Choose road or junction.")
    optional = {
        "junction_label": junction_label,
        "road_type": road_type,
        "cost_property": cost_property,
        "at_type": at_type,
        "location_property": location_property,
    }
    given = {"user_label": user_label, "user_id": user_id, "friend_type": friend_type}
    given |= {field: value for field, value in optional.items() if value is not None}
    connection.read(lambda tx: generations.check_free(tx, name, replace))
    dataset = connection.read(lambda tx: map_graph(tx, name, given, snapped=snap is not None))
    shared = connection.read(lambda tx: loaded_under(tx, dataset))

    with generations.writing(connection, {"dataset": dataset.properties()}) as writer:
        if snap:
            _snap_users(writer, dataset, snap, max_snap, progress)
        progress("Reading the graph", 0.0)
        census, warnings = connection.read(lambda tx: _inspect(DatasetReader(tx, dataset)))
        progress("Reading the graph", 1.0)
        missing = connection.read(lambda tx: _missing_lookups(tx, dataset))
        for lookup in missing if create_indexes else ():
            schema.ensure(connection, lookup)
        generations.publish(writer, changed(dataset, summary=summary_of(census)), replace)
    return {
        "dataset": name,
        **census.sizes(),
        "attributes": list(census.attributes),
        "warnings": shared + warnings,
        "counts": {},
        "indexes": [{"statement": lookup.cypher, "created": create_indexes} for lookup in missing],
    }


def _missing_lookups(tx: Transaction, dataset: Dataset) -> list[schema.Lookup]:
    names, useful = dataset.names, [schema.user_lookup(dataset)]
    points = dataset.statement(
        "datasets/mapping/point_system", label=names.junction_label, property=names.location_property
    )
    if dataset.has_roads and tx.value(points):
        useful.append(schema.junction_lookup(dataset))
    return [lookup for lookup in useful if lookup.state(tx) is None]


def _inspect(reader: DatasetReader) -> tuple[Census, list[str]]:
    """The census, and what a team should know about how its graph will be read."""
    census, dataset, names = read_census(reader), reader.dataset, reader.dataset.names
    shared = [user for user, count in Counter(census.ids).items() if count > 1]
    findings = {
        f"{names.user_label!r} nodes with no {names.user_id!r}, which are left out": (
            reader.rows("writing/attach/count_users")[0]["nodes"] - len(census.ids)
        ),
        f"Ids that several users share, such as {shared[:3]}; a search that meets one is refused": len(
            shared
        ),
        "Roads with no cost, which are left out": reader.unpriced,
        "Users with no place on the roads, who are never near": dataset.has_roads
        * int((~census.placed).sum()),
        "Of them, users linked to junctions that do not make one place": reader.ambiguous,
    }
    for attribute, values in census.attributes.items():
        findings[f"Users with no number as {attribute!r}"] = int(np.isnan(values).sum())
    warnings = [f"{finding}: {count:,}." for finding, count in findings.items() if count]
    if dataset.measured:
        unit = "in metres" if dataset.geographic else "as a straight line"
        warnings.append(
            f"Each road costs its length {unit}. To use a property, name it with --cost-property."
        )
    if not census.attributes:
        warnings.append("The users have no numeric property yet, so there is nothing to weigh in a search.")
    return census, warnings


def _snap_users(writer: Writer, dataset: Dataset, onto: str, max_distance: float, progress: Progress) -> None:
    def read(tx: Transaction) -> tuple[RoadMap, np.ndarray, list[np.ndarray]]:
        reader = DatasetReader(tx, dataset)
        junctions = reader.nodes("reading/roads/all_junctions")
        roads = RoadMap(*reader.roads(junctions), junctions)
        unplaced = reader.columns(
            "writing/attach/to_snap", reader.nodes("reading/users/all"), users=np.int64, x=float, y=float
        )
        return roads, reader.points(roads.junctions), unplaced

    progress("Snapping users", 0.0)
    roads, coordinates, (users, *xy) = writer.connection.read(read)
    points = np.column_stack(xy)
    network = Roads([""] * len(coordinates), roads.ends, roads.costs, coordinates)
    places = snapping.snap(
        network, points, geographic=dataset.geographic, onto=onto, max_distance=max_distance
    )
    placed, ends, fractions = links_of(places)
    columns = {
        "users": users[placed],
        "junctions": roads.junctions[ends],
        "fractions": fractions,
        "points": np.column_stack([points[placed], coordinates[ends]]),
    }

    def write(part: slice) -> None:
        listed = {name: values[part].tolist() for name, values in columns.items()}
        writer.write(lambda tx: tx.rows(dataset.statement("writing/attach/snap"), **listed))

    in_batches(len(placed), write, "Snapping users", progress)
