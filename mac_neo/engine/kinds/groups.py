"""Groups of a given size, ranked by their weakest members."""

from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from typing import ClassVar

import numpy as np

from mac_neo.engine.answer.community import Community, group_of
from mac_neo.engine.answer.partitions import Partition
from mac_neo.engine.answer.problem import Challenge, Problem, Runner, Settling
from mac_neo.engine.answer.remedy import Relaxation
from mac_neo.engine.budget import Budget
from mac_neo.engine.cancelling import OutOfTime, Watch
from mac_neo.engine.graph import Graph, adjacency_among, id_order, positions
from mac_neo.engine.groups.branching import ENDLESS, NONE, UNKNOWN
from mac_neo.engine.groups.carve import advance
from mac_neo.engine.groups.keys import MEMBERS, SIZE, any_group, best_at, members_of, new_draft
from mac_neo.engine.groups.ranking import Contest, contest_among
from mac_neo.engine.groups.search import BRIEF, settle_region
from mac_neo.engine.kinds.sizes import NoSize, OtherSize
from mac_neo.engine.question import LARGEST_GROUP, Question, named
from mac_neo.engine.question.wording import friends
from mac_neo.engine.running.threads import Advance, run_tasks
from mac_neo.engine.teams.conditions import first_stand_in
from mac_neo.engine.teams.rulebook import Rulebook, rulebook_of
from mac_neo.errors import MacNeoError
from mac_neo.progress import Progress

GRACE_SECONDS = 0.2  # the hunt for a first group may overrun the budget by this
WELL_INSIDE = 1e-9
AT_ONCE = 1 << 20  # pairs of a user and a corner


