"""What the tests, rules and roles of a question mean in a dataset, and so which properties it needs."""

from typing import NamedTuple

from mac_neo.engine.filters import Tests, read_tests
from mac_neo.engine.language.meaning import require_property
from mac_neo.engine.language.tree import names_in
from mac_neo.engine.question import Question
from mac_neo.engine.rules import Terms, terms_of
from mac_neo.errors import InputError, listed
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.properties import DatasetCatalogue
from mac_neo.store.reading.users import require_users


class Meaning(NamedTuple):
    tests: Tests
    terms: Terms
    properties: list[str]
    called: dict[str, str]  # by id, the names by which rules and roles call users


def read_meaning(reader: DatasetReader, question: Question) -> Meaning:
    catalogue = DatasetCatalogue(reader)
    for name in question.properties:
        require_property(name, catalogue)
    for name in () if question.query else question.attributes:  # or else the query users must have them
        require_property(name, catalogue, "number")
    tests, terms = read_tests(question, catalogue), terms_of(question, catalogue)
    properties = dict.fromkeys([*question.properties, *names_in(*tests.values()), *terms.properties])
    return Meaning(tests, terms, list(properties), _called(reader, terms.users))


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
