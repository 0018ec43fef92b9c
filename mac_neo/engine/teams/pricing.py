"""The bound: put a price on each demand that the best options would break, and pick the best at those prices.

Whatever the prices, no team scores more than those picks do, less what the demands ask: the Lagrangian
relaxation. Subgradient steps lower that bound, from the prices that the node above ended on.
"""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import ONE, ZERO, as_int, bit, count_bits, lowest_bit
from mac_neo.engine.teams.board import GOAL, NOBODY, Board, is_open, offer, row_of
from mac_neo.engine.teams.conditions import (
    DISTINCT_AT_LEAST,
    DISTINCT_AT_MOST,
    NO_CLASS,
    NO_VALUE,
    Conditions,
    holds_class,
    holds_value,
)
from mac_neo.engine.teams.narrowing import gain_of, need_of
from mac_neo.engine.teams.picking import Picking, drop_unaffordable, pick
from mac_neo.kernels import inline_kernel, kernel, leaf_kernel

# A demand is three numbers. FRIENDS of a user; somebody from a LAYER; or a row, one of its classes, and a
# value that is counted once already.
FRIENDS, LAYER = -2, -1
ROUNDING = 1e-14  # of the sizes of the terms of a bound
# Polyak's step, which aims at the goal. Only the speed depends on these. Gaps are in spreads of the scores.
OVERSHOOT, SLOWING, MOMENTUM = 1.4, 0.85, 0.7
LEAST_GAP, MOST_GAP = 0.05, 1.0


class Prices(NamedTuple):
    demands: np.ndarray  # (seated, most, 3)
    prices: np.ndarray  # (seated, most)
    counts: np.ndarray
    needs: np.ndarray  # of the present demands
    surpluses: np.ndarray  # by how much the picks meet each
    lowest: np.ndarray  # one number: the present node's bound
    directions: np.ndarray  # in which the prices last moved


@kernel
def new_prices(board: Board) -> Prices:
    depths, most = len(board.members) + 1, 4 * len(board.members) + 4 * len(board.rows.kinds) + 8
    demands, prices = np.empty((depths, most, 3), np.int32), np.empty((depths, most))
    counts = np.zeros(depths, np.int64)
    return Prices(demands, prices, counts, np.empty(most), np.empty(most), np.empty(1), np.zeros(most))


@leaf_kernel
def hand_down(prices: Prices, seated: int) -> None:
    prices.counts[seated + 1] = prices.counts[seated]
    for index in range(prices.counts[seated]):
        _copy_demand(prices, seated, index, seated + 1, index)


@inline_kernel
def _copy_demand(prices: Prices, seated: int, index: int, target: int, place: int) -> None:
    prices.prices[target, place] = prices.prices[seated, index]
    for part in range(3):
        prices.demands[target, place, part] = prices.demands[seated, index, part]


@leaf_kernel
def price(
    conditions: Conditions,
    board: Board,
    picking: Picking,
    prices: Prices,
    seated: int,
    spare: int,
    layers: int,
    rounds: int,
) -> int:
    """The option to branch on, or NOBODY if no team with these members can reach the goal."""
    base, chosen, pace = 0.0, as_int(NOBODY), 1.0
    for user in board.members[:seated]:
        base += board.scores[user]
    for index in range(prices.counts[seated]):
        what, which, counted = prices.demands[seated, index]
        prices.needs[index] = _need(
            conditions, board, seated, layers, as_int(what), as_int(which), as_int(counted)
        )
        prices.directions[index] = 0.0
    prices.lowest[0] = np.inf
    for _ in range(rounds):
        asked, size = _write_values(conditions, board, picking.values, prices, seated)
        if not pick(board, picking, seated, spare):
            return NOBODY
        bound = base - asked + ROUNDING * size
        for user in board.members[seated:]:
            bound += picking.values[user]
        if bound < board.marks[GOAL]:
            return NOBODY
        drop_unaffordable(board, picking, seated, bound - board.marks[GOAL])
        if bound < prices.lowest[0]:
            prices.lowest[0], chosen = bound, _most_valuable(board, picking, seated)
        else:
            pace *= SLOWING
        _add_broken(conditions, board, prices, seated, layers)
        squares, is_broken = _write_surpluses(conditions, board, prices, seated)
        if not is_broken:
            offer(conditions, board)
            if bound < board.marks[GOAL]:
                return NOBODY
        if squares < 1e-18:
            break
        step = pace * OVERSHOOT * (min(bound - board.marks[GOAL], MOST_GAP) + LEAST_GAP) / squares
        for index in range(prices.counts[seated]):
            prices.prices[seated, index] -= step * prices.directions[index]
    return chosen if is_open(board, chosen) else as_int(board.members[seated])


@inline_kernel
def _most_valuable(board: Board, picking: Picking, seated: int) -> int:
    chosen, most = as_int(NOBODY), -np.inf
    for user in board.members[seated:]:
        if picking.values[user] > most:
            chosen, most = as_int(user), picking.values[user]
    return chosen


@leaf_kernel
def _need(
    conditions: Conditions, board: Board, seated: int, layers: int, what: int, which: int, counted: int
) -> float:
    """What the picks must add. It is -inf for a demand that does not hold of this node."""
    members = board.members[:seated]
    if what == FRIENDS:
        lack = conditions.k - count_bits(board.links[which])
        return lack if lack > 0 else -np.inf
    if what == LAYER:
        return 1.0 if which <= layers else -np.inf
    need = need_of(board.rows, what, which, members) - (counted != NO_VALUE)
    if need > 0 and board.rows.is_per[what] and not holds_class(board.rows, what, which, members):
        return -np.inf
    return need


