"""The values that depend on a question: how each user stands to its askers.

None depends on the core. So they are worked out for the core that the stored values leave, and no further.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Protocol

import numpy as np

from mac_neo.engine.language.evaluate import comparable, evaluate
from mac_neo.engine.language.tree import Derived, Node, derived_in, names_in
from mac_neo.engine.properties import object_array
from mac_neo.errors import InputError

Columns = dict[str, np.ndarray]


class People(Protocol):
    """A whole graph or dataset, whose users are known by number. Those asked about are distinct."""

    askers: np.ndarray

    def stored(self, names: Sequence[str], users: np.ndarray) -> Columns: ...

    def friend_counts(self, users: np.ndarray) -> np.ndarray: ...

    def askers_friends(self) -> np.ndarray:
        """Each once for every asker whose friend they are."""

    def friends_among(self, users: np.ndarray, others: np.ndarray) -> np.ndarray:
        """How many of the others each user has as friends."""

    def distances(self, users: np.ndarray) -> np.ndarray: ...


def read_columns(trees: Iterable[Node], people: People, users: np.ndarray) -> Columns:
    """All that these trees read, as a Graph's properties."""
    trees = list(trees)
    derived = derived_in(*trees)
    columns = people.stored([name for name in names_in(*trees) if name not in derived], users)
    for name, node in derived.items():
        values = _FUNCTIONS[node.function](node, people, users).tolist() if len(users) else []
        columns[name] = object_array([value if value == value else None for value in values])
    return columns


def computed_attributes(trees: Mapping[str, Node], columns: Columns, users: int) -> Columns:
    """What overflows is missing, like any other number that cannot be had."""
    numbers = {name: evaluate(tree, columns, users).numbers for name, tree in trees.items()}
    return {name: np.where(np.isfinite(values), values, np.nan) for name, values in numbers.items()}


def occurrences(users: np.ndarray, listed: np.ndarray) -> np.ndarray:
    """How often each user is listed."""
    listed = np.sort(listed)
    return listed.searchsorted(users, side="right") - listed.searchsorted(users)


def _mutual_friends(_: Derived, people: People, users: np.ndarray) -> np.ndarray:
    return people.friends_among(users, np.setdiff1d(people.askers_friends(), people.askers))


def _jaccard(node: Derived, people: People, users: np.ndarray) -> np.ndarray:
    assert node.argument
    everybody, places = np.unique(np.append(users, people.askers), return_inverse=True)
    column = evaluate(node.argument, read_columns([node.argument], people, everybody), len(everybody))
    held = [_items(value) if has else None for value, has in zip(column.values.tolist(), column.present)]
    theirs = [items for place in places[len(users) :].tolist() if (items := held[place]) is not None]
    if not theirs:
        raise _no_asker_has(node, "list")
    union = set().union(*theirs)

    def similarity(items: set[object] | None) -> float:
        if items is None:
            return np.nan
        shared = len(items & union)
        return shared / (len(items) + len(union) - shared or 1)

    return np.array([similarity(held[place]) for place in places[: len(users)].tolist()])


def _items(value: object) -> set[object]:
    """As with IN, a value that is no list counts as a list of one."""
    items = value if isinstance(value, list | tuple) else [value]
    return {comparable(item) for item in items if item is not None}


def _askers_mean(node: Derived, people: People, users: np.ndarray) -> np.ndarray:
    assert node.argument
    columns = read_columns([node.argument], people, people.askers)
    numbers = evaluate(node.argument, columns, len(people.askers)).numbers
    if not len(known := np.sort(numbers[np.isfinite(numbers)])):
        raise _no_asker_has(node, "number")
    return np.full(len(users), known.mean())


def _no_asker_has(node: Derived, what: str) -> InputError:
    return InputError(f"No asker has the {what} that {node.name:.200} needs. Give them one, or leave it out.")


_FUNCTIONS: dict[str, Callable[[Derived, People, np.ndarray], np.ndarray]] = {
    "distance": lambda _, people, users: people.distances(users),
    "friends": lambda _, people, users: people.friend_counts(users),
    "knows": lambda _, people, users: occurrences(users, people.askers_friends()),
    "mutual_friends": _mutual_friends,
    "jaccard": _jaccard,
    "asker": _askers_mean,
}
