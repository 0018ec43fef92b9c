"""The bound: the seats that are left must pay all the friendships that the members lack.

Put any price on each member's missing friendships. If the most valuable options cannot pay the total, no
options can. Equal prices are tried first; then prices rise for the members who are left short, which is the
Lagrangian relaxation of covering them.
"""

import numpy as np

from mac_neo.engine.bits import ONE, ZERO, as_int, bit, count_bits, lowest_bit
from mac_neo.engine.groups.ranking import NOBODY, Contest
from mac_neo.engine.groups.seats import Seats
from mac_neo.kernels import inline_kernel, leaf_kernel

DOUBT = 1e-9  # of a sum of prices


@inline_kernel
def list_needs(contest: Contest, seats: Seats, size: int) -> np.uint64:
    """Write how many friends each member lacks. Returns the seats that lack any, as bits."""
    needy = ZERO
    for place in range(size):
        seats.needs[place] = max(contest.k + 1 - count_bits(seats.links[seats.members[place]]), 0)
        needy |= bit(place) if seats.needs[place] else ZERO
    return needy


@inline_kernel
def can_pay(contest: Contest, seats: Seats, size: int, needy: np.uint64) -> bool:
    """The bound at equal prices. It drops the options with whom it would fail."""
    room, options, links, tally = contest.most - size, seats.options, seats.links, seats.counts
    owed, everybodys = 0, ZERO  # a member who needs every seat that is left
    for place in range(size):
        if seats.needs[place] > room:
            return False
        owed, tally[place + 1] = owed + seats.needs[place], 0
        everybodys |= bit(place) if seats.needs[place] == room else ZERO
    start = end = seats.spans[size, 0]
    seats.tallies[0] += 3 * (seats.spans[size, 1] - start) + 4 * size
    for place in range(start, seats.spans[size, 1]):
        user = options[place]
        if count_bits(links[user]) + room > contest.k and links[user] & everybodys == everybodys:
            tally[count_bits(links[user] & needy)] += 1
            options[end] = user
            end += 1
    spare, last = room, 0
    for gain in range(size, 0, -1):
        taken = min(spare, tally[gain])
        owed, spare = owed - taken * gain, spare - taken
        last = gain if taken and not spare else last
    if owed > 0:
        return False
    if last + owed > 0:
        listed, end = end, start
        for place in range(start, listed):
            options[end] = options[place]
            end += count_bits(links[options[place]] & needy) >= last + owed
    seats.spans[size, 1] = end
    return True


@leaf_kernel
def can_pay_at_any_price(contest: Contest, seats: Seats, size: int, needy: np.uint64, rounds: int) -> bool:
    """Move the prices a few times, from where the last bound left them."""
    room, prices, needs, shortfalls = contest.most - size, seats.prices[size], seats.needs, seats.counts
    for _ in range(rounds):
        _write_gains(seats, size, needy)
        taken, surplus, total = _list_best(seats, size, room), 0.0, 0.0
        for place in range(size):
            shortfalls[place] = needs[place]
            total += needs[place] * prices[place]
        for place in seats.best[:taken]:
            surplus += seats.gains[place]
            paid = seats.links[seats.options[seats.spans[size, 0] + place]] & needy
            while paid:
                shortfalls[lowest_bit(paid)] -= 1
                paid &= paid - ONE
        surplus -= total - DOUBT
        if surplus < 0:
            return False
        if taken == room:
            _drop_below(seats, size, seats.gains[seats.best[taken - 1]] - surplus)
        squares, short = 0, False
        for place in range(size):
            if shortfalls[place] > 0 or prices[place] > 0:
                squares += shortfalls[place] ** 2
            short |= shortfalls[place] > 0
        if not short:
            break
        step, highest = (surplus + 0.03 * total) / squares, DOUBT
        for place in range(size):
            prices[place] = max(prices[place] + step * shortfalls[place], 0.0) if needs[place] else 0.0
            highest = max(highest, prices[place])
        for place in range(size):
            prices[place] /= highest
    return True


@inline_kernel
def _write_gains(seats: Seats, size: int, needy: np.uint64) -> None:
    options, prices = seats.options[seats.spans[size, 0] : seats.spans[size, 1]], seats.prices[size]
    for place in range(len(options)):
        paid, gain = seats.links[options[place]] & needy, 0.0
        while paid:
            gain += prices[np.uint64(lowest_bit(paid))]
            paid &= paid - ONE
        seats.gains[place] = gain
    seats.tallies[0] += 8 * len(options) + 8 * size


@inline_kernel
def _list_best(seats: Seats, size: int, room: int) -> int:
    """List the places of the options who gain most, best first, and return how many."""
    best, gains, count, least = seats.best, seats.gains, 0, 0.0
    for place in range(seats.spans[size, 1] - seats.spans[size, 0]):
        if gains[place] > least:
            index = min(count, room - 1)
            while index > 0 and gains[best[index - 1]] < gains[place]:
                best[index] = best[index - 1]
                index -= 1
            best[index], count = place, min(count + 1, room)
            least = gains[best[count - 1]] if count == room else 0.0
    return count


@inline_kernel
def _drop_below(seats: Seats, size: int, least: float) -> None:
    if least > 0:
        start = end = seats.spans[size, 0]
        for place in range(start, seats.spans[size, 1]):
            seats.options[end] = seats.options[place]
            end += seats.gains[place - start] >= least
        seats.spans[size, 1] = end


@inline_kernel
def next_friend(seats: Seats, size: int, needy: np.uint64, priced: bool) -> int:
    """The most useful option of the member who has fewest to spare, or NOBODY if one has too few."""
    options, links, counts = (
        seats.options[seats.spans[size, 0] : seats.spans[size, 1]],
        seats.links,
        seats.counts,
    )
    for place in range(size):
        counts[place] = -seats.needs[place]
    for user in options:
        paid = links[user] & needy
        while paid:
            counts[np.uint64(lowest_bit(paid))] += 1
            paid &= paid - ONE
    tightest = lowest_bit(needy)
    for place in range(size):
        tightest = place if seats.needs[place] and counts[place] < counts[tightest] else tightest
    chosen, most = as_int(NOBODY), -1.0
    if counts[tightest] >= 0:
        for user in options:
            if links[user] & bit(tightest):
                paid, use = links[user] & needy, 0.3 * count_bits(links[user])
                while paid:
                    use += seats.prices[size, lowest_bit(paid)] if priced else 1.0
                    paid &= paid - ONE
                if use > most:
                    chosen, most = as_int(user), use
    seats.tallies[0] += 5 * len(options)
    return chosen
