"""Whom to seat next when the members fall into pieces, or are too few."""

import numpy as np

from mac_neo.engine.bits import ZERO, as_int, bit, count_bits, piece_of
from mac_neo.engine.groups.candidates import ADMITTED, Candidates, arcs_of, list_friends
from mac_neo.engine.groups.ranking import NOBODY, Bar, Contest, ranks_above
from mac_neo.engine.groups.seats import Seats
from mac_neo.kernels import inline_kernel, leaf_kernel

WAITING = -1  # in place of an origin: an option whom the way has not reached


@inline_kernel
def best_connected(contest: Contest, bar: Bar, seats: Seats, size: int, joining: np.uint64) -> int:
    """The option with the most friends inside, up to k. With `joining`, one who ties it to others."""
    chosen, most = as_int(NOBODY), 0
    for user in seats.options[seats.spans[size, 0] : seats.spans[size, 1]]:
        links = seats.links[user]
        if not joining or (links & joining and links & ~joining):
            friends = min(count_bits(links), contest.k)
            if friends > most or (friends == most and ranks_above(contest, user, chosen, bar.witness)):
                chosen, most = as_int(user), friends
    return chosen


@inline_kernel
def loneliest_piece(candidates: Candidates, seats: Seats, size: int) -> np.uint64:
    """The piece whose members have the fewest friends, and so the fewest ways out."""
    chosen, fewest, piece, seen = ZERO, 1 << 60, ZERO, ZERO
    for first in range(size):
        if not seen & bit(first):
            piece, friends = piece_of(seats.links, seats.members, bit(first)), 0
            for place in range(first, size):
                friends += len(arcs_of(candidates, seats.members[place])) if piece & bit(place) else 0
            if friends < fewest:
                chosen, fewest = piece, friends
            seen |= piece
    return chosen


@leaf_kernel
def next_on_path(
    contest: Contest, bar: Bar, candidates: Candidates, seats: Seats, size: int, needy: np.uint64, spare: int
) -> int:
    """The first user on a shortest way from one piece to the farthest, or NOBODY if seats are too few.

    It goes breadth first. To cross another piece takes no `spare` seat, nor does a friend of a needy member.
    """
    links, origins, queue, later = seats.links, seats.origins, candidates.queue, candidates.numbers
    options = seats.options[seats.spans[size, 0] : seats.spans[size, 1]]
    for user in options:
        origins[user] = WAITING
    reached, chosen = loneliest_piece(candidates, seats, size), as_int(NOBODY)
    count, put_off = _set_out(seats, candidates, size, needy, reached, chosen, as_int(0), as_int(0))
    checked = done = 0
    while count_bits(reached) < size:
        if checked < count:
            user, checked = as_int(queue[checked]), checked + 1
            if links[user] & ~reached:
                reached = piece_of(seats.links, seats.members, reached | links[user])
                chosen = as_int(origins[user]) - 1
                count, put_off = _set_out(seats, candidates, size, needy, reached, chosen, count, put_off)
        elif done < count:
            user, done = as_int(queue[done]), done + 1
            if candidates.states[user] == ADMITTED:
                seats.work[0] += list_friends(contest, bar, candidates, user)
            seats.work[0] += len(arcs_of(candidates, user))
            for arc in arcs_of(candidates, user):
                friend = candidates.friends[arc]
                if origins[friend] == WAITING or (spare and not (origins[friend] or links[friend])):
                    origins[friend] = origins[user]
                    count, put_off = _enqueue(seats, candidates, needy, friend, count, put_off)
        elif spare and put_off:
            for index in range(put_off):
                queue[count + index] = later[index]
            count, put_off, spare = count + put_off, as_int(0), spare - 1
        else:
            chosen = as_int(NOBODY)
            break
    for user in options:
        origins[user] = 0
    for index in range(count + put_off):
        origins[as_int(queue[index]) if index < count else as_int(later[index - count])] = 0
    seats.work[0] += 4 * len(options) + 2 * (count + put_off)
    return chosen


@inline_kernel
def _set_out(
    seats: Seats,
    candidates: Candidates,
    size: int,
    needy: np.uint64,
    reached: np.uint64,
    origin: int,
    count: int,
    put_off: int,
) -> tuple[int, int]:
    """Queue the options who are friends of the seats reached. With no origin, each is their own."""
    for user in seats.options[seats.spans[size, 0] : seats.spans[size, 1]]:
        if seats.origins[user] == WAITING and seats.links[user] & reached:
            seats.origins[user] = 1 + (as_int(user) if origin == NOBODY else origin)
            count, put_off = _enqueue(seats, candidates, needy, user, count, put_off)
    return count, put_off


@inline_kernel
def _enqueue(
    seats: Seats, candidates: Candidates, needy: np.uint64, user: int, count: int, put_off: int
) -> tuple[int, int]:
    """Who would take a spare seat is put off until the next is spent."""
    if seats.links[user] & needy:
        candidates.queue[count] = user
        return count + 1, put_off
    candidates.numbers[put_off] = user
    return count, put_off + 1
