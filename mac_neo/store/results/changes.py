"""Tells whether a saved answer's question would start from another core today."""

import numpy as np

from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.cohesion.core import Core
from mac_neo.engine.graph import Graph, columns_of, position_of
from mac_neo.engine.kinds import narrowed
from mac_neo.engine.properties import differing
from mac_neo.engine.question import Question
from mac_neo.errors import InputError
from mac_neo.store.datasets.dataset import get_dataset
from mac_neo.store.driver.connection import Connection
from mac_neo.store.results.links import user_nodes


def describe_changes(
    connection: Connection,
    answer: Answer,
    *,
    in_memory: bool,
    question: Question | None = None,
    warnings: list[str] | None = None,
) -> str:
    """What differs, in words; empty if nothing does. Of a graph made in memory, only the users are known.

    The warnings of today's reading are added to `warnings`.
    """
    dataset, saved = str(answer.question.dataset), answer.graph
    try:
        unit = answer.question.unit if answer.question.t is not None else None
        if unit and unit != connection.read(lambda tx: get_dataset(tx, dataset)).unit:
            return f"its distances are no longer in {unit}"
        if not in_memory:
            today = _core_today(connection, question or answer.question)
            if warnings is not None:
                warnings += today.warnings
            return _differences(saved, today.graph)
        left = connection.read(lambda tx: user_nodes(tx, get_dataset(tx, dataset), set(saved.ids)))
        return _counted({"users deleted": len(saved) - len(left)})
    except InputError as refusal:  # such as a query user who is gone
        return f"its question is now refused ({str(refusal).split('. ')[0].rstrip('.')})"


def _core_today(connection: Connection, question: Question) -> Core:
    from mac_neo.store.reading.core import read_core

    return narrowed(read_core(connection, question), question)


def _differences(saved: Graph, today: Graph) -> str:
    known = position_of(saved)
    was = np.array([known.get(user, -1) for user in today.ids], np.int64)  # each user's position when saved
    stayed = np.zeros(len(saved), bool)
    stayed[was[was >= 0]] = True
    edited = np.zeros(np.count_nonzero(stayed), bool)
    then, now = columns_of(saved), columns_of(today)
    for name in then.keys() & now.keys():
        # A result of an earlier release has only the numbers of a property that is both weighed and tested.
        column = now[name] if name in saved.properties else today.attributes[name]
        edited |= differing(column[was >= 0], then[name][was[was >= 0]])
    old, new = saved.edges[stayed[saved.edges].all(axis=1)], was[today.edges]
    friendships = np.setxor1d(_keys(old), _keys(new[(new >= 0).all(axis=1)]), assume_unique=True)
    return _counted(
        {
            "users gone from its core": len(saved) - len(edited),
            "users new to its core": len(today) - len(edited),
            "users with other values": int(edited.sum()),
            "friendships made or ended": len(friendships),
        }
    )


def _keys(edges: np.ndarray) -> np.ndarray:
    return edges.min(axis=1) << 32 | edges.max(axis=1)


def _counted(counts: dict[str, int]) -> str:
    def phrase(what: str, count: int) -> str:
        return f"{count:,} {what.replace('s ', ' ', 1) if count == 1 else what}"

    return ", ".join(phrase(what, count) for what, count in counts.items() if count)
