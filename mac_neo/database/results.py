"""A `Database`'s stored results."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mac_neo.database.base import Connected, Report
from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.budget import DEFAULT_MEMORY, DEFAULT_SECONDS, Budget
from mac_neo.engine.cohesion.core import Core
from mac_neo.engine.solve import Stream
from mac_neo.errors import InputError
from mac_neo.progress import Progress, silent
from mac_neo.store.datasets.dataset import get_dataset
from mac_neo.store.reading.users import user_points
from mac_neo.store.results.catalog import Names, Tags, check_tags, choose_results, list_results
from mac_neo.store.results.layout import DEFAULT_BUDGET

if TYPE_CHECKING:
    from mac_neo.baselines.comparison import Comparison
    from mac_neo.engine.dominance import DominanceGraph
    from mac_neo.store.results.extras import Extra


Point = Mapping[str, float]  # one weight for each attribute


class Results(Connected):
    def save(
        self,
        found: "Answer | DominanceGraph | Comparison",
        name: str,
        *,
        replace: bool = False,
        budget: int = DEFAULT_BUDGET,
        dataset: str | None = None,
        links: bool = True,
        tag: Tags = None,
        progress: Progress = silent,
    ) -> Report:
        """Store what `search`, `dominance` or `compare` found as a subgraph, whole or not at all.

        `budget=` caps the nodes and relationships spent on partitions. An answer from `mac_neo.search` needs
        `dataset=`, to tell whose users it holds. With `links=False`, no relationship ends at a user.
        `tag=` is a text or several, by which `results`, `refresh` and `delete` select.
        """
        from mac_neo.store.results.save import save_result

        answer, extras = (found, []) if isinstance(found, Answer) else _with_extra(found, progress)
        return save_result(
            self.connection,
            answer,
            name,
            replace=replace,
            budget=budget,
            dataset=dataset,
            links=links,
            tags=tag,
            extras=extras,
            progress=progress,
        )

    def results(
        self, dataset: str | None = None, *, tag: Tags = None, limit: int = 0, offset: int = 0
    ) -> list[Report]:
        """A summary of each stored result that has all the tags, newest first. A `limit` of 0 is none."""
        return list_results(self.connection, dataset, tag, limit, offset)

    def refresh(
        self,
        names: Names = None,
        *,
        tag: Tags = None,
        dataset: str | None = None,
        dry_run: bool = False,
        seconds: float | None = DEFAULT_SECONDS,
        memory: float | None = DEFAULT_MEMORY,
        max_age: float = 0,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress = silent,
    ) -> Report:
        """Ask the questions of these results, or of all, again, and replace each whose answer differs.

        One that cannot be asked any more is `failed` in the report, and stays. Each has a budget of its own.
        The work is done by `workers` threads, or on the cluster of a Dask `scheduler`.
        """
        from mac_neo.database.refreshing import Plan, refresh_results
        from mac_neo.database.workers.jobs import Workers

        plan = Plan(dry_run, seconds, memory, max_age)
        return refresh_results(
            self.connection, names, dataset, tag, plan, Workers(workers, scheduler), progress
        )

    def result(self, name: str, *, check: bool = True) -> Answer:
        """Open a stored answer. With `check`, its warnings tell if the graph has changed since."""
        from mac_neo.store.results.reading import open_result

        return open_result(self.connection, name, check=check)

    def label(
        self,
        name: str,
        label: str,
        *,
        weights: Point | None = None,
        partition: int | None = None,
        rank: int = 1,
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
            places["points"] = user_points(self.connection, dataset, answer.graph.ids, answer.question)
            places["geographic"] = self.connection.read(lambda tx: get_dataset(tx, dataset)).geographic
        export(answer, path, format=format, weights=weights, limit=limit, **places)

    def delete(self, name: Names = None, *, tag: Tags = None, dataset: str | None = None) -> list[str]:
        """Delete stored results by name, tag or dataset, and return their names. Labels on users stay."""
        from mac_neo.store.results.lifecycle import delete_result, delete_results

        if isinstance(name, str) and tag is None and dataset is None:
            delete_result(self.connection, name)
            return [name]
        if name is None and not (check_tags(tag) or dataset):
            raise InputError("Say which results to delete: give their names, a tag or a dataset.")
        return delete_results(self.connection, choose_results(self.connection, name, dataset, tag))


def _with_extra(found: "DominanceGraph | Comparison", progress: Progress) -> tuple[Answer, list["Extra"]]:
    """Each is stored as an addition to the answer to the same question."""
    from mac_neo.engine.dominance import DominanceGraph
    from mac_neo.store.results.extras import dominance_graph, other_models

    if isinstance(found, DominanceGraph):
        core, names = Core(found.graph, found.reason), getattr(found, "names", None)
        answer = Stream(core, found.question, Budget(), progress, names=names).answer()
        answer.remedies = found.remedies
        return answer, [dominance_graph(found.graph.ids, found.nodes, found.layers - 1, found.arcs)]
    if not hasattr(found, "others"):
        raise InputError(
            f"Cannot save a {type(found).__name__}. Give what search, dominance or compare returned."
        )
    return found.answer, [other_models(found.others())]
