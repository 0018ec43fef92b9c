import pytest

from mac_neo.errors import NotFoundError
from mac_neo.roads import gtree
from mac_neo.store.driver.connection import Connection
from mac_neo.store.writing.drop import drop
from mac_neo.store.writing.load import write_network
from tests.store.club import Club
from tests.store.team_graph import TeamGraph


@pytest.fixture(scope="session")
def connection(neo4j_server):
    with Connection(neo4j_server.uri, auth=neo4j_server.auth) as opened:
        yield opened


@pytest.fixture
def name(connection, unique_name):
    """A name for a dataset, which is dropped after the test."""
    chosen = unique_name("store")
    yield chosen
    try:
        drop(connection, chosen)
    except NotFoundError:
        return


@pytest.fixture
def load(connection, name):
    """Loads a network under the test's name, in place of the one before."""
    return lambda network, **options: write_network(connection, name, network, replace=True, **options)


@pytest.fixture
def small_leaves(monkeypatch):
    """Gives even a small network a G-tree of several levels."""
    monkeypatch.setattr(gtree, "LEAF_SIZE", 4)


@pytest.fixture
def team(cypher):
    """A graph that a team made for itself."""
    graph = TeamGraph(cypher)
    yield graph
    graph.remove()


@pytest.fixture
def club(cypher, unique_name):
    """A team's graph that has no friendships and no roads."""
    graph = Club(cypher, unique_name("club"))
    yield graph
    graph.remove()
