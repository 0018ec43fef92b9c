"""Tries changes to a question in memory, among the people around its query users."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from mac_neo.engine.answer.remedy import Change, changed
from mac_neo.engine.budget import Budget
from mac_neo.engine.cancelling import OutOfTime
from mac_neo.engine.cohesion.core import Core, core_members, peel_graph
from mac_neo.engine.cohesion.dense import narrow
from mac_neo.engine.filters import GraphCatalogue
from mac_neo.engine.graph import Graph, adjacency, columns_of, position_of, positions, subgraph
from mac_neo.engine.kinds import kind_of
from mac_neo.engine.language.evaluate import passes
from mac_neo.engine.language.meaning import meaning_of
from mac_neo.engine.meaning import Meaning
from mac_neo.engine.question import Question
from mac_neo.progress import Progress

PATIENCE = 2_000_000  # operations for one trial. Steps, unlike seconds, give the same advice each time
STEP = "Looking for remedies"


@dataclass
class Surroundings:
    """The query users, all their friends, and some or all of the people beyond, before any filter.

    An answer among some of a dataset's users is one among all of them. So a part serves to prove remedies.
    """

    graph: Graph
    meaning: Meaning
    # A row for each meeting place or query user, or one for the nearest of those whom the question is around.
    # Infinite past `limit`, and NaN with no place.
    distances: np.ndarray | None = None
    limit: float = 0.0
    is_exhaustive: bool = False  # whether an infinite distance means that no road leads there
    is_whole: bool = True  # whether it has everybody within the question's t whom friendships lead to
    was_cut_short: bool = False  # by the budget
    has_user_filter: bool = False  # the dataset's own, which no question can lift
    follows_askers: bool = False  # whether the dataset's fragments would give another graph for others
    rounding: float = 0.0  # the part of t by which a distance may pass it
    no_place: Mapping[str, str] = field(default_factory=dict)  # by user: why not, to follow their name
    names: Mapping[str, str] = field(default_factory=dict)

    def called(self, user: str) -> str:
        return self.names.get(user, repr(user))


class Trials:
    """With a `member`, an answer counts only if that user is among those whom it is chosen from."""

    def __init__(
        self,
        around: Surroundings,
        question: Question,
        budget: Budget,
        progress: Progress,
        member: str | None = None,
    ) -> None:
        self.around, self.graph, self.question, self.member = around, around.graph, question, member
        self._budget, self._progress = budget, progress
        self.is_late = False  # whether a trial was refused for lack of time
        self._passing: dict[str, np.ndarray] = {}
        self._sizes: dict[str, int] = {}

    def attempt(self, change: Change) -> int:
        """The size of some answer to the changed question; 0 if a brief search finds none."""
        key = repr(sorted(change.items()))
        if key not in self._sizes:
            question = changed(self.question, change)
            core = self.core(question)
            is_wanted = core[position_of(self.graph)[self.member]] if self.member else core.any()
            is_refused = any(
                np.isinf(self.graph.attributes[name][core]).any() for name in question.attributes
            )
            self._sizes[key] = self.size_in(core, question) if is_wanted and not is_refused else 0
        return self._sizes[key]

    def size_in(self, core: np.ndarray, question: Question) -> int:
        return kind_of(question).size_of_any(self.graph, core, question, PATIENCE)

    def core(self, question: Question) -> np.ndarray:
        """Mark the users among whom a question would be answered."""
        self._progress(STEP, 0)
        if self._budget.elapsed > self._budget.seconds:
            self.is_late = True
            raise OutOfTime
        graph = peel_graph(self.graph, positions(self.graph, question.query), question.least_friends)
        members = core_members(graph, self.admitted(question) & self.in_range(question))
        if question.cohesion != "core" and members.any():
            dense = narrow(Core(subgraph(self.graph, members)), question, self._budget).graph
            if self._budget.ended_by:
                raise OutOfTime
            members = np.zeros(len(self.graph), bool)
            members[positions(self.graph, dense.ids)] = True
        return members

    def admitted(self, question: Question) -> np.ndarray:
        """Mark those whom no filter, exclusion or missing attribute leaves out."""
        kept, position = np.ones(len(self.graph), bool), position_of(self.graph)
        for text in question.only:
            kept &= self.passing(text)
        kept[[position[user] for user in (*question.exclude, *question.around) if user in position]] = False
        kept[positions(self.graph, question.query)] = True
        for name in question.attributes:
            kept &= ~np.isnan(self.graph.attributes[name])
        for lacking in kind_of(question).lacking(self.graph, question).values():
            kept &= ~lacking
        return kept

    def passing(self, text: str) -> np.ndarray:
        if text not in self._passing:
            test = self.around.meaning.tests.get(text) or meaning_of(text, GraphCatalogue(self.graph))
            self._passing[text] = passes(test, columns_of(self.graph), len(self.graph))
        return self._passing[text]

    def in_range(self, question: Question) -> np.ndarray:
        if question.t is None:
            return np.ones(len(self.graph), bool)
        return self.distances(question).max(axis=0) <= question.t * (1 + self.around.rounding)

    def distances(self, question: Question) -> np.ndarray:
        """The rows of the distances that its t bounds."""
        assert self.around.distances is not None
        if question.near or question.near_junction or question.around:
            return self.around.distances
        return self.around.distances[[self.question.query.index(user) for user in question.query]]

    def friends(self, user: str, among: np.ndarray | None = None) -> int:
        """How many a user has, in all or among those marked."""
        (offsets, friends), place = adjacency(self.graph), position_of(self.graph)[user]
        theirs = friends[offsets[place] : offsets[place + 1]]
        return len(theirs) if among is None else int(among[theirs].sum())
