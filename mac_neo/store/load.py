"""Writes a network as a new generation of a dataset."""

from dataclasses import replace as changed
from typing import Any

import numpy as np

from mac_neo.errors import DatabaseError, InputError
from mac_neo.network import Network, Places
from mac_neo.progress import Progress, silent
from mac_neo.store import generations, schema
from mac_neo.store.batches import in_batches
from mac_neo.store.census import census_of
from mac_neo.store.connection import Connection, Transaction
from mac_neo.store.datasets import (
    GENERATION_PREFIX,
    Dataset,
    Names,
    check_name,
    check_not_ours,
    new_generation,
)
from mac_neo.store.describe import summary_of
from mac_neo.store.index.build import build_index
from mac_neo.store.statements import quote, statement
from mac_neo.store.writers import Writer

LONGEST_ID = 1000  # Neo4j's index keys hold 8 kB
USUAL_NAMES = Names()
_BATCH = 5_000  # larger transactions outlive Java's young generation, and cost more a row

Column = np.ndarray | list[Any]


def check_load(
    connection: Connection,
    name: str,
    *,
    names: Names = USUAL_NAMES,
    replace: bool = False,
    share_labels: bool = False,
) -> None:
    """Refuse a load that is bound to fail. It needs no network, so it can run before the files are read."""
    check_name(name)
    for chosen in (names.user_label, names.junction_label, names.friend_type, names.road_type, names.at_type):
        check_not_ours(chosen)
    if names.user_label == names.junction_label:
        raise InputError(
            "Users and junctions need different labels. Change --user-label or --junction-label."
        )
    if len({"dataset", "generation", names.user_id, names.location_property}) < 4:
        raise InputError(
            "--user-id and --location-property must differ from each other, 'dataset' and 'generation'."
        )
    connection.read(lambda tx: generations.check_free(tx, name, replace))
    if not share_labels:
        _check_label(connection, names.user_label, "--user-label")


def write_network(
    connection: Connection,
    name: str,
    network: Network,
    *,
    names: Names = USUAL_NAMES,
    replace: bool = False,
    share_labels: bool = False,
    index: bool = True,
    progress: Progress = silent,
) -> dict[str, Any]:
    """Store a network under a name, whole or not at all, and return the load report."""
    check_load(connection, name, names=names, replace=replace, share_labels=share_labels)
    if network.roads and not share_labels:
        _check_label(connection, names.junction_label, "--junction-label")
    network = _storable(network, names)
    dataset = Dataset(
        name, names, new_generation(), has_roads=bool(network.roads), geographic=network.geographic
    )
    dataset = changed(dataset, summary=summary_of(census_of(network)))
    with generations.writing(connection, {"dataset": dataset.properties()}) as writer:
        _Loader(writer, dataset, progress).write(network)
        schema.ensure(connection, schema.user_lookup(dataset))
        if network.roads and network.roads.coordinates is not None:
            schema.ensure(connection, schema.junction_lookup(dataset))
        generations.publish(writer, dataset, replace)
    if index and network.roads:
        build_index(connection, name, progress)
    return network.report(name)


def _check_label(connection: Connection, label: str, flag: str) -> None:
    query = statement("load/foreign_node", label=label)
    if connection.read(lambda tx: tx.value(query, prefix=GENERATION_PREFIX)):
        raise InputError(
            f"The label {label!r} holds nodes that mac-neo did not write. Choose another with {flag}, "
            "add to it with --share-labels, or use that graph as it is with `mac-neo attach`."
        )


def _storable(network: Network, names: Names) -> Network:
    """The network, with other names for columns that are called like a property of our own."""
    longest = max(network.user_ids, key=len, default="")
    if len(longest) > LONGEST_ID:
        raise InputError(
            f"The user id {longest[:40]!r}… is over {LONGEST_ID} characters. Check the id column."
        )
    ours = {"dataset", "generation", names.user_id, names.location_property}
    taken = {*ours, *network.attributes, *network.texts}
    renamed, warnings = {}, list(network.warnings)
    for column in [*network.attributes, *network.texts]:
        renamed[column] = column
        if column in ours:
            while renamed[column] in taken:
                renamed[column] += "_"
            taken.add(renamed[column])
            warnings.append(
                f"The column {column!r} is stored as {renamed[column]!r}: mac-neo uses that name."
            )
        quote(renamed[column])
    return changed(
        network,
        attributes={renamed[column]: values for column, values in network.attributes.items()},
        texts={renamed[column]: values for column, values in network.texts.items()},
        warnings=warnings,
    )


