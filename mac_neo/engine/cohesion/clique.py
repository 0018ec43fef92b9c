"""Connects users through k-cliques as they arrive. It looks for one clique a connection, and lists none."""

from typing import NamedTuple

import numpy as np

from mac_neo.engine.bits import ONE, ZERO, as_int, bit, lowest_bit
from mac_neo.engine.cohesion.disjoint_sets import find
from mac_neo.engine.cohesion.truss import Mesh
from mac_neo.kernels import kernel, leaf_kernel


class Circle(NamedTuple):
    """A newcomer's friends, numbered from 0, with their friendships as rows of bits, filled in on demand."""

    users: np.ndarray
    numbers: np.ndarray  # the reverse, for all users: -1 outside the circle
    rows: np.ndarray
    filled: np.ndarray
    choices: np.ndarray  # (k, words): who can still be chosen at each depth of the search
    branches: np.ndarray  # (k, words): those among them who must be tried
    chosen: np.ndarray  # (k,): the clique so far


@kernel
def clique_links(
    mesh: Mesh, k: int, present: np.ndarray, groups: np.ndarray, order: np.ndarray, halt: np.ndarray
) -> np.ndarray:
    """Let `order` join those who are `present`, one by one. Users of one group are connected already.

    Returns a row (user, user, place in the order) for each two groups that a k-clique connects.
    """
    links, count = np.empty((len(groups), 3), np.int32), 0
    parents, numbers = np.empty(len(groups), np.int32), np.empty(len(groups), np.int32)
    for user in range(len(groups)):
        parents[user], numbers[user] = groups[user], -1
    for place, user in enumerate(order):
        circle = _circle_of(mesh, user, present, numbers, k)
        for number, friend in enumerate(circle.users):
            if find(parents, friend) == find(parents, user):
                continue
            if not _completes_clique(mesh, circle, number, halt):
                circle.choices[0, number >> 6] &= ~bit(number)
                continue
            for depth in range(k - 1):
                member = circle.users[circle.chosen[depth]]
                if find(parents, member) != find(parents, user):
                    parents[find(parents, user)] = find(parents, member)
                    links[count, 0], links[count, 1], links[count, 2] = user, member, place
                    count += 1
        for friend in circle.users:
            numbers[friend] = -1
        present[user] = True
    return links[:count]


@kernel
def _circle_of(mesh: Mesh, user: int, present: np.ndarray, numbers: np.ndarray, k: int) -> Circle:
    users, size = np.empty(mesh.offsets[user + 1] - mesh.offsets[user], np.int32), 0
    for arc in range(mesh.offsets[user], mesh.offsets[user + 1]):
        if present[mesh.friends[arc]]:
            users[size], numbers[mesh.friends[arc]] = mesh.friends[arc], size
            size += 1
    words = (size + 63) >> 6
    rows, choices = np.empty((size, words), np.uint64), np.zeros((k, words), np.uint64)
    for number in range(size):
        choices[0, number >> 6] |= bit(number)
    branches, chosen = np.empty((k + 1, words), np.uint64), np.empty(k, np.int32)
    return Circle(users[:size], numbers, rows, np.zeros(size, np.bool_), choices, branches, chosen)


@leaf_kernel
def _completes_clique(mesh: Mesh, circle: Circle, first: int, halt: np.ndarray) -> bool:
    """Whether `first` is in a clique of k - 1 within the circle. A greedy try comes before the search."""
    size, depth, number = len(circle.chosen) - 1, 0, first
    while number >= 0 and not halt[0]:
        _choose(mesh, circle, depth, number)
        depth += 1
        if depth == size:
            return True
        number = _first_of(circle.choices, depth)
    depth = 1
    if not halt[0]:
        _mark_branches(mesh, circle, depth)
    while depth > 0 and not halt[0]:
        number = _first_of(circle.branches, depth)
        if number < 0:
            depth -= 1
            continue
        circle.branches[depth, number >> 6] &= ~bit(number)
        circle.choices[depth, number >> 6] &= ~bit(number)
        _choose(mesh, circle, depth, number)
        depth += 1
        if depth == size:
            return True
        _mark_branches(mesh, circle, depth)
    return False


@leaf_kernel
def _choose(mesh: Mesh, circle: Circle, depth: int, number: int) -> None:
    _fill_row(mesh, circle, number)
    circle.chosen[depth] = number
    for word in range(circle.rows.shape[1]):
        circle.choices[depth + 1, word] = circle.choices[depth, word] & circle.rows[number, word]


@leaf_kernel
def _mark_branches(mesh: Mesh, circle: Circle, depth: int) -> None:
    """Colour the choices greedily, with one colour too few for the clique: it needs somebody uncoloured."""
    branches, words, spare = circle.branches, circle.rows.shape[1], len(circle.branches) - 1
    for word in range(words):
        branches[depth, word] = circle.choices[depth, word]
    for _ in range(len(circle.chosen) - 2 - depth):
        for word in range(words):
            branches[spare, word] = branches[depth, word]
        for word in range(words):
            while branches[spare, word]:
                number = 64 * word + lowest_bit(branches[spare, word])
                _fill_row(mesh, circle, number)
                branches[depth, word] &= ~bit(number)
                branches[spare, word] &= branches[spare, word] - ONE
                for later in range(word, words):
                    branches[spare, later] &= ~circle.rows[number, later]


@leaf_kernel
def _fill_row(mesh: Mesh, circle: Circle, number: int) -> None:
    if not circle.filled[number]:
        circle.filled[number], user = True, circle.users[number]
        for word in range(circle.rows.shape[1]):
            circle.rows[number, word] = ZERO
        for arc in range(np.uint64(mesh.offsets[user]), np.uint64(mesh.offsets[user + 1])):
            other = as_int(circle.numbers[np.uint32(mesh.friends[arc])])
            if other >= 0:
                circle.rows[number, other >> 6] |= bit(other)


@leaf_kernel
def _first_of(sets: np.ndarray, row: int) -> int:
    for word in range(sets.shape[1]):
        if sets[row, word]:
            return 64 * word + lowest_bit(sets[row, word])
    return -1
