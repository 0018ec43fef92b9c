"""Whether some users can be made into a group with others who clear a bar: a branch and bound."""

import numpy as np

from mac_neo.engine.bits import ONE, ZERO, as_int, count_bits, piece_of
from mac_neo.engine.groups.candidates import Candidates, keep_core, start_with
from mac_neo.engine.groups.joining import best_connected, next_on_path
from mac_neo.engine.groups.owing import can_pay_at_any_price, list_needs, next_friend, spare_seats
from mac_neo.engine.groups.ranking import NOBODY, Bar, Contest
from mac_neo.engine.groups.seats import Seats, seat, seat_forced, unseat
from mac_neo.kernels import inline_kernel, leaf_kernel

NONE, UNKNOWN = 0, -1  # in place of a group's size
ENDLESS = 1 << 60
COMPLETE = -2  # in place of the next user
FIRST_TRY, FIRST_TRY_EACH = 20_000, 40  # operations, and more for each user, before a k-core is worth taking


@leaf_kernel
def find_group(
    contest: Contest, bar: Bar, candidates: Candidates, seats: Seats, forced: np.ndarray, patience: int
) -> int:
    """The size of a group that is now in seats.members, or NONE; UNKNOWN if halted or out of patience.

    Most calls end after a few steps, and only the others are worth a k-core. Where pieces are hard to join,
    either order of branching can be hopeless. So it tries friends first and paths first by turns.
    """
    start_with(candidates, forced)
    seats.dead_ends[0], tries, deadline = 0, 0, seats.work[0] + patience
    allowance = FIRST_TRY + FIRST_TRY_EACH * len(contest.id_order)
    while True:
        limit = min(seats.work[0] + allowance, deadline)
        paths_first = tries & 1 == 1 and seats.dead_ends[0] > 0
        size = _branch(
            contest, bar, candidates, seats, forced, limit, deadline if tries else limit, paths_first
        )
        if size != UNKNOWN or contest.halt[0] or seats.work[0] >= deadline:
            return size
        if tries == 0:
            if keep_core(contest, bar, candidates, forced) < contest.least:
                return NONE
            seats.work[0] += candidates.used[0] + 3 * candidates.used[1]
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
    paths_first: bool,
) -> int:
    """Seat a user, and if no group follows, go on without them.

    It stops at the `limit` if another order may do better, and otherwise at the `deadline`.
    """
    seat_forced(contest, bar, candidates, seats, forced)
    size, found = len(forced), as_int(UNKNOWN)
    while not contest.halt[0] and seats.work[0] < (limit if seats.dead_ends[0] else deadline):
        user = _next_user(contest, bar, candidates, seats, size, paths_first)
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
    paths_first: bool,
) -> int:
    """Whom to seat next: NOBODY if no group can follow, or COMPLETE."""
    needy, piece = list_needs(contest, seats, size), piece_of(seats.links, seats.members, ONE)
    whole = count_bits(piece) == size
    if needy == ZERO and whole and size >= contest.least:
        return COMPLETE
    spare = spare_seats(contest, seats, size, needy) if size < contest.most else -1
    if spare < 0 or (needy and not can_pay_at_any_price(contest, seats, size, needy)):
        seats.dead_ends[0] += needy == ZERO and not whole
        return NOBODY
    if not whole and (needy == ZERO or seats.dead_ends[0]):
        user = next_on_path(contest, bar, candidates, seats, size, needy, spare)
        if user == NOBODY:
            seats.dead_ends[0] += 1
            return NOBODY
        if paths_first or needy == ZERO:
            bridge = best_connected(contest, bar, seats, size, piece)
            return user if bridge == NOBODY else bridge
    if needy:
        return next_friend(contest, bar, seats, size, needy)
    return best_connected(contest, bar, seats, size, ZERO)
