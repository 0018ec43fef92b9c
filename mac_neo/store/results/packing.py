"""Turns an answer into a result's properties and archive, and back. Both directions are the stored format."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import pairwise
from typing import Any, overload

import numpy as np

from mac_neo.engine.answer.answer import Answer, leading_members
from mac_neo.engine.answer.partitions import ConvexCell, Partition, regrets_of
from mac_neo.engine.answer.problem import Problem
from mac_neo.engine.graph import Graph
from mac_neo.engine.kinds import problem_of
from mac_neo.engine.properties import from_json, to_json
from mac_neo.engine.why.names import Extent, Names
from mac_neo.store.driver.connection import Row
from mac_neo.store.results.archive import Archive
from mac_neo.store.results.catalog import Summary, summary_of
from mac_neo.store.results.layout import Layout
from mac_neo.store.results.question import question_of, question_properties

_OUTCOME = ("coverage", "complete", "reason", "share_error", "as_of")
_UNPROVED = "unproved_"  # before the names of the arrays that hold the groups that are not proved
_PICK = "pick_"  # and the pick, if it is proved
_NAMED_CORE = 1000  # users. A result that does not say `all_named` has all the names of a core up to this


@dataclass(eq=False, repr=False)
class SavedAnswer(Answer):
    """An answer that was read from the database."""

    summary: Summary = field(default_factory=dict)  # as `results list` gives it
    graph_changed: bool | None = None  # None: not checked


def properties_of(answer: Answer, stored: list[Partition]) -> Row:
    """What the MacResult node says about the question and its answer."""
    question, region = answer.question, answer.problem.region
    whole = len(stored) == answer.partition_count
    return {
        **question_properties(question, answer.graph),
        **{key: getattr(answer, key) for key in _OUTCOME},
        "halfspaces": region.halfspaces(region.facets).ravel().tolist(),
        "fixed": len(region.equalities),
        "users": len(answer.graph),
        "friendships": len(answer.graph.edges),
        "member_count": len(leading_members(answer)),
        "partition_count": answer.partition_count,
        "stored_partitions": len(stored),
        **({"pick": answer.pick} if answer.pick else {}),
        **({"leading": answer.pick} if answer.pick and answer.problem.leads_with_pick else {}),
        "stored_share": answer.coverage if whole else min(sum((one.share for one in stored), 0.0), 1.0),
    }


def archive_of(answer: Answer, stored: list[Partition], layout: Layout) -> Archive:
    graph, names = answer.graph, answer.question.attributes
    arrays = {
        "edges": graph.edges.astype(np.int32),
        "attributes": np.array([graph.attributes[name] if len(graph) else [] for name in names]),
        "values": np.ascontiguousarray(answer.values.T),
        "shares": answer.user_shares,
        **_arrays_of(stored, answer.problem),
        **layout.links,
    }
    if answer.unproved:
        arrays |= {
            _UNPROVED + name: rows for name, rows in _arrays_of(answer.unproved, answer.problem).items()
        }
    if answer.picked and answer.picked.proved:
        arrays |= {_PICK + name: rows for name, rows in _arrays_of([answer.picked], answer.problem).items()}
    if answer.user_estimates is not None:
        arrays["estimated_shares"] = answer.user_estimates
    facts: Row = {"ids": list(layout.ids), "warnings": answer.warnings, "seconds": answer.seconds}
    if isinstance(answer.names, Names) and answer.names.extent == "core and namesakes":
        facts["all_named"] = True
    properties = {name: to_json(column.tolist()) for name, column in graph.properties.items()}
    roles = {user: role for user, role in leading_members(answer).items() if role}
    optional = {
        "names": dict(answer.names),
        "roles": roles,
        "remedies": answer.remedies,
        "properties": properties,
    }
    return Archive(facts | {name: held for name, held in optional.items() if held}, arrays)


def _arrays_of(partitions: list[Partition], problem: Problem) -> dict[str, np.ndarray]:
    cells = [cell for partition in partitions for cell in partition.cells]
    no_rows = np.empty((0, len(problem.question.attributes)))
    return {
        "partition_shares": np.array([partition.share for partition in partitions]),
        "partition_weights": np.vstack([no_rows, *(partition.weights for partition in partitions)]),
        "cell_starts": np.cumsum([0, *(len(partition.cells) for partition in partitions)]),
        "corner_starts": np.cumsum([0, *(len(cell.corners) for cell in cells)]),
        "corners": np.vstack([no_rows, *(cell.corners for cell in cells)]),
        "halfspace_starts": np.cumsum([0, *(len(cell.halfspaces) for cell in cells)]),
        "halfspaces": np.vstack([no_rows, *(cell.halfspaces for cell in cells)]),
        **(_of_groups(partitions) if problem.lists_members else {}),
    }


def _of_groups(partitions: list[Partition]) -> dict[str, np.ndarray]:
    """Members are padded with -1, and a regret that is not known is NaN."""
    most = max((len(partition.communities[0]) for partition in partitions), default=0)
    rows = np.full((len(partitions), most), -1, np.int32)
    for row, partition in zip(rows, partitions):
        members = partition.communities[0].positions
        row[: len(members)] = members
    regrets, gaps = (
        np.array([getattr(each, name) for each in partitions], float) for name in ("regret", "gap")
    )
    return {"groups": rows, "regrets": regrets, "gaps": gaps}


def answer_of(held: Row, archive: Archive) -> SavedAnswer:
    """The answer that a MacResult's properties and its archive describe."""
    facts, arrays = archive
    question = question_of(held)
    attributes = dict(zip(question.attributes, arrays["attributes"]))
    properties = {name: from_json(held) for name, held in facts.get("properties", {}).items()}
    graph = Graph(facts["ids"][: held["users"]], arrays["edges"], attributes, properties)
    problem = problem_of(question, graph, arrays["values"].T)
    outcome: dict[str, Any] = {key: held.get(key) for key in _OUTCOME}
    unproved, picked = (
        {name.removeprefix(prefix): arrays[name] for name in arrays if name.startswith(prefix)}
        for prefix in (_UNPROVED, _PICK)
    )
    answer = SavedAnswer(
        problem=problem,
        partitions=_StoredPartitions(problem, arrays),
        unproved=_StoredPartitions(problem, unproved, proved=False)[:] if unproved else [],
        user_shares=arrays["shares"],
        user_estimates=arrays.get("estimated_shares"),
        warnings=facts["warnings"],
        seconds=facts["seconds"],
        names=Names(facts.get("names", {}), _extent_of_names(held, facts)),
        remedies=facts.get("remedies", []),
        unstored_partitions=held["partition_count"] - held["stored_partitions"],
        summary=summary_of(held),
        **outcome,
    )
    if picked:  # the partitions that are stored may not reach it
        answer.pick, answer.picked = held["pick"], _StoredPartitions(problem, picked)[0]
    return answer


