"""The verdict on a user who is not in the core: the first thing that keeps them out."""

import numpy as np

from mac_neo.engine.answer.remedy import changed
from mac_neo.engine.graph import position_of
from mac_neo.engine.question import named
from mac_neo.engine.question.units import rounded_up, short, typed
from mac_neo.engine.remedies.causes import sources_of, too_far_apart, without_place
from mac_neo.engine.remedies.finding import remedies
from mac_neo.engine.remedies.relaxations import first_that_works
from mac_neo.engine.remedies.trials import Trials
from mac_neo.engine.why.verdicts import Verdict, excluded, verdict

# By verdict, the options whose change its message advises.
_OPTIONS_NAMED = {
    "filtered": {"only", "exclude"},
    "missing_attribute": {"weights"},
    "no_place": {"t"},
    "outside_core": {"k"},
}


def why_outside(trials: Trials, user: str) -> Verdict:
    """`change` is the nearest under which the question has an answer, and the user is in its core."""
    found = _unfit(trials, user) or _out_of_range(trials, user) or _too_few_friends(trials, user)
    for remedy in remedies(trials)[:1]:
        found["change"] = remedy["change"]
        if not _is_said(found, remedy["change"]):
            found["message"] += f" To have them considered: {remedy['text'][0].lower()}{remedy['text'][1:]}"
    return found


def _is_said(found: Verdict, change: dict[str, object]) -> bool:
    """Whether the verdict's own remedy is all that it takes."""
    if found["distance"] is not None:
        return change == {"t": rounded_up(found["distance"])}
    return len(change) == 1 and _OPTIONS_NAMED.get(found["verdict"], set()) >= change.keys()


def _unfit(trials: Trials, user: str) -> Verdict | None:
    question, place = trials.question, position_of(trials.graph)[user]
    if user in question.exclude:
        return excluded(user)
    for test in () if user in question.query else question.only:
        if not trials.passing(test)[place]:
            return verdict(
                user, "filtered", f"Fails the test {test!r}: loosen it, or make them a query user."
            )
    for name in question.attributes:
        if np.isnan(trials.graph.attributes[name][place]):
            message = f"Has no number for {name!r}: give them one, or do not weigh it."
            return verdict(user, "missing_attribute", message)
    return None


def _out_of_range(trials: Trials, user: str) -> Verdict | None:
    question, around, place = trials.question, trials.around, position_of(trials.graph)[user]
    if question.t is None:
        return None
    t = named("t")
    if user in around.no_place:
        return verdict(user, "no_place", f"Has no place, so no distance: give them one, or leave out {t}.")
    if lack := without_place(trials):
        return verdict(user, "outside_core", f"Nobody is in the core. {lack}")
    if trials.in_range(question)[place]:
        apart = too_far_apart(trials)
        return verdict(user, "outside_core", f"Nobody is in the core. {apart}") if apart else None
    distances = trials.distances(question)[:, place]
    source, distance = sources_of(trials)[distances.argmax()], float(distances.max())
    if distance < np.inf:
        message = f"Too far from {source}: raise {t} to {typed(rounded_up(distance), question.unit)}."
        return verdict(user, "too_far", message, distance=distance)
    if around.is_exhaustive:
        return verdict(user, "too_far", f"No road leads to {source}: check their place, or leave out {t}.")
    farthest = short(around.limit, question.unit, digits=2)
    return verdict(user, "too_far", f"Over {farthest} from {source}: raise {t} beyond that, or leave it out.")


def _too_few_friends(trials: Trials, user: str) -> Verdict:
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
        cause = f"but no core at k = {question.k} holds them with the query users"
    remedy = f"the largest k that takes them in is {largest}" if largest else "no k takes them in"
    return verdict(user, "outside_core", f"{has}, {cause}: {remedy}.")
