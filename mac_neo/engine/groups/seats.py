"""A group in the making: who is seated, and who may yet be."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import ZERO, as_int, bit
from mac_neo.engine.groups.candidates import ADMITTED, Candidates, arcs_of, list_friends
from mac_neo.engine.groups.ranking import Bar, Contest
from mac_neo.kernels import inline_kernel, kernel


class Seats(NamedTuple):
    """Row s of the arrays describes the moment when s users are seated."""

    members: np.ndarray
    links: np.ndarray  # for each user, as bits: the seats of their friends, and their own
    options: np.ndarray  # the members' friends who are not ruled out: one list after another
    spans: np.ndarray  # where a row's options are
    prices: np.ndarray  # what a row's bound charges for each friendship that a seat lacks
    needs: np.ndarray  # how many friends each seat lacks now
    counts: np.ndarray  # scratch, for each seat
    gains: np.ndarray  # scratch, for each of the present options
    best: np.ndarray  # scratch: places among them
    origins: np.ndarray  # scratch, 0 between uses: for each user, 1 + the option that a way to them began at
    work: np.ndarray  # one number: the operations so far
    dead_ends: np.ndarray  # one number: how often pieces could not be joined


@kernel
def new_seats(contest: Contest) -> Seats:
    users, rows = len(contest.id_order), contest.most + 2
    small = np.zeros((5, rows), np.int64)
    return Seats(
        np.empty(rows, np.uint32),
        np.zeros(users, np.uint64),
        np.empty(users * rows, np.uint32),
        np.zeros((rows, 2), np.int64),
        np.ones((rows, rows)),
        small[0],
        small[1],
        np.empty(users),
        small[2],
        np.zeros(users, np.int32),
        small[3],
        small[4],
    )


@inline_kernel
def seat(contest: Contest, bar: Bar, candidates: Candidates, seats: Seats, size: int, user: int) -> None:
    """Give a user the next seat. They are no option any more, also once they have left it."""
    if candidates.states[user] == ADMITTED:
        seats.work[0] += list_friends(contest, bar, candidates, user)
    options, links = seats.options, seats.links
    start, end = seats.spans[size, 0], seats.spans[size, 1]
    kept, count = start, end
    for place in range(start, end):
        if options[place] != user:
            options[kept] = options[count] = options[place]
            kept, count = kept + 1, count + 1
    seats.members[size] = user
    links[user] |= bit(size)
    for arc in arcs_of(candidates, user):
        friend = candidates.friends[arc]
        options[count] = friend
        count += links[friend] == ZERO
        links[friend] |= bit(size)
    seats.spans[size, 1], seats.spans[size + 1, 0], seats.spans[size + 1, 1] = kept, end, count
    for place in range(size):
        seats.prices[size + 1, place] = seats.prices[size, place]
    seats.prices[size + 1, size] = 1.0
    seats.work[0] += 2 * (end - start) + len(arcs_of(candidates, user))


@inline_kernel
def unseat(candidates: Candidates, seats: Seats, place: int) -> None:
    seats.links[seats.members[place]] &= ~bit(place)
    for arc in arcs_of(candidates, seats.members[place]):
        friend = candidates.friends[arc]
        seats.links[friend] &= ~bit(place)


@inline_kernel
def seat_forced(contest: Contest, bar: Bar, candidates: Candidates, seats: Seats, forced: np.ndarray) -> None:
    options, links, count = seats.options, seats.links, 0
    for place in range(len(forced)):
        seats.members[place], seats.prices[len(forced), place] = forced[place], 1.0
        links[forced[place]] = bit(place)
    for place in range(len(forced)):
        user = as_int(forced[place])
        if candidates.states[user] == ADMITTED:
            seats.work[0] += list_friends(contest, bar, candidates, user)
        for arc in arcs_of(candidates, user):
            friend = candidates.friends[arc]
            options[count] = friend
            count += links[friend] == ZERO
            links[friend] |= bit(place)
    seats.spans[len(forced), 0], seats.spans[len(forced), 1] = 0, count
