"""Applies a dataset's user filter and a question's tests. No text of a test ever becomes Cypher."""

import numpy as np

from mac_neo.engine.filters import Tests, text_warnings, texts_in, wanted_texts
from mac_neo.engine.language.evaluate import passes
from mac_neo.engine.language.tree import derived_in, names_in
from mac_neo.store.reading.dataset_reader import DatasetReader, column
from mac_neo.store.reading.needs import needs_of
from mac_neo.store.reading.properties import DatasetCatalogue, columns_in


def passing(reader: DatasetReader, users: np.ndarray, tests: Tests) -> np.ndarray:
    """Mark those of these users who pass, as far as stored values can tell."""
    tests = {text: test for text, test in tests.items() if needs_of(test) or not derived_in(test)}
    if not tests and not reader.dataset.fragments.user_filter:
        return np.ones(len(users), bool)
    names = [name for name in names_in(*tests.values()) if name not in derived_in(*tests.values())]
    needs = [
        [way._asdict() | {"column": names.index(way.name), "texts": list(way.texts)} for way in need]
        for test in tests.values()
        for need in needs_of(test)
    ]
    rows = reader.in_blocks("reading/core/passing", users, names=names, needs=needs)
    nodes, columns = column(rows, "nodes", np.int64), columns_in(rows, names)
    passed = np.ones(len(nodes), bool)
    for test in tests.values():
        if not derived_in(test):
            passed &= passes(test, columns, len(nodes))
    return np.isin(users, nodes[passed])


def unknown_texts(reader: DatasetReader, tests: Tests, known: dict[str, np.ndarray]) -> list[str]:
    """A warning for each text of the tests that nobody has. Those in the `known` columns need no look."""
    catalogue, absent = DatasetCatalogue(reader), {}
    for name, texts in wanted_texts(tests).items():
        seen = texts_in(known[name])
        if nobodys := catalogue.absent(name, [text for text in texts if text not in seen]):
            absent[name] = nobodys
    return text_warnings(absent, {name: catalogue.some_texts(name) for name in absent})
