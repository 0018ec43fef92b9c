"""Looks users up by id."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from mac_neo.engine.question import Question
from mac_neo.errors import NotFoundError, listed
from mac_neo.roads.geometry import between
from mac_neo.spelling import storing
from mac_neo.store.datasets.arguments import as_asked
from mac_neo.store.datasets.dataset import get_dataset, id_values
from mac_neo.store.driver.connection import Connection, Transaction
from mac_neo.store.reading.dataset_reader import DatasetReader

_LARGEST = 2**63 - 1


def require_users(reader: DatasetReader, ids: Sequence[str]) -> np.ndarray:
    """The nodes of these users, in order. One who is missing is refused, with what keeps them out."""
    found, dataset = reader.find_users(ids) if ids else {}, reader.dataset
    if unknown := [user for user in ids if user not in found]:
        if dataset.fragments.user_filter and dataset.find_users(reader.tx, unknown[:1]):
            cause: str | None = f"{unknown[0]!r} fails its {storing('user_filter')}."
        else:
            cause = why_left_out(reader, dataset.names.user_label, dataset.names.user_id, unknown[0])
        advice = cause or "Check the id: `mac-neo datasets` suggests some."
        raise NotFoundError(f"The dataset {dataset.name!r} has no user {listed(unknown)}. {advice}")
    return np.array([found[user] for user in ids], np.int64)


def why_left_out(reader: DatasetReader, label: str, key: str, wanted: str) -> str | None:
    """What a node with this id lacks to be part of a loaded dataset, if there is such a node."""
    dataset = reader.dataset
    query = dataset.statement("reading/users/left_out", label=label, key=key)
    held = None if dataset.attached else reader.tx.row(query, values=id_values([wanted]))
    ours = {"dataset": dataset.name, "generation": dataset.generation}
    if not held or not (lacking := [f"{name} = {ours[name]!r}" for name in ours if held[name] != ours[name]]):
        return None
    return (
        f"A {label!r} node has the {key} {wanted!r}, but lacks {' and '.join(lacking)}. Set that in Cypher."
    )


def find_by_prefix(connection: Connection, name: str, prefix: str, limit: int = 20) -> list[str]:
    """The first ids that start with `prefix`."""

    def read(tx: Transaction) -> list[str]:
        reader = DatasetReader(tx, get_dataset(tx, name))
        rows = sorted(
            reader.rows("reading/users/by_prefix", prefix=prefix, limit=limit), key=lambda row: row["id"]
        )
        for low, high in _numbers_starting(prefix) if reader.dataset.attached else ():
            if len(rows) < limit:
                rows += reader.rows("reading/users/by_number", low=low, high=high, limit=limit - len(rows))
        return [row["id"] for row in rows]

    return connection.read(read)


def user_points(
    connection: Connection, name: str, ids: Iterable[str], question: Question | None = None
) -> dict[str, tuple[float, float]]:
    """Each user's (x, y) or (longitude, latitude): their own, or else that of their place on the roads."""
    wanted = list(ids)

    def read(tx: Transaction) -> dict[str, tuple[float, float]]:
        reader = DatasetReader(tx, as_asked(tx, get_dataset(tx, name), question))
        found = reader.find_users(wanted)
        points = points_of(reader, np.array(list(found.values()), np.int64))
        return {user: (x, y) for user, (x, y) in zip(found, points.tolist()) if np.isfinite(x + y)}

    return connection.read(read)


def points_of(reader: DatasetReader, users: np.ndarray) -> np.ndarray:
    """Like `user_points`, for nodes, with NaN for those who have none."""
    points = reader.user_points(users, any_system=True)[:, :2]
    missing = np.flatnonzero(np.isnan(points[:, 0]))
    spots = reader.spots(users[missing])
    start, end = reader.points(spots.ends.ravel()).reshape(-1, 2, 2).transpose(1, 0, 2)
    missing = missing[np.argsort(users[missing])]
    points[missing[np.isin(users[missing], spots.users)]] = between(
        start, end, spots.fractions[:, 0], reader.dataset.geographic
    )
    return points


def user_property(
    connection: Connection, name: str, ids: Iterable[str], property: str, question: Question | None = None
) -> dict[str, Any]:
    """The value of a property for each of these users who has it."""
    wanted = list(ids)

    def read(tx: Transaction) -> dict[str, Any]:
        reader = DatasetReader(tx, as_asked(tx, get_dataset(tx, name), question))
        found = reader.find_users(wanted)
        rows = reader.in_blocks(
            "reading/users/values", np.array(list(found.values()), np.int64), names=[property]
        )
        values = [value for row in rows for (value,) in row["values"]]
        return {user: value for user, value in zip(found, values) if value is not None}

    return connection.read(read)


def user_keywords(
    connection: Connection, name: str, ids: Iterable[str], property: str, question: Question | None = None
) -> dict[str, list[str]]:
    """Each user's keywords: a list's items, or a text's parts between commas, semicolons or bars."""
    return {
        user: [word for item in _items(value) if (word := str(item).strip())]
        for user, value in user_property(connection, name, ids, property, question).items()
    }


def _items(value: Any) -> list[Any]:
    return value if isinstance(value, list) else re.split(r"[,;|]", str(value))


def _numbers_starting(prefix: str) -> Iterator[tuple[int, int]]:
    """The ranges of whole numbers whose digits start so: 12, 120 to 129, 1200 to 1299, and so on."""
    if prefix in ("", "-", "0"):
        yield {"": (-_LARGEST, _LARGEST), "-": (-_LARGEST, -1), "0": (0, 0)}[prefix]
    elif re.fullmatch(r"-?[1-9][0-9]{0,18}", prefix):
        low = high = abs(int(prefix))
        while low <= _LARGEST:
            yield (-high, -low) if prefix[0] == "-" else (low, high)
            low, high = 10 * low, min(10 * high + 9, _LARGEST)