class Groups(Problem):
    noun, nouns = "group", "groups"
    costly_option = "size"
    detail_names: ClassVar[tuple[str, ...]] = ("proved",)
    lists_members = True
    glance_seconds = 1.0
    ties_exclude = True

    any_draft: np.ndarray  # the group that `find_any` found

    @classmethod
    def relaxations(cls, question: Question) -> list[Relaxation]:
        return [OtherSize(question), NoSize(question)]

    @classmethod
    def why_none(cls, question: Question, core_size: int, query_users: str) -> str:
        assert question.size
        least, most = question.size
        sizes = f"{most}" if least == most else f"up to {most}" if least == 1 else f"{least} to {most}"
        each = friends(question.k)
        if not query_users:
            return f"There is no connected group of {sizes} in which everybody has {each}."
        if core_size < least:
            return f"Only {core_size} people can be with {query_users} with {each} each, too few for {sizes}."
        return f"No group of {sizes} in which everybody has {each} holds {query_users}."

    @classmethod
    def size_of_any(cls, graph: Graph, core: np.ndarray, question: Question, patience: int) -> int:
        assert question.size
        least, most = question.size
        if np.count_nonzero(core) < least or most < max(question.k + 1, len(question.query)):
            return 0
        offsets, inside = adjacency_among(graph, core)
        contest = contest_among(graph, np.zeros((1, len(graph))), question, np.zeros(1, np.bool_))
        draft = new_draft(positions(graph, question.query), most)
        return max(any_group(contest._replace(offsets=offsets, friends=inside), draft, patience), 0)

    def find_any(self, budget: Budget, progress: Progress) -> bool:
        if not len(self.graph):
            return False
        watch, self.any_draft = Watch(budget, GRACE_SECONDS), self.first_draft()
        hunt = partial(self.complete, self.contest(watch.halt), self.any_draft, ENDLESS)
        size = watch.run(hunt, meanwhile=lambda: progress("Searching", 0))
        if size == UNKNOWN:
            budget.ended_by = "time"
        return size > 0

    def settle(self, budget: Budget, run: Runner | None = None) -> Settling:
        return settle_region(self, self.any_draft, budget, run or run_tasks)

    def value(self, members: np.ndarray, weights: np.ndarray) -> tuple[float, ...]:
        """The scores outside the query users, weakest first. To run out of members is best."""
        others = np.setdiff1d(members, positions(self.graph, self.question.query))
        return *np.sort(self.values[others] @ weights).tolist(), np.inf

    def line_up(self, partition: Partition) -> dict[int, str]:
        notes = super().line_up(partition)
        last = next(reversed(notes))
        return notes | {last: notes[last] or "weakest"}

    def more_room(self) -> str:
        """With a range of sizes, nobody is in who is not needed, so only its lower end adds seats."""
        assert self.question.size
        least, most = self.question.size
        if least < most:
            return f"raise the lower end of {named('size')}"
        return f"raise {named('size')}" if most < LARGEST_GROUP else "exclude somebody"

    def challenges(self, user: int, members: np.ndarray) -> Iterator[Challenge]:
        """A better group does without some member, keeps those who are weaker, and adds nobody weaker."""
        query = positions(self.graph, self.question.query)
        others = members[~np.isin(members, query)]
        needed = members[:0] if user in members else np.array([user])
        for place, key in enumerate(others.tolist()):
            kept = np.concatenate([query, others[:place]])
            barred = [key] if len(needed) else [key, user]
            yield Challenge(key, kept, needed, partial(self._group_among, np.append(kept, needed), barred))
            if key == user:
                return

    def _group_among(self, forced: np.ndarray, barred: list[int], allowed: np.ndarray) -> np.ndarray:
        allowed = allowed.copy()
        allowed[barred] = False
        offsets, inside = adjacency_among(self.graph, allowed)
        contest = self.contest(np.zeros(1, np.bool_))._replace(offsets=offsets, friends=inside)
        draft = new_draft(forced, contest.most)
        size = any_group(contest, draft, BRIEF)
        if size == UNKNOWN:
            raise OutOfTime
        return members_of(draft) if size > 0 else forced[:0]

    def ids_decide(self, user: int, members: np.ndarray, weights: np.ndarray) -> bool:
        """It changes the user's luck alone, and then that of all the members too: some come only in pairs."""
        is_in = user in members
        if not self._tied_outsiders(members, weights).any():
            return False
        for unlucky in (members[:0], members):
            handicaps = np.zeros(len(self.graph))
            handicaps[unlucky], handicaps[user] = 1, 2 if is_in else -1
            rival, proved = self._with_handicaps(members, weights, handicaps)
            if proved and (user in rival) != is_in:
                return True
        return False

    def lost_on_ids(self, partition: Partition) -> list[str]:
        """If any order of ids gives another group, so does one in which the members lose all their ties."""
        members, weights = partition.communities[0].positions, np.array(partition.weights)
        tied, handicaps = self._tied_outsiders(members, weights), np.zeros(len(self.graph))
        if not partition.proved or not tied.any():
            return []
        handicaps[members] = 1
        rival = self._with_handicaps(members, weights, handicaps)[0]
        return [self.graph.ids[user] for user in sorted(rival.tolist()) if tied[user]]

    def _tied_outsiders(self, members: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """Marks those who tie with a member. A query user's score decides nothing."""
        levels = self.levels_at(weights)
        tied = np.isin(levels, levels[np.setdiff1d(members, positions(self.graph, self.question.query))])
        tied[members] = False
        return tied

    def _with_handicaps(
        self, members: np.ndarray, weights: np.ndarray, handicaps: np.ndarray
    ) -> tuple[np.ndarray, bool]:
        """What a brief search makes of a group if the least handicap wins a tie, and whether that is best."""
        order = np.lexsort([id_order(self.graph), handicaps]).argsort().astype(np.int32)
        contest, draft = self.contest(np.zeros(1, np.bool_))._replace(id_order=order), self.first_draft()
        query = positions(self.graph, self.question.query)
        draft[SIZE] = len(members)
        draft[MEMBERS + len(query) : MEMBERS + len(members)] = np.setdiff1d(members, query)
        proved = self.best_at(contest, draft, np.array([weights]), BRIEF)
        return members_of(draft), proved

    def regrets(self, groups: np.ndarray, corners: np.ndarray, owners: np.ndarray) -> np.ndarray:
        """A group falls short by as much as its worst member does, so each user is looked at once."""
        counts = (groups >= 0) & ~np.isin(groups, positions(self.graph, self.question.query))
        if not counts.any(axis=1).all():  # the query users are a group by themselves
            return np.zeros(len(groups))
        users, places = np.unique(
            np.where(counts, groups, groups[np.arange(len(groups)), counts.argmax(axis=1), None]),
            return_inverse=True,
        )
        places, worst, step = (
            places.reshape(groups.shape),
            np.zeros(len(users)),
            max(AT_ONCE // len(users), 1),
        )
        for start in range(0, len(corners), step):
            scores = corners[start : start + step] @ self.values[users].T
            best = np.take_along_axis(scores, places[owners[start : start + step]], axis=1).min(axis=1)
            worst = np.maximum(worst, (best[:, None] - scores).max(axis=0))
        return worst[places].max(axis=1)

    def reserves(self, partition: Partition) -> dict[str, str | None]:
        members, ids = partition.communities[0].positions.astype(np.int32), self.graph.ids
        ranking = np.lexsort([id_order(self.graph), -self.levels_at(np.array(partition.weights))])
        others, conditions = ranking[~np.isin(ranking, members)], self.rulebook.conditions(self.question.k)
        found = {}
        for member in (each for each in self.line_up(partition) if ids[each] not in self.question.query):
            stand_in = first_stand_in(conditions, members, int(members.searchsorted(member)), others)
            found[ids[member]] = ids[stand_in] if stand_in >= 0 else None
        return found

    @cached_property
    def rulebook(self) -> Rulebook:
        return rulebook_of(self.graph, self.question)

    def complete(self, contest: Contest, draft: np.ndarray, patience: int) -> int:
        """Make the fixed members of a draft any group. Returns its size, or NONE or UNKNOWN."""
        return any_group(contest, draft, patience)

    def best_at(self, contest: Contest, draft: np.ndarray, points: np.ndarray, patience: int) -> bool:
        """Make a draft the best group at points[0], as far as patience allows. Returns whether it is best."""
        return best_at(contest, draft, points, patience)

    def advancing(self, halt: np.ndarray) -> Advance:
        return partial(advance, self.question, halt)

    def contest(self, halt: np.ndarray) -> Contest:
        return contest_among(self.graph, self.comparable, self.question, halt)

    def first_draft(self) -> np.ndarray:
        """The query users, who are no group yet."""
        assert self.question.size
        return new_draft(positions(self.graph, self.question.query), self.question.size[1])

    def chain_at(self, weights: np.ndarray, settled: Iterable[Partition], budget: Budget) -> list[Community]:
        """A hard search is not made twice: well inside a settled cell, its group is the answer."""
        fixed = 2 * len(self.region.equalities)
        for partition in settled:
            for cell in partition.cells:
                rows = cell.halfspaces[: len(cell.halfspaces) - fixed]
                if (rows @ weights > WELL_INSIDE * (np.abs(rows) @ weights)).all():
                    return partition.communities
        watch = Watch(budget)
        return watch.run(lambda: self._search_at(self.contest(watch.halt), np.array([weights])))

    def _has_first(self, contest: Contest, draft: np.ndarray) -> bool:
        size = self.complete(contest, draft, ENDLESS)
        if size == UNKNOWN:
            raise MacNeoError("Time ran out before any group was found, though there may be one. Allow more.")
        return size != NONE

    def _search_at(self, contest: Contest, points: np.ndarray) -> list[Community]:
        draft = self.first_draft()
        if not self._has_first(contest, draft):
            return []
        fallback = draft.copy()
        if self.best_at(contest, fallback, points, BRIEF):
            return [group_of(self.graph, members_of(fallback))]
        draft[SIZE:] = fallback[SIZE:]  # as a start, with only the query users fixed
        proved = self.best_at(contest, draft, points, ENDLESS)
        return [group_of(self.graph, members_of(draft if proved else fallback), proved=proved)]
