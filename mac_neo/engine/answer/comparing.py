"""Whether two answers to one question say the same, though their cores may differ."""

from collections.abc import Iterator
from math import isclose

import numpy as np

from mac_neo.engine.answer.answer import Answer, leading_members
from mac_neo.engine.answer.partitions import Partition
from mac_neo.engine.graph import columns_of, position_of
from mac_neo.engine.properties import differing

_TIES = 50  # partitions of equal share, which may come in another order


def are_the_same(old: Answer, new: Answer) -> bool:
    """The same people at the same weights, with the same values. `old` may lack its smallest partitions."""
    if old.reason or new.reason:
        return bool(old.reason and new.reason)  # nobody, however that is explained
    if not (old.complete and new.complete and old.partition_count == new.partition_count):
        return False
    if old.shares.keys() != new.shares.keys() or (
        old.foremost and leading_members(old) != leading_members(new)
    ):
        return False
    if not all(_is_close(share, new.shares[user]) for user, share in old.shares.items()):
        return False
    found = {_identity(each): each for each in new.partitions[: len(old.partitions) + _TIES]}
    named = set(old.shares)
    for partition in old.partitions:
        other = found.get(_identity(partition))
        if other is None or not _is_close(partition.share, other.share):
            return False
        if partition.roles != other.roles:
            return False
        named.update(partition.communities[-1])
    return old.reserves == new.reserves and not any(_edits(old, new, sorted(named)))


def _identity(partition: Partition) -> int:
    return hash(tuple(frozenset(community) for community in partition.communities))


def _is_close(one: float, other: float) -> bool:
    return isclose(one, other, rel_tol=1e-9, abs_tol=1e-12)


def _edits(old: Answer, new: Answer, users: list[str]) -> Iterator[bool]:
    """A result also shows its members' names and values."""
    yield old.names_of(users) != new.names_of(users) and bool(old.names)
    then, now = ([position_of(answer.graph)[user] for user in users] for answer in (old, new))
    yield not np.array_equal(old.values[then], new.values[now])  # scaling depends on the whole core
    for name, column in columns_of(old.graph).items():
        # A result of an earlier release has only the numbers of a property that is both weighed and tested.
        today = columns_of(new.graph) if name in old.graph.properties else new.graph.attributes
        yield name not in today or bool(differing(column[then], today[name][now]).any())
