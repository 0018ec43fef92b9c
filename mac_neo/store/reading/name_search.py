"""Finds users by what somebody typed, whatever its case, its accents and the order of its words."""

from difflib import SequenceMatcher
from typing import NamedTuple

from mac_neo.engine.name_words import LONGEST, PLAIN, SEPARATORS, has_every_word, words_of
from mac_neo.store.datasets.dataset import Dataset, get_dataset
from mac_neo.store.driver.connection import Connection, Transaction

_SHORTLIST = 200
_LEAST_LIKENESS = 0.6


class NameMatches(NamedTuple):
    """Each holds names by id."""

    exact: dict[str, str]
    nearest: dict[str, str]  # of the others, the likest first


def find_by_name(connection: Connection, dataset: Dataset | str, name: str, limit: int = 8) -> NameMatches:
    """The users who have exactly this name, and those with one like it: up to `limit` of each."""
    words = words_of(name)
    pairs = sorted({word[start : start + 2] for word in words for start in range(max(len(word) - 1, 1))})
    spelling = {"plain": PLAIN, "separators": SEPARATORS, "longest": LONGEST}

    def read(tx: Transaction) -> dict[str, str]:
        held = get_dataset(tx, dataset) if isinstance(dataset, str) else dataset
        query = held.reading("reading/names/alike")
        rows = tx.rows(query, name=name, words=words, pairs=pairs, limit=_SHORTLIST + limit, **spelling)
        return {row["id"]: row["name"] for row in rows}

    found = connection.read(read)
    likeness = {user: _likeness(name, theirs) for user, theirs in found.items() if theirs != name}
    nearest = sorted(
        (user for user in likeness if likeness[user] >= _LEAST_LIKENESS), key=lambda user: -likeness[user]
    )
    exact = [user for user in found if found[user] == name]
    return NameMatches(*({user: found[user] for user in users[:limit]} for users in (exact, nearest)))


def _likeness(typed: str, name: str) -> float:
    """Whole words count for most. Parts of words, as while typing, count for more than a slip."""
    ours, theirs = words_of(typed), words_of(name)
    spelling = max(
        SequenceMatcher(None, " ".join(order(ours)), " ".join(order(theirs))).ratio()
        for order in (list, sorted)
    )
    has_every_part = all(any(part in word for word in theirs) for part in ours)
    return spelling + has_every_part + 2 * has_every_word(name, typed)
