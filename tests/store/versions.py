"""An old and a new network, and how to tell which of them a dataset is."""

from mac_neo.errors import NotFoundError
from tests.store.cores import fetch_core
from tests.store.networks import street

OLD = street([1, 1, 9], [(0, 0), (1, 0), (1, 0.5), (3, 0)])
NEW = street([1, 9, 1, 1], [(0, 0), (0, 0.5), (2, 0), (3, 0), (4, 0)])
ANSWERS = {"old": ("abc", "abcd"), "new": ("ab", "abcde")}


def version(connection, name):
    """Which network the dataset answers as, or None if there is no dataset."""
    try:
        cores = [fetch_core(connection, name, ["a"], 1, t) for t in (2, 100)]
    except NotFoundError:
        return None
    assert not cores[0].warnings
    answers = tuple("".join(core.graph.ids) for core in cores)
    return next((which for which in ANSWERS if ANSWERS[which] == answers), answers)


def leftovers(cypher, name):
    """How many nodes no dataset accounts for."""
    return cypher(
        """
        OPTIONAL MATCH (d:MacDataset {name: $name})
        RETURN COUNT { (n:User|Junction {dataset: $name}) WHERE n.generation <> coalesce(d.generation, '') }
             + COUNT { (p:MacIndexPart) WHERE NOT EXISTS { (o:MacDataset {index: split(p.key, '/')[0]}) } }
             + COUNT { (:MacWriter {kind: 'dataset'}) }
        """,
        name=name,
    )[0][0]
