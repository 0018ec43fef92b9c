"""What a result can own beside its answer. An extra adds parts to the layout; saving does the rest."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from mac_neo.engine.answer.answer import Answer
from mac_neo.store.results.layout import ROOT, Layout
from mac_neo.store.results.sharing import Communities

Found = tuple[Iterable[str], Mapping[str, Any]]  # a community's members, and facts about it


class Extra(NamedTuple):
    name: str
    lay_out: Callable[[Layout, Answer], None]


def dominance_graph(ids: Sequence[str], classes: np.ndarray, layers: np.ndarray, arcs: np.ndarray) -> Extra:
    """Who beats whom: each user's class, each class's layer from 0, and (winner, loser) pairs of classes."""

    def lay_out(layout: Layout, answer: Answer) -> None:
        names = [answer.names.get(user, user) for user in ids]
        _, firsts, sizes = np.unique(classes, return_index=True, return_counts=True)
        rows = [
            {
                "name": f"{names[first]} +{size - 1}" if size > 1 else names[first],
                "layer": layer + 1,
                "size": size,
            }
            for first, size, layer in zip(firsts.tolist(), sizes.tolist(), np.asarray(layers).tolist())
        ]
        parts = layout.add("MacClass", rows)
        layout.relate("MAC_CLASS", ROOT, parts)
        layout.relate("MAC_DOMINATES", *parts[np.asarray(arcs, np.int64).reshape(-1, 2)].T)
        layout.link("MAC_USER", parts[np.asarray(classes, np.int64)], layout.users(ids))

    return Extra("dominance", lay_out)


def other_models(models: Mapping[str, Sequence[Found]]) -> Extra:
    """The communities that other models found, best first. Facts are numbers, texts or flat lists of one.

    The answer joins them as the model "mac", with rank 1 of its largest partition.
    """

    def lay_out(layout: Layout, answer: Answer) -> None:
        ours: list[Found] = [(answer.foremost.communities[0], {})] if answer.foremost else []
        _lay_out_models(layout, {"mac": ours, **models})

    return Extra("models", lay_out)


def _lay_out_models(layout: Layout, models: Mapping[str, Sequence[Found]]) -> None:
    members = [[np.unique(layout.users(ids)) for ids, _ in found] for found in models.values()]
    best = [ranked[0] if ranked else np.empty(0, np.int32) for ranked in members]
    rows = [{"name": name, "number": n, "size": len(best[n - 1])} for n, name in enumerate(models, 1)]
    parts = layout.add("MacModel", rows)
    layout.relate("MAC_MODEL", ROOT, parts)
    layout.link("MAC_USER", parts.repeat(list(map(len, best))), np.concatenate(best))

    communities = Communities()
    marked = (np.bincount(users, minlength=len(layout.ids)) > 0 for ranked in members for users in ranked)
    numbers = [communities.number(marks) for marks in marked]
    ends = communities.tree().lay_out(layout, len(communities))[numbers]
    rows = [
        {key: np.asarray(value).tolist() for key, value in facts.items()} | {"rank": rank}
        for found in models.values()
        for rank, (_, facts) in enumerate(found, 1)
    ]
    layout.relate("MAC_FOUND", parts.repeat(list(map(len, members))), ends, rows)
