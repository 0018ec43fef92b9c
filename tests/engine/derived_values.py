"""The values that depend on a question, by NetworkX, from their definitions."""

import networkx as nx
import pytest


def social_values(graph, askers, lists=None, numbers=None):
    """By attribute, each user's value. `lists` are `tags`, and `numbers` are `y`."""
    near = set().union(*(graph[asker] for asker in askers)) - set(askers)
    values = {
        "friends()": dict(graph.degree),
        "knows()": {user: len(set(graph[user]) & set(askers)) for user in graph},
        "mutual_friends()": {user: len(set(graph[user]) & near) for user in graph},
    }
    if lists:
        union = set().union(*(lists[asker] for asker in askers))
        both = {user: (set(items) & union, set(items) | union) for user, items in lists.items()}
        values["jaccard(tags)"] = {
            user: len(some) / max(len(every), 1) for user, (some, every) in both.items()
        }
    if numbers:
        mean = sum(numbers[asker] for asker in askers) / len(askers)
        values["abs(y - asker(y))"] = {user: abs(number - mean) for user, number in numbers.items()}
    return values


def simple_graph(ids, pairs):
    graph = nx.Graph((ids[a], ids[b]) for a, b in pairs if a != b)
    graph.add_nodes_from(ids)
    return graph


def core_among(graph, kept, query, k):
    core = nx.k_core(graph.subgraph(kept), k)
    if not query:
        return set(core)
    members = nx.node_connected_component(core, query[0]) if query[0] in core else set()
    return members if members >= set(query) else set()


def assert_values(answer, expected):
    for name, values in expected.items():
        assert answer.graph.attributes[name] == pytest.approx([values[user] for user in answer.graph.ids]), (
            name
        )
