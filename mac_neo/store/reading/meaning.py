"""What the texts of a question mean in a dataset, and so which values it needs."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.language.meaning import attribute_of, column_of, require_property
from mac_neo.engine.language.tree import Node
from mac_neo.engine.meaning import Meaning, check_functions, meaning_in, offered_attributes
from mac_neo.engine.question import Question
from mac_neo.errors import InputError, listed
from mac_neo.store.reading.candidates import attribute_names, read_attributes
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.properties import DatasetCatalogue
from mac_neo.store.reading.users import require_users


class DatasetMeaning(NamedTuple):
    texts: Meaning
    trees: list[Node]  # all whose columns are read
    called: dict[str, str]  # by id, the names by which rules and roles call users


def read_meaning(reader: DatasetReader, question: Question, query: np.ndarray) -> DatasetMeaning:
    """`query` has the query users' nodes."""
    catalogue = DatasetCatalogue(reader)
    computed = _computed_attributes(catalogue, question, query)
    asked = [column_of(name, catalogue) for name in question.properties]
    check_functions(question, asked)
    meaning = meaning_in(question, catalogue, computed)
    return DatasetMeaning(meaning, [*asked, *meaning.trees], _called(reader, meaning.terms.users))


def _computed_attributes(
    catalogue: DatasetCatalogue, question: Question, query: np.ndarray
) -> dict[str, Node]:
    """An attribute that the query users all have is stored, and needs no further look."""
    reader, computed = catalogue.reader, {}
    for name, column in read_attributes(reader, query, question.attributes).items():
        if len(query) and not np.isnan(column).any():
            continue
        if not catalogue.holds(name, "value") and (tree := attribute_of(name, catalogue)):
            computed[name] = tree
        elif len(query):
            place = int(np.isnan(column).argmax())
            choices = [*attribute_names(reader, query[place : place + 1]), *_offers(catalogue, question)]
            raise InputError(
                f"The query user {question.query[place]!r} has no numeric attribute {name!r}. "
                f"Choose from {listed(choices, 40)}, or give them one."
            )
        else:
            try:
                require_property(name, catalogue, "number")
            except InputError as error:
                offers = _offers(catalogue, question) if question.askers else ["friends()"]
                raise InputError(f"{error} You can also weigh {listed(offers, 10)}.") from None
    return computed


def _offers(catalogue: DatasetCatalogue, question: Question) -> list[str]:
    return offered_attributes(catalogue.lists(), has_distance=question.t is not None)


def _called(reader: DatasetReader, users: list[str]) -> dict[str, str]:
    known = reader.find_users(users) if users else {}
    if not (names := [user for user in users if user not in known]):
        return {}
    (row,) = reader.rows("reading/names/called", names=names)
    called = dict(zip(row["ids"], row["names"]))
    for name in names:
        if len(ids := sorted(user for user, theirs in called.items() if theirs == name)) > 1:
            raise InputError(f"Several users are called {name!r}. Give one's id: {listed(ids, 7)}.")
    require_users(reader, [name for name in names if name not in called.values()])
    return called
