"""Each option of a question, declared once. CONTRIBUTING.md says how to add one."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Annotated, Any, TypedDict

from mac_neo.engine.question.checks import (
    check_amount,
    check_count,
    check_k,
    check_only,
    check_points,
    check_ranges,
    check_roles,
    check_rules,
    check_size,
    check_t,
    check_texts,
)
from mac_neo.engine.question.option import Option, as_json, choice, options_of
from mac_neo.engine.question.units import split_unit
from mac_neo.engine.syntax import parse_where
from mac_neo.errors import InputError
from mac_neo.spelling import Spelling

SCALES = ("none", "minmax", "rank")
ALGORITHMS = ("carve", "global", "local", "local-published")
COHESIONS = ("core", "truss", "clique")
OBJECTIVES = ("weakest", "mean")
PRIORITIES = ("degree", "minimum")
MOST_CONSTRAINTS = 64
CORE_OPTIONS = ("query", "k", "t", "near", "near_junction", "only", "exclude", "max_age")


@dataclass(frozen=True)
class Question:
    """Everything that decides an answer, apart from the graph and the budget."""

    query: Annotated[
        tuple[str, ...],
        Option(
            help="The users who must be in, by id or by name. A group needs none.",
            takes=str | int,
            check=partial(check_texts, "query"),
            many=True,
            flags=("-q", "--query"),
            field="Around whom",
            metavar="ID",
            format=1,
        ),
    ] = field(default=(), kw_only=True)
    k: Annotated[
        int,
        Option(
            help="How many friends each member has in the community, at least.",
            takes=int,
            check=check_k,
            flags=("-k",),
            field="k",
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
            field="What matters",
            metavar="ATTRIBUTE[=LOW:HIGH]",
            format=1,
            pairs=True,
        ),
    ]
    t: Annotated[
        float | None,
        Option(
            help="How far a member may be from each query user, such as 900, 30km or 15min. Default: any.",
            takes=float | str,
            check=check_t,
            flags=("-t",),
            field="Within",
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
            field="the group size",
            metavar="[LEAST:]MOST",
            always_echoed=False,
        ),
    ] = None
    rule: Annotated[
        tuple[str, ...],
        Option(
            help="What must hold of the whole group, such as 'sum(salary) <= 60e6'.",
            takes=str,
            check=check_rules,
            many=True,
            field="Rules under More options",
            metavar="RULE",
            format=3,
            always_echoed=False,
        ),
    ] = ()
    role: Annotated[
        tuple[str, ...],
        Option(
            help="""A test that a member of its own must pass, such as '"C" IN plays'. Twice is two seats.""",
            takes=str,
            check=check_roles,
            many=True,
            field="Roles under More options",
            metavar="TEST",
            format=3,
            always_echoed=False,
        ),
    ] = ()
    objective: Annotated[
        str,
        choice(
            "objective",
            OBJECTIVES,
            help="Rank groups by their weakest members, or by the mean score of all.",
            field="Best by under More options",
            format=3,
            always_echoed=False,
        ),
    ] = "weakest"
    near: Annotated[
        tuple[tuple[float, float], ...],
        Option(
            help="Measure t to this meeting place, not to the query users. X,Y if the dataset is planar.",
            takes=str | list[float],
            check=check_points,
            field="Meeting place",
            many=True,
            metavar="LAT,LON",
            needs_dataset=True,
            pairs=True,
            always_echoed=False,
        ),
    ] = ()
    near_junction: Annotated[
        tuple[str, ...],
        Option(
            help="Measure t to this junction, not to the query users.",
            takes=str | int,
            check=partial(check_texts, "near_junction"),
            field="Meeting junctions in More options",
            many=True,
            metavar="ID",
            needs_dataset=True,
            always_echoed=False,
        ),
    ] = ()
    only: Annotated[
        tuple[str, ...],
        Option(
            help="""Keep the users who pass each test, such as 'age >= 18 AND "SQL" IN skills'.""",
            takes=str,
            check=check_only,
            field="Only those with",
            many=True,
            metavar="TEST",
            always_echoed=False,
        ),
    ] = ()
    exclude: Annotated[
        tuple[str, ...],
        Option(
            help="The users to leave out, by id or by name.",
            takes=str | int,
            check=partial(check_texts, "exclude"),
            field="Leave out",
            many=True,
            metavar="ID",
            always_echoed=False,
        ),
    ] = ()
    top: Annotated[
        int,
        Option(
            help="How many nested communities to find at each weighting.",
            takes=int,
            check=partial(check_count, "top", least=1),
            metavar="J",
            field="Top under More options",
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
            field="Constraints under More options",
            format=1,
        ),
    ] = ()
    scale: Annotated[
        str,
        choice(
            "scale",
            SCALES,
            help="Map each attribute to 0..1 over the core before scoring.",
            field="Compare attributes",
            format=1,
        ),
    ] = "none"
    invert: Annotated[
        tuple[str, ...],
        Option(
            help="The attributes of which lower is better.",
            takes=str,
            check=partial(check_texts, "invert"),
            many=True,
            metavar="ATTRIBUTE",
            field="Lower is better",
            format=1,
        ),
    ] = ()
    algorithm: Annotated[
        str,
        choice(
            "algorithm",
            ALGORITHMS,
            help="Carving, or the paper's global or local search. Only local-published can miss communities.",
            field="Algorithm under More options",
            format=1,
        ),
    ] = "carve"
    cohesion: Annotated[
        str,
        choice(
            "cohesion",
            COHESIONS,
            help="How tightly a community is knit.",
            field="Cohesion under More options",
            format=1,
        ),
    ] = "core"
    priority: Annotated[
        str,
        choice(
            "priority",
            PRIORITIES,
            help="Local search expands by degree in the community, or by the gain in minimum degree.",
            field="Priority under More options",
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
            field="Weight of degree",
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
            field="Weight of minimum",
            metavar="X",
            format=1,
            always_echoed=False,
        ),
    ] = 100.0
    max_age: Annotated[
        float,
        Option(
            help="What this process read in the last so many seconds may be used unchecked.",
            takes=float,
            check=partial(check_amount, "max_age"),
            metavar="S",
            needs_dataset=True,
            recorded=False,
        ),
    ] = 0.0
    dataset: str | None = None
    properties: tuple[str, ...] = ()  # to read with the core, beside those that the options need
    # The dataset fills these in. Until it has, `unit` is the one that t was typed in.
    unit: str | None = field(default=None, compare=False)  # of t
    distance: str | None = field(default=None, compare=False)  # "roads", "one-way roads" or "straight line"

    @property
    def attributes(self) -> list[str]:
        return list(self.ranges)

    @property
    def least_friends(self) -> int:
        """The degree that every member has: a k-truss or k-clique lies in the (k - 1)-core."""
        return self.k if self.cohesion == "core" else self.k - 1

    @property
    def may_leave_gaps(self) -> bool:
        """Whether some weights can stay unsettled, whatever the budget."""
        return self.algorithm == "local-published"

    def to_dict(self) -> dict[str, Any]:
        echoed = {
            option.attribute: as_json(option.value_in(self))
            for option in OPTIONS.values()
            if option.recorded and (option.always_echoed or option.used_in(self))
        }
        measure = {"unit": self.unit, "distance": self.distance if self.t is not None else None}
        return {"dataset": self.dataset, **echoed, **measure, "attributes": self.attributes}


OPTIONS = options_of(Question)


def named(option: str) -> Spelling:
    """An option of a question, for a message."""
    return OPTIONS[option].spelling


# Editors and mypy run no code, so they are told the keywords again. A test holds the two together.
class Options(TypedDict, total=False):
    """The optional keywords of any question."""

    size: int | tuple[int | None, int] | str | None
    rule: str | Iterable[str]
    role: str | Iterable[str]
    objective: str
    only: str | Iterable[str]
    exclude: str | Iterable[str]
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

    t: float | str | None
    near: Iterable[Sequence[float] | str]
    near_junction: str | Iterable[str]
    max_age: float


def ask(query: str | Iterable[str] = (), *, dataset: str | None = None, **given: Any) -> Question:
    """Check a search's keywords, and refuse the first that cannot be used. A core needs no weights."""
    if unknown := sorted(given.keys() - OPTIONS.keys()):
        raise TypeError(f"Unexpected keyword {unknown[0]!r}. A question takes {', '.join(OPTIONS)}.")
    t, unit = split_unit(given.get("t"))
    given |= {"query": query, "t": t}
    checked: dict[str, Any] = {"ranges": {}} | {
        option.attribute: option.check(given[name]) for name, option in OPTIONS.items() if name in given
    }
    question = Question(dataset=dataset, unit=unit, **checked)
    check_together(question)
    return question