@inline_kernel
def _gain(board: Board, seated: int, what: int, which: int, counted: int, user: int) -> float:
    if what == LAYER:
        return 1.0 if board.layers[user] == which else 0.0
    if board.rows.classes[what, user] != which or (
        counted != NO_VALUE and board.rows.amounts[what, user] == counted
    ):
        return 0.0
    return gain_of(board.rows, what, board.members[:seated], user)


@inline_kernel
def _is_among(users: np.ndarray, user: int) -> bool:
    found = False
    for other in users:
        found |= other == user
    return found


@leaf_kernel
def _write_values(
    conditions: Conditions, board: Board, values: np.ndarray, prices: Prices, seated: int
) -> tuple[float, float]:
    """Forgets demands without a price. Returns the worth of what the others ask, and its terms' size."""
    options, rows = board.options[: board.counts[seated]], board.rows
    for user in options:
        values[np.uint32(user)] = board.scores[np.uint32(user)]
    kept, asked, size, work = 0, 0.0, 0.0, 3 * len(options)
    for index in range(prices.counts[seated]):
        what, which, counted = prices.demands[seated, index]
        price, need = prices.prices[seated, index], prices.needs[index]
        is_option = what == FRIENDS and is_open(board, as_int(which))
        has_gone = what == FRIENDS and not is_option and not _is_among(board.members[:seated], as_int(which))
        if price <= 0 or need == -np.inf or has_gone:
            continue
        _copy_demand(prices, seated, index, seated, kept)
        prices.needs[kept], prices.directions[kept], kept = need, prices.directions[index], kept + 1
        size += price * (abs(need) + len(board.members))
        if is_option:  # who needs friends only if picked
            values[which] -= price * need
        else:
            asked += price * need
        if what == FRIENDS:
            row = row_of(conditions, board, as_int(which))
            for word in range(len(board.open_bits)):
                friends = board.friend_bits[row, word] & board.open_bits[word]
                work += 1 + count_bits(friends)
                while friends:
                    values[np.uint64(64 * word + lowest_bit(friends))] += price
                    friends &= friends - ONE
        elif what != LAYER and rows.kinds[what] < DISTINCT_AT_LEAST:
            work += len(options)
            classes, amounts = rows.classes[what], rows.amounts[what]
            for user in options:
                at = np.uint32(user)
                values[at] += price * amounts[at] * (classes[at] == which)
        else:
            work += 2 * len(options)
            for user in options:
                values[user] += price * _gain(
                    board, seated, as_int(what), as_int(which), as_int(counted), as_int(user)
                )
    prices.counts[seated] = kept
    board.work[0] += work + 20 * len(board.members)
    return asked, size


@leaf_kernel
def _add_broken(conditions: Conditions, board: Board, prices: Prices, seated: int, layers: int) -> None:
    """List, at no price yet, the demands that the members and the picks may break."""
    team, rows, none = board.members, board.rows, as_int(NO_VALUE)
    for user in team:
        if count_bits(board.links[user]) < conditions.k:
            _add(conditions, board, prices, seated, layers, as_int(FRIENDS), as_int(user), none)
    for layer in range(1, layers + 1):
        _add(conditions, board, prices, seated, layers, as_int(LAYER), layer, none)
    for row in range(len(rows.kinds)):
        for seat in range(len(team) if rows.kinds[row] != DISTINCT_AT_MOST else 0):
            user = as_int(team[seat])
            class_ = as_int(rows.classes[row, user])
            if class_ == NO_CLASS:
                continue
            if not holds_class(rows, row, class_, team[:seat]):
                _add(conditions, board, prices, seated, layers, row, class_, none)
            if rows.kinds[row] == DISTINCT_AT_LEAST and holds_value(
                rows, row, team[seated : max(seat, seated)], user
            ):
                _add(conditions, board, prices, seated, layers, row, class_, as_int(rows.amounts[row, user]))


@inline_kernel
def _add(
    conditions: Conditions,
    board: Board,
    prices: Prices,
    seated: int,
    layers: int,
    what: int,
    which: int,
    counted: int,
) -> None:
    demands, count = prices.demands[seated], prices.counts[seated]
    for index in range(count):
        if demands[index, 1] == which and demands[index, 0] == what and demands[index, 2] == counted:
            return
    if count < len(demands):
        demands[count, 0], demands[count, 1], demands[count, 2] = what, which, counted
        prices.prices[seated, count], prices.counts[seated], prices.directions[count] = 0.0, count + 1, 0.0
        prices.needs[count] = _need(conditions, board, seated, layers, what, which, counted)


@leaf_kernel
def _write_surpluses(conditions: Conditions, board: Board, prices: Prices, seated: int) -> tuple[float, bool]:
    """Returns the squared length of the way that the prices go, and whether any demand is broken."""
    picks, squares, is_broken = board.members[seated:], 0.0, False
    for index in range(prices.counts[seated]):
        what, which, counted = prices.demands[seated, index]
        surplus = -prices.needs[index]
        if what == FRIENDS:
            surplus = surplus if _is_among(board.members, as_int(which)) else 0.0
            row = row_of(conditions, board, as_int(which))
            for user in picks:
                surplus += board.friend_bits[row, user >> 6] & bit(as_int(user)) != ZERO
        else:
            for user in picks:
                surplus += _gain(board, seated, as_int(what), as_int(which), as_int(counted), as_int(user))
        is_broken |= surplus < 0
        # Some of the last way is kept, or the prices would zigzag.
        direction = surplus + MOMENTUM * prices.directions[index]
        direction = 0.0 if prices.prices[seated, index] <= 0 and direction > 0 else direction
        prices.directions[index] = direction
        squares += direction * direction
    board.work[0] += 2 * len(board.members) * prices.counts[seated]
    return squares, is_broken
