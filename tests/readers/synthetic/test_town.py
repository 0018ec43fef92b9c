import networkx as nx
import pytest

from mac_neo.engine.graph import Graph
from mac_neo.engine.search import search
from mac_neo.readers.synthetic.town import DEMO_QUESTION, town


@pytest.fixture(scope="module")
def network():
    return town()


def streets_with_people(network):
    streets = nx.Graph()
    streets.add_weighted_edges_from(zip(*network.roads.ends.T, network.roads.costs))
    for name, (start, end), part in zip(network.user_ids, network.places.ends, network.places.fractions):
        cost = streets[start][end]["weight"]
        streets.add_weighted_edges_from([(name, start, part * cost), (name, end, (1 - part) * cost)])
    return streets


def test_the_town_is_whole(network):
    assert len(set(network.user_ids)) == 3000 and nx.is_connected(streets_with_people(network))
    assert all(0 <= values.min() < 3 and 9 < values.max() <= 10 for values in network.attributes.values())
    assert len(set(network.texts["neighbourhood"])) == 8 and all(network.texts["interests"])
    assert nx.transitivity(nx.Graph(network.friendships.tolist())) > 0.15


def test_the_demo_question_has_an_answer_worth_showing(network):
    question = dict(DEMO_QUESTION)
    streets, t = streets_with_people(network), question.pop("t")
    reached = [nx.single_source_dijkstra_path_length(streets, user, t) for user in question["query"]]
    near = {user for user, name in enumerate(network.user_ids) if all(name in each for each in reached)}
    edges = [pair for pair in network.friendships.tolist() if near.issuperset(pair)]
    answer = search(Graph(network.user_ids, edges, network.attributes), question.pop("query"), **question)
    assert 5 <= len(answer.partitions) <= 40
    assert all(8 <= len(partition.communities[0]) <= 40 for partition in answer.partitions)
