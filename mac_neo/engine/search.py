"""Search a graph in memory, with no database."""

from collections.abc import Iterable, Mapping
from typing import Unpack

from mac_neo.advice import read_in, worded
from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.budget import DEFAULT_MEMORY, DEFAULT_SECONDS, Budget
from mac_neo.engine.cohesion.core import Core
from mac_neo.engine.cohesion.in_memory import core_in
from mac_neo.engine.graph import Graph
from mac_neo.engine.question import Options, Question, Weights, ask, lists_options
from mac_neo.engine.solve import Algorithm, Stream
from mac_neo.progress import Progress, silent


class Search(Stream):
    """A stream whose answer is ready for people: with names, and with advice in their words."""

    def __init__(
        self,
        core: Core,
        question: Question,
        budget: Budget,
        progress: Progress,
        algorithm: Algorithm | None = None,
        names: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(core, question, budget, progress, algorithm)
        self._names = names or {}

    def answer(self) -> Answer:
        answer = super().answer()
        answer.names, answer.warnings = self._names, list(map(worded, answer.warnings))
        answer.reason = answer.reason and worded(answer.reason)
        return answer


@lists_options
def search(
    graph: Graph,
    query: str | Iterable[str],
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
@read_in("python")
def stream(
    graph: Graph,
    query: str | Iterable[str],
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
    return Search(core_in(graph, question), question, budget, progress)
