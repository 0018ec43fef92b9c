import numpy as np
import pytest

from mac_neo.network import Bends, Roads
from mac_neo.roads.paths import RoadMap, Spots
from mac_neo.roads.snapping import snap


def spots(roads, points, **options):
    """Each point's junctions by id, with the fraction of the road to each."""
    places = snap(roads, points, **options)
    return [
        {roads.junction_ids[end]: part for end, part in zip(ends, (f, 1 - f)) if end >= 0}
        for ends, f in zip(places.ends, places.fractions)
    ]


@pytest.mark.parametrize("geographic", [False, True])
@pytest.mark.parametrize("onto", ["road", "junction"])
def test_order_and_direction_do_not_decide_a_tie(onto, geographic):
    random = np.random.default_rng(0)
    junctions, points = random.integers(8, size=(60, 2)) / 100, random.integers(16, size=(300, 2)) / 200
    ends, counts = random.permutation(60).reshape(-1, 2), random.integers(3, size=30)
    bends = Bends(counts, random.integers(8, size=(counts.sum(), 2)) / 100)
    ids = np.array([f"j{n}" for n in range(60)])
    roads = Roads(ids.tolist(), ends, np.ones(30), junctions, bends=bends)

    order, rows, turned = random.permutation(60), random.permutation(30), random.random(30) < 0.5
    ends = order.argsort()[np.where(turned[:, None], ends[rows, ::-1], ends[rows])]
    shuffled = Roads(ids[order].tolist(), ends, np.ones(30), junctions[order], bends=bends.take(rows, turned))
    one, other = (spots(each, points, geographic=geographic, onto=onto) for each in (roads, shuffled))
    assert one == [pytest.approx(spot, abs=1e-12) for spot in other]


def test_a_fraction_is_as_exact_on_a_large_map():
    random, count = np.random.default_rng(0), 50_000
    junctions = np.column_stack([np.arange(2 * count), np.zeros(2 * count)])
    bends = Bends(np.ones(count, int), junctions[::2] + random.random((count, 2)))
    whole = Roads([], np.arange(2 * count).reshape(-1, 2), np.ones(count), junctions, bends=bends)
    last = Roads([], whole.ends[-1:], np.ones(1), junctions, bends=bends.take(np.array([count - 1])))
    point = junctions[-1:] + np.array([-0.1, 0.1])
    one, other = (snap(roads, point, geographic=False).fractions[0] for roads in (whole, last))
    assert 0 < one == pytest.approx(other, abs=1e-14)


def test_rounding_puts_nobody_past_their_door_on_a_one_way_road():
    ends = np.array([[0, 1]])
    roads = RoadMap(ends, np.ones(1), ends, one_way=True)
    door = Spots(np.array([-1]), ends, np.array([[0.3, 0.7]]))
    parts = 0.3 + np.array([1e-12, -1e-12, 1e-3])
    users = Spots(np.arange(3), ends.repeat(3, axis=0), np.column_stack([parts, 1 - parts]))
    assert roads.between(door, roads.from_spots(door, np.inf), users).tolist() == [[0, 0, np.inf]]
