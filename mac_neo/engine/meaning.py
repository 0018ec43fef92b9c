"""What all the texts of a question mean, for one graph or dataset."""

from collections.abc import Iterable
from typing import NamedTuple

from mac_neo.engine.filters import Tests, read_tests
from mac_neo.engine.language.meaning import Catalogue
from mac_neo.engine.language.plain import as_name
from mac_neo.engine.language.tree import Derived, Node, derived_in, functions_in
from mac_neo.engine.question import Question, named
from mac_neo.engine.rules import Terms, terms_of
from mac_neo.errors import InputError

ABOUT_ASKERS = frozenset(("knows", "mutual_friends", "jaccard", "asker"))


class Meaning(NamedTuple):
    tests: Tests
    terms: Terms
    computed: dict[str, Node]  # the attributes that are not stored, by their text

    @property
    def trees(self) -> list[Node]:
        """All whose columns a core needs."""
        return [*self.tests.values(), *self.terms.columns, *self.computed.values()]

    @property
    def late_tests(self) -> Tests:
        """Those that need values which depend on the question."""
        return {text: test for text, test in self.tests.items() if derived_in(test)}

    @property
    def needs_distance(self) -> bool:
        return "distance" in functions_in(*self.trees)

    @property
    def admits_by_askers(self) -> bool:
        """Whether other askers could change who may be in. A bare count or likeness only ranks them."""
        weighed = [
            tree
            for tree in self.computed.values()
            if not isinstance(tree, Derived) or tree.function == "asker"
        ]
        used = functions_in(*self.tests.values(), *self.terms.trees, *weighed)
        return bool(used & {*ABOUT_ASKERS, "distance"})


def meaning_in(question: Question, catalogue: Catalogue, computed: dict[str, Node]) -> Meaning:
    meaning = Meaning(read_tests(question, catalogue), terms_of(question, catalogue), computed)
    check_functions(question, meaning.trees)
    return meaning


def check_functions(question: Question, trees: Iterable[Node]) -> None:
    """Refuse those that have nothing to go by."""
    used = functions_in(*trees)
    if "distance" in used and question.dataset is None:
        raise InputError("A Graph has no roads or places, so it has no distance(). Ask db.search, with t.")
    if "distance" in used and question.t is None:
        raise InputError(f"distance() is what t bounds, so it needs one. Add {named('t')}.")
    if not question.askers and (lost := sorted(used & ABOUT_ASKERS)):
        raise InputError(
            f"{lost[0]}() is about the askers, and there are none. Add {named('query')} or {named('around')}."
        )


def offered_attributes(lists: Iterable[str], *, has_distance: bool) -> list[str]:
    """What can be weighed whatever numbers are stored, given the properties that hold lists."""
    likenesses = [f"jaccard({as_name(name)})" for name in sorted(lists)]
    return [
        "friends()",
        "mutual_friends()",
        "knows()",
        *(["distance()"] if has_distance else []),
        *likenesses,
    ]
