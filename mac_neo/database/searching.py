"""The questions that a `Database` answers."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Unpack

from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.budget import DEFAULT_MEMORY, DEFAULT_SECONDS, Budget
from mac_neo.engine.cohesion.core import Core
from mac_neo.engine.graph import Graph
from mac_neo.engine.question import Question, Weights, ask, check_query
from mac_neo.engine.search import Options
from mac_neo.engine.solve import Stream
from mac_neo.engine.weights.region import region_of
from mac_neo.progress import Progress, silent
from mac_neo.store.driver.connection import Connection
from mac_neo.store.reading.core import fetch_core
from mac_neo.store.reading.users import user_keywords

if TYPE_CHECKING:
    from mac_neo.baselines.comparison import Comparison
    from mac_neo.engine.paper.dominance.graph import DominanceGraph

from mac_neo.database.base import Connected


class SearchOptions(Options, total=False):
    t: float | None
    seconds: float | None
    memory: float | None
    threads: int | None
    progress: Progress


class Searching(Connected):
    def core(self, dataset: str, query: str | Iterable[str], *, k: int, t: float | None = None) -> Graph:
        """The (k,t)-core around the query users, with all numeric attributes; empty if there is none."""
        return fetch_core(self.connection, dataset, check_query(query), k, t).graph

    def search(
        self,
        dataset: str,
        query: str | Iterable[str],
        *,
        k: int,
        weights: Weights,
        **options: Unpack[SearchOptions],
    ) -> Answer:
        """Like `mac_neo.search`, among the dataset's users within road cost `t` of every query user."""
        return self.stream(dataset, query, k=k, weights=weights, **options).answer()

    def stream(
        self,
        dataset: str,
        query: str | Iterable[str],
        *,
        k: int,
        weights: Weights,
        **options: Unpack[SearchOptions],
    ) -> Stream:
        """Like `search`, but gives each cell as soon as it is settled."""
        return Stream(*self._prepare(dataset, query, k=k, weights=weights, **options))

    def dominance(
        self,
        dataset: str,
        query: str | Iterable[str],
        *,
        k: int,
        weights: Weights,
        **options: Unpack[SearchOptions],
    ) -> "DominanceGraph":
        """Who in the core beats whom at all of these weights. It takes what `search` takes."""
        from mac_neo.engine.paper.dominance.graph import dominance_of

        return dominance_of(*self._prepare(dataset, query, k=k, weights=weights, **options))

    def compare(
        self,
        dataset: str,
        query: str | Iterable[str],
        *,
        k: int,
        weights: Weights,
        models: Sequence[str] | None = None,
        keywords: Sequence[str] = (),
        hops: int | None = None,
        limit: int = 3,
        **options: Unpack[SearchOptions],
    ) -> "Comparison":
        """Search, and run the older community models on the same core. Each gets `seconds` of its own."""
        from mac_neo.baselines.comparison import compare, plan

        properties = plan(models, keywords, hops, limit).properties
        answer = self.search(dataset, query, k=k, weights=weights, **options)
        words = {name: user_keywords(self.connection, dataset, answer.graph.ids, name) for name in properties}
        return compare(
            answer,
            models=models,
            keywords=keywords,
            words=words,
            hops=hops,
            limit=limit,
            seconds=options.get("seconds", DEFAULT_SECONDS),
            progress=options.get("progress", silent),
        )

    def _prepare(
        self,
        dataset: str,
        query: str | Iterable[str],
        *,
        seconds: float | None = DEFAULT_SECONDS,
        memory: float | None = DEFAULT_MEMORY,
        threads: int | None = None,
        progress: Progress = silent,
        **asked: Any,
    ) -> tuple[Core, Question, Budget, Progress]:
        question, budget = ask(query, dataset=dataset, **asked), Budget(seconds, memory, threads)
        return core_for(self.connection, question, progress), question, budget, progress


def core_for(connection: Connection, question: Question, progress: Progress = silent) -> Core:
    """The users among whom a question is answered."""
    region_of(question)  # refuses impossible weights before anything is read
    progress("Finding the core", 0)
    dataset, k = str(question.dataset), question.least_friends
    return fetch_core(connection, dataset, question.query, k, question.t, question.attributes)
