"""ATC: the attributed truss community (Huang and Lakshmanan 2017), by their greedy method."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import count

import numpy as np

from mac_neo.baselines.found import Found, Valued, gather
from mac_neo.baselines.hop_truss import UNREACHED, HopTruss
from mac_neo.baselines.levels import check_graph
from mac_neo.engine.budget import DEFAULT_SECONDS, Budget
from mac_neo.engine.cancelling import OutOfTime, Watch
from mac_neo.engine.cohesion.truss import truss_of
from mac_neo.engine.graph import Graph, positions
from mac_neo.engine.question import check_count, check_query
from mac_neo.errors import InputError


def attributed_truss(
    graph: Graph,
    query: str | Iterable[str],
    *,
    k: int,
    keywords: str | Iterable[str],
    words: Mapping[str, str | Collection[str]],
    hops: int | None = None,
    seconds: float | None = DEFAULT_SECONDS,
) -> Found:
    """A (k, hops)-truss around the query users in which many share the keywords; none if there is no truss.

    Its `value` is Σ c² / size, where c members have a keyword. Being greedy, it may miss the highest value.
    When time runs out, it is the best seen so far.

    Args:
        k: each friendship lies in k - 2 triangles. To compare with a k-core, give k + 1.
        words: each user's keywords, by id.
        hops: how far a member may be from each query user. By default, the fewest that have a truss.

    >>> graph = Graph("abcd", [(0, 1), (0, 2), (1, 2), (0, 3), (1, 3)])
    >>> attributed_truss(graph, "a", k=3, keywords="jazz", words={"b": ["jazz"], "d": ["jazz"]}).communities
    [{'a', 'b', 'd'}]
    """
    budget, asked = Budget(seconds), positions(check_graph(graph), check_query(query))
    k = check_count("k", k, least=2)
    hops = None if hops is None else check_count("hops", hops, least=1)
    holders, watch = _holders(graph, _listed(keywords), words), Watch(budget)

    def best() -> Iterator[Valued]:
        if truss := _maximal_truss(graph, asked, k, hops, watch.halt):
            yield from _best_of_greedy(graph, truss, asked, holders)

    return watch.run(lambda: gather(best(), budget))


def _listed(words: str | Iterable[str] | None) -> list[str]:
    return [words] if isinstance(words, str) else list(dict.fromkeys(() if words is None else words))


def _holders(graph: Graph, keywords: list[str], words: Mapping[str, str | Collection[str]]) -> np.ndarray:
    """(keywords, users): 1 where the user has the keyword."""
    if not keywords:
        raise InputError("ATC needs a keyword. Name at least one.")
    each = [_listed(words.get(user)) for user in graph.ids]
    return np.array([[keyword in own for own in each] for keyword in keywords], dtype=np.float64)


def _maximal_truss(
    graph: Graph, query: np.ndarray, k: int, hops: int | None, halt: np.ndarray
) -> HopTruss | None:
    mesh, slack = truss_of(graph.edges, len(graph), k, halt)
    truss = HopTruss(mesh, slack, query, hops or UNREACHED - 1, halt)
    if not truss.holds_query:
        return None
    tries = (HopTruss(mesh, slack, query, fewest, halt) for fewest in count(1))
    return truss if hops else next(tight for tight in tries if tight.holds_query)


def _best_of_greedy(
    graph: Graph, truss: HopTruss, query: np.ndarray, holders: np.ndarray
) -> Iterator[Valued]:
    """Remove who adds least to Σ c², or of those who has the fewest friends, until a query user falls."""
    order = np.bincount(graph.edges.ravel(), minlength=len(graph)).argsort(kind="stable")
    order = order[truss.members[order] & ~np.isin(order, query)]
    removable, best, highest = holders[:, order], truss.members, 0.0
    try:
        while truss.holds_query:
            members = truss.members
            counts = holders @ members
            if (value := counts @ counts / np.count_nonzero(members)) >= highest:
                best, highest = members, float(value)
            if not (present := members[order]).any():
                break
            least = np.where(present, (2 * counts - 1) @ removable, np.inf).argmin()
            truss.remove(order[least : least + 1])
    except OutOfTime:
        yield Valued(graph, np.flatnonzero(best), highest)
        raise
    yield Valued(graph, np.flatnonzero(best), highest)
