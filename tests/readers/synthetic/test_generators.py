import networkx as nx
import numpy as np
import pytest

from mac_neo.errors import InputError
from mac_neo.readers.synthetic.generators import generate_network, random_attributes
from mac_neo.roads.snapping import snap


@pytest.mark.parametrize(
    ("distribution", "low", "high"),
    [("independent", -0.05, 0.05), ("correlated", 0.7, 0.95), ("anti-correlated", -0.5, -0.4)],
)
def test_distributions(distribution, low, high):
    values = random_attributes(5000, distribution, 3, seed=1)
    correlations = np.corrcoef(values.T)[np.triu_indices(3, 1)]
    assert ((low < correlations) & (correlations < high)).all()
    assert 0 <= values.min() < 0.05 and 0.95 < values.max() <= 1


def test_a_network_has_its_sizes_connected_roads_and_deep_cores():
    network = generate_network(users=10_000, friendships=50_000, junctions=3001)
    friends, roads = nx.Graph(network.friendships.tolist()), nx.Graph(network.roads.ends.tolist())
    assert (friends.number_of_edges(), len(network.user_ids), len(roads)) == (50_000, 10_000, 3001)
    assert nx.is_connected(roads) and len(friends) > 9900
    assert max(nx.core_number(friends).values()) >= 15  # a uniformly random graph reaches 7
    homes = network.coordinates
    to_friends = np.linalg.norm(np.subtract(*homes[network.friendships.T]), axis=1)
    assert np.median(to_friends) < np.median(np.linalg.norm(homes - homes[::-1], axis=1)) / 3


def test_users_stand_where_their_coordinates_say():
    network = generate_network(users=300)
    snapped = snap(network.roads, network.coordinates, geographic=True, max_distance=0.1)
    assert (snapped.ends == network.places.ends).all()
    assert snapped.fractions == pytest.approx(network.places.fractions, abs=1e-3)


def test_the_seed_decides_and_parts_are_independent():
    first, same, other = (
        generate_network(users=50, seed=s, dimensions=d) for s, d in [(1, 2), (1, 4), (2, 2)]
    )
    assert (first.friendships == same.friendships).all() and (first.coordinates == same.coordinates).all()
    assert (first.friendships != other.friendships).any()


@pytest.mark.parametrize(("users", "junctions"), [(2, 0), (3, 1), (4, 2), (40, 5)])
def test_tiny_and_dense_networks(users, junctions):
    most = max(users * (users - 1) // 4, 1)
    report = generate_network(users=users, friendships=most, junctions=junctions).report("tiny")
    assert (report["friendships"], report["placed"]) == (most, users if junctions else 0)


@pytest.mark.parametrize(
    "options",
    [{"users": 10**9}, {"friendships": 10**9}, {"dimensions": 9}, {"seed": -1}, {"attributes": "odd"}],
)
def test_impossible_requests_name_their_flag(options):
    with pytest.raises(InputError, match=f"--{next(iter(options))}"):
        generate_network(**options)


def test_generators_combine_with_files(load, refusal):
    files = {"users": "id,age\n1,30\n", "roads": "a,b,5\nb,c,6\n"}
    network = load(**files, place=True, snap="junction", attributes="correlated", dimensions=2)
    assert list(network.attributes) == ["age", "x1", "x2"]
    assert (network.places.ends[:, 0] >= 0).all() and (network.places.ends[:, 1] == -1).all()
    assert "'x1' already" in refusal(users="id,x1\n1,30\n", attributes="independent")
