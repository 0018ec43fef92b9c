"""The changes that might give any kind of question an answer."""

import math
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta

import numpy as np

from mac_neo.engine.answer.remedy import Attempt, Change, Relaxation, changed, first_that_works, most_kept
from mac_neo.engine.graph import columns_of, position_of
from mac_neo.engine.kinds import kind_of
from mac_neo.engine.language.evaluate import Column
from mac_neo.engine.language.plain import as_name, plain_test
from mac_neo.engine.language.tree import derived_in, names_in
from mac_neo.engine.question import OPTIONS
from mac_neo.engine.question.units import rounded_up, short
from mac_neo.engine.question.wording import friends, joined
from mac_neo.engine.remedies.trials import Trials
from mac_neo.engine.weights.region import region_of
from mac_neo.errors import InputError

MOST_KEPT_ALONE = 4  # query users who are each tried without the others
LAST_DAY = (date.max - date(1970, 1, 1)).days


def relaxations(trials: Trials) -> list[Relaxation]:
    """In the order in which they are tightened: people come before friendships, and those before distance."""
    question, around = trials.question, trials.around
    found: list[Relaxation] = []
    # The values at hand hold for these askers alone, so they prove nothing about fewer.
    askers_matter = not question.around and (around.follows_askers or around.meaning.admits_by_askers)
    if len(question.query) > 1 and not askers_matter:
        found += [FewerQueryUsers(trials, user) for user in question.query[:MOST_KEPT_ALONE]]
    found += _sieves(trials)
    if question.least_friends > 1:
        found.append(FewerFriends(trials))
    if question.t is not None:
        found += [Farther(trials)] if around.limit > question.t else []
        found += [] if around.meaning.needs_distance else [Anywhere(trials)]
    return found + kind_of(question).relaxations(question)


def _sieves(trials: Trials) -> list[Relaxation]:
    """Those that let people back in whom the question leaves out."""
    question, found = trials.question, list[Relaxation]()
    if question.only:
        found.append(FewerTests(trials))
    if question.exclude:
        found.append(FewerExclusions(trials))
    has_gaps = any(np.isnan(trials.graph.attributes[name]).any() for name in question.attributes)
    if has_gaps and len(question.attributes) > 1:
        found.append(FewerAttributes(trials))
    return found


class _WithTrials(Relaxation):
    def __init__(self, trials: Trials) -> None:
        super().__init__(trials.question)
        self.trials = trials

    def _names(self, users: Sequence[str], staying: Sequence[str] | None) -> str:
        return joined([self.trials.around.called(user) for user in users if user not in (staying or ())])


class FewerQueryUsers(_WithTrials):
    option, is_drastic = "query", True

    def __init__(self, trials: Trials, staying: str) -> None:
        super().__init__(trials)
        self.staying = staying

    def loosest(self) -> Change:
        return self._with([])

    def tightest(self, attempt: Attempt) -> Change:
        return self._with(most_kept(self.question.query, lambda users: attempt(self._with(users))))

    def cost(self, change: Change) -> float:
        return 1.0 + len(self.question.query) - len(change["query"])

    def words(self, change: Change) -> str:
        return f"do not insist on {self._names(self.question.query, change['query'])}"

    def _with(self, users: list[str]) -> Change:
        return {"query": [user for user in self.question.query if user == self.staying or user in users]}


class FewerTests(_WithTrials):
    option = "only"

    def loosest(self) -> Change:
        return {"only": None}

    def tightest(self, attempt: Attempt) -> Change:
        kept = most_kept(self.question.only, lambda tests: attempt({"only": tests}))
        dropped = [test for test in self.question.only if test not in kept]
        looser = self._looser_bounds(dropped[0]) if len(dropped) == 1 else []
        bound = first_that_works(looser, lambda test: attempt({"only": [*kept, test]}))
        return {"only": [*kept, bound] if bound else kept or None}

    def cost(self, change: Change) -> float:
        return 0.0  # where this helps, it is the cause

    def words(self, change: Change) -> str:
        before, after = self.question.only, change["only"] or ()
        dropped = [repr(test) for test in before if test not in after]
        if new := [test for test in after if test not in before]:
            return f"loosen the filter to {new[0]!r}"
        return f"drop the filter{'s' if len(dropped) > 1 else ''} {joined(dropped)}"

    def _looser_bounds(self, text: str) -> list[str]:
        """For a test such as `age >= 65`, the same with each value that lets more in, nearest first."""
        plain, columns = plain_test(text), columns_of(self.trials.graph)
        if not plain or plain.name not in columns or plain.operator in ("=", "!="):
            return []
        if isinstance(plain.value, datetime):
            return []
        numbers = Column.of(columns[plain.name]).numbers[~self.trials.passing(text)]
        values = np.unique(numbers[np.isfinite(numbers)])[:: -1 if ">" in plain.operator else 1].tolist()
        if isinstance(plain.value, date):
            days = (math.floor(value) for value in values if 0 <= value < LAST_DAY)
            bounds = [str(date(1970, 1, 1) + timedelta(day)) for day in dict.fromkeys(days)]
        else:
            bounds = [repr(value).removesuffix(".0") for value in values]
        is_name = plain.name in names_in(test := self.trials.around.meaning.tests[text]) and not derived_in(
            test
        )
        return [
            f"{as_name(plain.name) if is_name else plain.name} {plain.operator[0]}= {bound}"
            for bound in bounds
        ]


