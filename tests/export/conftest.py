import pytest

import mac_neo

IDS = ["=1+1", 'Zoë <&> "Z"', "a,b\nc", "-7"]


@pytest.fixture(scope="session")
def answer():
    """Its ids are awkward, and one attribute is called like a column of ours."""
    attributes = {"rank": [9, 8, 2, 1], "@charm": [9, 2, 4, 1]}
    graph = mac_neo.Graph(IDS, [(0, 1), (0, 2), (2, 3)], attributes)
    return mac_neo.search(graph, IDS[0], k=1, top=2, weights=dict.fromkeys(attributes))


@pytest.fixture(scope="session")
def empty(answer):
    return mac_neo.search(answer.graph, IDS[0], k=3, weights={"rank": 1})
