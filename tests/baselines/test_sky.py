from itertools import count

import numpy as np
import pytest

from mac_neo.baselines import sky, skyline, skyline_plus
from mac_neo.engine.cancelling import OutOfTime
from tests.baselines.graphs import maximal_for_their_value, random_graph, valued

each_method = pytest.mark.parametrize("method", [skyline, skyline_plus])


@pytest.mark.parametrize("tied", [True, False])
@pytest.mark.parametrize("d", [1, 2, 3, 4])
def test_both_give_the_communities_of_the_definition(d, tied):
    for seed in range(12):
        network, graph, values = random_graph(seed, 9, d, tied=tied)
        k = 1 + seed % 3
        every = maximal_for_their_value(network, values, k)
        expected = {
            users: value
            for users, value in every.items()
            if not any(other != value and np.greater_equal(other, value).all() for other in every.values())
        }
        assert valued(skyline(graph, list(graph.attributes), k=k)) == expected
        assert valued(skyline_plus(graph, values.T, k=k)) == expected


@pytest.mark.parametrize("tied", [True, False])
@pytest.mark.parametrize("d, users", [(3, 120), (4, 40), (5, 20)])
def test_pruning_loses_nothing(d, users, tied):
    for seed in range(3):
        _, graph, values = random_graph(seed, users, d, tied=tied, friends=10)
        plain = valued(skyline(graph, values.T, k=2))
        assert len(plain) > 1
        assert valued(skyline_plus(graph, values.T, k=2)) == plain


@each_method
def test_what_is_found_before_time_runs_out_is_on_the_skyline(method, monkeypatch):
    _, graph, values = random_graph(0, 120, 3, tied=False, friends=10)
    whole, peels = valued(method(graph, values.T, k=2)), count()
    assert not method(graph, values.T, k=2, seconds=0).complete

    def allow_forty_peels(budget):
        if next(peels) == 40:
            raise OutOfTime

    monkeypatch.setattr(sky, "check_time", allow_forty_peels)
    part = method(graph, values.T, k=2)
    assert part.communities and not part.complete
    assert valued(part).items() < whole.items()
