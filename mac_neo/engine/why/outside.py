"""The verdict on a user who is not in the core: the first thing that keeps them out."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.answer.remedy import Change, changed, first_that_works
from mac_neo.engine.graph import position_of
from mac_neo.engine.kinds import kind_of
from mac_neo.engine.question import named
from mac_neo.engine.question.units import rounded_down, rounded_up, short, typed
from mac_neo.engine.question.wording import make_them_a_query_user
from mac_neo.engine.remedies.causes import sources_of, too_far_apart, without_place
from mac_neo.engine.remedies.finding import remedies
from mac_neo.engine.remedies.trials import Trials
from mac_neo.engine.why.verdicts import Verdict, never_a_member, verdict


class Obstacle(NamedTuple):
    kind: str
    fact: str
    way_round: str = ""  # what takes this one obstacle away
    option: str = ""  # the one that it changes
    distance: float | None = None

    def is_all_of(self, change: Change) -> bool:
        if self.distance is not None:
            return change == {"t": rounded_up(self.distance)}
        return list(change) == [self.option]


def why_outside(trials: Trials, user: str) -> Verdict:
    """`change` is the nearest under which the question has an answer, and the user is in its core."""
    if user in trials.question.around:
        return never_a_member(user)
    checks = [_unfit, _out_of_range]
    if trials.around.meaning.needs_distance:  # of which nothing is known beyond t
        checks.reverse()
    obstacle = checks[0](trials, user) or checks[1](trials, user) or _too_few_friends(trials, user)
    remedy = next(iter(remedies(trials)), None)
    if remedy and not obstacle.is_all_of(remedy["change"]):
        text = remedy["text"]
        message = f"{obstacle.fact}. To have them considered, {text[0].lower()}{text[1:]}"
    else:
        message = f"{obstacle.fact}: {obstacle.way_round}." if obstacle.way_round else f"{obstacle.fact}."
    change = remedy["change"] if remedy else None
    return verdict(user, obstacle.kind, message, distance=obstacle.distance, change=change)


def _unfit(trials: Trials, user: str) -> Obstacle | None:
    question, place = trials.question, position_of(trials.graph)[user]
    if user in question.exclude:
        return Obstacle(
            "filtered", "Excluded by the question", f"take them out of {named('exclude')}", "exclude"
        )
    for test in () if user in question.query else question.only:
        if not trials.passing(test)[place]:
            return Obstacle(
                "filtered", f"Fails the test {test!r}", f"loosen it, or {make_them_a_query_user()}", "only"
            )
    for name in question.attributes:
        if np.isnan(trials.graph.attributes[name][place]):
            way_round = "give them one, or do not weigh it"
            return Obstacle("missing_attribute", f"Has no number for {name!r}", way_round, "weights")
    for name, lacking in kind_of(question).lacking(trials.graph, question).items():
        if lacking[place]:
            return Obstacle(
                "missing_attribute", f"Has no number for {name!r}, which a rule needs", "give them one"
            )
    return None


def _out_of_range(trials: Trials, user: str) -> Obstacle | None:
    question, around, place = trials.question, trials.around, position_of(trials.graph)[user]
    if question.t is None:
        return None
    t = named("t")
    if user in around.no_place:
        lack = around.no_place[user]
        if not lack.startswith("has no place"):  # they have one, which the fixed roads lack
            return Obstacle("no_place", lack[0].upper() + lack[1:].removesuffix("."))
        return Obstacle("no_place", "Has no place, so no distance", f"give them one, or leave out {t}", "t")
    is_in_range = trials.in_range(question)[place]
    if cause := without_place(trials) or (is_in_range and too_far_apart(trials)):
        return Obstacle("outside_core", f"Nobody is in the core. {cause.removesuffix('.')}")
    if is_in_range:
        return None
    distances = trials.distances(question)[:, place]
    source, distance = sources_of(trials)[distances.argmax()], float(distances.max())
    if distance < np.inf:
        way_round = f"raise {t} to {typed(rounded_up(distance), question.unit)}"
        return Obstacle("too_far", f"Too far from {source}", way_round, "t", distance)
    if around.is_exhaustive:
        return Obstacle("too_far", f"No road leads to {source}", f"check their place, or leave out {t}", "t")
    farthest = short(max(rounded_down(around.limit), question.t), question.unit)
    return Obstacle(
        "too_far", f"Over {farthest} from {source}", f"raise {t} beyond that, or leave it out", "t"
    )


def _too_few_friends(trials: Trials, user: str) -> Obstacle:
    question, place = trials.question, position_of(trials.graph)[user]
    friends = trials.friends(user, trials.admitted(question) & trials.in_range(question))
    least = question.k - question.least_friends + 1
    lower = range(min(question.k, friends + least) - 1, least - 1, -1)
    largest = first_that_works(lower, lambda k: trials.core(changed(question, {"k": k}))[place])
    has = f"Has {friends} friend" if friends == 1 else f"Has {friends} friends"
    if question.t is not None:
        has += " in range"
    if trials.friends(user, trials.in_range(question)) > friends:
        has += " whom the question admits"
    if friends < question.least_friends:
        cause = f"too few for k = {question.k}"
    else:
        cause = f"but no core at k = {question.k} holds them" + (
            " with the query users" if question.query else ""
        )
    if trials.around.is_whole:
        way_round = f"the largest k that takes them in is {largest}" if largest else "no k takes them in"
    else:
        way_round = f"k = {largest} takes them in" if largest else "try a lower k" if lower else ""
    return Obstacle("outside_core", f"{has}, {cause}", way_round, "k")
