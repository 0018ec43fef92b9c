"""Writes an answer where no reader looks, then gives it its name in one transaction."""

import sys
import uuid
from collections.abc import Callable, Sequence
from copy import copy
from functools import partial
from numbers import Integral
from typing import NoReturn

import numpy as np

from mac_neo.engine.answer.answer import Answer, leading_members
from mac_neo.engine.graph import position_of
from mac_neo.errors import DatabaseError, InputError, MacNeoError
from mac_neo.progress import Progress, silent
from mac_neo.spelling import LINKS, REPLACE
from mac_neo.store.datasets.dataset import Dataset, check_name, get_dataset
from mac_neo.store.driver.batches import in_batches
from mac_neo.store.driver.connection import Connection, Row, Transaction
from mac_neo.store.driver.statements import statement
from mac_neo.store.driver.writers import Writer
from mac_neo.store.reading.names import with_namesakes
from mac_neo.store.results import lifecycle
from mac_neo.store.results.archive import Archive
from mac_neo.store.results.catalog import Summary, Tags, check_readable, check_tags, find_result, summary_of
from mac_neo.store.results.extras import Extra
from mac_neo.store.results.layout import DEFAULT_BUDGET, ROOT, Layout
from mac_neo.store.results.links import create_links, links_in, renew_links
from mac_neo.store.results.packing import archive_of, properties_of
from mac_neo.store.results.selection import lay_out_partitions

BATCH = 5000
PIECES_A_BATCH = 16


class OvertakenError(MacNeoError):
    """The result that was to be replaced has been replaced or deleted by somebody else."""


def check_save(connection: Connection, name: str, *, replace: bool = False, tags: Tags = None) -> None:
    """Refuse a save that is bound to fail. It needs no answer, so it can run before the search."""
    check_name(name, "result")
    check_tags(tags)
    _check_free(connection.read(lambda tx: tx.value("results/get", name=name)), replace)


def save_result(
    connection: Connection,
    answer: Answer,
    name: str,
    *,
    replace: bool = False,
    budget: int = DEFAULT_BUDGET,
    dataset: str | None = None,
    links: bool = True,
    tags: Tags = None,
    extras: Sequence[Extra] = (),
    more: Row | None = None,
    succeeds: str | None = None,
    publishing: Callable[[Transaction], object] | None = None,
    progress: Progress = silent,
) -> Summary:
    """Store an answer under a name, whole or not at all.

    `dataset` names the users of an answer that was searched in memory. `extras` are stored whole.
    Without `links`, no relationship ends at a user: the result's nodes hold ids instead.
    With no `tags`, it keeps those of the result that it replaces. `more` are further properties of its node.
    `succeeds` is the `owner` of the result that a refresh has read, which must still be there.
    `publishing` runs in the transaction that makes the result visible, and undoes the save if it raises.
    """
    dataset_name = _dataset_of(answer, dataset)
    if isinstance(budget, bool) or not isinstance(budget, Integral) or budget < 0:
        raise InputError(f"A save's budget must be a whole number of 0 or more, not {budget!r}.")
    tags = check_tags(tags)
    check_save(connection, name, replace=replace)
    source = connection.read(lambda tx: get_dataset(tx, dataset_name))
    answer = copy(answer)  # it keeps its pick, which the partitions of a saved one may not reach
    answer.names = with_namesakes(connection, source, answer.graph.ids, answer.names, answer.question)
    notices = link_notices(connection, dataset_name) if links else []
    layout, archive, properties = _plan(answer, budget, links, extras, progress)
    properties |= {"name": name, "dataset": dataset_name, "in_memory": answer.question.dataset is None}
    properties |= {
        "tags": tags or None,
        "budget": None if budget == DEFAULT_BUDGET else int(budget),
        **(more or {}),
    }
    if properties.get("distance") == "straight line" and not _has_points(connection, dataset_name):
        del properties["distance"]
    owner = uuid.uuid4().hex
    with lifecycle.writing(connection, owner) as writer:
        linked = connection.read(lambda tx: get_dataset(tx, dataset_name))
        _Saver(writer, owner, progress).write(layout, archive, linked)

        def publish(tx: Transaction) -> Row | None:
            if get_dataset(tx, dataset_name, lock=True).generation != linked.generation:
                return None  # the dataset was replaced since its users were linked
            held = _take_name(tx, writer, owner, properties, replace, succeeds)
            if publishing:
                publishing(tx)
            return held

        while not (held := writer.write(publish)):
            linked = connection.read(lambda tx: get_dataset(tx, dataset_name))
            renew_links(connection, linked, owner, archive)
    return summary_of(held) | ({"warnings": notices} if notices else {})


def add_tags(connection: Connection, name: str, tags: list[str]) -> None:
    if tags and not set(tags) <= set((find_result(connection, name) or {"tags": tags})["tags"]):
        connection.write(lambda tx: tx.rows("results/add_tags", name=name, tags=tags), repeatable=True)


def link_notices(connection: Connection, dataset: str) -> list[str]:
    """What a team should know before the first relationship of a result ends at a node of theirs."""

    def is_first(tx: Transaction) -> bool:
        return get_dataset(tx, dataset).attached and not tx.value("results/any_linked", dataset=dataset)

    notice = (
        "A saved result has relationships to your user nodes. They shorten paths that name no type, such as "
        "`shortestPath((a)-[*]-(b))`. "
        f"To touch none of your nodes, save with {LINKS.set_to(False)} and {REPLACE.set_to(True)}."
    )
    return [notice] if connection.read(is_first) else []


