"""Each option of a question, declared once. CONTRIBUTING.md says how to add one."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any, TypedDict

from mac_neo.engine.question.checks import (
    check_amount,
    check_count,
    check_k,
    check_query,
    check_ranges,
    check_size,
    check_t,
    check_texts,
)
from mac_neo.engine.question.option import Option, as_json, choice, options_of
from mac_neo.engine.syntax import parse_where
from mac_neo.errors import InputError

SCALES = ("none", "minmax", "rank")
ALGORITHMS = ("carve", "global", "local")
COHESIONS = ("core", "truss", "clique")
PRIORITIES = ("degree", "minimum")
MOST_CONSTRAINTS = 64


@dataclass(frozen=True)
class Question:
    """Everything that decides an answer, apart from the graph and the budget."""

    query: Annotated[
        tuple[str, ...],
        Option(
            help="The users who must be in.",
            takes=str | int,
            check=check_query,
            many=True,
            flags=("-q", "--query"),
            metavar="ID",
            format=1,
        ),
    ]
    k: Annotated[
        int,
        Option(
            help="How many friends each member has in the community, at least.",
            takes=int,
            check=check_k,
            flags=("-k",),
            metavar="K",
            format=1,
        ),
    ]
    ranges: Annotated[
        dict[str, tuple[float, float]],
        Option(
            name="weights",
            help="The attributes to score by, each with a range of weights, one weight, or neither for any.",
            takes=str,
            check=check_ranges,
            many=True,
            flags=("-w", "--weight"),
            metavar="ATTRIBUTE[=LOW:HIGH]",
            format=1,
            pairs=True,
        ),
    ]
    t: Annotated[
        float | None,
        Option(
            help="The largest road cost from a member to any query user. Default: anywhere.",
            takes=float,
            check=check_t,
            flags=("-t",),
            metavar="T",
            needs_dataset=True,
            format=1,
        ),
    ] = None
    size: Annotated[
        tuple[int, int] | None,
        Option(
            help="Find the best group of this size, query users included: 10, 6:10 or :10.",
            takes=int | str | list[int | None],
            check=check_size,
            metavar="[LEAST:]MOST",
            always_echoed=False,
        ),
    ] = None
    top: Annotated[
        int,
        Option(
            help="How many nested communities to find at each weighting.",
            takes=int,
            check=partial(check_count, "top", least=1),
            metavar="J",
            format=1,
        ),
    ] = 1
    where: Annotated[
        tuple[str, ...],
        Option(
            help="Linear constraints on the weights, such as 'x1 >= 2*x2'.",
            takes=str,
            check=partial(check_texts, "where"),
            many=True,
            metavar="CONSTRAINT",
            format=1,
        ),
    ] = ()
    scale: Annotated[
        str,
        choice("scale", SCALES, help="Map each attribute to 0..1 over the core before scoring.", format=1),
    ] = "none"
    invert: Annotated[
        tuple[str, ...],
        Option(
            help="The attributes of which lower is better.",
            takes=str,
            check=partial(check_texts, "invert"),
            many=True,
            metavar="ATTRIBUTE",
            format=1,
        ),
    ] = ()
    algorithm: Annotated[
        str,
        choice(
            "algorithm",
            ALGORITHMS,
            help="Carving, or the paper's global or local search. All give the same answer.",
            format=1,
        ),
    ] = "carve"
    cohesion: Annotated[
        str, choice("cohesion", COHESIONS, help="How tightly a community is knit.", format=1)
    ] = "core"
    priority: Annotated[
        str,
        choice(
            "priority",
            PRIORITIES,
            help="Local search expands by degree in the community, or by the gain in minimum degree.",
            format=1,
            always_echoed=False,
        ),
    ] = "degree"
    lam: Annotated[
        float,
        Option(
            help="Local search's λ: the weight of degree.",
            takes=float,
            check=partial(check_amount, "lambda"),
            flags=("--lambda",),
            metavar="X",
            format=1,
            always_echoed=False,
        ),
    ] = 10.0
    zeta: Annotated[
        float,
        Option(
            help="Local search's ζ: the weight of minimum degree.",
            takes=float,
            check=partial(check_amount, "zeta"),
            metavar="X",
            format=1,
            always_echoed=False,
        ),
    ] = 100.0
    dataset: str | None = None

    @property
    def attributes(self) -> list[str]:
        return list(self.ranges)

    @property
    def least_friends(self) -> int:
        """The degree that every member has: a k-truss or k-clique lies in the (k - 1)-core."""
        return self.k if self.cohesion == "core" else self.k - 1

    def to_dict(self) -> dict[str, Any]:
        echoed = {
            option.attribute: as_json(option.value_in(self))
            for option in OPTIONS.values()
            if option.recorded and (option.always_echoed or option.used_in(self))
        }
        return {"dataset": self.dataset, **echoed, "attributes": self.attributes}


OPTIONS = options_of(Question)


# Editors and mypy run no code, so they are told the keywords again. A test holds the two together.
class Options(TypedDict, total=False):
    """The optional keywords of any question."""

    size: int | tuple[int | None, int] | str | None
    top: int
    where: str | Iterable[str]
    scale: str
    invert: str | Iterable[str]
    algorithm: str
    cohesion: str
    priority: str
    lam: float
    zeta: float


class DatasetOptions(Options, total=False):
    """With those that need a dataset."""

    t: float | None


def ask(query: str | Iterable[str], *, dataset: str | None = None, **given: Any) -> Question:
    """Check a search's keywords, and refuse the first that cannot be used."""
    if unknown := sorted(given.keys() - OPTIONS.keys()):
        raise TypeError(f"Unexpected keyword {unknown[0]!r}. A question takes {', '.join(OPTIONS)}.")
    given["query"] = query
    checked = {
        option.attribute: option.check(given[name]) for name, option in OPTIONS.items() if name in given
    }
    question = Question(dataset=dataset, **checked)
    _check_together(question)
    return question


