"""Search a graph in memory, with no database."""

from collections.abc import Iterable
from typing import Unpack

from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.budget import DEFAULT_MEMORY, DEFAULT_SECONDS, Budget
from mac_neo.engine.cohesion.in_memory import core_in
from mac_neo.engine.graph import Graph
from mac_neo.engine.question import Options, Weights, ask, lists_options
from mac_neo.engine.remedies.in_memory import advise
from mac_neo.engine.solve import Stream
from mac_neo.progress import Progress, silent


@lists_options
def search(
    graph: Graph,
    query: str | Iterable[str] = (),
    *,
    k: int,
    weights: Weights,
    seconds: float | None = DEFAULT_SECONDS,
    memory: float | None = DEFAULT_MEMORY,
    threads: int | None = None,
    progress: Progress = silent,
    **options: Unpack[Options],
) -> Answer:
    """Find the best communities around the query users, for every weighting in the given ranges.

    Args:
        k: how many friends each member has in the community.
        weights: for each attribute, a range (low, high), one value, or None for any weight.
        seconds, memory: the budget, in seconds and MB; None for no limit. See `Answer.coverage`.
        threads: how many to use; by default one for each core. The answer does not depend on it.
        progress: called with a step's name and the part of it that is done.

    >>> graph = Graph("abc", [(0, 1), (0, 2)], {"wit": [9, 8, 2], "charm": [9, 2, 4]})
    >>> answer = search(graph, ["a"], k=1, weights={"wit": None, "charm": None})
    >>> [(round(partition.share, 2), partition.communities) for partition in answer.partitions]
    [(0.75, [{'a', 'b'}]), (0.25, [{'a', 'c'}])]
    """
    return stream(
        graph,
        query,
        k=k,
        weights=weights,
        seconds=seconds,
        memory=memory,
        threads=threads,
        progress=progress,
        **options,
    ).answer()


@lists_options
def stream(
    graph: Graph,
    query: str | Iterable[str] = (),
    *,
    k: int,
    weights: Weights,
    seconds: float | None = DEFAULT_SECONDS,
    memory: float | None = DEFAULT_MEMORY,
    threads: int | None = None,
    progress: Progress = silent,
    **options: Unpack[Options],
) -> Stream:
    """Like `search`, but gives each cell as soon as it is settled."""
    question, budget = ask(query, k=k, weights=weights, **options), Budget(seconds, memory, threads)
    search = Stream(core_in(graph, question), question, budget, progress)
    if search.reason and not budget.ended_by:
        advise(search, graph, question, budget, progress)
    return search
