"""Once a key is fixed, the rest of a group clears its bar. Where few do, they get a graph of their own."""

import numpy as np

from mac_neo.engine.bits import as_int
from mac_neo.engine.groups.candidates import Candidates, arcs_of, keep_core, start_with
from mac_neo.engine.groups.ranking import Bar, Contest, clears
from mac_neo.kernels import kernel, leaf_kernel

SAMPLE = 48  # users
FEWEST_USERS = 32
PAYBACK = 4  # about how many more keys, as costly as the last, a small graph will serve


@leaf_kernel
def worth_shrinking(contest: Contest, bar: Bar, work: int) -> bool:
    """Whether it would halve the graph, and cost little beside the `work` of fixing the last key."""
    users, admitted = len(contest.id_order), 0
    if users < FEWEST_USERS or work * PAYBACK < users:
        return False
    for index in range(SAMPLE):
        admitted += clears(contest, bar, index * users // SAMPLE)
    cost = (4 * users + 3 * len(contest.friends)) * (admitted + 1) / SAMPLE
    return admitted < SAMPLE // 2 and cost < work * PAYBACK


@kernel
def shrink(contest: Contest, bar: Bar, candidates: Candidates, members: np.ndarray) -> Contest:
    """The k-core of a group and those who clear the bar. The group's `members` are renumbered in place."""
    start_with(candidates, members)
    users, arcs = keep_core(contest, bar, candidates, members), 0
    for user in candidates.queue[:users]:
        arcs += len(arcs_of(candidates, user))
    small = Contest(
        np.empty(users + 1, np.uint32),
        np.empty(arcs, np.uint32),
        np.empty((len(contest.values), users)),
        np.empty(users, np.int32),
        np.empty(users, np.int32),
        contest.k,
        contest.least,
        contest.most,
        contest.halt,
    )
    _copy_core(contest, candidates, small, members)
    return small


@leaf_kernel
def _copy_core(contest: Contest, candidates: Candidates, small: Contest, members: np.ndarray) -> None:
    kept, places, count = candidates.queue[: len(small.id_order)], candidates.numbers, 0
    for place in range(len(kept)):
        places[kept[place]] = place
    small.offsets[0] = 0
    for place in range(len(kept)):
        user = as_int(kept[place])
        for arc in arcs_of(candidates, user):
            small.friends[count] = places[candidates.friends[arc]]
            count += 1
        small.offsets[place + 1] = count
        small.id_order[place], small.origins[place] = contest.id_order[user], contest.origins[user]
        for axis in range(len(small.values)):
            small.values[axis, place] = contest.values[axis, user]
    for place in range(len(members)):
        members[place] = places[members[place]]