def check_in_memory(question: Question) -> None:
    """Refuse what cannot be asked of a Graph."""
    for name, option in OPTIONS.items():
        if option.needs_dataset and option.used_in(question):
            raise InputError(
                f"A Graph has no roads or database, so {name} cannot apply. Pass {name} to db.search."
            )


def _check_together(question: Question) -> None:
    for name in question.invert:
        if name not in question.ranges:
            raise InputError(f"Cannot invert {name!r}: it has no weight. Choose from {question.attributes}.")
    rows = [parse_where(text, question.attributes) for text in question.where[: MOST_CONSTRAINTS + 1]]
    if sum(map(len, rows)) > MOST_CONSTRAINTS:
        raise InputError(f"There are over {MOST_CONSTRAINTS} constraints (= counts twice). Give fewer.")
    if question.size:
        _check_group(question, most=question.size[1])
    algorithm, cohesion = question.algorithm, question.cohesion
    if cohesion != "core" and algorithm != "carve":
        raise InputError(f"The {algorithm} search knows k-cores only. Use algorithm carve for a {cohesion}.")
    if cohesion != "core" and question.k < 2:
        raise InputError(f"A {cohesion} needs a k of 2 or more, not {question.k}.")


def _check_group(question: Question, most: int) -> None:
    for name in ("top", "algorithm", "cohesion"):
        if OPTIONS[name].used_in(question):
            raise InputError(
                f"A size cannot go with {name} {getattr(question, name)}. Leave one of them out."
            )
    if most <= (k := question.k):
        raise InputError(
            f"In a group of {most}, nobody has {k} friends. Ask for {k + 1} or more, or lower k."
        )
    if most < len(question.query):
        raise InputError(
            f"A group of {most} cannot hold {len(question.query)} query users. Ask for a larger one."
        )