class FewerExclusions(_WithTrials):
    option = "exclude"

    def loosest(self) -> Change:
        return {"exclude": None}

    def tightest(self, attempt: Attempt) -> Change:
        return {
            "exclude": most_kept(self.question.exclude, lambda users: attempt({"exclude": users})) or None
        }

    def cost(self, change: Change) -> float:
        return 0.0

    def words(self, change: Change) -> str:
        return f"stop excluding {self._names(self.question.exclude, change['exclude'])}"


class FewerAttributes(_WithTrials):
    """Those who lack a weighted attribute are left out."""

    option = "weights"

    def loosest(self) -> Change:
        return self._with([])

    def tightest(self, attempt: Attempt) -> Change:
        return self._with(most_kept(self.question.attributes, lambda names: attempt(self._with(names))))

    def cost(self, change: Change) -> float:
        return 0.0

    def words(self, change: Change) -> str:
        dropped = joined([repr(name) for name in self.question.attributes if name not in change["weights"]])
        return f"stop weighing {dropped}" + (
            ", and drop the constraints on that" if "where" in change else ""
        )

    def _with(self, names: list[str]) -> Change:
        question, values = self.question, self.trials.graph.attributes
        member = [position_of(self.trials.graph)[self.trials.member]] if self.trials.member else []
        gaps = {name: np.isnan(values[name]) for name in question.attributes}
        fullest = min(gaps, key=lambda name: (gaps[name][member].sum(), gaps[name].sum()))
        ranges = {name: list(ends) for name, ends in question.ranges.items() if name in (fullest, *names)}
        if math.fsum(high for _, high in ranges.values()) < 1:
            ranges = {name: [low, 1.0] for name, (low, _) in ranges.items()}
        change: Change = {"weights": ranges}
        if not set(question.invert) <= set(ranges):
            change["invert"] = [name for name in question.invert if name in ranges] or None
        kept: list[str] = []
        for text in question.where:
            with suppress(InputError):  # it names a weight that is gone, or cannot be met without one
                region_of(changed(question, change | {"where": [*kept, text]}))
                kept.append(text)
        return change | {"where": kept or None} if len(kept) < len(question.where) else change


class FewerFriends(_WithTrials):
    option, clause = "k", "terms"

    def loosest(self) -> Change:
        return {"k": self.question.k - self.question.least_friends + 1}

    def tightest(self, attempt: Attempt) -> Change:
        least = self.loosest()["k"]
        most = min(
            self.question.k - 1,
            least + max(map(self.trials.friends, self.question.query), default=self.question.k),
        )
        return {"k": first_that_works(range(most, least, -1), lambda k: attempt({"k": k})) or least}

    def cost(self, change: Change) -> float:
        return 2 * math.log2(self.question.k / change["k"])

    def words(self, change: Change) -> str:
        if self.question.cohesion != "core":
            return f"with k = {change['k']}"
        return f"with {friends(change['k'])} each"


class Farther(_WithTrials):
    option, clause = "t", "terms"

    def loosest(self) -> Change:
        return {"t": rounded_up(self.trials.around.limit)}

    def tightest(self, attempt: Attempt) -> Change:
        """The least t is somebody's distance to a query user or meeting place."""
        distances = np.unique(self.trials.distances(self.question))
        steps = distances[(distances > self.question.t) & (distances <= self.trials.around.limit)]
        least = first_that_works(steps.tolist(), lambda t: attempt({"t": rounded_up(t)}))
        return self.loosest() if least is None else {"t": rounded_up(least)}

    def cost(self, change: Change) -> float:
        return math.log2(change["t"] / self.question.t) if self.question.t else 1.0

    def words(self, change: Change) -> str:
        unit = self.question.unit
        return f"within {short(change['t'], unit)}" if unit else f"within t = {short(change['t'], None)}"


class Anywhere(_WithTrials):
    option, clause, is_drastic = "t", "terms", True

    def loosest(self) -> Change:
        return dict.fromkeys(
            name for name in ("t", "near", "near_junction") if OPTIONS[name].used_in(self.question)
        )

    def words(self, change: Change) -> str:
        return "at any distance"
