"""All that a team must meet, as arrays, and the exact test of whether one does."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import ONE, ZERO, as_int, bit, count_bits, lowest_bit
from mac_neo.engine.teams.roles import Matching, new_matching, vacancies
from mac_neo.kernels import inline_kernel, kernel, leaf_kernel

# What a row asks of each class. The first two add amounts up, and the others count distinct amounts.
AT_LEAST, UNEQUAL, DISTINCT_AT_LEAST, DISTINCT_AT_MOST, DISTINCT_UNEQUAL = range(5)
NO_CLASS = NO_VALUE = -1
DIGIT_BITS = 48  # so that 65 digits add up within 64 bits


class Rows(NamedTuple):
    """Each rule as one or two rows. Without `per`, everybody is in class 0."""

    kinds: np.ndarray
    is_per: np.ndarray  # whether a class that the team does not hold is asked nothing
    bounds: np.ndarray  # for AT_LEAST a little low, as floats only rule out what surely fails
    classes: np.ndarray  # (rows, users)
    amounts: np.ndarray  # (rows, users)


class Conditions(NamedTuple):
    offsets: np.ndarray  # as in Adjacency
    friends: np.ndarray
    k: int
    roles: np.ndarray  # for each user, as bits
    role_count: int
    rows: Rows
    digits: (
        np.ndarray
    )  # (rows, digits, users + 1): each amount exactly, lowest digit first; the bound is last


@inline_kernel
def holds_value(rows: Rows, row: int, users: np.ndarray, user: int) -> bool:
    """Whether one of these users has the same class and amount as another."""
    for other in users:
        if (
            rows.amounts[row, other] == rows.amounts[row, user]
            and rows.classes[row, other] == rows.classes[row, user]
        ):
            return True
    return False


@inline_kernel
def measure(rows: Rows, row: int, class_: int, users: np.ndarray) -> float:
    total = 0.0
    for place in range(len(users)):
        user = as_int(users[place])
        if rows.classes[row, user] != class_:
            continue
        if rows.kinds[row] < DISTINCT_AT_LEAST:
            total += rows.amounts[row, user]
        elif rows.amounts[row, user] != NO_VALUE and not holds_value(rows, row, users[:place], user):
            total += 1
    return total


@inline_kernel
def holds_class(rows: Rows, row: int, class_: int, users: np.ndarray) -> bool:
    for user in users:  # noqa: SIM110  (numba has no generators)
        if rows.classes[row, user] == class_:
            return True
    return False


@leaf_kernel
def is_team(conditions: Conditions, team: np.ndarray, links: np.ndarray, matching: Matching) -> bool:
    """`links` is scratch, with room for each member."""
    rows = conditions.rows
    for row in range(len(rows.kinds)):
        for place in range(len(team)):
            class_ = as_int(rows.classes[row, team[place]])
            is_first = class_ != NO_CLASS and not holds_class(rows, row, class_, team[:place])
            if is_first and not _meets(conditions, row, class_, team):
                return False
    return _is_knit(conditions, team, links) and vacancies(matching, conditions.roles, team) == 0


@kernel
def first_stand_in(conditions: Conditions, team: np.ndarray, place: int, users: np.ndarray) -> int:
    """The first of these users who makes a team in the place of one member, or -1."""
    changed, links = team.copy(), np.empty(len(team), np.uint64)
    matching = new_matching(conditions.role_count)
    for user in users:
        changed[place] = user
        if is_team(conditions, changed, links, matching):
            return as_int(user)
    return -1


@leaf_kernel
def _meets(conditions: Conditions, row: int, class_: int, team: np.ndarray) -> bool:
    rows, digits = conditions.rows, conditions.digits
    kind, total = rows.kinds[row], measure(rows, row, class_, team)
    if kind == UNEQUAL or kind == DISTINCT_UNEQUAL:  # noqa: SIM109
        return total != rows.bounds[row]
    if kind == DISTINCT_AT_MOST:
        return total <= rows.bounds[row]
    if total < rows.bounds[row] or kind == DISTINCT_AT_LEAST:
        return total >= rows.bounds[row]
    carry = 0  # it rounds down, so the last has the sign of the sum less the bound
    for digit in range(digits.shape[1]):
        carry = (carry >> DIGIT_BITS) - digits[row, digit, -1]
        for user in team:
            carry += digits[row, digit, user] if rows.classes[row, user] == class_ else 0
    return carry >= 0


@leaf_kernel
def _is_knit(conditions: Conditions, team: np.ndarray, links: np.ndarray) -> bool:
    for place in range(len(team)):
        links[place] = ZERO
    for place in range(len(team)):
        for other in range(place + 1, len(team)):
            if _are_friends(conditions, as_int(team[place]), as_int(team[other])):
                links[place] |= bit(other)
                links[other] |= bit(place)
        if count_bits(links[place]) < conditions.k:
            return False
    piece, done = ONE, ZERO
    while piece != done:
        place = lowest_bit(piece & ~done)
        piece, done = piece | links[place], done | bit(place)
    return count_bits(piece) == len(team)


@inline_kernel
def _are_friends(conditions: Conditions, user: int, other: int) -> bool:
    low, high = as_int(conditions.offsets[user]), as_int(conditions.offsets[user + 1])
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if conditions.friends[middle] <= other else (low, middle)
    return low < high and conditions.friends[low] == other
