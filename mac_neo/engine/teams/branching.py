"""The best team of one size that reaches a goal: seat the most valuable option, and then try without them."""

import numpy as np

from mac_neo.engine.bits import as_int, count_bits
from mac_neo.engine.teams.board import GOAL, LINGERING, NOBODY, Board, drop, new_board, offer, toggle_seat
from mac_neo.engine.teams.conditions import Conditions
from mac_neo.engine.teams.narrowing import list_layers, narrow_by_friends, narrow_by_rules
from mac_neo.engine.teams.picking import Picking, new_picking
from mac_neo.engine.teams.pricing import Prices, hand_down, new_prices, price
from mac_neo.engine.teams.roles import vacancies
from mac_neo.kernels import kernel, leaf_kernel

FEW_USERS = 64  # one word of bits
FIRST_ROUNDS, ROUNDS = 15, 4  # of pricing: at the root, and where prices are handed down


@kernel
def search(
    conditions: Conditions,
    users: np.ndarray,
    forced: int,
    scores: np.ndarray,
    marks: np.ndarray,
    best: np.ndarray,
    work: np.ndarray,
    patience: int,
    halt: np.ndarray,
) -> float:
    """Among `users`, of whom the first so many are `forced`. It writes `best`, and a Board's `marks`.

    Returns -inf if it has finished, and a bound on the total if it is halted or `work` passes `patience`.
    """
    while True:
        board = new_board(conditions, users, scores, marks, best, work)
        picking, prices = new_picking(board), new_prices(board)
        _seat_forced(conditions, board, forced)
        user = _next_user(conditions, board, picking, prices, forced, True, as_int(FIRST_ROUNDS))
        if user == NOBODY:
            return -np.inf
        count = board.counts[forced]
        if len(users) <= FEW_USERS or 3 * (forced + count) > 2 * len(users):
            bound = prices.lowest[0]
            has_finished = _branch(conditions, board, picking, prices, forced, user, patience, halt)
            return -np.inf if has_finished else bound
        # The first bound has dropped many, and a smaller board is quicker.
        fewer = np.empty(forced + count, np.int32)
        for place in range(len(fewer)):
            fewer[place] = users[place if place < forced else board.options[place - forced]]
        users = fewer


@leaf_kernel
def _seat_forced(conditions: Conditions, board: Board, forced: int) -> None:
    for seat in range(forced):
        board.members[seat] = seat
        toggle_seat(conditions, board, seat)
    board.counts[forced] = len(board.users) - forced
    for place in range(board.counts[forced]):
        board.options[place] = forced + place


@leaf_kernel
def _branch(
    conditions: Conditions,
    board: Board,
    picking: Picking,
    prices: Prices,
    forced: int,
    user: int,
    patience: int,
    halt: np.ndarray,
) -> bool:
    """Returns whether it has finished."""
    seated, goal, enough = forced, board.marks[GOAL], np.inf
    while board.work[0] < min(patience, enough) and not halt[0]:
        if board.marks[GOAL] > goal:
            goal, enough = board.marks[GOAL], board.work[0] * board.marks[LINGERING]
        is_new = user != NOBODY
        if is_new:
            place = 0
            while board.options[place] != user:
                place += 1
            drop(board, seated, place)
            board.members[seated], board.counts[seated + 1] = user, board.counts[seated]
            toggle_seat(conditions, board, seated)
            hand_down(prices, seated)
            seated += 1
        elif seated == forced or board.marks[GOAL] == np.inf:
            return True
        else:
            seated -= 1
            toggle_seat(conditions, board, seated)
        user = _next_user(conditions, board, picking, prices, seated, is_new, as_int(ROUNDS))
    return False


@leaf_kernel
def _next_user(
    conditions: Conditions,
    board: Board,
    picking: Picking,
    prices: Prices,
    seated: int,
    is_new: bool,
    rounds: int,
) -> int:
    """Whom to seat next, or NOBODY if nothing more is to be found with these members."""
    left = len(board.members) - seated
    if not left:
        offer(conditions, board)
        return NOBODY
    if is_new and left > 1 and not narrow_by_rules(board, seated):
        return NOBODY
    spare = left - vacancies(picking.seated_roles, board.roles, board.members[:seated])
    if spare < 0 or not narrow_by_friends(conditions, board, seated):
        return NOBODY
    if left == 1:
        for user in board.options[: board.counts[seated]]:
            if count_bits(board.links[user]) >= conditions.k:
                board.members[seated] = user
                offer(conditions, board)
        return NOBODY
    layers = list_layers(conditions, board, seated)
    return (
        price(conditions, board, picking, prices, seated, spare, layers, rounds) if layers <= left else NOBODY
    )


@leaf_kernel
def common_step(scores: np.ndarray) -> float:
    """A number of which all these scores, which are 0 or more, are multiples; 0 if none is worth knowing.

    Where whole numbers are weighed, a better team is a whole step better, so ties need no searching.
    """
    step = highest = 0.0
    for score in scores:
        highest = max(highest, score)
    for score in scores:
        rest = score
        while rest > 1e-9 * highest:
            step, rest = rest, abs(step - rest * np.rint(step / rest))
        if 0 < step < 1e-5 * highest:
            return 0.0
    if step:
        step = highest / np.rint(highest / step)
        for score in scores:
            if abs(score - step * np.rint(score / step)) > 1e-14 * highest:
                return 0.0
    return step


@kernel
def within_hops(conditions: Conditions, user: int, hops: int, allowed: np.ndarray) -> np.ndarray:
    """Mark the allowed users whom a way of so many friendships among them joins to a user."""
    near, queue = np.zeros(len(allowed), np.bool_), np.empty(len(allowed), np.int32)
    near[user], queue[0], start, end = True, user, 0, 1
    for _ in range(hops):
        layer, start = queue[start:end], end
        for reached in layer:
            for arc in range(conditions.offsets[reached], conditions.offsets[reached + 1]):
                friend = conditions.friends[arc]
                if allowed[friend] and not near[friend]:
                    near[friend], queue[end], end = True, friend, end + 1
    return near
