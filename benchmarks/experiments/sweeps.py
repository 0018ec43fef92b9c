"""The parameters, and the values that each takes while the others stay at their defaults."""

from typing import NamedTuple

from mac_neo.readers.synthetic.generators import DISTRIBUTIONS


class Setting(NamedTuple):
    k: int
    t: float  # km
    d: int
    queries: int
    j: int
    sigma: float  # the side of the box of weights
    attributes: str


class Sweeps(NamedTuple):
    default: Setting
    values: dict[str, tuple]

    def along(self, parameter: str) -> list[Setting]:
        return [self.default._replace(**{parameter: value}) for value in self.values[parameter]]

    def settings(self) -> list[Setting]:
        return list(dict.fromkeys(each for parameter in self.values for each in self.along(parameter)))


LABELS = {"t": "t (km)", "queries": "|Q|", "sigma": "σ"}

FULL = Sweeps(
    Setting(k=16, t=30, d=3, queries=4, j=20, sigma=0.01, attributes="independent"),
    {
        "k": (4, 8, 16, 32, 64),
        "t": (10, 20, 25, 30, 35, 40),
        "d": (2, 3, 4, 5, 6),
        "queries": (1, 4, 8, 16, 32),
        "j": (5, 10, 20, 40, 60),
        "sigma": (0.001, 0.005, 0.01, 0.05, 0.1),
        "attributes": DISTRIBUTIONS,
    },
)

QUICK = Sweeps(
    Setting(k=4, t=1, d=2, queries=2, j=2, sigma=0.05, attributes="independent"),
    {
        "k": (3, 4, 64),
        "t": (0.7, 1),
        "d": (2, 3),
        "queries": (1, 2),
        "j": (2, 4),
        "sigma": (0.01, 0.05),
        "attributes": DISTRIBUTIONS,
    },
)
