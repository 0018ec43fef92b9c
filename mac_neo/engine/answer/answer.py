"""What a search found."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from mac_neo.engine.answer.community import Community
from mac_neo.engine.answer.partitions import Partition
from mac_neo.engine.answer.problem import Problem
from mac_neo.engine.answer.remedy import Remedy
from mac_neo.engine.answer.shares import named_shares
from mac_neo.engine.budget import DEFAULT_SECONDS, Budget
from mac_neo.engine.graph import Graph
from mac_neo.engine.question import TOLERANCE, Question, check_amount, check_count
from mac_neo.engine.weights.region import Region
from mac_neo.errors import InputError

MOST_LOOKED_UP = 200  # partitions
Point = Mapping[str, float] | Sequence[float]  # one weight for each attribute


@dataclass(eq=False, repr=False)
class Answer:
    """The region of weights, divided by which communities are best."""

    problem: Problem
    partitions: Sequence[Partition]  # largest first
    user_shares: np.ndarray  # by position in the graph
    coverage: float = 1.0  # the share of the region that is settled
    complete: bool = True
    reason: str | None = None  # why there is no community or group; `graph` may still hold a core
    warnings: list[str] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)
    user_estimates: np.ndarray | None = None  # like user_shares, when a budget ended the search
    share_error: float | None = None  # each estimate is this near the truth, with 95% confidence
    unstored_partitions: int = 0  # found, but left out of the saved result that this was read from
    unproved: list[Partition] = field(default_factory=list)  # the best groups found where none is settled
    names: Mapping[str, str] = field(default_factory=dict)  # by id, of the users who have one
    as_of: str | None = None  # with a `max_age`: every commit before this time, in ISO 8601, shows
    remedies: list[Remedy] = field(default_factory=list)  # with a `reason`: changes that have an answer

    @property
    def question(self) -> Question:
        return self.problem.question

    @property
    def graph(self) -> Graph:
        """The (k,t)-core: the maximal community."""
        return self.problem.graph

    @property
    def values(self) -> np.ndarray:
        """The attributes as they were weighted, after scaling and inverting: (users, d)."""
        return self.problem.values

    @property
    def partition_count(self) -> int:
        return len(self.partitions) + self.unstored_partitions

    @property
    def foremost(self) -> Partition | None:
        """The largest partition or, if none is settled, the largest that is not proved."""
        return next(iter(self.partitions[:1] or self.unproved), None)

    @cached_property
    def pick(self) -> int | None:
        """For groups, the number from 1 of the partition with the least regret; of equals, the largest."""
        regrets = getattr(self.partitions, "regrets", ())
        if len(regrets):
            return int(np.argmin(regrets)) + 1
        return self.partition_count + 1 if self.unproved else None

    @cached_property
    def picked(self) -> Partition | None:
        if self.pick is None:
            return None
        return self.partitions[self.pick - 1] if self.pick <= self.partition_count else self.unproved[0]

    @cached_property
    def reserves(self) -> dict[str, str | None]:
        """For each of the pick's members, query users aside, the best one person to take their place."""
        return self.problem.reserves(self.picked) if self.picked else {}

    @property
    def leading(self) -> Partition | None:
        """The one to show first."""
        return self.picked if self.problem.leads_with_pick else self.foremost

    def numbered(self, limit: int = 0) -> list[tuple[int, Partition]]:
        """Up to `limit` partitions, and then as many that are not proved, each with its number from 1.

        A pick that leads is among them whatever the limit.
        """
        unproved = enumerate(self.unproved[: limit or None], self.partition_count + 1)
        proved = dict(enumerate(self.partitions[: limit or None], 1))
        if self.problem.leads_with_pick and self.picked and self.picked.proved and self.pick:
            proved[self.pick] = self.picked
        return [*proved.items(), *unproved]

    @cached_property
    def shares(self) -> dict[str, float]:
        """The share of the region in which each user is in rank 1, counting settled cells only."""
        return named_shares(self.graph, self.user_shares)

    @cached_property
    def estimated_shares(self) -> dict[str, float] | None:
        """Shares over the whole region, estimated by sampling when a budget ended the search."""
        return None if self.user_estimates is None else named_shares(self.graph, self.user_estimates)

    def at(self, weights: Point, *, seconds: float | None = DEFAULT_SECONDS) -> list[Community]:
        """The communities at one exact weight vector in the region, rank 1 first.

        One attribute may be left out: it gets what remains of 1. This searches at the weights, so it is right
        on borders and in unsettled parts too. After `seconds`, a group is the best found, and is not
        `proved`; a truss or clique is an error.
        """
        vector, budget = self.weight_vector(weights), Budget(seconds)
        if not len(self.graph) or (self.reason and self.complete):
            return []
        return self.problem.chain_at(vector, islice(self.partitions, MOST_LOOKED_UP), budget)

    def weight_vector(self, weights: Point) -> np.ndarray:
        """Check weights as `at` does, and return them in the order of the attributes."""
        names = self.question.attributes
        if isinstance(weights, list | tuple | np.ndarray) and len(weights) == len(names):
            weights = dict(zip(names, weights))
        if not isinstance(weights, Mapping) or not weights.keys() <= set(names):
            raise InputError(f"Cannot use the weights {weights!r}. Give one number for each of {names}.")
        given = {n: check_amount(f"The weight of {n!r}", w) for n, w in weights.items() if w is not None}
        if len(given) < len(names) - 1:
            missing = [name for name in names if name not in given]
            raise InputError(f"There is no weight for {missing}. Give a number for all but at most one.")
        vector = np.array([given.get(name, max(1 - sum(given.values()), 0.0)) for name in names])
        if abs(vector.sum() - 1) > 1000 * TOLERANCE:
            raise InputError(
                f"The weights sum to {vector.sum():g}. Make it 1, or leave one out to get the rest."
            )
        if limit := self.problem.region.broken_limit(vector):
            raise InputError(f"These weights break the search's limit {limit}. Keep to it, or search again.")
        typed = vector.round(12)  # 1 - 0.9 - 0.09 is not quite 0.01, and a tie may depend on it
        return np.where(np.abs(typed - vector) <= np.minimum(4e-16, 1e-12 * vector), typed, vector)

    def to_dict(self, limit: int = 0) -> dict[str, Any]:
        """The answer as JSON values, with the `limit` largest partitions, or all of them for 0."""
        numbers = range(len(self.partitions))[: check_count("limit", limit, least=0) or None]
        listed = [self.partitions[number].to_dict() for number in numbers]
        unproved = [partition.to_dict() for partition in self.unproved[: limit or None]]
        picked = [self.picked.to_dict()] if self.picked else []
        pick = {"pick": self.pick, "picked": next(iter(picked), None), "reserves": self.reserves}
        return self.question.to_dict() | {
            "core": {"users": len(self.graph), "friendships": len(self.graph.edges)},
            "reason": self.reason,
            "remedies": self.remedies,
            "complete": self.complete,
            "coverage": self.coverage,
            "partition_count": self.partition_count,
            "shares": dict(self.shares),
            "estimated_shares": None if self.estimated_shares is None else dict(self.estimated_shares),
            "share_error": self.share_error,
            "partitions": listed,
            **({"unproved": unproved} if "proved" in self.problem.detail_names else {}),
            "names": self.names_of(self._mentioned(listed + unproved + picked)),
            **({"as_of": self.as_of} if self.as_of else {}),
            "warnings": self.warnings,
            "seconds": {"distance": 0.0, "core": 0.0, "search": 0.0} | self.seconds,
            **(pick if self.problem.lists_members else {}),
        }

    def names_of(self, users: Iterable[str]) -> dict[str, str]:
        """The names of those of these users who have one."""
        return {user: self.names[user] for user in users if user in self.names} if self.names else {}

    def _mentioned(self, partitions: list[dict[str, Any]]) -> Iterator[str]:
        yield from (
            *self.question.named_users,
            *self.shares,
            *filter(None, self.reserves.values()),
            *(self.estimated_shares or ()),
        )
        for partition in partitions:
            yield from partition["communities"][-1]

    def _repr_html_(self) -> str:
        from mac_neo.engine.answer.notebook import as_html

        return as_html(self)

    def __repr__(self) -> str:
        found = self.reason or f"{self.partition_count:,} partitions, coverage {self.coverage:.4g}"
        return f"<Answer: {found}>"


def leading_members(answer: Answer) -> dict[str, str | None]:
    """The pick, or else rank 1 of the largest partition, each with the role that they fill, if any."""
    partition = answer.picked or answer.foremost
    if partition is None:
        return {}
    return dict.fromkeys(partition.communities[0]) | dict(zip(partition.roles, answer.question.role))


def report_at(answer: Answer, weights: Point) -> dict[str, Any]:
    """`answer.at(weights)` as JSON values, with the weights in full."""
    chain = answer.at(weights)
    members = chain[0].positions if chain else np.empty(0, int)
    team = {"roles": answer.problem.roles, "measures": answer.problem.measures} if chain else {}
    proof = {"proved": all(group.proved for group in chain)}
    return {
        "weights": Region.weights(answer.weight_vector(weights)).tolist(),
        "communities": [list(community) for community in chain],
        "names": answer.names_of(chain[-1] if chain else ()),
        **(proof if "proved" in answer.problem.detail_names else {}),
        **{name: of(members) for name, of in team.items() if name in answer.problem.detail_names},
    }
