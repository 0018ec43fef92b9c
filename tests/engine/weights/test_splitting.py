"""Corners and incidences against rational arithmetic, with planes that nearly or exactly meet."""

from fractions import Fraction

import numpy as np
import pytest

from mac_neo.engine.question import ask
from mac_neo.engine.weights.cell import CORNER_ERROR, CUT, side
from mac_neo.engine.weights.region import incidences, region_of
from mac_neo.engine.weights.splitting import split
from mac_neo.engine.weights.volume import volume
from tests.engine.columns import KINDS


def meeting_point(planes):
    """The one point on all the planes whose weights sum to 1, by Gauss-Jordan elimination."""
    width = planes.shape[1]
    rows = [[*map(Fraction, plane), 0] for plane in planes] + [[Fraction(1)] * (width + 1)]
    for axis in range(width):
        pivot = rows.pop(next(place for place in range(axis, len(rows)) if rows[place][axis]))
        pivot = [entry / pivot[axis] for entry in pivot]
        rows = [[a - row[axis] * b for a, b in zip(row, pivot)] for row in rows]
        rows.insert(axis, pivot)
    assert not any(row[-1] for row in rows[width:])
    return [row[-1] for row in rows[:width]]


@pytest.mark.parametrize("d", [2, 3, 4, 5, 7])
@pytest.mark.parametrize("kind", ["money", "means", "thirds", "float32", "percentages", "multiples"])
def test_pieces_are_exact_and_fill_the_cell(kind, d):
    rng = np.random.default_rng(d)
    values = KINDS[kind](rng, 12 if d < 7 else 5, d)
    cell = region_of(ask("q", k=1, weights={f"x{axis}": None for axis in range(d)})).cell
    for upper, lower in rng.integers(len(values), size=(40, 2)):
        if side(cell.corners, plane := values[upper] - values[lower]) == CUT:
            pieces = split(cell, plane)
            assert sum(map(volume, pieces)) == pytest.approx(volume(cell), rel=1e-9, abs=1e-15)
            cell = pieces[rng.integers(2)]
    on = incidences(cell)
    facets = on.any(axis=0)
    for corner, lies_on in list(zip(cell.corners, on))[:25]:
        point = meeting_point(cell.planes[lies_on])
        assert corner == pytest.approx(list(map(float, point)), rel=2 * CORNER_ERROR, abs=0)
        heights = [sum(Fraction(a) * w for a, w in zip(plane, point)) for plane in cell.planes[facets]]
        assert [height > 0 for height in heights] == (~lies_on[facets]).tolist()
