"""Creates the nodes and relationships of a dataset's new generation."""

from dataclasses import dataclass
from datetime import UTC
from typing import Any

import numpy as np

from mac_neo.errors import DatabaseError
from mac_neo.network import Network, Places, Roads
from mac_neo.progress import Progress
from mac_neo.store.datasets import schema
from mac_neo.store.datasets.dataset import Dataset
from mac_neo.store.driver.batches import in_batches
from mac_neo.store.driver.connection import Transaction
from mac_neo.store.driver.statements import quote
from mac_neo.store.driver.writers import Writer
from mac_neo.store.writing.side_by_side import side_by_side

_BATCH = 5_000  # nodes: larger transactions outlive Java's young generation, and cost more a row

Column = Any  # a numpy array, a list, or an arrow array of dates


def write_graph(writer: Writer, dataset: Dataset, network: Network, progress: Progress) -> None:
    """Write all of a network, with the Neo4j indexes that searches need."""
    roads, lookups = network.roads, [schema.user_lookup(dataset)]
    if roads:
        with writer.partner() as partner:  # people and roads share no node, so neither waits for a lock
            users, junctions = side_by_side(
                lambda told: _Lane(writer, dataset, told).people(network),
                lambda told: _Lane(partner, dataset, told).roads(roads),
                progress,
            )
        if roads.coordinates is not None:
            lookups.append(schema.junction_lookup(dataset))
        for lookup in lookups:  # Neo4j fills them while the places are written
            schema.create(writer.connection, lookup)
        if network.places:
            _Lane(writer, dataset, progress).places(network.places, users, junctions)
    else:
        _Lane(writer, dataset, progress).people(network)
    for lookup in lookups:
        schema.ensure(writer.connection, lookup)


def links_of(places: Places) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The user, junction and fraction of each relationship that places a user."""
    users, sides = np.nonzero(places.ends >= 0)
    fractions = places.fractions[users]
    return users, places.ends[users, sides], np.where(sides == 0, fractions, 1 - fractions)


@dataclass
class _Lane:
    """One transaction after another."""

    writer: Writer
    dataset: Dataset
    progress: Progress

    def people(self, network: Network) -> np.ndarray:
        """Users and friendships. Returns the users' nodes."""
        names = self.dataset.names
        columns: dict[str, Column] = {**network.attributes, **network.texts, **network.dates}
        if "name" not in {*columns, names.user_id, names.location_property}:
            columns |= _captions(network)
        users = self._nodes("users", names.user_label, network.user_ids, network.coordinates, columns)
        self._relationships("friendships", names.friend_type, users[network.friendships], {})
        return users

    def roads(self, roads: Roads) -> np.ndarray:
        """Junctions and roads. Returns the junctions' nodes."""
        names = self.dataset.names
        junctions = self._nodes("junctions", names.junction_label, roads.junction_ids, roads.coordinates, {})
        columns: dict[str, Column] = {names.cost_property: roads.costs}
        if roads.bends:
            lines = np.split(roads.bends.points.ravel(), 2 * roads.bends.counts.cumsum()[:-1])
            columns[names.beside_cost("bends")] = [line if len(line) else None for line in lines]
        if roads.ferries is not None:
            columns[names.beside_cost("ferry")] = [is_ferry or None for is_ferry in roads.ferries.tolist()]
        self._relationships("roads", names.road_type, junctions[roads.ends], columns)
        return junctions

    def places(self, places: Places, users: np.ndarray, junctions: np.ndarray) -> None:
        placed, ends, fractions = links_of(places)
        order = np.argsort(places.ends[placed, 0], kind="stable")  # a batch then touches fewer junctions
        pairs = np.column_stack([users[placed], junctions[ends]])[order]
        self._relationships("places", self.dataset.names.at_type, pairs, {"fraction": fractions[order]})

    def _nodes(
        self, what: str, label: str, ids: list[str], points: np.ndarray | None, columns: dict[str, Column]
    ) -> np.ndarray:
        entries = "".join(f", {quote(name)}: $columns[{number}][i]" for number, name in enumerate(columns))
        key = self.dataset.names.user_id if what == "users" else "id"
        query = self.dataset.statement("writing/load/nodes", label=label, key=key, columns=lambda _: entries)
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

    def _relationships(self, what: str, kind: str, pairs: np.ndarray, columns: dict[str, Column]) -> None:
        entries = ", ".join(f"{quote(name)}: $columns[{number}][i]" for number, name in enumerate(columns))
        query = self.dataset.statement("writing/load/relationships", type=kind, columns=lambda _: entries)

        def create(tx: Transaction, part: slice) -> None:
            nodes, places = np.unique(pairs[part].ravel(), return_inverse=True)
            starts, ends = places.reshape(-1, 2).T.tolist()
            values = [_plain(column[part]) for column in columns.values()]
            made = tx.value(query, nodes=nodes.tolist(), starts=starts, ends=ends, columns=values)
            if made != len(starts):
                raise DatabaseError("Somebody deleted nodes while they were being loaded. Load again.")

        in_batches(
            len(pairs),
            lambda part: self.writer.write(lambda tx: create(tx, part)),
            f"Writing {what}",
            self.progress,
        )


def _captions(network: Network) -> dict[str, Column]:
    """A `name` for users who have none, as Neo4j Browser would otherwise caption them with `generation`.

    It keeps one caption for each label, which datasets share, so no other property serves them all.
    """
    if network.name_column:
        return {"name": network.texts[network.name_column]}
    if any(column.lower().endswith("name") for column in network.texts):
        return {}  # Browser shows such a column by itself, and ids would hide it
    return {"name": network.user_ids}


def _is_whole(column: np.ndarray) -> bool:
    known = column[~np.isnan(column)]
    return bool(((known == np.rint(known)) & (np.abs(known) <= 2**53)).all())


def _whole_points(points: np.ndarray) -> np.ndarray:
    return np.where(np.isfinite(points).all(axis=1, keepdims=True), points, np.nan)


def _plain(column: Column) -> list[Any]:
    """A column that needs no None for NaN, as lists all the way down."""
    if isinstance(column, np.ndarray):
        return column.tolist()
    return [value.tolist() if isinstance(value, np.ndarray) else value for value in column]


def _dates(column: Any) -> list[Any]:
    """The driver misreads the kind of time zone that arrow gives."""
    dates = column.to_numpy(zero_copy_only=False).tolist()
    return (
        [each and each.replace(tzinfo=UTC) for each in dates] if getattr(column.type, "tz", None) else dates
    )


def _listed(column: Column, as_int: bool = False) -> list[Any]:
    """A column as the driver wants it, with None where a value is missing."""
    if not isinstance(column, np.ndarray):
        return column if isinstance(column, list) else _dates(column)
    missing = np.isnan(column)
    values = (np.nan_to_num(column).astype(np.int64) if as_int else column).astype(object)
    values[missing] = None
    return values.tolist()
