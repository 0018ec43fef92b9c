"""One sentence on why a question has no answer."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mac_neo.engine.answer.remedy import most_kept
from mac_neo.engine.cohesion.dense import NAMES
from mac_neo.engine.graph import positions
from mac_neo.engine.kinds import kind_of
from mac_neo.engine.question import Question
from mac_neo.engine.question.units import rounded_down, rounded_up, short
from mac_neo.engine.question.wording import any_of, friends, joined, meeting_places
from mac_neo.engine.remedies.trials import Trials

# How far a question gets.
TOO_FEW_FRIENDS, NO_CORE, NO_ANSWER, ANSWER = range(4)


def cause(trials: Trials, core_size: int) -> str:
    """The first that holds, from those that no other change would mend to those that many would.

    `core_size` is that of the whole dataset's core, of which the trials may know only a part.
    """
    return (
        without_place(trials)
        or _friendless(trials)
        or too_far_apart(trials)
        or _left_out(trials, core_size)
        or _friends_out_of_range(trials)
        or _lacking_for_rules(trials, core_size)
        or _too_loosely_knit(trials, core_size)
    )


def noun_of(question: Question) -> str:
    return kind_of(question).noun if question.ranges else "core"


def without_place(trials: Trials) -> str | None:
    lacks = trials.around.no_place
    if (around := trials.question.around) and all(user in lacks for user in around):
        return f"There is nothing to measure t to. {trials.around.called(around[0])} {lacks[around[0]]}"
    user = next((user for user in trials.question.query if user in lacks), None)
    return None if user is None else f"The query user {trials.around.called(user)} {lacks[user]}"


def too_far_apart(trials: Trials) -> str | None:
    question, around = trials.question, trials.around
    asked = positions(trials.graph, question.query)
    if trials.in_range(question)[asked].all():
        return None
    distances = trials.distances(question)[:, asked]
    source, user = np.unravel_index(distances.argmax(), distances.shape)
    distance, who = float(distances[source, user]), around.called(question.query[user])
    other = sources_of(trials)[source]
    if distance == np.inf and around.is_exhaustive:
        return f"No road leads from {who} to {other}."
    if distance < np.inf:
        far = short(rounded_up(distance), question.unit)
    elif question.t is not None and rounded_down(around.limit) > question.t:
        far = f"over {short(rounded_down(around.limit), question.unit)}"
    else:
        return f"It is over {_limit(question)} from {who} to {other}."
    return f"It is {far} from {who} to {other}, and the limit is {_limit(question)}."


def sources_of(trials: Trials) -> list[str]:
    """What each row of the distances leads to."""
    question, called = trials.question, trials.around.called
    if question.around:
        return [any_of(list(map(called, question.around)))]
    return meeting_places(question) or list(map(called, question.query))


def _friendless(trials: Trials) -> str | None:
    if not (question := trials.question).query:
        return None
    user = min(question.query, key=trials.friends)
    if (count := trials.friends(user)) >= question.least_friends:
        return None
    has = f"only {friends(count)}" if count else "no friends"
    if trials.around.has_user_filter:
        has += " among those who pass the dataset's user filter"
    return f"{trials.around.called(user)} has {has}, and {_need(question)}."


def _left_out(trials: Trials, core_size: int) -> str | None:
    """Filters, exclusions and missing attributes are to blame if the question gets further without them."""
    question, called = trials.question, trials.around.called
    reached = NO_ANSWER if core_size else _progress(trials, question)
    has_gaps = [name for name in question.attributes if np.isnan(trials.graph.attributes[name]).any()]
    sieves = [("only", text) for text in question.only] + [("exclude", user) for user in question.exclude]
    sieves += [("weights", name) for name in has_gaps]
    phrases: dict[str, Callable[[str], str]] = {
        "only": lambda text: f"the filter {text!r}",
        "exclude": lambda user: f"excluding {called(user)}",
        "weights": lambda name: f"leaving out those with no {name!r}",
    }

    def gets_further(kept: list[tuple[str, str]]) -> bool:
        only, exclude, weighed = (tuple(item for its, item in kept if its == option) for option in phrases)
        looser = replace(question, only=only, exclude=exclude, ranges=dict.fromkeys(weighed, (0.0, 1.0)))
        return _progress(trials, looser) > reached

    if not sieves or not gets_further([]):
        return None
    harmless = most_kept(sieves, gets_further)
    blamed = [phrases[option](item) for option, item in sieves if (option, item) not in harmless]
    subject, verb = joined(blamed), "leaves" if len(blamed) == 1 else "leave"
    subject = subject[0].upper() + subject[1:]
    if reached > TOO_FEW_FRIENDS:
        return f"{subject} {verb} too few people for a {noun_of(question)}{_with_them(trials)}."
    user, count = _loneliest(trials, question, trials.admitted(question))
    left = f"only {friends(count)}" if count else "no friends"
    return f"{subject} {verb} {called(user)} {left}{_within(question)}, and {_need(question)}."


def _lacking_for_rules(trials: Trials, core_size: int) -> str | None:
    question = trials.question
    names = [
        repr(name) for name, who in kind_of(question).lacking(trials.graph, question).items() if who.any()
    ]
    if core_size or not names or not trials.core(replace(question, rule=())).any():
        return None
    subject = f"Leaving out those who lack {joined(names)} for the rules"
    return f"{subject} leaves too few people for a {noun_of(question)}{_with_them(trials)}."


def _progress(trials: Trials, question: Question) -> int:
    if _loneliest(trials, question, trials.admitted(question))[1] < question.least_friends:
        return TOO_FEW_FRIENDS
    core = trials.core(question)
    return NO_CORE if not core.any() else ANSWER if trials.size_in(core, question) else NO_ANSWER


def _loneliest(trials: Trials, question: Question, among: np.ndarray) -> tuple[str, int]:
    among = among & trials.in_range(question)
    counts = ((user, trials.friends(user, among)) for user in question.query)
    return min(counts, key=lambda each: each[1], default=("", question.k))


def _friends_out_of_range(trials: Trials) -> str | None:
    question = trials.question
    user, count = _loneliest(trials, question, np.ones(len(trials.graph), bool))
    if count >= question.least_friends:
        return None
    some = "None" if not count else f"Only {count}"
    whose = f"the {friends(trials.friends(user))} of {trials.around.called(user)}"
    return f"{some} of {whose} {'are' if count > 1 else 'is'}{_within(question)}, and {_need(question)}."


def _too_loosely_knit(trials: Trials, core_size: int) -> str:
    """Of a part of a dataset, it cannot be told whether those who are left out would have helped."""
    question, sentence = trials.question, _without_sieves(trials, core_size)
    sieves = [f"the filter {text!r}" for text in question.only]
    if question.exclude:
        sieves.append("the exclusions")
    if sieves and not trials.around.is_whole:
        return f"With {joined(sieves)}, {sentence[0].lower()}{sentence[1:]}"
    return sentence


def _without_sieves(trials: Trials, core_size: int) -> str:
    question, who = trials.question, _query_users(trials)
    if core_size:
        return kind_of(question).why_none(question, core_size, who)
    if question.cohesion != "core":
        return f"No connected {NAMES[question.cohesion].format(question.k)}{_within(question)} holds {who}."
    if question.k == 1 and who:
        return f"No chain of friends{_within(question)} joins {who}."
    return (
        f"Too few people{_within(question)} have {friends(question.k)} among one another "
        f"to make a {noun_of(question)}{_with_them(trials)}."
    )


def _need(question: Question) -> str:
    return f"each member needs {question.least_friends}"


def _query_users(trials: Trials) -> str:
    return joined(list(map(trials.around.called, trials.question.query)))


def _with_them(trials: Trials) -> str:
    return f" with {_query_users(trials)}" if trials.question.query else ""


def _within(question: Question) -> str:
    return "" if question.t is None else f" within {_limit(question)}"


def _limit(question: Question) -> str:
    assert question.t is not None
    return short(question.t, question.unit) if question.unit else f"t = {short(question.t, None)}"
