"""Who changes roles, so that a reserve can take the place of a member whose role they cannot fill."""

from collections import deque
from collections.abc import Sequence

import numpy as np

Move = tuple[int, int | None]  # a user, and the role that they take, if any


def fewest_moves(
    can_fill: np.ndarray, holders: Sequence[int], members: Sequence[int], leaver: int, reserve: int
) -> list[Move]:
    """The reserve's seat, and then that of each member who moves. Empty if nobody need move.

    `can_fill` is (roles, users), and `holders` has the member in each role. Each move leaves another seat
    vacant, so this goes breadth first until the reserve can take one.
    """
    role_of = {user: role for role, user in enumerate(holders)}
    unmoved = [user for user in members if user != leaver]
    chains: deque[tuple[int | None, list[Move]]] = deque([(role_of.get(leaver), [])])
    while True:
        vacant, moves = chains.popleft()
        if vacant is None or can_fill[vacant, reserve]:
            return [(reserve, vacant), *moves] if moves else []
        able = [user for user in unmoved if can_fill[vacant, user]]
        chains += [(role_of.get(user), [(user, vacant), *moves]) for user in able]
        unmoved = [user for user in unmoved if user not in able]
