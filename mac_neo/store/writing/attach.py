"""Makes a dataset of a graph that is in Neo4j already. It records a mapping, and copies nothing."""

from dataclasses import replace
from typing import Any

import numpy as np

from mac_neo.errors import InputError
from mac_neo.progress import Progress, silent
from mac_neo.spelling import storing
from mac_neo.store.attaching.findings import findings
from mac_neo.store.attaching.flags import AttachFlags
from mac_neo.store.attaching.mending import dataset_of
from mac_neo.store.datasets import schema
from mac_neo.store.datasets.dataset import Dataset, check_name
from mac_neo.store.datasets.fragments import Part
from mac_neo.store.datasets.overlap import loaded_under
from mac_neo.store.describing.census import Census, read_census
from mac_neo.store.describing.describe import summary_of
from mac_neo.store.driver.batches import in_batches
from mac_neo.store.driver.connection import Connection, Transaction
from mac_neo.store.driver.writers import Writer
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.near.meeting_places import snap
from mac_neo.store.writing import generations
from mac_neo.store.writing.fixed_roads import recommendation
from mac_neo.store.writing.graph_writer import links_of
from mac_neo.store.writing.index import build_index


def attach(connection: Connection, name: str, *, progress: Progress = silent, **given: Any) -> dict[str, Any]:
    """Record the mapping of some `AttachFlags`, and return a load report with the `indexes` that would help.

    With `snap`, users who have only a point are linked to the nearest "road" or "junction" by `MAC_AT`.
    """
    check_name(name)
    flags = AttachFlags(**given)
    connection.read(lambda tx: generations.check_free(tx, name, flags.replace))
    dataset = dataset_of(connection, name, flags)
    if flags.fixed_roads and not dataset.has_roads:
        raise InputError(
            f"{storing('fixed_roads').set_to(True)} needs roads. Give {storing('junction_label')} too."
        )
    shared = connection.read(lambda tx: loaded_under(tx, dataset))

    def inspect(tx: Transaction) -> tuple[Census, list[str], dict[str, int]]:
        reader = DatasetReader(tx, dataset)
        census = read_census(reader)
        return census, *findings(reader, census, flags)

    with generations.writing(connection, {"dataset": dataset.properties()}) as writer:
        too_far = _snap_users(writer, dataset, flags, progress) if flags.snap else []
        progress("Reading the graph", 0.0)
        census, warnings, counts = connection.read(inspect)
        progress("Reading the graph", 1.0)
        missing = connection.read(lambda tx: _missing_lookups(tx, dataset))
        for lookup in missing if flags.create_indexes else ():
            schema.ensure(connection, lookup)
        generations.publish(writer, replace(dataset, summary=summary_of(census)), flags.replace)
    if flags.fixed_roads:
        build_index(connection, name, progress, fixed_roads=True)
    else:
        warnings += recommendation(name, census.junctions)
    return {
        "dataset": name,
        **census.sizes(),
        "attributes": list(census.attributes),
        "warnings": shared + too_far + warnings,
        "counts": counts,
        "indexes": [{"statement": lookup.cypher, "created": flags.create_indexes} for lookup in missing],
        "distance": census.distance,
        "one_way": dataset.one_way,
        "unit": dataset.unit,
        "name_column": flags.name_property,
    }


def _missing_lookups(tx: Transaction, dataset: Dataset) -> list[schema.Lookup]:
    useful = [schema.user_lookup(dataset, label) for label in dataset.user_labels]
    if dataset.has_roads:
        located = [schema.junction_lookup(dataset)]
    else:  # no index can hold a computed point
        labels = () if dataset.fragments.location else dataset.user_labels
        located = [schema.user_point_lookup(dataset, label) for label in labels]
    for lookup in located:
        if tx.value(
            dataset.statement("attaching/point_system", label=lookup.label, property=lookup.properties[0])
        ):
            useful.append(lookup)
    return [lookup for lookup in useful if lookup.state(tx) is None]


def _snap_users(writer: Writer, dataset: Dataset, flags: AttachFlags, progress: Progress) -> list[str]:
    """Returns a warning if some users are too far away."""
    if dataset.fragments.parameters_of(Part.USERS):  # a question may let in those whom the defaults do not
        dataset = replace(dataset, fragments=replace(dataset.fragments, user_filter=None))

    def read(tx: Transaction) -> tuple[dict[str, np.ndarray], int]:
        reader = DatasetReader(tx, dataset)
        roads = reader.road_map(reader.nodes("reading/roads/all_junctions"))
        (users,) = reader.columns("writing/attach/to_snap", reader.nodes("reading/users/all"), users=np.int64)
        points = reader.user_points(users)[:, :2]
        places = snap(reader, roads, points, str(flags.snap), flags.max_snap)
        placed, junctions, fractions = links_of(places)
        ids = np.array(reader.ids(users), object)
        links = {"users": users[placed], "ids": ids[placed], "junctions": junctions, "fractions": fractions}
        too_far = np.isfinite(points[:, 0]) & (places.ends[:, 0] < 0)
        return links | {"points": reader.points(junctions)}, int(too_far.sum())

    def write(part: slice) -> None:
        listed = {name: values[part].tolist() for name, values in links.items()}
        writer.write(lambda tx: tx.rows(dataset.statement("writing/attach/snap"), **listed))

    progress("Snapping users", 0.0)
    links, too_far = writer.connection.read(read)
    limit = storing("max_snap").set_to_literal(f"{flags.max_snap:g}")
    farther = f"farther than {limit} from any {flags.snap}"
    any_placed = dataset.statement("writing/attach/any_placed")
    if too_far and not len(links["users"]) and not writer.connection.read(lambda tx: tx.value(any_placed)):
        raise InputError(
            f"{storing('snap')} can place nobody: every user with a point is {farther}. "
            "Raise it, or check that latitudes and longitudes are not swapped."
        )
    in_batches(len(links["users"]), write, "Snapping users", progress)
    return [f"Users {farther}: {too_far:,}."] if too_far else []