def links_of(places: Places) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The user, junction and fraction of each relationship that places a user."""
    users, sides = np.nonzero(places.ends >= 0)
    fractions = places.fractions[users]
    return users, places.ends[users, sides], np.where(sides == 0, fractions, 1 - fractions)


class _Loader:
    """Creates the nodes and relationships of one generation."""

    def __init__(self, writer: Writer, dataset: Dataset, progress: Progress) -> None:
        self.writer, self.dataset, self.progress = writer, dataset, progress

    def write(self, network: Network) -> None:
        names, roads = self.dataset.names, network.roads
        columns: dict[str, Column] = {**network.attributes, **network.texts}
        users = self._nodes("users", names.user_label, network.user_ids, network.coordinates, columns)
        self._relationships("friendships", names.friend_type, users[network.friendships])
        if roads:
            junctions = self._nodes(
                "junctions", names.junction_label, roads.junction_ids, roads.coordinates, {}
            )
            self._relationships(
                "roads", names.road_type, junctions[roads.ends], names.cost_property, roads.costs
            )
            if network.places:
                placed, ends, fractions = links_of(network.places)
                pairs = np.column_stack([users[placed], junctions[ends]])
                self._relationships("places", names.at_type, pairs, "fraction", fractions)

    def _nodes(
        self, what: str, label: str, ids: list[str], points: np.ndarray | None, columns: dict[str, Column]
    ) -> np.ndarray:
        entries = "".join(f", {quote(name)}: $columns[{number}][i]" for number, name in enumerate(columns))
        key = self.dataset.names.user_id if what == "users" else "id"
        query = self.dataset.statement("load/nodes", label=label, key=key, columns=lambda _: entries)
        whole = [isinstance(column, np.ndarray) and _is_whole(column) for column in columns.values()]
        nodes = np.empty(len(ids), np.int64)

        def write(part: slice) -> None:
            x, y = ([], []) if points is None else map(_listed, _whole_points(points[part]).T)
            values = [_listed(column[part], as_int) for column, as_int in zip(columns.values(), whole)]
            crs = "wgs-84" if self.dataset.geographic else "cartesian"
            nodes[part] = self.writer.write(
                lambda tx: tx.value(query, ids=ids[part], x=x, y=y, crs=crs, columns=values)
            )

        in_batches(len(ids), write, f"Writing {what}", self.progress, _BATCH)
        return nodes

    def _relationships(
        self, what: str, kind: str, pairs: np.ndarray, key: str = "none", values: np.ndarray | None = None
    ) -> None:
        query = self.dataset.statement("load/relationships", type=kind, property=key)

        def create(tx: Transaction, part: slice) -> None:
            starts, ends = pairs[part].T.tolist()
            listed = [] if values is None else values[part].tolist()
            if tx.value(query, starts=starts, ends=ends, values=listed) != len(starts):
                raise DatabaseError("Somebody deleted nodes while they were being loaded. Load again.")

        in_batches(
            len(pairs),
            lambda part: self.writer.write(lambda tx: create(tx, part)),
            f"Writing {what}",
            self.progress,
            _BATCH,
        )


def _is_whole(column: np.ndarray) -> bool:
    known = column[~np.isnan(column)]
    return bool(((known == np.rint(known)) & (np.abs(known) <= 2**53)).all())


def _whole_points(points: np.ndarray) -> np.ndarray:
    return np.where(np.isfinite(points).all(axis=1, keepdims=True), points, np.nan)


def _listed(column: Column, as_int: bool = False) -> list[Any]:
    """A column as the driver wants it, with None where a value is missing."""
    if not isinstance(column, np.ndarray):
        return column
    missing = np.isnan(column)
    values = (np.nan_to_num(column).astype(np.int64) if as_int else column).astype(object)
    values[missing] = None
    return values.tolist()
