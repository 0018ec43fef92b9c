"""Whether some users can be made into a group with others who clear a bar: a branch and bound."""

import numpy as np

from mac_neo.engine.bits import ZERO, as_int, count_bits
from mac_neo.engine.groups.candidates import Candidates, keep_core, start_with
from mac_neo.engine.groups.joining import best_connected, first_piece, next_on_path
from mac_neo.engine.groups.owing import can_pay, can_pay_at_any_price, list_needs, next_friend
from mac_neo.engine.groups.ranking import NOBODY, Bar, Contest
from mac_neo.engine.groups.seats import Seats, seat, seat_forced, unseat
from mac_neo.kernels import inline_kernel, leaf_kernel

NONE, UNKNOWN = 0, -1  # in place of a group's size
ENDLESS = 1 << 60
COMPLETE = -2  # in place of the next user


@leaf_kernel
def find_group(
    contest: Contest, bar: Bar, candidates: Candidates, seats: Seats, forced: np.ndarray, patience: int
) -> int:
    """The size of a group that is now in seats.members, or NONE; UNKNOWN if halted or out of patience.

    Most calls end after a few steps. Only the others are worth a k-core and the finer bound.
    """
    start_with(candidates, forced)
    seats.tallies[1], tries, deadline = 0, 0, seats.tallies[0] + patience
    allowance = as_int(20000 + 4 * len(contest.id_order))
    while True:
        paths_first = tries & 1 == 1 and seats.tallies[1] > 0
        limit = min(seats.tallies[0] + allowance, deadline)
        size = _branch(contest, bar, candidates, seats, forced, limit, deadline, tries > 0, paths_first)
        if size != UNKNOWN or contest.halt[0] or seats.tallies[0] >= deadline:
            return size
        if tries == 0:
            if not keep_core(contest, bar, candidates, forced):
                return NONE
            seats.tallies[0] += candidates.used[0] + 3 * candidates.used[1]
        tries, allowance = tries + 1, 2 * allowance


@inline_kernel
def _branch(
    contest: Contest,
    bar: Bar,
    candidates: Candidates,
    seats: Seats,
    forced: np.ndarray,
    limit: int,
    deadline: int,
    thorough: bool,
    paths_first: bool,
) -> int:
    """Seat a user, and if no group follows, go on without them. Who has met no dead end in joining pieces has
    no other way to try, and goes on past the limit.
    """
    seat_forced(contest, bar, candidates, seats, forced)
    size, found = len(forced), as_int(UNKNOWN)
    while not contest.halt[0] and seats.tallies[0] < (
        deadline if thorough and not seats.tallies[1] else limit
    ):
        user = _next_user(contest, bar, candidates, seats, size, thorough, paths_first)
        if user == COMPLETE or (user == NOBODY and size == len(forced)):
            found = size if user == COMPLETE else NONE
            break
        if user == NOBODY:
            size -= 1
            unseat(candidates, seats, size)
        else:
            seat(contest, bar, candidates, seats, size, user)
            size += 1
    for place in range(size):
        unseat(candidates, seats, place)
    return found


@inline_kernel
def _next_user(
    contest: Contest,
    bar: Bar,
    candidates: Candidates,
    seats: Seats,
    size: int,
    thorough: bool,
    paths_first: bool,
) -> int:
    needy, piece = list_needs(contest, seats, size), first_piece(seats)
    whole = count_bits(piece) == size
    if needy == ZERO and whole and size >= contest.least:
        return COMPLETE
    if size == contest.most or not can_pay(contest, seats, size, needy):
        seats.tallies[1] += needy == ZERO and not whole
        return NOBODY
    rounds = as_int(6 if thorough else 0)
    if needy and rounds and not can_pay_at_any_price(contest, seats, size, needy, rounds):
        return NOBODY
    if not whole and (paths_first or needy == ZERO):
        user = next_on_path(contest, bar, candidates, seats, size, piece)
        seats.tallies[1] += user == NOBODY
        return user
    return next_friend(seats, size, needy, rounds > 0) if needy else best_connected(seats, size)
