"""The bound: the seats that are left must pay all the friendships that the members lack.

Put any price on each member's missing friendships. If the most valuable options cannot pay the total, no
options can. Equal prices are tried first; then prices rise for the members who are left short, which is the
Lagrangian relaxation of covering them.
"""

import numpy as np

from mac_neo.engine.bits import ONE, ZERO, as_int, bit, count_bits, lowest_bit
from mac_neo.engine.groups.ranking import NOBODY, Bar, Contest, ranks_above
from mac_neo.engine.groups.seats import Seats
from mac_neo.kernels import inline_kernel, leaf_kernel

ROUNDS = 3  # of moving the prices at each step of the search
OVERSHOOT = 0.03  # a move aims this part of the total beyond failure
INSIDE_BONUS = 0.3  # what each friend inside is worth to an option, who then needs fewer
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
def spare_seats(contest: Contest, seats: Seats, size: int, needy: np.uint64) -> int:
    """The bound at equal prices: how many seats are left at most once all is paid, or -1 if it cannot be.

    It drops the options with whom it would fail.
    """
    room, options, links, tally = contest.most - size, seats.options, seats.links, seats.counts
    owed, greatest, everybodys = 0, 0, ZERO  # the last: members who need every seat that is left
    for place in range(size):
        owed, greatest, tally[place + 1] = owed + seats.needs[place], max(greatest, seats.needs[place]), 0
        everybodys |= bit(place) if seats.needs[place] == room else ZERO
    if greatest > room:
        return -1
    start = end = seats.spans[size, 0]
    seats.work[0] += 3 * (seats.spans[size, 1] - start) + 4 * size
    for place in range(start, seats.spans[size, 1]):
        user = options[place]
        # An option needs k friends too, among the members and the other seats that are left.
        if count_bits(links[user]) + room > contest.k and links[user] & everybodys == everybodys:
            tally[count_bits(links[user] & needy)] += 1  # by gain: how many needy members they would pay
            options[end] = user
            end += 1
    # Fill the seats with those who gain most. `payers` is how few of them pay everything, and `last` is the
    # gain in the last seat, or 0 if a seat stays empty.
    left, payers, last = room, 0, 0
    for gain in range(size, 0, -1):
        taken = min(left, tally[gain])
        payers += min(taken, (owed + gain - 1) // gain) if owed > 0 else 0
        owed, left = owed - taken * gain, left - taken
        last = gain if taken and not left else last
    if owed > 0:
        return -1
    # The best options overpay by -owed. Anybody else would at best take the last one's seat, which loses
    # `last` less their own gain. If that is more than was overpaid, no group holds them.
    if last + owed > 0:
        listed, end = end, start
        for place in range(start, listed):
            options[end] = options[place]
            end += count_bits(links[options[place]] & needy) >= last + owed
    seats.spans[size, 1] = end
    return room - max(payers, greatest)


@leaf_kernel
def can_pay_at_any_price(contest: Contest, seats: Seats, size: int, needy: np.uint64) -> bool:
    """Move the prices a few times, from where the last bound left them."""
    room, prices, needs, shortfalls = contest.most - size, seats.prices[size], seats.needs, seats.counts
    for _ in range(ROUNDS):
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
        if taken == room:  # as in `spare_seats`: the last seat may lose no more than the surplus
            _drop_below(seats, size, seats.gains[seats.best[taken - 1]] - surplus)
        squares, short = 0, False
        for place in range(size):
            if shortfalls[place] > 0 or prices[place] > 0:
                squares += shortfalls[place] ** 2
            short |= shortfalls[place] > 0
        if not short:
            break
        # A subgradient step, of Polyak's length. Only the ratios of prices matter, so the highest becomes 1.
        step, highest = (surplus + OVERSHOOT * total) / squares, DOUBT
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
    seats.work[0] += 8 * len(options) + 8 * size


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
def next_friend(contest: Contest, bar: Bar, seats: Seats, size: int, needy: np.uint64) -> int:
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
                paid, use = links[user] & needy, INSIDE_BONUS * count_bits(links[user])
                while paid:
                    use += seats.prices[size, lowest_bit(paid)]
                    paid &= paid - ONE
                if use > most or (use == most and ranks_above(contest, user, chosen, bar.witness)):
                    chosen, most = as_int(user), use
    seats.work[0] += 5 * len(options)
    return chosen