def check_in_memory(question: Question) -> None:
    """Refuse what cannot be asked of a Graph."""
    for name, option in OPTIONS.items():
        if option.needs_dataset and option.used_in(question):
            raise InputError(
                f"A Graph has no roads or database, so {name} cannot apply. Pass {name} to db.search."
            )


def check_together(question: Question) -> None:
    """Refuse options that are each fine, but do not go together."""
    for user in question.exclude:
        if user in question.query:
            raise InputError(
                f"{user!r} is a query user, and so cannot be excluded. Leave out one or the other."
            )
    if (question.near or question.near_junction) and question.t is None:
        raise InputError(
            f"A meeting place needs t, which says how far from it people may be. Add {named('t')}."
        )
    for name in question.invert:
        if name not in question.ranges:
            raise InputError(f"Cannot invert {name!r}: it has no weight. Choose from {question.attributes}.")
    rows = [parse_where(text, question.attributes) for text in question.where[: MOST_CONSTRAINTS + 1]]
    if sum(map(len, rows)) > MOST_CONSTRAINTS:
        raise InputError(f"There are over {MOST_CONSTRAINTS} constraints (= counts twice). Give fewer.")
    if question.size:
        _check_group(question, most=question.size[1])
    elif not question.query:
        otherwise = f", or ask for a group anywhere with {named('size')}" if question.ranges else ""
        raise InputError(f"There is no query user. Name at least one{otherwise}.")
    for name in () if question.size else ("rule", "role", "objective"):
        if OPTIONS[name].used_in(question):
            raise InputError(f"{named(name)} is about a group of a given size. Add {named('size')}.")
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
    if most < len(question.role):
        raise InputError(f"A group of {most} cannot fill {len(question.role)} roles. Ask for a larger one.")
    if question.t is not None and not (question.query or question.near or question.near_junction):
        raise InputError(
            f"With no query user, t needs a meeting place to be measured to. Add {named('near')}."
        )
    if most < len(question.query):
        raise InputError(
            f"A group of {most} cannot hold {len(question.query)} query users. Ask for a larger one."
        )
