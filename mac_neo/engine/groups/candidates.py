"""The users who clear a bar, and their friendships. Nobody is looked at before a search comes near them."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import as_int
from mac_neo.engine.groups.ranking import Bar, Contest, clears
from mac_neo.kernels import inline_kernel, kernel, leaf_kernel

UNSEEN, BARRED, ADMITTED, LISTED = range(4)


class Candidates(NamedTuple):
    states: np.ndarray  # for each user
    seen: np.ndarray  # who is not UNSEEN
    spans: np.ndarray  # (users, 2): where in `friends` a LISTED user's admitted friends are
    friends: np.ndarray
    used: np.ndarray  # how much of `seen` and of `friends`
    numbers: np.ndarray  # scratch, for each user
    queue: np.ndarray  # scratch


@kernel
def new_candidates(contest: Contest) -> Candidates:
    users = len(contest.id_order)
    lists = np.empty((2, users), np.uint32)
    return Candidates(
        np.zeros(users, np.uint8),
        lists[0],
        np.empty((users, 2), np.uint32),
        np.empty(len(contest.friends), np.uint32),
        np.zeros(2, np.int64),
        np.empty(users, np.int32),
        lists[1],
    )


@leaf_kernel
def start_with(candidates: Candidates, forced: np.ndarray) -> None:
    """Forget the last bar. The forced users are admitted whatever the next."""
    for user in candidates.seen[: candidates.used[0]]:
        candidates.states[user] = UNSEEN
    for place in range(len(forced)):
        candidates.states[forced[place]], candidates.seen[place] = ADMITTED, forced[place]
    candidates.used[0], candidates.used[1] = len(forced), 0


@leaf_kernel
def list_friends(contest: Contest, bar: Bar, candidates: Candidates, user: int) -> int:
    """Make an ADMITTED user LISTED. Returns the work done."""
    states, seen, spans, friends, used, _, _ = candidates
    count, end = used[0], used[1]
    spans[user, 0] = end
    for arc in range(contest.offsets[user], contest.offsets[user + 1]):
        friend = contest.friends[arc]
        if states[friend] == UNSEEN:
            states[friend], seen[count] = ADMITTED if clears(contest, bar, friend) else BARRED, friend
            count += 1
        friends[end] = friend
        end += states[friend] != BARRED
    work = as_int(contest.offsets[user + 1] - contest.offsets[user]) + 4 * (count - used[0])
    states[user], spans[user, 1], used[0], used[1] = LISTED, end, count, end
    return work


@inline_kernel
def arcs_of(candidates: Candidates, user: int) -> range:
    return range(candidates.spans[user, 0], candidates.spans[user, 1])


@leaf_kernel
def keep_core(contest: Contest, bar: Bar, candidates: Candidates, forced: np.ndarray) -> int:
    """List everybody within reach, and bar who is outside their k-core.

    Returns the size of its component that holds the forced users, or 0. Its users are then in the queue.
    """
    states, degrees, gone, done, count = candidates.states, candidates.numbers, candidates.queue, 0, 0
    while done < candidates.used[0]:
        user = as_int(candidates.seen[done])
        done += 1
        if states[user] == ADMITTED:
            list_friends(contest, bar, candidates, user)
    for user in candidates.seen[:done]:
        if states[user] == LISTED:
            degrees[user] = len(arcs_of(candidates, user))
            gone[count] = user
            count += degrees[user] < contest.k
    first = 0
    while first < count:
        states[gone[first]] = BARRED
        for arc in arcs_of(candidates, gone[first]):
            friend = candidates.friends[arc]
            degrees[friend] -= 1
            if degrees[friend] == contest.k - 1:
                gone[count] = friend
                count += 1
        first += 1
    for user in forced:
        if states[user] == BARRED:
            return 0
    return _keep_component(candidates, forced)


@leaf_kernel
def _keep_component(candidates: Candidates, forced: np.ndarray) -> int:
    """Drop the barred from the lists of the first forced user's component. Its size, if it holds them all."""
    states, spans, queue, reached = candidates.states, candidates.spans, candidates.queue, candidates.numbers
    queue[0], reached[forced[0]], done, count = forced[0], -1, 0, 1
    while done < count:
        user = queue[done]
        done, end = done + 1, as_int(spans[user, 0])
        for arc in arcs_of(candidates, user):
            friend = candidates.friends[arc]
            if states[friend] != BARRED:
                candidates.friends[end] = friend
                end += 1
                if reached[friend] >= 0:
                    queue[count], reached[friend] = friend, -1
                    count += 1
        spans[user, 1] = end
    for member in forced:
        if reached[member] >= 0:
            return 0
    return count
