"""The most valuable options that fill the seats and roles that are left.

The sets that can do so are the bases of a matroid, so taking the best one that still fits, again and again,
is exact. Any other option can only replace a pick that was made no later than the one that shut it out.
"""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import ONE, ZERO, as_int, lowest_bit
from mac_neo.engine.teams.board import NOBODY, Board, drop
from mac_neo.engine.teams.roles import Matching, assign, new_matching, open_roles
from mac_neo.kernels import inline_kernel, kernel, leaf_kernel


class Picking(NamedTuple):
    values: np.ndarray  # each option's score, with what the prices add
    seated_roles: Matching  # those that the members fill
    # For each role, and last for none: the value of the pick after which it was of no use.
    shut_out_at: np.ndarray
    ranked: np.ndarray  # scratch


@kernel
def new_picking(board: Board) -> Picking:
    roles = len(board.matching.holders)
    return Picking(np.empty(len(board.users)), new_matching(roles), np.empty(roles + 1), board.members.copy())


@leaf_kernel
def pick(board: Board, picking: Picking, seated: int, spare: int) -> bool:
    """Write the picks, best first, behind the members. `spare` seats need fill no role. False if none can."""
    left, matching, values = len(board.members) - seated, board.matching, picking.values
    if not len(matching.holders):
        _rank_best(board, values, seated, board.members[seated:])
        picking.shut_out_at[0] = values[board.members[-1]]
        return True
    _rank_best(board, values, seated, picking.ranked[:left])
    for role in range(len(matching.holders)):
        matching.holders[role] = picking.seated_roles.holders[role]
    for role in range(len(picking.shut_out_at)):
        picking.shut_out_at[role] = np.inf
    open_, seat, rank = open_roles(matching), seated, 0
    while seat < len(board.members):
        user = as_int(picking.ranked[rank]) if rank < left else _best_for(board, values, seated, seat, open_)
        rank += 1
        if user == NOBODY:
            return False
        if spare or board.roles[user] & open_:
            _note_still_of_use(picking, open_, spare, values[user])
            board.members[seat], seat = user, seat + 1
            if board.roles[user] & open_:
                assign(matching, board.roles[user], open_)
                open_ = open_roles(matching)
            else:
                spare -= 1
    board.work[0] += 4 * left * len(matching.holders)
    return True


@inline_kernel
def _note_still_of_use(picking: Picking, open_: np.uint64, spare: int, value: float) -> None:
    if spare:
        picking.shut_out_at[-1] = value
    while open_:
        picking.shut_out_at[lowest_bit(open_)] = value
        open_ &= open_ - ONE


@inline_kernel
def _rank_best(board: Board, values: np.ndarray, seated: int, best: np.ndarray) -> None:
    count, least = 0, -np.inf
    for user in board.options[: board.counts[seated]]:
        value = values[np.uint32(user)]
        if value > least:
            place = min(count, len(best) - 1)
            while place > 0 and values[best[place - 1]] < value:
                best[place] = best[place - 1]
                place -= 1
            best[place], count = user, min(count + 1, len(best))
            least = values[best[-1]] if count == len(best) else -np.inf


@inline_kernel
def _best_for(board: Board, values: np.ndarray, seated: int, seat: int, roles: np.uint64) -> int:
    chosen, most = as_int(NOBODY), -np.inf
    board.work[0] += board.counts[seated]
    for user in board.options[: board.counts[seated]]:
        if values[np.uint32(user)] > most and board.roles[np.uint32(user)] & roles:
            is_picked = False
            for other in board.members[seated:seat]:
                is_picked |= other == user
            if not is_picked:
                chosen, most = as_int(user), values[user]
    return chosen


@leaf_kernel
def drop_unaffordable(board: Board, picking: Picking, seated: int, slack: float) -> None:
    """Drop each option who would lower the bound by more than `slack`, in place of a pick."""
    highest = picking.shut_out_at[-1] - slack
    for place in range(board.counts[seated] - 1, -1, -1):
        user = np.uint32(board.options[place])
        if picking.values[user] < highest:
            least, roles = highest, board.roles[user]
            while roles != ZERO:
                least = min(least, picking.shut_out_at[lowest_bit(roles)] - slack)
                roles &= roles - ONE
            if picking.values[user] < least:
                drop(board, seated, place)
