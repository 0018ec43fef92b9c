import csv
from pathlib import Path

import numpy as np
import pytest

import mac_neo

EXAMPLE = Path(__file__).parents[1] / "example"


@pytest.fixture
def example():
    """The paper's running example, without v8 and v9, who live too far away."""
    users = list(csv.DictReader((EXAMPLE / "users.csv").read_text().splitlines()))[:7]
    ids = [user["id"] for user in users]
    pairs = csv.reader((EXAMPLE / "friends.csv").read_text().splitlines())
    edges = [(ids.index(a), ids.index(b)) for a, b in pairs if a in ids and b in ids]
    return mac_neo.Graph(
        ids, edges, {name: [float(user[name]) for user in users] for name in ("x1", "x2", "x3")}
    )


@pytest.fixture(scope="session")
def crowd():
    """A graph whose answers over wide regions are far too large to finish."""
    rng = np.random.default_rng(1)
    attributes = {f"x{axis}": rng.random(1500) for axis in range(8)}
    return mac_neo.Graph(map(str, range(1500)), rng.integers(0, 1500, (15_000, 2)), attributes)
