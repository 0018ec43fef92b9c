"""Reads users' properties of any type, and tells what a dataset's properties hold."""

from collections.abc import Sequence

import numpy as np

from mac_neo.engine.filters import texts_in
from mac_neo.engine.language.meaning import Held
from mac_neo.store.datasets.fragments import Part
from mac_neo.store.driver.connection import Row
from mac_neo.store.driver.values import property_values
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.memo import Entry

# Stale ones cost only a warning, or a refusal, which is then checked without `max_age`.
KINDS_HELD = Entry(dict[tuple[str, Held], bool], Part.USERS | Part.PROPERTIES, may_age=True)
TEXTS_HELD = Entry(dict[str, bool], Part.USERS | Part.PROPERTIES, may_age=True)  # under one name


def read_properties(reader: DatasetReader, users: np.ndarray, names: Sequence[str]) -> dict[str, np.ndarray]:
    """Each property as a column for a Graph."""
    return (
        columns_in(reader.in_blocks("reading/users/values", users, names=list(names)), names) if names else {}
    )


def columns_in(rows: list[Row], names: Sequence[str]) -> dict[str, np.ndarray]:
    """From rows whose `values` have a list for each user."""
    values = [held for row in rows for held in row["values"]]
    return {name: property_values([held[place] for held in values]) for place, name in enumerate(names)}


class DatasetCatalogue:
    """Each question stops at the first user who settles it."""

    def __init__(self, reader: DatasetReader) -> None:
        self.reader, self.owner = reader, repr(reader.dataset.name)
        self._kinds = reader.kept(KINDS_HELD)

    def holds(self, name: str, kind: Held) -> bool:
        if (name, kind) not in self._kinds:
            is_computed = name in self.reader.dataset.fragments.attribute_names
            self._kinds[name, kind] = bool(
                (is_computed or self.reader.rows("reading/users/key_exists", name=name))
                and self.reader.rows("reading/users/has_value", names=[name], kind=kind)
            )
        return self._kinds[name, kind]

    def names(self) -> list[str]:
        dataset = self.reader.dataset
        stored = set(self.reader.rows("reading/users/keys")[0]["keys"])
        ours = set() if dataset.attached else {"dataset", "generation"}
        return sorted(stored - ours | set(dataset.fragments.attribute_names))

    def lists(self) -> list[str]:
        """The properties that hold lists, or most of them."""
        fragments = self.reader.dataset.fragments
        stored = set(self.reader.rows("reading/users/list_keys")[0]["keys"]) - set(fragments.attribute_names)
        return sorted({*stored, *fragments.list_attributes})

    def absent(self, name: str, texts: list[str]) -> list[str]:
        """Those of these texts that nobody has under a name."""
        known = self.reader.kept(TEXTS_HELD, name)
        if new := [text for text in texts if text not in known]:
            (row,) = self.reader.rows("reading/users/has_texts", names=[name], texts=new, count=len(new))
            known.update(dict.fromkeys(new, False) | dict.fromkeys(row["texts"], True))
        return [text for text in texts if not known[text]]

    def some_texts(self, name: str) -> set[str]:
        return texts_in(
            property_values(self.reader.rows("reading/users/some_values", names=[name])[0]["values"])
        )
