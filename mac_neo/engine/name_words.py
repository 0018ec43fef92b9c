"""The words of a name, without their case and their accents."""

import re
import unicodedata
from collections import Counter

LONGEST = 200  # characters of a name that are compared

SEPARATORS = [" ", "-", ",", ".", "_", "(", ")"]
_ACCENTS = dict.fromkeys(map(chr, range(0x300, 0x370)), "")
# Unicode does not take these letters apart, but people type them so on an English keyboard.
_LETTERS = dict(zip("øłđðħıßæœþς’", [*"olddhi", "ss", "ae", "oe", "th", "σ", "'"]))
PLAIN = _ACCENTS | _LETTERS


def has_every_word(name: str, typed: str) -> bool:
    """Whether the name has each typed word, whole. Digits alone are an id, and no part of a name."""
    return any(map(str.isalpha, typed)) and Counter(words_of(typed)) <= Counter(words_of(name))


def words_of(name: str) -> list[str]:
    """As `alike.cypher` makes them."""
    letters = unicodedata.normalize("NFKD", name[:LONGEST]).lower()
    plain = "".join(PLAIN.get(letter, letter) for letter in letters)
    return re.findall(f"[^{re.escape(''.join(SEPARATORS))}]+", plain)
