"""Reads the friendships that a team's pattern defines, starting from given users, and within limits."""

from collections.abc import Iterator

import numpy as np

from mac_neo.errors import InputError
from mac_neo.network import MOST_FRIENDSHIPS, MOST_NEIGHBOURS
from mac_neo.store.datasets.fragments import is_symmetric
from mac_neo.store.driver.connection import Row
from mac_neo.store.reading.dataset_reader import DatasetReader, column

_FIRST_SAMPLE, _GROWTH = 64, 8
_UNLIMITED = 2**62


def read_friends(reader: DatasetReader, users: np.ndarray, k: int | None = None) -> list[Row]:
    """Rows of `nodes`, with their `ids` and `friends`. Each friendship is listed at one end at least.

    With `k`, only friends among `users` count, and those who surely have fewer than k are left out.
    """
    return _read(reader, users, None if k is None else users.tolist(), k or 0, both_ways=k is not None)


def read_all_friends(reader: DatasetReader, users: np.ndarray) -> list[Row]:
    """Like `read_friends`, with each friendship of these users listed at their own end."""
    return _read(reader, users, None, 0, both_ways=True, whole=True)


def _read(
    reader: DatasetReader,
    users: np.ndarray,
    among: list[int] | None,
    k: int,
    both_ways: bool,
    whole: bool = False,
) -> list[Row]:
    symmetric = is_symmetric(reader.dataset.fragments.friend_pattern or "")

    def match(nodes: list[int], most: int) -> list[Row]:
        limits = {"ahead": most + 1, "behind": most + 1 if both_ways and not symmetric else 0, "most": most}
        return reader.rows(
            "reading/patterns/friends",
            nodes=nodes,
            among=among,
            k=k,
            halved=symmetric and not whole,
            whole=whole,
            **limits,
        )

    rows = []
    for sample in _samples(users):
        found = match(sample, MOST_NEIGHBOURS)
        if popular := column(found, "popular", np.int64).tolist():
            _check_middle_nodes(reader, popular)
            found += match(popular, _UNLIMITED)
        _check_size(reader, column(found, "degrees", np.int64), len(sample), len(users))
        rows += found
    return rows


def _samples(users: np.ndarray) -> Iterator[list[int]]:
    """Ever larger parts in a mixed order, so that a crowd is noticed when few of its users have been read."""
    mixed, start, size = np.random.default_rng(0).permutation(users), 0, _FIRST_SAMPLE
    while start < len(mixed):
        yield np.sort(mixed[start : start + size]).tolist()
        start, size = start + size, size * _GROWTH


def _check_middle_nodes(reader: DatasetReader, users: list[int]) -> None:
    for node in reader.rows("reading/patterns/crowded", nodes=users, most=MOST_NEIGHBOURS):
        labels = "".join(f":{label}" for label in node["labels"])
        shown = ", ".join(f"{key}: {value!r}" for key, value in sorted(node["properties"])[:3])
        raise InputError(
            f"The friend pattern of {reader.dataset.name!r} passes through ({labels} {{{shown}}}), with the "
            f"element id {node['element']!r} and {node['degree']:,} relationships. The limit is "
            f"{MOST_NEIGHBOURS:,} friends through one middle node. Attach with a pattern that names it m "
            f"and leaves such nodes out: WHERE COUNT {{ (m)--() }} <= {MOST_NEIGHBOURS}"
        )


def _check_size(reader: DatasetReader, degrees: np.ndarray, sampled: int, users: int) -> None:
    """The median decides, so that one popular user in a sample refuses nothing."""
    usual = float(np.median(np.append(degrees, np.zeros(sampled - len(degrees)))))
    if sampled >= _FIRST_SAMPLE and usual * users / 2 > MOST_FRIENDSHIPS:
        raise InputError(
            f"The friend pattern of {reader.dataset.name!r} gives {users:,} users about {usual:,.0f} friends "
            f"each, and the limit is {MOST_FRIENDSHIPS:,} friendships. Narrow the pattern, or the users."
        )
