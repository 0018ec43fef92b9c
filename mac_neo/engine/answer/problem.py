"""A question with its core and its region, and all that differs between the kinds of search."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Protocol

import numpy as np

from mac_neo.engine.answer.community import Community
from mac_neo.engine.answer.remedy import Relaxation
from mac_neo.engine.answer.settled import Settled
from mac_neo.engine.budget import Budget
from mac_neo.engine.cohesion.core import peel_graph
from mac_neo.engine.cohesion.dense import dense_ranks
from mac_neo.engine.cohesion.peel import PeelGraph, new_trace, peel_at
from mac_neo.engine.graph import Graph, positions
from mac_neo.engine.question import Question
from mac_neo.engine.weights.comparable import comparable_values
from mac_neo.engine.weights.region import Region
from mac_neo.engine.weights.ties import levels_at
from mac_neo.kernels import kernel
from mac_neo.progress import Progress

if TYPE_CHECKING:
    from mac_neo.engine.answer.partitions import Partition

# It yields every few milliseconds, asks budget.spent() while it has work left, and may return the partitions
# that it could not prove best.
Settling = Generator[Settled, None, Any]


class Runner(Protocol):
    """Another way to run a search than on this process's threads."""

    def __call__(self, advance: Any, first: Any, budget: Budget, halt: np.ndarray | None = None) -> Settling:
        """Share out tasks, as `run_tasks` does."""

    def jobs(self, budget: Budget) -> AbstractContextManager[Any]:
        """As `ThreadJobs`."""


class Challenge(NamedTuple):
    """One way to overturn an answer on a tie: by a rival whose members all score as much as the key."""

    key: int
    exempt: np.ndarray  # the users who may score less
    needed: np.ndarray  # those of the others whom the rival must hold
    rival_among: Callable[[np.ndarray], np.ndarray]  # of the marked users: its members, or nobody