def _has_points(connection: Connection, name: str) -> bool:
    """It can take a pass over the users, so a search does not ask."""
    return bool(
        connection.read(lambda tx: tx.rows(get_dataset(tx, name).reading("reading/places/point_system")))
    )


def _dataset_of(answer: Answer, given: str | None) -> str:
    if not isinstance(answer, Answer):
        raise InputError(f"Cannot save a {type(answer).__name__}. Give the answer of a search.")
    searched = answer.question.dataset
    if searched and given not in (None, searched):
        raise InputError(f"This answer is about the dataset {searched!r}, not {given!r}. Leave dataset out.")
    if name := searched or given:
        return name
    raise InputError("This answer was searched in memory. Say whose users it is about with dataset=NAME.")


def _check_free(held: Row | None, replace: bool) -> None:
    if held and not replace:
        raise InputError(
            f"There is a result {held['name']!r} already. Choose another name, or {REPLACE.switch_on()}."
        )
    if held:
        check_readable(held)


def _plan(
    answer: Answer, budget: int, links: bool, extras: Sequence[Extra], progress: Progress
) -> tuple[Layout, Archive, Row]:
    layout = Layout(dict(position_of(answer.graph)))
    layout.link("MAC_QUERY", ROOT, layout.users(answer.question.query))
    if answer.question.around:
        layout.link("MAC_AROUND", ROOT, layout.users(answer.question.around))
    members = leading_members(answer)
    layout.link("MAC_MEMBER", ROOT, layout.users(members))
    layout.link("MAC_CANDIDATE", ROOT, np.flatnonzero(answer.user_shares > 0))
    stored = lay_out_partitions(layout, answer.partitions, budget, progress)
    if answer.picked and answer.pick and len(stored) < answer.pick <= answer.partition_count:
        lay_out_partitions(layout, [answer.picked], sys.maxsize, progress, answer.pick)
    if answer.unproved:  # few, and not to be had again, so they are stored whatever the budget
        lay_out_partitions(layout, answer.unproved, sys.maxsize, progress, answer.partition_count + 1)
    for extra in extras:
        extra.lay_out(layout, answer)
    own: Row = {"extras": [extra.name for extra in extras]}
    if not links:
        layout.unlink()
        own |= {
            "links": False,
            "members": list(members),
            "ids": list(answer.shares),
            "shares": list(answer.shares.values()),
        }
    archive = archive_of(answer, stored, layout)
    layout.relate("MAC_DATA", ROOT, layout.add("MacData", archive.pieces()))
    properties = properties_of(answer, stored) | own
    return layout, archive, properties if links else properties | {"format": max(properties["format"], 2)}


def _take_name(
    tx: Transaction, writer: Writer, owner: str, properties: Row, replace: bool, succeeds: str | None
) -> Row:
    old = tx.value("results/claim", name=properties["name"])
    if succeeds and succeeds != (old and old["owner"]):
        raise OvertakenError(f"The result {properties['name']!r} was replaced or deleted meanwhile.")
    _check_free(old, replace)
    lifecycle.retire(tx, writer, old)
    properties = properties | {"tags": properties["tags"] or (old and old.get("tags"))}
    held = tx.value("results/publish", owner=owner, properties=properties) or _vanished()
    if succeeds:
        tx.rows("results/keep_requests", old=succeeds, name=properties["name"])
    return held


def _vanished() -> NoReturn:
    raise DatabaseError("Somebody deleted a result's nodes while it was being saved. Save again.")


class _Saver:
    """Creates the parts of one result and their relationships."""

    def __init__(self, writer: Writer, owner: str, progress: Progress) -> None:
        self.writer, self.owner, self.progress = writer, owner, progress

    def write(self, layout: Layout, archive: Archive, dataset: Dataset) -> None:
        self.nodes = np.empty(layout.parts, np.int64)  # id() by part
        self.done, self.total = 0, layout.parts + sum(map(len, layout.links.values()))
        self.total += sum(len(pairs) for _, pairs, _ in layout.relationships)
        for label, rows in [("MacResultPart", [{"part": ROOT}]), *layout.nodes]:
            self._batches(
                len(rows), partial(self._create, label, rows), PIECES_A_BATCH if label == "MacData" else BATCH
            )
        for kind, pairs, rows in layout.relationships:
            self._batches(len(pairs), partial(self._relate, kind, pairs, rows))
        links = links_in(archive, dict(enumerate(self.nodes.tolist())))
        self._batches(
            len(links), lambda part, tx: create_links(tx, dataset, self.owner, links[part], once=False)
        )

    def _batches(self, count: int, work: Callable[[slice, Transaction], None], size: int = BATCH) -> None:
        def report(step: str, done: float) -> None:
            self.progress(step, (self.done + done * count) / self.total)

        in_batches(count, lambda part: self.writer.write(partial(work, part)), "Saving", report, size)
        self.done += count

    def _create(self, label: str, rows: list[Row], part: slice, tx: Transaction) -> None:
        created = tx.value(statement("results/parts", label=label), owner=self.owner, rows=rows[part])
        self.nodes[[row["part"] for row in rows[part]]] = created

    def _relate(self, kind: str, pairs: np.ndarray, rows: list[Row], part: slice, tx: Transaction) -> None:
        starts, ends = self.nodes[pairs[part]].T.tolist()
        query = statement("results/relationships", type=kind)
        if tx.value(query, owner=self.owner, starts=starts, ends=ends, rows=rows[part]) != len(starts):
            _vanished()
