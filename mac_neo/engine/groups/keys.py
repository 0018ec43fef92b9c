"""Fixes a group's members from the weakest up. The weakest who is not yet fixed is the key."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import as_int
from mac_neo.engine.groups.branching import UNKNOWN, find_group
from mac_neo.engine.groups.candidates import Candidates, new_candidates
from mac_neo.engine.groups.ranking import NOBODY, Bar, Contest, weakest
from mac_neo.engine.groups.seats import Seats, new_seats
from mac_neo.kernels import kernel, leaf_kernel

# A draft is one array: how many members are fixed, how many there are, and then the members, fixed first.
# It is a group, and the best group has the same fixed members as its weakest.
FIXED, SIZE, MEMBERS = 0, 1, 2


class Scratch(NamedTuple):
    candidates: Candidates
    seats: Seats


def new_draft(query: np.ndarray, most: int) -> np.ndarray:
    draft = np.zeros(MEMBERS + most, np.uint32)
    draft[FIXED], draft[MEMBERS : MEMBERS + len(query)] = len(query), query
    return draft


def members_of(draft: np.ndarray) -> np.ndarray:
    return draft[MEMBERS : MEMBERS + draft[SIZE]]


def scratch_bytes(contest: Contest) -> int:
    """The most that `new_scratch` takes: for each user a few numbers and a place in each row of options."""
    return len(contest.id_order) * (41 + 4 * (contest.most + 2)) + contest.friends.nbytes


@kernel
def new_scratch(contest: Contest) -> Scratch:
    return Scratch(new_candidates(contest), new_seats(contest))


@leaf_kernel
def redraft(contest: Contest, bar: Bar, scratch: Scratch, draft: np.ndarray, patience: int) -> int:
    """Replace the members who are not fixed by some who clear the bar. Returns what `find_group` does."""
    fixed = draft[MEMBERS : MEMBERS + draft[FIXED]]
    size = find_group(contest, bar, scratch.candidates, scratch.seats, fixed, patience)
    if size > 0:
        draft[SIZE] = size
        for place in range(size):
            draft[MEMBERS + place] = scratch.seats.members[place]
    return size


@leaf_kernel
def key_of(contest: Contest, draft: np.ndarray, witness: np.ndarray) -> int:
    """Move the key to the place after the fixed members, and return it."""
    rest = draft[MEMBERS + draft[FIXED] : MEMBERS + draft[SIZE]]
    place = weakest(contest, rest, witness)
    rest[0], rest[place] = rest[place], rest[0]
    return as_int(rest[0])


@leaf_kernel
def raise_key(
    contest: Contest, scratch: Scratch, draft: np.ndarray, points: np.ndarray, patience: int
) -> bool:
    """Make the key the best that there is at points[0]. Returns whether that is proved."""
    witness, size = points[0], as_int(1)
    while size > 0 and draft[FIXED] < draft[SIZE]:
        size = redraft(
            contest, Bar(key_of(contest, draft, witness), witness, points[:0]), scratch, draft, patience
        )
    return size != UNKNOWN


@kernel
def best_at(contest: Contest, draft: np.ndarray, points: np.ndarray, patience: int) -> bool:
    """Make a draft the best group at points[0], as far as patience allows. Returns whether it is best."""
    scratch, proved = new_scratch(contest), True
    while draft[FIXED] < draft[SIZE] and not contest.halt[0]:
        proved &= raise_key(contest, scratch, draft, points, patience)
        draft[FIXED] = min(draft[FIXED] + 1, draft[SIZE])
    return proved and draft[FIXED] == draft[SIZE]


@kernel
def any_group(contest: Contest, draft: np.ndarray, patience: int) -> int:
    """Complete the fixed members to any group. Returns what `find_group` does."""
    points = np.zeros((1, len(contest.values)))
    return redraft(contest, Bar(as_int(NOBODY), points[0], points[:0]), new_scratch(contest), draft, patience)
