"""What a result can own beside its answer. An extra adds parts to the layout; saving does the rest."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from mac_neo.store.results.layout import ROOT, Layout
from mac_neo.store.results.sharing import Communities

Found = tuple[Iterable[str], Mapping[str, Any]]  # a community's members, and facts about it


class Extra(NamedTuple):
    name: str
    lay_out: Callable[[Layout], None]


def dominance_graph(ids: Sequence[str], classes: np.ndarray, layers: np.ndarray, arcs: np.ndarray) -> Extra:
    """Who beats whom: each user's class, each class's layer from 0, and (winner, loser) pairs of classes."""

    def lay_out(layout: Layout) -> None:
        _, firsts, sizes = np.unique(classes, return_index=True, return_counts=True)
        rows = [
            {"name": ids[first] + f" +{size - 1}" * (size > 1), "layer": layer + 1, "size": size}
            for first, size, layer in zip(firsts.tolist(), sizes.tolist(), np.asarray(layers).tolist())
        ]
        parts = layout.add("MacClass", rows)
        layout.relate("MAC_CLASS", ROOT, parts)
        layout.relate("MAC_DOMINATES", *parts[np.asarray(arcs, np.int64).reshape(-1, 2)].T)
        layout.link("MAC_USER", parts[np.asarray(classes, np.int64)], layout.users(ids))

    return Extra("dominance", lay_out)


def other_models(models: Mapping[str, Sequence[Found]]) -> Extra:
    """The communities that other models found, best first. Facts are numbers, texts or flat lists of one."""
    found = [one for communities in models.values() for one in communities]
    counts = [len(communities) for communities in models.values()]
    ranks = [rank for count in counts for rank in range(1, count + 1)]

    def lay_out(layout: Layout) -> None:
        listed = [list(members) for members, _ in found]
        places = layout.users(user for members in listed for user in members)
        communities, numbers = Communities(), []
        for members in np.split(places, np.cumsum(list(map(len, listed)), dtype=np.int64))[:-1]:
            numbers.append(communities.number(np.bincount(members, minlength=len(layout.ids)) > 0))
        parts = layout.add("MacModel", [{"name": name, "number": n} for n, name in enumerate(models, 1)])
        layout.relate("MAC_MODEL", ROOT, parts)
        rows = [_plain(facts) | {"rank": rank} for (_, facts), rank in zip(found, ranks)]
        ends = communities.tree().lay_out(layout, len(communities))[numbers]
        layout.relate("MAC_FOUND", parts.repeat(counts), ends, rows)

    return Extra("models", lay_out)


def _plain(facts: Mapping[str, Any]) -> dict[str, Any]:
    return {key: np.asarray(value).tolist() for key, value in facts.items()}