def _extent_of_names(held: Row, facts: Row) -> Extent:
    if facts.get("all_named"):
        return "core and namesakes"
    return "core" if facts.get("names") and held["users"] <= _NAMED_CORE else "some"


class _StoredPartitions(Sequence[Partition]):
    """The partitions in an archive. None is built until it is read."""

    def __init__(self, problem: Problem, arrays: dict[str, np.ndarray], *, proved: bool = True) -> None:
        self._problem, self._arrays, self._proved = problem, arrays, proved

    def __len__(self) -> int:
        return len(self._arrays["partition_shares"])

    @overload
    def __getitem__(self, index: int) -> Partition: ...
    @overload
    def __getitem__(self, index: slice) -> list[Partition]: ...
    def __getitem__(self, index: int | slice) -> Partition | list[Partition]:
        chosen = range(len(self))[index]
        return list(map(self._partition, chosen)) if isinstance(chosen, range) else self._partition(chosen)

    def __repr__(self) -> str:
        return f"<{len(self):,} stored partitions>"

    def _partition(self, number: int) -> Partition:
        share, weights = self._arrays["partition_shares"][number], self._arrays["partition_weights"][number]
        members = self._arrays["groups"][number] if "groups" in self._arrays else None
        group = None if members is None else members[members >= 0]
        return Partition(
            self._problem,
            float(share),
            weights,
            partial(self._cells, number),
            group,
            proved=self._proved,
            gap=self._arrays["gaps"].item(number) if "gaps" in self._arrays else 0.0,
            regret=partial(self._regret, number),
        )

    def _regret(self, number: int) -> float | None:
        return self.regrets.item(number) if len(self.regrets) else None

    @cached_property
    def regrets(self) -> np.ndarray:
        """A result of an earlier release has none, and gets them over the partitions that it stores."""
        arrays = self._arrays
        if not (self._proved and "groups" in arrays and len(self)):
            return np.empty(0)
        if "regrets" in arrays:
            return arrays["regrets"]
        owners = np.arange(len(self)).repeat(np.diff(arrays["corner_starts"][arrays["cell_starts"]]))
        return regrets_of(self._problem, arrays["groups"], arrays["corners"], owners)

    def _cells(self, number: int) -> list[ConvexCell]:
        first, last = self._arrays["cell_starts"][number : number + 2]

        def rows(name: str) -> list[np.ndarray]:
            starts = self._arrays[f"{name}_starts"][first : last + 1]
            return [self._arrays[f"{name}s"][start:end] for start, end in pairwise(starts)]

        return list(map(ConvexCell, rows("corner"), rows("halfspace")))
