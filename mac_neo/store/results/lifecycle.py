"""How results go: hidden in one transaction, deleted in many. And how they follow their dataset."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

import numpy as np

from mac_neo.engine.answer.answer import Answer, leading_members
from mac_neo.errors import NotFoundError
from mac_neo.store.datasets.dataset import find_dataset
from mac_neo.store.datasets.schema import Lookup, ensure
from mac_neo.store.driver.batches import delete_in_batches
from mac_neo.store.driver.connection import Connection, Row, Transaction
from mac_neo.store.driver.formats import FORMAT, NEWEST_FORMAT
from mac_neo.store.driver.writers import Leftovers, Writer, sweep
from mac_neo.store.results.archive import Archive, DamagedError
from mac_neo.store.results.catalog import check_readable, get_result, select_results
from mac_neo.store.results.layout import ROOT
from mac_neo.store.results.links import renew_links
from mac_neo.store.results.packing import answer_of
from mac_neo.store.results.reading import read_result

_KIND = "result"
_DELETED_TOGETHER = 200
_LOOKUPS = (Lookup("unique", "MacResult", ("name",)), Lookup("range", "MacResultPart", ("owner",)))


@contextmanager
def writing(connection: Connection, owner: str | None) -> Iterator[Writer]:
    """A writer of the result with this `owner`, begun once the leftovers of dead ones are gone."""
    for lookup in _LOOKUPS:
        ensure(connection, lookup)
    sweep(connection, _KIND, _clean)
    with Writer(connection, _KIND, _clean, {"owner": owner}) as writer:
        yield writer


def retire(tx: Transaction, writer: Writer, held: Row | None) -> None:
    """Hide a result, if one is given, and make it what the writer deletes when it ends."""
    _hide(tx, [held] if held else [])
    writer.leave(tx, {"owner": held and held["owner"]})


def delete_result(connection: Connection, name: str) -> None:
    """Make a result invisible at once, then delete its nodes. Labels that it gave to users stay."""
    with writing(connection, None) as writer:
        writer.write(lambda tx: retire(tx, writer, get_result(tx, name, lock=True)))


def delete_results(connection: Connection, chosen: list[Row]) -> list[str]:
    """Hide them all at once, then delete them. One that was replaced since it was chosen stays."""
    for held in chosen:
        check_readable(held)

    def hide(tx: Transaction) -> list[str]:
        writer.leave(tx, {"owner": None, "hidden": True})
        return _hide(tx, chosen)

    with writing(connection, None) as writer:
        return writer.write(hide)


def result_names(tx: Transaction, dataset: str) -> list[str]:
    """The names of a dataset's results, in order."""
    return [held["name"] for held in select_results(tx, dataset)]


def hide_results(tx: Transaction, dataset: str) -> None:
    """Make a dataset's results invisible. `delete_hidden` deletes them."""
    results = select_results(tx, dataset)
    for result in results:
        check_readable(result)
    _hide(tx, results)


def _hide(tx: Transaction, results: list[Row]) -> list[str]:
    wanted = [{"name": held["name"], "owner": held["owner"]} for held in results]
    return tx.value("results/deleting/hide", results=wanted) if wanted else []


def delete_hidden(connection: Connection) -> None:
    """Delete every result that was hidden, and what dead writers of results left."""
    _clean(connection, {"owner": None, "hidden": True})
    sweep(connection, _KIND, _clean)


def relink(connection: Connection, dataset_name: str) -> None:
    """Point a dataset's results at its current users, by id. Harmless when done twice."""
    for result in connection.read(lambda tx: select_results(tx, dataset_name)):
        if result["format"] in range(FORMAT, NEWEST_FORMAT + 1):
            # It was deleted meanwhile, or says so itself when it is opened.
            with suppress(DamagedError, NotFoundError):
                mend_links(connection, *connection.read(partial(read_result, name=result["name"])))


def mend_links(connection: Connection, held: Row, archive: Archive, answer: Answer | None = None) -> None:
    """It writes only if a link is missing or stale. A result of an earlier release gains its MAC_MEMBER."""
    dataset = connection.read(lambda tx: find_dataset(tx, held["dataset"]))
    if dataset is None or not held.get("links", True):
        return
    if "MAC_MEMBER" not in archive.arrays:
        places = {user: place for place, user in enumerate(archive.facts["ids"])}
        members = [[ROOT, places[user]] for user in leading_members(answer or answer_of(held, archive))]
        archive = Archive(
            archive.facts, archive.arrays | {"MAC_MEMBER": np.array(members, int).reshape(-1, 2)}
        )
    renew_links(connection, dataset, held["owner"], archive)
    if "member_count" not in held:
        amend(connection, held["owner"], {"member_count": len(archive.arrays["MAC_MEMBER"])})


def amend(connection: Connection, owner: str, properties: Row) -> None:
    """Set properties of the result with this `owner`, if it is still there. None removes one."""
    connection.write(lambda tx: tx.rows("results/amend", owner=owner, properties=properties), repeatable=True)


def _clean(connection: Connection, leftovers: Leftovers) -> None:
    owners = [leftovers["owner"]] if leftovers["owner"] else []
    if leftovers.get("hidden"):
        owners = connection.read(lambda tx: tx.value("results/deleting/hidden", format=NEWEST_FORMAT))
    for start in range(0, len(owners), _DELETED_TOGETHER):
        _delete_parts(connection, owners[start : start + _DELETED_TOGETHER])


def _delete_parts(connection: Connection, owners: list[str]) -> None:
    # Relationships go first: one node can have more of them than a transaction holds.
    while connection.read(lambda tx: tx.value("results/deleting/has_relationships", owners=owners)):
        delete_in_batches(connection, "results/deleting/delete_relationships", owners=owners)
    delete_in_batches(connection, "results/deleting/delete_parts", owners=owners)
    connection.write(lambda tx: tx.rows("results/deleting/delete_root", owners=owners), repeatable=True)
