"""Matches people to roles, one person at a time. A person is the bits of the roles that they can fill."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import ZERO, as_int, bit, lowest_bit
from mac_neo.kernels import inline_kernel, kernel, leaf_kernel

VACANT = -1


class Matching(NamedTuple):
    holders: np.ndarray  # for each role, the person who fills it, or 0
    moves: np.ndarray  # for each open role, the one that its holder would move to, or VACANT


@kernel
def new_matching(roles: int) -> Matching:
    return Matching(np.zeros(roles, np.uint64), np.empty(roles, np.int64))


@leaf_kernel
def open_roles(matching: Matching) -> np.uint64:
    """The roles in which one more person would fill a vacancy, if others moved along."""
    holders, moves = matching
    found, before = ZERO, ZERO
    for role in range(len(holders)):
        if holders[role] == ZERO:
            found, moves[role] = found | bit(role), VACANT
    while found != before:
        before = found
        for role in range(len(holders)):
            if not found & bit(role) and holders[role] & found:
                found, moves[role] = found | bit(role), lowest_bit(holders[role] & found)
    return found


@inline_kernel
def assign(matching: Matching, person: np.uint64, open_: np.uint64) -> None:
    """Give a person one of the roles that `open_roles` has just returned."""
    role = lowest_bit(person & open_)
    while role != VACANT:
        matching.holders[role], person = person, matching.holders[role]
        role = matching.moves[role]


@leaf_kernel
def vacancies(matching: Matching, people: np.ndarray, users: np.ndarray) -> int:
    """Fill as many roles as these users can, and return how many are left."""
    left = as_int(len(matching.holders))
    for role in range(left):
        matching.holders[role] = ZERO
    for user in users:
        open_ = open_roles(matching)
        if people[user] & open_:
            assign(matching, people[user], open_)
            left -= 1
    return left
