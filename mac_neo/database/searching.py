"""The questions that a `Database` answers."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Unpack

from mac_neo.database.base import Connected
from mac_neo.database.resolving import Resolved, advised, resolve, search_dataset, start_search
from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.budget import DEFAULT_MEMORY, DEFAULT_SECONDS, Budget
from mac_neo.engine.graph import Graph
from mac_neo.engine.question import DatasetOptions, Question, Weights, ask, lists_options
from mac_neo.engine.question.checks import check_texts
from mac_neo.engine.solve import Stream
from mac_neo.errors import InputError, MacNeoError
from mac_neo.progress import Progress, silent
from mac_neo.store.index.road_copy import newcomers_warning
from mac_neo.store.reading.users import user_keywords
from mac_neo.store.results.catalog import Tags, check_tags

if TYPE_CHECKING:
    from pandas import DataFrame

    from mac_neo.baselines.comparison import Comparison
    from mac_neo.engine.dominance import DominanceGraph


class Searching(Connected):
    def core(
        self,
        dataset: str,
        query: str | Iterable[str],
        *,
        k: int,
        t: float | str | None = None,
        near: Iterable[Sequence[float] | str] = (),
        near_junction: str | Iterable[str] = (),
        around: str | Iterable[str] = (),
        only: str | Iterable[str] = (),
        exclude: str | Iterable[str] = (),
        param: Mapping[str, Any] | Iterable[str] = (),
        max_age: float = 0,
        properties: str | Iterable[str] = (),
    ) -> Graph:
        """The (k,t)-core around the query users, with all numeric attributes; empty if there is none.

        It has the `properties` too, of any type, so that `mac_neo.search` can test them. One may be a call
        such as `friends()` or `distance()`, which then has the dataset's values and not the core's.
        """
        question = ask(
            query,
            dataset=dataset,
            k=k,
            t=t,
            near=near,
            near_junction=near_junction,
            around=around,
            param=param,
            only=only,
            exclude=exclude,
            max_age=max_age,
        )
        question = replace(question, properties=check_texts("properties", properties))
        core = resolve(self.connection, question, most_named=0).core
        if (outdated := newcomers_warning(dataset)) in core.warnings:  # a graph has no place for it
            logging.getLogger("mac_neo").warning(outdated)
        return core.graph

    @lists_options
    def search(
        self,
        dataset: str,
        query: str | Iterable[str] = (),
        *,
        k: int,
        weights: Weights,
        seconds: float | None = DEFAULT_SECONDS,
        memory: float | None = DEFAULT_MEMORY,
        threads: int | None = None,
        progress: Progress = silent,
        **options: Unpack[DatasetOptions],
    ) -> Answer:
        """Like `mac_neo.search`, among the dataset's users within road cost `t` of every query user."""
        question = ask(query, dataset=dataset, k=k, weights=weights, **options)
        return search_dataset(self.connection, question, Budget(seconds, memory, threads), progress)

    @lists_options
    def stream(
        self,
        dataset: str,
        query: str | Iterable[str] = (),
        *,
        k: int,
        weights: Weights,
        seconds: float | None = DEFAULT_SECONDS,
        memory: float | None = DEFAULT_MEMORY,
        threads: int | None = None,
        progress: Progress = silent,
        **options: Unpack[DatasetOptions],
    ) -> Stream:
        """Like `search`, but gives each cell as soon as it is settled."""
        question = ask(query, dataset=dataset, k=k, weights=weights, **options)
        return self._stream(question, Budget(seconds, memory, threads), progress)

    @lists_options
    def dominance(
        self,
        dataset: str,
        query: str | Iterable[str] = (),
        *,
        k: int,
        weights: Weights,
        seconds: float | None = DEFAULT_SECONDS,
        memory: float | None = DEFAULT_MEMORY,
        threads: int | None = None,
        progress: Progress = silent,
        **options: Unpack[DatasetOptions],
    ) -> "DominanceGraph":
        """Who in the core beats whom at all of these weights. It takes what `search` takes."""
        from mac_neo.database.dominance import NamedDominance
        from mac_neo.engine.dominance import dominance_of

        question = ask(query, dataset=dataset, k=k, weights=weights, **options)
        budget = Budget(seconds, memory, threads)

        def compared(resolved: Resolved) -> "DominanceGraph":
            return NamedDominance.of(
                dominance_of(resolved.core, resolved.question, budget, progress), resolved.names
            )

        return advised(self.connection, question, budget, progress, compared)[1]

    @lists_options
    def compare(
        self,
        dataset: str,
        query: str | Iterable[str] = (),
        *,
        k: int,
        weights: Weights,
        models: Sequence[str] | None = None,
        keywords: Sequence[str] = (),
        hops: int | None = None,
        limit: int = 3,
        seconds: float | None = DEFAULT_SECONDS,
        memory: float | None = DEFAULT_MEMORY,
        threads: int | None = None,
        progress: Progress = silent,
        **options: Unpack[DatasetOptions],
    ) -> "Comparison":
        """Search, and run the older community models on the same core. Each gets `seconds` of its own."""
        from mac_neo.baselines.comparison import compare, plan

        properties = plan(models, keywords, hops, limit).properties
        question = ask(query, dataset=dataset, k=k, weights=weights, **options)
        answer = self._stream(question, Budget(seconds, memory, threads), progress).answer()
        words = {
            name: user_keywords(self.connection, dataset, answer.graph.ids, name, answer.question)
            for name in properties
        }
        return compare(
            answer,
            models=models,
            keywords=keywords,
            words=words,
            hops=hops,
            limit=limit,
            seconds=seconds,
            progress=progress,
        )

    @lists_options
    def batch(
        self,
        questions: "DataFrame | Iterable[Mapping[str, Any]]",
        *,
        dataset: str | None = None,
        k: int | None = None,
        weights: Weights | None = None,
        seconds: float = DEFAULT_SECONDS,
        memory: float = DEFAULT_MEMORY,
        save: bool = False,
        replace: bool = False,
        links: bool = True,
        tag: Tags = None,
        workers: int | None = None,
        progress: Progress = silent,
        **options: Unpack[DatasetOptions],
    ) -> list[Answer | MacNeoError]:
        """Answer a pandas frame of questions, or a list of mappings, in order, on `workers` threads.

        The columns are those of `mac-neo batch`, and the keywords stand in for missing ones. A question that
        fails has its error in place of an answer. With `save`, each answer is stored under its row's `name`,
        and one that is stored already is read back, unless you `replace` it.
        """
        from mac_neo.database.batch.frames import answer_all
        from mac_neo.database.batch.job import Plan
        from mac_neo.database.workers.jobs import Workers

        if (tag or replace) and not save:
            raise InputError("tag and replace are about saved results. Add save=True.")
        given = {
            "dataset": dataset,
            "k": k,
            "weights": weights,
            "seconds": seconds,
            "memory": memory,
            **options,
        }
        plan = Plan(save, replace, links, "Python", returns_answers=True)
        return answer_all(
            self.connection, questions, given | {"tag": check_tags(tag)}, plan, Workers(workers), progress
        )

    def _stream(self, question: Question, budget: Budget, progress: Progress) -> Stream:
        return start_search(self.connection, question, budget, progress)[1]
