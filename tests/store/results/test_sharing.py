import math

import numpy as np
import pytest

from mac_neo.store.results.sharing import NO_BASE, Communities


def paths(sets):
    """The tree of these sets, and for each set the nodes from its own to the top."""
    communities = Communities()
    numbers = [communities.number(members) for members in sets]
    tree, found = communities.tree(), []
    for number in numbers:
        found.append([tree.node_of[number]])
        while tree.bases[found[-1][-1]] != NO_BASE:
            found[-1].append(tree.bases[found[-1][-1]])
    return tree, found


@pytest.mark.parametrize("seed", range(30))
def test_each_member_lies_once_on_a_short_path(seed):
    random = np.random.default_rng(seed)
    users, count = random.integers(1, 150), random.integers(1, 80)
    sets = random.random((count, users)) < random.choice([0, 0.05, 0.5, 0.97, 1], users)
    tree, found = paths(sets)
    for members, path in zip(sets, found):
        assert sorted(np.concatenate([tree.added[node] for node in path])) == np.flatnonzero(members).tolist()
        assert tree.sizes[path[0]] == members.sum()
        assert len(path) <= math.ceil(math.log2(count)) + 1


def test_similar_communities_cost_their_differences():
    sets = np.arange(9000) < np.random.default_rng(0).permutation(np.arange(7000, 9000))[:, None]
    tree, _ = paths(sets)
    assert tree.costs().sum() < 9000 + 2000 * math.log2(2000)
