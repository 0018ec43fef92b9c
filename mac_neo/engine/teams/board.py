"""The state of one branch and bound: who is seated, and who is still an option, in a numbering of its own."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import ONE, ZERO, as_int, bit, lowest_bit
from mac_neo.engine.teams.conditions import Conditions, Rows, is_team
from mac_neo.engine.teams.roles import Matching, new_matching
from mac_neo.kernels import inline_kernel, kernel, leaf_kernel

NOBODY = -1
MOST_WORDS = 1 << 18  # of friends as bits: 2 MB. Past that, users share rows, which are written when needed
# Places in Board.marks: the total that a team must reach, by how much the next must beat it, the best, and
# how many times its work so far the search may take once it has found a team.
GOAL, STEP, BEST, LINGERING = range(4)


class Board(NamedTuple):
    users: np.ndarray  # each one's position in the core
    places: np.ndarray  # the other way, with NOBODY for the rest
    scores: np.ndarray
    roles: np.ndarray
    rows: Rows
    friend_bits: np.ndarray  # (rows, words)
    owners: np.ndarray  # whose each of those rows is now
    links: np.ndarray  # for each user, as bits: the seats of their friends
    members: np.ndarray
    # With s seated, the options are the first counts[s]. One that is dropped goes behind them.
    options: np.ndarray
    counts: np.ndarray
    open_bits: np.ndarray  # the present options
    # For each option, the step on the way between the members' pieces that they can be, or 0.
    layers: np.ndarray
    marks: np.ndarray
    best: np.ndarray  # the best team so far, by position in the core
    work: np.ndarray  # one number: the operations so far
    team: np.ndarray  # scratch
    team_links: np.ndarray  # scratch
    matching: Matching  # scratch
    queue: np.ndarray  # scratch


@kernel
def new_board(
    conditions: Conditions,
    users: np.ndarray,
    scores: np.ndarray,
    marks: np.ndarray,
    best: np.ndarray,
    work: np.ndarray,
) -> Board:
    """`scores` are of all the core's users. `best` has the size of the team."""
    count, size, rows = len(users), len(best), conditions.rows
    words = (count + 63) >> 6
    slots = min(count, max(MOST_WORDS // words, 1))
    own = Rows(
        rows.kinds,
        rows.is_per,
        rows.bounds,
        np.empty((len(rows.kinds), count), np.int32),
        np.empty((len(rows.kinds), count)),
    )
    lists = np.empty((4, count), np.int32)
    board = Board(
        users,
        np.empty(len(scores), np.int32),
        np.empty(count),
        np.empty(count, np.uint64),
        own,
        np.empty((slots, words), np.uint64),
        lists[0, :slots],
        np.zeros(count, np.uint64),
        np.empty(size, np.int32),
        lists[1],
        np.zeros(size + 1, np.int64),
        np.zeros(words, np.uint64),
        lists[2],
        marks,
        best,
        work,
        np.empty(size, np.int32),
        np.empty(size, np.uint64),
        new_matching(conditions.role_count),
        lists[3],
    )
    _fill(conditions, board, scores)
    return board


@leaf_kernel
def _fill(conditions: Conditions, board: Board, scores: np.ndarray) -> None:
    for user in range(len(board.places)):
        board.places[user] = NOBODY
    for slot in range(len(board.owners)):
        board.owners[slot] = NOBODY
    for place in range(len(board.users)):
        user = board.users[place]
        board.places[user], board.layers[place] = place, 0
        board.scores[place], board.roles[place] = scores[user], conditions.roles[user]
        for row in range(len(board.rows.kinds)):
            board.rows.classes[row, place] = conditions.rows.classes[row, user]
            board.rows.amounts[row, place] = conditions.rows.amounts[row, user]
    board.work[0] += len(board.places) + 4 * len(board.users)


@inline_kernel
def row_of(conditions: Conditions, board: Board, user: int) -> int:
    """The row of `friend_bits` that has a user's friends, until the next call."""
    slot = user if user < len(board.owners) else user % len(board.owners)
    if board.owners[slot] != user:
        board.owners[slot] = user
        _write_row(
            conditions.offsets, conditions.friends, board.places, board.users[user], board.friend_bits[slot]
        )
    return slot


@leaf_kernel
def _write_row(
    offsets: np.ndarray, friends: np.ndarray, places: np.ndarray, user: int, row: np.ndarray
) -> None:
    for word in range(len(row)):
        row[word] = ZERO
    for arc in range(offsets[user], offsets[user + 1]):
        friend = as_int(places[friends[arc]])
        if friend != NOBODY:
            row[friend >> 6] |= bit(friend)


@inline_kernel
def is_open(board: Board, user: int) -> bool:
    return board.open_bits[user >> 6] & bit(user) != ZERO


@inline_kernel
def drop(board: Board, seated: int, place: int) -> None:
    """Take away the option at a place. Loops that drop go backwards, since the last moves there."""
    last, user = board.counts[seated] - 1, as_int(board.options[place])
    board.options[place], board.options[last], board.counts[seated] = board.options[last], user, last
    board.open_bits[user >> 6] &= ~bit(user)


@leaf_kernel
def toggle_seat(conditions: Conditions, board: Board, seat: int) -> None:
    """Tell a member's friends that they have taken a seat, or left it."""
    row = row_of(conditions, board, as_int(board.members[seat]))
    for word in range(len(board.open_bits)):
        friends = board.friend_bits[row, word]
        while friends:
            board.links[64 * word + lowest_bit(friends)] ^= bit(seat)
            friends &= friends - ONE


@leaf_kernel
def offer(conditions: Conditions, board: Board) -> None:
    """Keep all of `members` as the best, if they reach the goal and are a team."""
    total = 0.0
    for seat in range(len(board.members)):
        total += board.scores[board.members[seat]]
        board.team[seat] = board.users[board.members[seat]]
    if total >= board.marks[GOAL]:
        board.work[0] += 4 * len(board.team) ** 2
        if is_team(conditions, board.team, board.team_links, board.matching):
            board.marks[BEST], board.marks[GOAL] = total, total + board.marks[STEP] + 1e-12 * abs(total)
            for seat in range(len(board.team)):
                board.best[seat] = board.team[seat]
