from dataclasses import replace

import numpy as np
import pytest

from mac_neo.engine.answer.partitions import Partitions
from mac_neo.service.page import weight_maps
from mac_neo.service.page.weight_maps import WeightMaps
from tests.engine.brute import random_instance


def area(polygon):
    x, y = np.reshape(polygon, (-1, 2)).T
    return (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


def inner_weights(drawn, polygon, rng):
    corners = np.reshape(polygon, (-1, 2))
    shown, through = drawn["axes"][:2], np.array(drawn["through"])
    spot = rng.dirichlet(np.ones(len(corners))) @ corners
    directions = np.reshape(drawn["directions"], (-1, len(through)))[:2]
    return through + (spot[: len(shown)] - through[shown]) @ directions


@pytest.mark.parametrize("seed", range(40))
def test_polygons_tile_the_map_and_hold_their_partitions_communities(seed):
    rng, instance = np.random.default_rng(seed), random_instance(seed, d=1 + seed % 5, users=12, k=2)
    answer = instance.search()
    if answer.reason:
        instance = replace(instance, query=instance.query[:1], k=1)
        answer = instance.search()
    maps = WeightMaps(answer)
    through = np.array(answer.partitions[-1].weights)
    drawn = maps.map_through(through, rng.permutation(len(through))[:2].tolist())
    areas = np.array([area(polygon) for polygon in drawn["polygons"]])
    assert areas.min() > -1e-12
    assert areas.sum() == pytest.approx(area(drawn["outline"]))
    assert len(answer.partitions) - 1 in drawn["partitions"]
    for cell in rng.permutation(np.flatnonzero(areas > 1e-8))[:6]:
        partition = answer.partitions[drawn["partitions"][cell]]
        assert drawn["shares"][cell] == partition.share
        assert instance.chain_at(inner_weights(drawn, drawn["polygons"][cell], rng)) == partition.communities
    if maps.region()["dimensions"] <= 2:
        shares = np.bincount(drawn["partitions"], areas) / areas.sum()
        assert shares == pytest.approx([partition.share for partition in answer.partitions], abs=1e-8)
    assert instance.chain_at(maps.middle) == answer.at(maps.middle.tolist())


def test_attributes_with_a_range_are_the_axes():
    answer = random_instance(1, d=3, k=1).search(
        weights={"x0": None, "x1": (0.1, 0.5), "x2": (0.2, 0.4)}, where=()
    )
    drawn = WeightMaps(answer).map_through(np.array([0.4, 0.3, 0.3]))
    assert drawn["axes"] == [1, 2]
    assert drawn["outline"] == [0.1, 0.2, 0.5, 0.2, 0.5, 0.4, 0.1, 0.4]


def test_an_answer_with_nothing_settled_has_an_outline_only():
    answer = random_instance(1, d=4, k=1).search()
    maps = WeightMaps(replace(answer, partitions=Partitions(answer.problem, [])))
    drawn = maps.map_through(maps.middle)
    assert drawn["polygons"] == [] and area(drawn["outline"]) > 0


def test_a_crowded_map_keeps_its_largest_cells_and_says_so(monkeypatch):
    instance = random_instance(1, d=3, k=1, top=6, tied=False)
    maps = WeightMaps(instance.search(weights=dict.fromkeys(instance.weights), where=()))
    whole = maps.map_through(maps.middle)
    monkeypatch.setattr(weight_maps, "MOST_CELLS", 3)
    cut = maps.map_through(maps.middle)
    assert cut["truncated"] and not whole["truncated"]
    assert list(map(area, cut["polygons"])) == pytest.approx(sorted(map(area, whole["polygons"]))[:-4:-1])
