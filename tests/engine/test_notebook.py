"""An answer in a notebook."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest

import mac_neo
from mac_neo.engine.answer.notebook import COLOURS

FREE = dict.fromkeys(["x1", "x2", "x3"])


def parsed(answer):
    return ElementTree.fromstring(f"<html>{answer._repr_html_()}</html>")


def area(path):
    total = 0.0
    for polygon in re.findall(r"M([^Z]*)Z", path.get("d")):
        x, y = np.array([point.split(",") for point in polygon.split("L")], float).T
        total += abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2
    return total


@pytest.mark.parametrize("weights", [FREE, FREE | {"x1": (0.1, 0.5)}, FREE | {"x2": 0.1}])
@pytest.mark.parametrize("size", [None, 5])
def test_each_row_has_its_share_of_the_map(example, weights, size):
    answer = mac_neo.search(example, ["v2", "v3", "v6"], k=3, weights=weights, size=size)
    page = parsed(answer)
    region, *coloured = page.iter("path")
    assert len(page.findall(".//tr")) - 1 == len(coloured) == len(answer.partitions) > 1
    for row, path, partition in zip(page.findall(".//tr")[1:], coloured, answer.partitions):
        assert set(row[-1].text.split(", ")) == partition.communities[0]
        assert path.get("fill") in row[0].get("style")
        assert area(path) / area(region) == pytest.approx(partition.share, abs=0.005)


def test_users_text_stays_text():
    nasty = "<script>alert('&')</script>"
    graph = mac_neo.Graph([nasty, "b", "c"], [(0, 1), (0, 2)], {nasty: [9, 1, 2], "y": [9, 2, 1]})
    for k in (1, 5):
        page = parsed(mac_neo.search(graph, nasty, k=k, weights={nasty: None, "y": None}))
        assert not page.findall(".//script") and "alert(" in "".join(page.itertext())


def test_a_large_answer_is_a_small_slice(crowd):
    weights = {f"x{axis}": (0.2, 0.21) for axis in range(3)} | {"x3": None}
    answer = mac_neo.search(crowd, "1", k=5, weights=weights, top=5)
    page = parsed(answer)
    assert len(answer.partitions) > len(page.findall(".//tr")) - 1 == len(COLOURS)
    assert "A slice at x2" in "".join(page.itertext()) and area(page.findall(".//path")[1]) > 0


def test_one_weighting_has_no_map(example):
    page = parsed(mac_neo.search(example, "v2", k=3, weights={"x1": None}))
    assert page.findall(".//table") and not page.findall(".//svg")
