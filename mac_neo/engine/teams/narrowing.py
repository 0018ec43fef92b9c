"""Drops the options that no team with the seated members can hold, whatever their scores."""

import numpy as np

from mac_neo.engine.bits import ONE, ZERO, as_int, bit, count_bits, lowest_bit, piece_of
from mac_neo.engine.teams.board import Board, drop, row_of
from mac_neo.engine.teams.conditions import (
    AT_LEAST,
    DISTINCT_AT_LEAST,
    DISTINCT_AT_MOST,
    NO_CLASS,
    NO_VALUE,
    Conditions,
    Rows,
    holds_class,
    holds_value,
    measure,
)
from mac_neo.kernels import inline_kernel, leaf_kernel

FEW_OPTIONS = 200  # more are not worth counting each one's friends among the others


@inline_kernel
def need_of(rows: Rows, row: int, class_: int, members: np.ndarray) -> float:
    """What the others must add, at least, in a class that the team holds."""
    kind, lack = rows.kinds[row], rows.bounds[row] - measure(rows, row, class_, members)
    if kind == AT_LEAST or kind == DISTINCT_AT_LEAST:  # noqa: SIM109
        return lack
    return 1.0 if kind != DISTINCT_AT_MOST and lack == 0 else 0.0  # a count must move on from a barred number


@inline_kernel
def gain_of(rows: Rows, row: int, members: np.ndarray, user: int) -> float:
    """What an option adds in their own class, at most."""
    if rows.kinds[row] < DISTINCT_AT_LEAST:
        return rows.amounts[row, user]
    return 0.0 if rows.amounts[row, user] == NO_VALUE or holds_value(rows, row, members, user) else 1.0


@leaf_kernel
def narrow_by_rules(board: Board, seated: int) -> bool:
    """Returns whether the rules can still be met, if each free seat adds as much as any option does."""
    rows, members, left = board.rows, board.members[:seated], len(board.members) - seated
    for row in range(len(rows.kinds)):
        board.work[0] += board.counts[seated] * (2 + seated * rows.is_per[row])
        if rows.kinds[row] == DISTINCT_AT_MOST:
            _drop_new_values(board, seated, row)
            continue
        most = 0.0 if rows.is_per[row] else -np.inf
        for user in board.options[: board.counts[seated]]:
            most = max(most, gain_of(rows, row, members, as_int(user)))
        owed = 0.0  # seats, over the classes that are held
        for seat in range(seated * rows.is_per[row]):
            class_ = as_int(rows.classes[row, members[seat]])
            if class_ != NO_CLASS and not holds_class(rows, row, class_, members[:seat]):
                owed += _seats_for(need_of(rows, row, class_, members), most)
        if owed > left:
            return False
        if rows.kinds[row] == AT_LEAST or rows.kinds[row] == DISTINCT_AT_LEAST:
            _drop_too_little(board, seated, row, most, owed)
    return True


@inline_kernel
def _seats_for(need: float, most: float) -> float:
    return 0.0 if need <= 0 else np.ceil(need / most) if most > 0 else np.inf


@inline_kernel
def _drop_too_little(board: Board, seated: int, row: int, most: float, owed: float) -> None:
    rows, members, others = board.rows, board.members[:seated], len(board.members) - seated - 1
    need = need_of(rows, row, as_int(0), members)
    for place in range(board.counts[seated] - 1, -1, -1):
        user = as_int(board.options[place])
        class_, free = as_int(rows.classes[row, user]), others - owed
        if class_ != NO_CLASS and rows.is_per[row]:
            need = need_of(rows, row, class_, members)
            free += _seats_for(need, most) if holds_class(rows, row, class_, members) else 0.0
        if free < 0 or (class_ != NO_CLASS and need - gain_of(rows, row, members, user) > free * most):
            drop(board, seated, place)


@inline_kernel
def _drop_new_values(board: Board, seated: int, row: int) -> None:
    rows, members = board.rows, board.members[:seated]
    for place in range(board.counts[seated] - 1, -1, -1):
        user = as_int(board.options[place])
        class_ = as_int(rows.classes[row, user])
        values = measure(rows, row, class_, members) + gain_of(rows, row, members, user)
        if class_ != NO_CLASS and values > rows.bounds[row]:
            drop(board, seated, place)


@leaf_kernel
def narrow_by_friends(conditions: Conditions, board: Board, seated: int) -> bool:
    """Returns whether everybody can still get k friends. It writes `open_bits`."""
    left, k, links, words = len(board.members) - seated, conditions.k, board.links, len(board.open_bits)
    everybodys = ZERO  # the members who need every seat that is left
    for seat in range(seated):
        lack = k - count_bits(links[board.members[seat]])
        if lack > left:
            return False
        everybodys |= bit(seat) if lack == left else ZERO
    for word in range(words):
        board.open_bits[word] = ZERO
    board.work[0] += 3 * board.counts[seated] + words
    for place in range(board.counts[seated] - 1, -1, -1):
        user = as_int(board.options[place])
        if count_bits(links[user]) + left <= k or links[user] & everybodys != everybodys:
            drop(board, seated, place)
        else:
            board.open_bits[user >> 6] |= bit(user)
    if left > 1 and board.counts[seated] < FEW_OPTIONS:
        board.work[0] += board.counts[seated] * words
        for place in range(board.counts[seated] - 1, -1, -1):
            if not _can_have_enough(conditions, board, as_int(board.options[place])):
                drop(board, seated, place)
    for seat in range(seated):
        if not _can_have_enough(conditions, board, as_int(board.members[seat])):
            return False
    return board.counts[seated] >= left


@inline_kernel
def _can_have_enough(conditions: Conditions, board: Board, user: int) -> bool:
    lack = conditions.k - count_bits(board.links[user])
    if lack <= 0:
        return True
    row = row_of(conditions, board, user)
    for word in range(len(board.open_bits)):
        lack -= count_bits(board.friend_bits[row, word] & board.open_bits[word])
        if lack <= 0:
            return True
    return False


@leaf_kernel
def list_layers(conditions: Conditions, board: Board, seated: int) -> int:
    """Go breadth first from one piece of the members to the farthest. A team needs somebody of each layer.

    Returns how many layers there are, which is over the seats that are left if the pieces cannot be joined.
    """
    options, layers, queue = board.options[: board.counts[seated]], board.layers, board.queue
    if not seated:
        return 0
    reached = piece_of(board.links, board.members, bit(seated - 1))
    for user in options:
        layers[user] = 1 if board.links[user] & reached else 0
    depth, start, end = 1, 0, 0
    while count_bits(reached) < seated and depth <= len(board.members) - seated:
        board.work[0] += 2 * len(options)
        before = reached
        for user in options:
            if layers[user] == depth:
                queue[end], end, reached = user, end + 1, reached | board.links[user]
        reached = piece_of(board.links, board.members, reached) if reached != before else reached
        if count_bits(reached) == seated:
            break
        depth += 1
        for user in options:
            layers[user] = depth if not layers[user] and board.links[user] & reached else layers[user]
        for user in queue[start:end]:
            _spread(conditions, board, as_int(user), depth)
        start = end
    return depth


@inline_kernel
def _spread(conditions: Conditions, board: Board, user: int, depth: int) -> None:
    row = row_of(conditions, board, user)
    for word in range(len(board.open_bits)):
        friends = board.friend_bits[row, word] & board.open_bits[word]
        board.work[0] += 1 + count_bits(friends)
        while friends:
            friend = 64 * word + lowest_bit(friends)
            board.layers[friend] = board.layers[friend] or depth
            friends &= friends - ONE
