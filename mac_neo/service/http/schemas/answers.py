"""The replies that tell of an answer. docs/reference/answers.md has more on each key."""

from pydantic import BaseModel

from mac_neo.service.http.schemas.fields import always, at_times
from mac_neo.service.http.schemas.questions import Change, Echo

Measures = dict[str, float | dict[str, float]]


class Cell(BaseModel):
    """A convex piece of a partition."""

    corners: list[list[float]] = always("The weights at each corner.")


class Partition(BaseModel):
    """A part of the weights in which the same communities are best."""

    share: float = always("Its share of the weights.")
    weights: list[float] = always("A point inside it, in the order of the attributes.")
    communities: list[list[str]] = always("The ids of each community's members, rank 1 first.")
    cells: list[Cell]
    regret: float | None = at_times("With a size, the most by which it falls short. Null if not proved.")
    roles: list[str] = at_times("For a team, who fills each role.")
    measures: Measures = at_times("For a team, the value of each rule's measure; with `per`, by class.")
    gap: float = at_times("With the mean, by how much another team may be better. 0 if it is proved.")


class CoreSize(BaseModel):
    """The size of the core that was searched."""

    users: int
    friendships: int


class Seconds(BaseModel):
    """The time of each step."""

    distance: float
    core: float
    search: float


class Remedy(BaseModel):
    """A change to the question that has been searched, and has an answer."""

    text: str
    change: Change


class Answer(Echo):
    """A question, and its region of weights divided by which communities are best."""

    dataset: str | None = always("Null for a stored answer that was searched in memory.")
    unit: str | None = always("The unit of t, if it is known.")
    distance: str | None = always("What t measures: roads, one-way roads or straight line.")
    attributes: list[str] = always("What was weighed, in the order of every list of weights.")
    core: CoreSize
    reason: str | None = always("Why there is no community or group.")
    remedies: list[Remedy] = always("With a reason, the changes that have an answer, nearest first.")
    complete: bool = always("Whether all weights are settled.")
    coverage: float = always("The share of the weights that is settled.")
    partition_count: int = always("How many partitions there are, listed or not.")
    shares: dict[str, float] = always("By id, the share of the weights at which a user is in rank 1.")
    estimated_shares: dict[str, float] | None = always("If a budget ended the search, over all weights.")
    share_error: float | None = always("How near each estimate is to the truth, with 95% confidence.")
    partitions: list[Partition] = always("Largest first, up to the limit.")
    unproved: list[Partition] = at_times("With a size, the best found where the weights are not settled.")
    pick: int | None = at_times("With a size, the number from 1 of the partition with the least regret.")
    picked: Partition | None = at_times("That partition, whatever the limit.")
    reserves: dict[str, str | None] = at_times("By member of the pick, the best one to take their place.")
    names: dict[str, str] = always("Users' names by id.")
    as_of: str = at_times("With max_age, the time before which every commit shows, in ISO 8601.")
    warnings: list[str]
    seconds: Seconds


class AnswerAt(BaseModel):
    """The communities at one weight vector."""

    weights: list[float] = always("In full, in the order of the attributes.")
    communities: list[list[str]] = always("The ids of each community's members, rank 1 first.")
    names: dict[str, str] = always("Users' names by id.")
    proved: bool = at_times("With a size, whether the group is proved best.")
    roles: list[str] = at_times("For a team, who fills each role.")
    measures: Measures = at_times("For a team, the value of each rule's measure; with `per`, by class.")


class Verdict(BaseModel):
    """Why a user is in an answer, or is not."""

    user: str
    verdict: str = always(
        "filtered, missing_attribute, no_place, too_far, outside_core, ruled_out, outscored, sometimes or "
        "always."
    )
    message: str
    share: float = always("The share of the weights at which they are in rank 1.")
    weights: list[float] | None = always("The nearest weights at which they are.")
    distance: float | None = always("The least t that reaches them, if they are too far.")
    change: Change | None = always("What takes away the cause that keeps them out.")
