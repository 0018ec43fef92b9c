"""Finds users by what somebody typed, whatever its case, its accents and the order of its words."""

import re
import unicodedata
from collections import Counter
from difflib import SequenceMatcher
from typing import NamedTuple

from mac_neo.store.datasets.dataset import Dataset, get_dataset
from mac_neo.store.driver.connection import Connection, Transaction

_SHORTLIST = 200
_LEAST_LIKENESS = 0.6
_LONGEST = 200  # characters of a name that are compared

_SEPARATORS = [" ", "-", ",", ".", "_", "(", ")"]
_ACCENTS = dict.fromkeys(map(chr, range(0x300, 0x370)), "")
# Unicode does not take these letters apart, but people type them so on an English keyboard.
_LETTERS = dict(zip("øłđðħıßæœþς’", [*"olddhi", "ss", "ae", "oe", "th", "σ", "'"]))
_PLAIN = _ACCENTS | _LETTERS


class NameMatches(NamedTuple):
    """Each holds names by id."""

    exact: dict[str, str]
    nearest: dict[str, str]  # of the others, the likest first


def find_by_name(connection: Connection, dataset: Dataset | str, name: str, limit: int = 8) -> NameMatches:
    """The users who have exactly this name, and those with one like it: up to `limit` of each."""
    words = _words(name)
    pairs = sorted({word[start : start + 2] for word in words for start in range(max(len(word) - 1, 1))})
    spelling = {"plain": _PLAIN, "separators": _SEPARATORS, "longest": _LONGEST}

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


def has_every_word(name: str, typed: str) -> bool:
    """Whether the name has each typed word, whole. Digits alone are an id, and no part of a name."""
    return any(map(str.isalpha, typed)) and Counter(_words(typed)) <= Counter(_words(name))


def _words(name: str) -> list[str]:
    """As `alike.cypher` makes them."""
    letters = unicodedata.normalize("NFKD", name[:_LONGEST]).lower()
    plain = "".join(_PLAIN.get(letter, letter) for letter in letters)
    return re.findall(f"[^{re.escape(''.join(_SEPARATORS))}]+", plain)


def _likeness(typed: str, name: str) -> float:
    """Whole words count for most. Parts of words, as while typing, count for more than a slip."""
    ours, theirs = _words(typed), _words(name)
    spelling = max(
        SequenceMatcher(None, " ".join(order(ours)), " ".join(order(theirs))).ratio()
        for order in (list, sorted)
    )
    has_every_part = all(any(part in word for word in theirs) for part in ours)
    return spelling + has_every_part + 2 * has_every_word(name, typed)
