"""What a warm process keeps of its readings. Each `Entry` is declared beside the code that fills it."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from mac_neo.store.datasets.dataset import Dataset
from mac_neo.store.datasets.fragments import Part

_SMALL_THING = 150  # bytes, about: a name, an id, or an entry of a dictionary
_MOST_WITH_ARGUMENTS = 200  # things: every question may bring values of its own

T = TypeVar("T")


class OutdatedError(Exception):
    """Rows of different ages contradict each other."""


@dataclass(frozen=True, eq=False)
class Entry(Generic[T]):
    """One kind of thing that is kept about a dataset, until somebody else commits anything.

    Where a team's fragments define a part that it `depends_on`, it lasts less long: our own saves end it
    too, as a fragment may see them, and it is not kept at all if a fragment reads the clock.
    """

    empty: Callable[[], T]
    depends_on: Part
    may_age: bool  # whether `max_age` may use it after a commit


class _Key(NamedTuple):
    entry: Entry[Any]
    generation: str
    asked: tuple[Hashable, ...]
    has_fragments: bool
    arguments: str  # of those fragments


class Memo:
    """Threads may share it. An aging one outlives commits, so its rows may be of different ages."""

    def __init__(self, *, is_aging: bool = False) -> None:
        self.is_aging = is_aging
        self.met_fragments = False  # whether our own saves may have changed what was read with it
        self.datasets: dict[str, Dataset] = {}
        self._held: dict[_Key, Any] = {}

    def accepts(self, entry: Entry[Any], dataset: Dataset) -> bool:
        """Whether one reading may leave it here for the next."""
        return entry.may_age if self.is_aging else not dataset.fragments.reads_clock(entry.depends_on)

    def get(self, entry: Entry[T], dataset: Dataset, *asked: Hashable) -> T:
        """What is held, to read or to add to. `asked` is all of the question that it depends on."""
        has_fragments = bool(dataset.fragments.defining(entry.depends_on))
        arguments = has_fragments and dataset.values_for(entry.depends_on)
        key = _Key(entry, dataset.generation, asked, has_fragments, repr(arguments) if arguments else "")
        if (held := self._held.get(key)) is None:
            for old in [each for each in self._held.copy() if each.arguments][:-_MOST_WITH_ARGUMENTS]:
                self._held.pop(old, None)
            held = self._held.setdefault(key, entry.empty())
        return held

    def after_own_commits(self) -> "Memo":
        """What is still true after our own saves and leases."""
        memo = Memo(is_aging=self.is_aging)
        memo.datasets = self.datasets.copy()
        memo._held = {key: held for key, held in self._held.copy().items() if not key.has_fragments}
        return memo

    @property
    def nbytes(self) -> int:
        """About how much memory it holds."""
        return _size(self._held)


def _size(held: Any) -> int:
    """Only small containers hold arrays, so large ones are not looked into."""
    if isinstance(held, dict | tuple | list):
        items = list(held.values()) if isinstance(held, dict) else held
        flat = len(items) > 50 and isinstance(items[-1], str | int)
        return _SMALL_THING * len(items) + (0 if flat else sum(map(_size, items)))
    return len(held) if isinstance(held, str) else getattr(held, "nbytes", 0)
