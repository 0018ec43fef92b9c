"""Looks users up by id."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from mac_neo.store.datasets.dataset import get_dataset
from mac_neo.store.driver.connection import Connection, Transaction
from mac_neo.store.reading.dataset_reader import DatasetReader

_LARGEST = 2**63 - 1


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


def user_points(connection: Connection, name: str, ids: Iterable[str]) -> dict[str, tuple[float, float]]:
    """Each user's (x, y) or (longitude, latitude): their own, or else that of their place on the roads."""
    wanted = list(ids)

    def read(tx: Transaction) -> dict[str, tuple[float, float]]:
        reader = DatasetReader(tx, get_dataset(tx, name))
        found = reader.dataset.find_users(tx, wanted)
        points = points_of(reader, np.array(list(found.values()), np.int64))
        return {user: (x, y) for user, (x, y) in zip(found, points.tolist()) if np.isfinite(x + y)}

    return connection.read(read)


def points_of(reader: DatasetReader, users: np.ndarray) -> np.ndarray:
    """Like `user_points`, for nodes, with NaN for those who have none."""
    points = reader.points(users)
    missing = np.flatnonzero(np.isnan(points[:, 0]))
    spots = reader.spots(users[missing])
    start, end = reader.points(spots.ends.ravel()).reshape(-1, 2, 2).transpose(1, 0, 2)
    span = end - start
    if reader.dataset.geographic:
        span[:, 0] = (span[:, 0] + 180) % 360 - 180
    missing = missing[np.argsort(users[missing])]
    points[missing[np.isin(users[missing], spots.users)]] = start + span * spots.fractions[:, :1]
    return points


def user_property(connection: Connection, name: str, ids: Iterable[str], property: str) -> dict[str, Any]:
    """The value of a property for each of these users who has it."""
    wanted = list(ids)

    def read(tx: Transaction) -> dict[str, Any]:
        reader = DatasetReader(tx, get_dataset(tx, name))
        found = reader.dataset.find_users(tx, wanted)
        rows = reader.in_blocks(
            "reading/users/values", np.array(list(found.values()), np.int64), names=[property]
        )
        values = [value for row in rows for (value,) in row["values"]]
        return {user: value for user, value in zip(found, values) if value is not None}

    return connection.read(read)


def user_keywords(
    connection: Connection, name: str, ids: Iterable[str], property: str
) -> dict[str, list[str]]:
    """Each user's keywords: a list's items, or a text's parts between commas, semicolons or bars."""
    return {
        user: [word for item in _items(value) if (word := str(item).strip())]
        for user, value in user_property(connection, name, ids, property).items()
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
