"""Whom to seat next when the members fall into pieces, or are too few."""

import numpy as np

from mac_neo.engine.bits import ONE, ZERO, as_int, bit, count_bits, lowest_bit
from mac_neo.engine.groups.candidates import ADMITTED, Candidates, arcs_of, list_friends
from mac_neo.engine.groups.ranking import NOBODY, Bar, Contest
from mac_neo.engine.groups.seats import Seats
from mac_neo.kernels import inline_kernel, leaf_kernel


@inline_kernel
def first_piece(seats: Seats) -> np.uint64:
    """The seats that are connected to the first, as bits."""
    piece, done = ONE, ZERO
    while piece != done:
        place = lowest_bit(piece & ~done)
        piece, done = piece | seats.links[seats.members[place]], done | bit(place)
    return piece


@inline_kernel
def best_connected(seats: Seats, size: int) -> int:
    """The option with the most friends inside."""
    chosen, most = as_int(NOBODY), 0
    for user in seats.options[seats.spans[size, 0] : seats.spans[size, 1]]:
        if count_bits(seats.links[user]) > most:
            chosen, most = as_int(user), count_bits(seats.links[user])
    return chosen


@leaf_kernel
def next_on_path(
    contest: Contest, bar: Bar, candidates: Candidates, seats: Seats, size: int, piece: np.uint64
) -> int:
    """The first user on a shortest way from a piece to another, or NOBODY if the seats are too few for it."""
    options, links, queue = (
        seats.options[seats.spans[size, 0] : seats.spans[size, 1]],
        seats.links,
        candidates.queue,
    )
    origins, chosen, most, count = candidates.numbers, as_int(NOBODY), 0, 0
    for user in options:
        if links[user] & piece and links[user] & ~piece and count_bits(links[user]) > most:
            chosen, most = as_int(user), count_bits(links[user])
    if chosen != NOBODY:
        return chosen
    for user in (
        options
    ):  # the way leads from these, through users with no friend inside, to a friend of another piece
        if links[user] & piece:
            queue[count], origins[user] = user, user
            count += 1
    marked = count
    chosen, count = _walk(contest, bar, candidates, seats, size, piece, count)
    for user in queue[marked:count]:
        links[user] = ZERO
    return chosen


@inline_kernel
def _walk(
    contest: Contest, bar: Bar, candidates: Candidates, seats: Seats, size: int, piece: np.uint64, count: int
) -> tuple[int, int]:
    """Breadth first. Those whom it passes get links, so that they are passed once."""
    links, queue, origins, done = seats.links, candidates.queue, candidates.numbers, 0
    for _ in range(contest.most - size - 1):
        for index in range(done, count):
            user, done = as_int(queue[index]), done + 1
            if candidates.states[user] == ADMITTED:
                seats.tallies[0] += list_friends(contest, bar, candidates, user)
            seats.tallies[0] += len(arcs_of(candidates, user))
            for arc in arcs_of(candidates, user):
                friend = candidates.friends[arc]
                if links[friend] == ZERO:
                    queue[count], origins[friend], links[friend] = friend, origins[user], piece
                    count += 1
                elif not links[friend] & piece:
                    return as_int(origins[user]), count
    return as_int(NOBODY), count
