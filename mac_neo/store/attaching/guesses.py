"""What a sample of a graph suggests for the flags of `attach`, the likeliest first."""

import re
from typing import Any

from mac_neo.network import MOST_NEIGHBOURS
from mac_neo.store.driver.connection import Row, Transaction
from mac_neo.store.driver.statements import any_of, quote, statement

_PEOPLE = re.compile(
    r"user|person|people|member|customer|employee|account|player|author|student|patient", re.I
)
_JUNCTIONS = re.compile(r"junction|intersection|crossing|corner|stop|station|node|point", re.I)
_IDS = [r"(?i)u?u?id|no", r".*(_id|_ID|Id|ID|No|_no)", r"(?i).*(name|email|handle|key|number|code)"]
_LATITUDE = re.compile(r"(?i)(.*?)lat(itude)?(.*)")


def labels(tx: Transaction, *, of_junctions: bool = False) -> list[str]:
    """Those that sound right, then those with the most nodes."""
    sounds = _JUNCTIONS if of_junctions else _PEOPLE
    counts = {
        label: tx.value(statement("attaching/count_nodes", label=label))
        for label in tx.value("attaching/labels")
    }
    return sorted(
        filter(counts.get, counts), key=lambda label: (not sounds.search(label), -counts[label], label)
    )


def properties(tx: Transaction, labels: tuple[str, ...]) -> list[Row]:
    """Each `key`, with the `ids` that it could give, whether it holds a `point`, and its `largest` number."""
    return tx.rows(statement("attaching/node_keys", label=any_of(*labels)))


def ids(keys: list[Row]) -> list[str]:
    """The properties that tell the most nodes apart, and of those the ones that sound like an id."""

    def rank(row: Row) -> tuple[int, list[bool], str]:
        return -row["ids"], [not re.fullmatch(sound, row["key"]) for sound in _IDS], row["key"]

    return [row["key"] for row in sorted(keys, key=rank) if row["ids"]]


def locations(keys: list[Row]) -> list[str]:
    """A point made of each pair of numeric properties that look like coordinates."""
    sizes = {row["key"]: row["largest"] for row in keys if row["largest"] is not None}
    folded, found = {key.casefold(): key for key in sizes}, []
    for key in sizes:
        if (parts := _LATITUDE.fullmatch(key)) and sizes[key] <= 90:
            spellings = (
                f"{parts[1]}{word}{parts[3]}".casefold() for word in ("longitude", "lon", "lng", "long")
            )
            found += [
                f"point({{latitude: user.{_plain(key)}, longitude: user.{_plain(folded[other])}}})"
                for other in spellings
                if other in folded and sizes[folded[other]] <= 180
            ]
    if {"x", "y"} <= folded.keys():
        found.append(f"point({{x: user.{folded['x']}, y: user.{folded['y']}}})")
    return found


def ties(tx: Transaction, users: tuple[str, ...]) -> list[dict[str, Any]]:
    """Each type between users, and each pattern through one middle label, as a flag with its `type`.

    Those that reach the most users come first, and a direct tie counts double.
    """
    found: list[tuple[int, str, dict[str, Any]]] = []
    for row in _neighbours(tx, users):
        if row["label"] in users:
            found.append((-2 * row["users"], row["type"], {"friend_type": (row["type"],)}))
        elif (most := _most_neighbours(tx, row)) > 1:
            crowded, middle = most > MOST_NEIGHBOURS, _plain(row["label"])
            pattern = (
                f"(user){_arrow(row)}({'m' if crowded else ''}:{middle}){_arrow(row, back=True)}(friend)"
            )
            if crowded:
                pattern += f" WHERE COUNT {{ (m)--() }} <= {MOST_NEIGHBOURS}"
            found.append((0 if crowded else -row["users"], row["type"], {"friend_pattern": pattern}))
    return [{"type": kind, **flags} for _, kind, flags in sorted(found, key=lambda tie: tie[:2])]


def ways_home(tx: Transaction, users: tuple[str, ...], junction: str) -> list[str]:
    """The patterns that lead from users to junctions through one middle label."""
    return [
        f"(user){_arrow(first)}(:{_plain(first['label'])}){_arrow(second)}(junction)"
        for first in _neighbours(tx, users)
        if first["label"] not in (*users, junction)
        for second in _neighbours(tx, (first["label"],))
        if second["label"] == junction
    ]


def joined_by(tx: Transaction, labels: tuple[str, ...], kind: str) -> list[str]:
    """The labels to which a type joins these."""
    return sorted({row["label"] for row in _neighbours(tx, labels) if row["type"] == kind})


def _neighbours(tx: Transaction, labels: tuple[str, ...]) -> list[Row]:
    return tx.rows(statement("attaching/neighbours", label=any_of(*labels)))


def _most_neighbours(tx: Transaction, row: Row) -> int:
    query = statement("attaching/most_neighbours", label=row["label"], type=row["type"])
    return tx.value(query) or 0


def _arrow(row: Row, back: bool = False) -> str:
    return f"-[:{_plain(row['type'])}]->" if row["outward"] != back else f"<-[:{_plain(row['type'])}]-"


def _plain(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII) else quote(name)
