"""Each option of a question, declared once. CONTRIBUTING.md says how to add one."""

from collections.abc import Iterable, Mapping, Sequence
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
    check_switch,
    check_t,
    check_texts,
)
from mac_neo.engine.question.option import Option, as_json, choice, options_of
from mac_neo.engine.question.params import Params, check_params
from mac_neo.spelling import Spelling

SCALES = ("none", "minmax", "rank")
ALGORITHMS = ("carve", "global", "local", "local-published")
COHESIONS = ("core", "truss", "clique")
OBJECTIVES = ("weakest", "mean")
PRIORITIES = ("degree", "minimum")
CORE_OPTIONS = ("query", "k", "t", "near", "near_junction", "around", "only", "exclude", "param", "max_age")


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
            help="What to score by, such as rating or 'friends()', with a range of weights, one, or any.",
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
            field="Rules",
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
            field="Roles",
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
            field="Best by",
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
    around: Annotated[
        tuple[str, ...],
        Option(
            help="People who are not members, by id or by name. t, knows() and jaccard() then go by them.",
            takes=str | int,
            check=partial(check_texts, "around"),
            field="“Near, but without”",  # or its comma would break a sentence
            many=True,
            metavar="ID",
            format=3,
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
    param: Annotated[
        Params,
        Option(
            help="A value for one of the parameters that the dataset was attached with.",
            takes=str,
            check=check_params,
            field="Parameters",
            many=True,
            metavar="NAME=VALUE",
            needs_dataset=True,
            format=3,
            always_echoed=False,
        ),
    ] = field(default_factory=dict)
    ignore_query_scores: Annotated[
        bool,
        Option(
            help="Rank the query users above everybody, so that their own scores set no bar for a community.",
            takes=bool,
            check=partial(check_switch, "ignore_query_scores"),
            flags=("--ignore-query-scores",),
            field="Ignore their own scores under More options",
            format=3,
            always_echoed=False,
        ),
    ] = False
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
    def askers(self) -> tuple[str, ...]:
        """Those whom `knows()`, `jaccard()` and their like go by."""
        return self.around or self.query

    @property
    def named_users(self) -> tuple[str, ...]:
        return *self.query, *self.around, *self.exclude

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
    around: str | Iterable[str]
    only: str | Iterable[str]
    exclude: str | Iterable[str]
    ignore_query_scores: bool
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
    param: Mapping[str, Any] | Iterable[str]
    max_age: float
