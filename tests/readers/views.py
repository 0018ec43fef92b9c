"""A Network by ids rather than positions, for comparing."""

import numpy as np


def friendships(network):
    return sorted("-".join(sorted(network.user_ids[end] for end in pair)) for pair in network.friendships)


def costs(network):
    roads = network.roads
    names = ("-".join(sorted(roads.junction_ids[end] for end in pair)) for pair in roads.ends)
    return dict(zip(names, roads.costs.tolist(), strict=True))


def arcs(network):
    roads = network.roads
    names = (">".join(roads.junction_ids[end] for end in pair) for pair in roads.ends)
    return dict(zip(names, roads.costs.tolist(), strict=True))


def values(network, attribute):
    return [None if np.isnan(value) else value for value in network.attributes[attribute]]


def places(network):
    """For each placed user: the ends of their road, and the part of it between them and each."""
    return {
        user: {
            network.roads.junction_ids[end]: round(part, 3) for end, part in zip(ends, (f, 1 - f)) if end >= 0
        }
        for user, ends, f in zip(network.user_ids, network.places.ends, network.places.fractions)
        if ends[0] >= 0
    }


def warned(network, text):
    return any(text in warning for warning in network.warnings)
