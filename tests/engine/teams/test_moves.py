"""The moves that seat a reserve, against every way to fill the roles."""

from itertools import permutations

import numpy as np

from mac_neo.engine.teams.moves import fewest_moves


def seatings(can_fill, users):
    """Each as the role by member."""
    roles = range(len(can_fill))
    return [dict(zip(each, roles)) for each in permutations(users, len(roles)) if can_fill[roles, each].all()]


def test_the_moves_fill_every_role_and_are_the_fewest():
    rng, members, (leaver, reserve), lengths = np.random.default_rng(0), range(5), (0, 5), set()
    for _ in range(300):
        can_fill = rng.random((4, 6)) < 0.4
        before, possible = seatings(can_fill, members), seatings(can_fill, range(1, 6))
        if not (before and possible):
            continue
        old = before[0]
        moves = fewest_moves(can_fill, list(old), members, leaver, reserve)
        new = old | {leaver: None} | dict(moves or [(reserve, old.get(leaver))])
        assert {user: role for user, role in new.items() if role is not None} in possible
        fewest = min(sum(each.get(user) != old.get(user) for user in members[1:]) for each in possible)
        assert len(moves[1:]) == fewest
        lengths.add(fewest)
    assert lengths >= {0, 1, 2}


def test_a_short_chain_wins_over_a_longer_one():
    """1 or 2 can take over from 0. The reserve, 4, can fill the role of 1, but that of 2 needs 3 to move."""
    can_fill = np.array([[1, 1, 1, 0, 0], [0, 1, 0, 0, 1], [0, 0, 1, 1, 0]], bool)
    for members in [0, 1, 2, 3], [3, 2, 1, 0]:
        assert fewest_moves(can_fill, [0, 1, 2], members, 0, 4) == [(4, 1), (1, 0)]