@dataclass
class Problem(ABC):
    """Each kind of search in `engine/kinds/` is a subclass."""

    noun: ClassVar[str]
    nouns: ClassVar[str]
    costly_option: ClassVar[str]  # lowering it makes a search quicker
    detail_names: ClassVar[tuple[str, ...]] = ()  # what its partitions have beside the usual
    # Whether each cell lists its few members, who are shown one by one. Or else a peel gives them back.
    lists_members: ClassVar[bool] = False
    glance_seconds: ClassVar[float | None] = None  # for `chain_at` in passing, if it can be cut short
    ties_exclude: ClassVar[bool] = False  # whether a tie can cost a member their place
    tie_loss: ClassVar[str] = "ids alone"
    tie_rule: ClassVar[str] = "the id that sorts first wins"
    objective_words: ClassVar[str] = "weakest member's score"
    leads_with_pick: ClassVar[bool] = False  # or else with the largest partition

    question: Question
    graph: Graph  # the maximal community
    values: np.ndarray  # (users, d), scaled and inverted
    region: Region

    @cached_property
    def comparable(self) -> np.ndarray:
        return comparable_values(self.graph, self.question, self.region)

    @cached_property
    def peel_graph(self) -> PeelGraph:
        query = positions(self.graph, self.question.query)
        return peel_graph(self.graph, query, self.question.least_friends, self.comparable)

    def levels_at(self, weights: np.ndarray) -> np.ndarray:
        """Numbers that are in the order of the users' scores, and equal for those who tie."""
        return levels_at(self.comparable, np.ascontiguousarray(weights))

    def ranks_at(self, weights: np.ndarray, budget: Budget | None = None) -> np.ndarray:
        """The rank from 0 at which each user joins the chain; negative for the others."""
        if self.question.cohesion != "core":
            return dense_ranks(self.graph, self.question, self.levels_at(weights), budget)
        return _ranks(self.peel_graph, np.ascontiguousarray(weights), self.question.top)

    @classmethod
    def lacking(cls, graph: Graph, question: Question) -> dict[str, np.ndarray]:
        """For each number that it needs of every member, beside the attributes, marks who has none."""
        return {}

    @classmethod
    def relaxations(cls, question: Question) -> list[Relaxation]:
        """The changes to its own options that might give an answer."""
        return []

    @classmethod
    def why_none(cls, question: Question, core_size: int, query_users: str) -> str:
        """Why a core holds no answer."""
        return f"No {cls.noun} holds {query_users}."

    @classmethod
    @abstractmethod
    def size_of_any(cls, graph: Graph, core: np.ndarray, question: Question, patience: int) -> int:
        """The size of some answer in the core that is marked; 0 if so many operations find none."""

    @abstractmethod
    def find_any(self, budget: Budget, progress: Progress) -> bool:
        """The first step of a search: whether there is an answer. If time runs out, the budget says so."""

    @abstractmethod
    def settle(self, budget: Budget, run: Runner | None = None) -> Settling:
        """Cut the region into cells, on threads or by another way to `run` tasks."""

    @abstractmethod
    def chain_at(
        self, weights: np.ndarray, settled: Iterable["Partition"], budget: Budget
    ) -> list[Community]:
        """The answer at exact weights, rank 1 first."""

    @abstractmethod
    def value(self, members: np.ndarray, weights: np.ndarray) -> tuple[float, ...]:
        """The objective, and then what breaks its ties. Greater is better."""

    @abstractmethod
    def more_room(self) -> str:
        """What might take in somebody whom no weights do."""

    @abstractmethod
    def challenges(self, user: int, members: np.ndarray) -> Iterator[Challenge]:
        """All the ways in which a tie could take a user into a cell's answer, or a member out of it.

        `members` is weakest first. A search for a rival raises `OutOfTime` if it gives up.
        """

    def tied_corners(self, user: int, members: np.ndarray, corners: np.ndarray) -> Iterator[np.ndarray]:
        """Those of a cell at which a tie that is no `Challenge` could change a user's luck."""
        return iter(())

    def conflict(self, budget: Budget, progress: Progress, user: int | None = None) -> list[str] | None:
        """For a search with no answer, the rules and roles that cannot hold together, none of them needless.

        With a user, those that keep them out of every answer; None if some answer may hold them.
        """
        return None

    def regrets(self, groups: np.ndarray, corners: np.ndarray, owners: np.ndarray) -> np.ndarray:
        """The most by which each listed group falls short of the best, which `owners` has at each corner."""
        raise NotImplementedError

    def reserves(self, partition: "Partition") -> dict[str, str | None]:
        """For each member but the query users, the best one person to take their place."""
        return {}

    def moves(self, partition: "Partition", member: str, reserve: str) -> list[tuple[str, str | None]]:
        """If others must change roles for a member's reserve: the reserve's role, and then each new one."""
        return []

    def roles(self, members: np.ndarray) -> list[str]:
        """Who fills each of the question's roles."""
        return []

    def measures(self, members: np.ndarray) -> dict[str, Any]:
        """What the question's rules measure, by the measure's text."""
        return {}

    def ids_decide(self, user: int, members: np.ndarray, weights: np.ndarray) -> bool:
        """Whether ids in another order are known to take a user into this answer, or a member out of it."""
        return False

    def lost_on_ids(self, partition: "Partition") -> list[str]:
        """Users who would be in it but for their ids. It is worked out when asked, and never by a search."""
        return []

    def warnings(self, shares: np.ndarray) -> list[str]:
        """About a complete answer, in which each user has such a share."""
        return []

    def can_sample(self, settled_cells: int) -> bool:
        """Whether peels at random weights can estimate the shares of an unfinished search."""
        return False

    def details(self, partition: "Partition") -> dict[str, Any]:
        """By `detail_names`. Tables, JSON, exports and the page show whatever is here."""
        return {name: getattr(partition, name) for name in self.detail_names}

    def line_up(self, partition: "Partition") -> dict[int, str]:
        """The positions in rank 1, strongest first after the query users, with a note on each."""
        ids, query = self.graph.ids, self.question.query
        levels, members = self.levels_at(np.array(partition.weights)), partition.communities[0].positions
        order = sorted(members.tolist(), key=lambda at: (ids[at] not in query, -levels[at], ids[at]))
        return {member: "query user" if ids[member] in query else "" for member in order}


@kernel
def _ranks(graph: PeelGraph, weights: np.ndarray, top: int) -> np.ndarray:
    trace = new_trace(len(graph.slack))
    peel_at(graph, weights, np.empty(len(graph.slack)), top, trace)
    return trace.ranks.copy()
