"""`connect` and `Database`: mac-neo from Python. What a search does not need is imported late."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, Unpack

from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.budget import DEFAULT_MEMORY, DEFAULT_SECONDS, Budget
from mac_neo.engine.cohesion.core import Core
from mac_neo.engine.graph import Graph
from mac_neo.engine.question import Question, Weights, ask, check_query
from mac_neo.engine.search import Options
from mac_neo.engine.solve import Stream
from mac_neo.engine.weights.region import region_of
from mac_neo.errors import InputError
from mac_neo.network import Network
from mac_neo.progress import Progress, silent
from mac_neo.store.datasets.dataset import Names, get_dataset
from mac_neo.store.driver.connection import Connection
from mac_neo.store.reading.core import fetch_core
from mac_neo.store.reading.users import user_keywords, user_points

if TYPE_CHECKING:
    from neo4j import Driver

    from mac_neo.baselines.comparison import Comparison
    from mac_neo.engine.paper.dominance.graph import DominanceGraph
    from mac_neo.store.results.extras import Extra

Report = dict[str, Any]  # what the command of the same name prints as JSON
Point = Mapping[str, float]  # one weight for each attribute


class SearchOptions(Options, total=False):
    t: float | None
    seconds: float | None
    memory: float | None
    threads: int | None
    progress: Progress


def connect(
    uri: "str | Driver | None" = None,
    *,
    auth: Any = None,
    database: str | None = None,
    progress: Progress = silent,
) -> "Database":
    """Open the Neo4j at `uri`, or use an open driver, which stays yours to close.

    What is left out comes from NEO4J_URI, NEO4J_USERNAME, NEO4J_PASSWORD and NEO4J_DATABASE. With no URI at
    all, the embedded server is used: it is installed and started if need be, and keeps running afterwards.
    """
    target = uri or os.environ.get("NEO4J_URI")
    if not target:
        return _connect_embedded(auth, database, progress)
    if auth is None and (password := os.environ.get("NEO4J_PASSWORD")):
        auth = os.environ.get("NEO4J_USERNAME") or "neo4j", password
    return Database(
        Connection(target, auth=auth, database=database or os.environ.get("NEO4J_DATABASE") or None)
    )


def _connect_embedded(auth: Any, database: str | None, progress: Progress) -> "Database":
    from mac_neo.local_db import server

    if auth or database:
        raise InputError("The embedded server takes no auth or database. Give the URI of the server too.")
    running = server.start(progress=progress)
    return Database(Connection(str(running.uri), auth=(running.username, running.password)))


class Database:
    """Datasets and results in one Neo4j database. Get one from `connect`. Threads may share it."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection  # for mac-neo's own packages: not a public name

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the connection. The server keeps running."""
        self.connection.close()

    def load(
        self,
        name: str,
        *,
        friends: Any,
        replace: bool = False,
        share_labels: bool = False,
        index: bool = True,
        progress: Progress = silent,
        **options: Any,
    ) -> Report:
        """Read files, pandas frames or NetworkX graphs, and store them as a dataset, whole or not at all.

        `options` are the flags of `mac-neo load`, such as users=, roads=, id_column= and user_label=.
        """
        from mac_neo.readers.assemble import read_network

        return self._write(
            name, partial(read_network, friends=friends), replace, share_labels, index, progress, options
        )

    def generate(
        self,
        name: str,
        *,
        replace: bool = False,
        share_labels: bool = False,
        index: bool = True,
        progress: Progress = silent,
        **options: Any,
    ) -> Report:
        """Store a seeded synthetic network. `options` are the flags of `mac-neo generate`, such as users=."""
        from mac_neo.readers.synthetic.generators import generate_network

        return self._write(name, generate_network, replace, share_labels, index, progress, options)

    def _write(
        self,
        name: str,
        make: Callable[..., Network],
        replace: bool,
        share_labels: bool,
        index: bool,
        progress: Progress,
        options: dict[str, Any],
    ) -> Report:
        from mac_neo.store.writing.load import check_load, write_network

        names = Names(**{each.name: options.pop(each.name) for each in fields(Names) if each.name in options})
        storing: dict[str, Any] = {"names": names, "replace": replace, "share_labels": share_labels}
        check_load(self.connection, name, **storing)  # before the files are read, which can take minutes
        network = make(progress=progress, **options)
        return write_network(self.connection, name, network, index=index, progress=progress, **storing)

    def attach(
        self,
        name: str,
        *,
        user_label: str,
        user_id: str,
        friend_type: str,
        progress: Progress = silent,
        **options: Any,
    ) -> Report:
        """Record a dataset over a graph that is in Neo4j. `options` are the flags of `mac-neo attach`."""
        from mac_neo.store.writing.attach import attach

        options |= {"user_label": user_label, "user_id": user_id, "friend_type": friend_type}
        return attach(self.connection, name, progress=progress, **options)

    def index(self, name: str, *, progress: Progress = silent) -> Report:
        """Build a dataset's road index anew. Searches are exact with or without it."""
        from mac_neo.store.writing.index import build_index

        return build_index(self.connection, name, progress=progress)

    def datasets(self, name: str | None = None, *, refresh: bool = False) -> list[Report]:
        """Describe every dataset, or the one named. `refresh` counts even a very large one anew."""
        from mac_neo.store.describing.describe import describe

        return describe(self.connection, name, refresh=refresh)

    def drop(self, name: str, *, progress: Progress = silent) -> Report:
        """Delete a dataset and its results. Of an attached graph, only what mac-neo wrote is deleted."""
        from mac_neo.store.writing.drop import drop

        return drop(self.connection, name, progress=progress)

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

    def save(
        self,
        found: "Answer | DominanceGraph | Comparison",
        name: str,
        *,
        replace: bool = False,
        progress: Progress = silent,
        **options: Any,
    ) -> Report:
        """Store what `search`, `dominance` or `compare` found as a subgraph, whole or not at all.

        `budget=` caps the nodes and relationships spent on partitions. An answer from `mac_neo.search` needs
        `dataset=`, to tell whose users it holds.
        """
        from mac_neo.store.results.save import save_result

        answer, extras = (found, []) if isinstance(found, Answer) else _with_extra(found, progress)
        return save_result(
            self.connection, answer, name, replace=replace, extras=extras, progress=progress, **options
        )

    def results(self, dataset: str | None = None) -> list[Report]:
        """A summary of each stored result, newest first."""
        from mac_neo.store.results.catalog import list_results

        return list_results(self.connection, dataset)

    def result(self, name: str, *, check: bool = True) -> Answer:
        """Open a stored answer. With `check`, its warnings tell if the graph has changed since."""
        from mac_neo.store.results.reading import open_result

        return open_result(self.connection, name, check=check)

    def label(
        self, name: str, label: str, *, weights: Point | None = None, partition: int = 1, rank: int = 1
    ) -> Report:
        """Put a label on the members of one community: the one at `weights`, or else a partition's."""
        from mac_neo.store.results.label import label_members

        return label_members(self.connection, name, label, weights=weights, partition=partition, rank=rank)

    def export(
        self,
        name: str,
        file: str | os.PathLike[str],
        *,
        format: str | None = None,
        weights: Point | None = None,
        limit: int = 0,
    ) -> None:
        """Write a stored result as json, csv, graphml or geojson; by default as the file's suffix says."""
        from mac_neo.export.files import export, format_of

        path = Path(file)
        format, answer = format_of(path, format), self.result(name, check=False)
        places: dict[str, Any] = {}
        if format == "geojson":
            dataset = str(answer.question.dataset)
            places["points"] = user_points(self.connection, dataset, answer.graph.ids)
            places["geographic"] = self.connection.read(lambda tx: get_dataset(tx, dataset)).geographic
        export(answer, path, format=format, weights=weights, limit=limit, **places)

    def delete(self, name: str) -> None:
        """Delete a stored result. Labels that `label` put on users stay."""
        from mac_neo.store.results.lifecycle import delete_result

        delete_result(self.connection, name)


def _with_extra(found: "DominanceGraph | Comparison", progress: Progress) -> tuple[Answer, list["Extra"]]:
    """Each is stored as an addition to the answer to the same question."""
    from mac_neo.engine.paper.dominance.graph import DominanceGraph
    from mac_neo.store.results.extras import dominance_graph, other_models

    if isinstance(found, DominanceGraph):
        answer = Stream(Core(found.graph, found.reason), found.question, Budget(), progress).answer()
        return answer, [dominance_graph(found.graph.ids, found.nodes, found.layers - 1, found.arcs)]
    if not hasattr(found, "others"):
        raise InputError(
            f"Cannot save a {type(found).__name__}. Give what search, dominance or compare returned."
        )
    return found.answer, [other_models(found.others())]


def core_for(connection: Connection, question: Question, progress: Progress = silent) -> Core:
    """The users among whom a question is answered."""
    region_of(question)  # refuses impossible weights before anything is read
    progress("Finding the core", 0)
    dataset, k = str(question.dataset), question.least_friends
    return fetch_core(connection, dataset, question.query, k, question.t, question.attributes)
