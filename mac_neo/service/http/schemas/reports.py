"""The replies that tell of datasets, of stored results and of the service."""

from typing import Literal

from pydantic import BaseModel

from mac_neo.service.http.schemas.fields import ParamValues, always, at_times


class AttributeRange(BaseModel):
    min: float | None
    max: float | None
    missing: int = always("How many users have no value.")


class Suggestion(BaseModel):
    """A question that has an answer."""

    query: list[str]
    k: int
    t: float | None
    weights: list[str]
    scale: str
    size: int | None = always("A size at which it has a group too.")


class FixedRoads(BaseModel):
    at: str = always("When they were fixed, in ISO 8601.")
    differ: bool | None = always(
        "Whether the roads in Neo4j are other now. Null if the map is too large to look."
    )


class Dataset(BaseModel):
    """One that cannot be read has only `name` and `problem`. Any other has every key but `problem`."""

    name: str
    problem: str = at_times("Why it cannot be read.")
    attached: bool = at_times("Whether it is a graph of your own, and not a loaded one.")
    geographic: bool = at_times("Whether its places are latitudes and longitudes.")
    indexed: bool = at_times("Whether its roads have an index.")
    one_way: bool = at_times("Whether its roads have a direction.")
    fixed_roads: FixedRoads | None = at_times("Null if searches read the roads as they are now.")
    unit: str | None = at_times("The unit of t, if it is known.")
    distance: str | None = at_times("What t measures: road or straight line.")
    users: int = at_times("How many users it has.")
    friendships: int = at_times("How many friendships it has.")
    junctions: int = at_times("How many junctions it has.")
    roads: int = at_times("How many roads it has.")
    placed: int = at_times("How many users have a place.")
    attributes: dict[str, AttributeRange] = at_times("The stored numbers that can be weighed.")
    derived_attributes: list[str] = at_times("What else can be weighed, such as friends().")
    param: ParamValues = at_times("The parameters' defaults.")
    deepest_core: int = at_times("The largest k that has a core.")
    as_of: str | None = at_times("For a large dataset, when these figures were counted, in ISO 8601.")
    suggestion: Suggestion | None = at_times("A first question.")


class ResultSummary(BaseModel):
    """The main properties of a stored result."""

    name: str
    dataset: str
    created: str = always("In ISO 8601.")
    format: int
    tags: list[str]
    query: list[str]
    k: int
    t: float | None
    unit: str | None
    distance: str | None
    size: list[int] | None = always("The least and the most members of a group.")
    top: int
    attributes: list[str]
    algorithm: str
    cohesion: str
    users: int = always("How many users its core has.")
    partition_count: int
    stored_partitions: int
    coverage: float = always("The share of the weights that is settled.")
    stored_share: float = always("The share of the weights that the stored partitions cover.")
    extras: list[str] = always("What is stored besides the answer, such as dominance.")
    links: bool = always("Whether it has relationships to users.")
    lost_members: int = always("How many members of its leading answer are no longer linked to it.")
    refresh_error: str | None = always("Why its last refresh failed.")


class RefreshedResult(BaseModel):
    name: str
    status: Literal["same", "changed", "failed"]
    joined: list[str] = always("The ids of those who are new in the leading answer.")
    left: list[str] = always("The ids of those who are no longer in it.")
    error: str | None = always("Why it failed. The old result then stays.")


class RefreshReport(BaseModel):
    results: list[RefreshedResult] = always("One entry, or none if somebody deleted the result meanwhile.")
    warnings: list[str]


class DeletedResult(BaseModel):
    result: str = always("Its name.")


class DeletedResults(BaseModel):
    results: list[str] = always("Their names.")


class Health(BaseModel):
    status: Literal["ok"]


class Failure(BaseModel):
    error: str = always("One line that names the cause and the remedy.")
