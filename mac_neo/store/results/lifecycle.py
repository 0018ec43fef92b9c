"""How results go: hidden in one transaction, deleted in many. And how they follow their dataset."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

from mac_neo.store.datasets.dataset import find_dataset
from mac_neo.store.datasets.schema import Lookup, ensure
from mac_neo.store.driver.batches import delete_in_batches
from mac_neo.store.driver.connection import Connection, Transaction
from mac_neo.store.driver.formats import FORMAT, NEWEST_FORMAT
from mac_neo.store.driver.writers import Leftovers, Writer, sweep
from mac_neo.store.results.archive import DamagedError, read_archive
from mac_neo.store.results.catalog import check_readable, get_result
from mac_neo.store.results.links import renew_links

_KIND = "result"
_LOOKUPS = (Lookup("unique", "MacResult", ("name",)), Lookup("range", "MacResultPart", ("owner",)))


@contextmanager
def writing(connection: Connection, owner: str | None) -> Iterator[Writer]:
    """A writer of the result with this `owner`, begun once the leftovers of dead ones are gone."""
    for lookup in _LOOKUPS:
        ensure(connection, lookup)
    sweep(connection, _KIND, _clean)
    with Writer(connection, _KIND, _clean, {"owner": owner}) as writer:
        yield writer


def retire(tx: Transaction, writer: Writer, owner: str | None) -> None:
    """Hide a result, if one is given, and make it what the writer deletes when it ends."""
    tx.rows("results/deleting/hide", owners=[owner] if owner else [])
    writer.leave(tx, {"owner": owner})


def delete_result(connection: Connection, name: str) -> None:
    """Make a result invisible at once, then delete its nodes. Labels that it gave to users stay."""
    with writing(connection, None) as writer:
        writer.write(lambda tx: retire(tx, writer, get_result(tx, name, lock=True)["owner"]))


def result_names(tx: Transaction, dataset: str) -> list[str]:
    """The names of a dataset's results, in order."""
    return sorted(row["result"]["name"] for row in tx.rows("results/list", dataset=dataset))


def hide_results(tx: Transaction, dataset: str) -> None:
    """Make a dataset's results invisible. `delete_hidden` deletes them."""
    results = [row["result"] for row in tx.rows("results/list", dataset=dataset)]
    for result in results:
        check_readable(result)
    tx.rows("results/deleting/hide", owners=[result["owner"] for result in results])


def delete_hidden(connection: Connection) -> None:
    """Delete every result that was hidden, and what dead writers of results left."""
    for owner in connection.read(lambda tx: tx.value("results/deleting/hidden", format=NEWEST_FORMAT)):
        _clean(connection, {"owner": owner})
    sweep(connection, _KIND, _clean)


def relink(connection: Connection, dataset_name: str) -> None:
    """Point a dataset's results at its current users, by id. Harmless when done twice."""
    dataset = connection.read(lambda tx: find_dataset(tx, dataset_name))
    for row in connection.read(lambda tx: tx.rows("results/list", dataset=dataset_name)):
        result = row["result"]
        if dataset and result.get("format") in range(FORMAT, NEWEST_FORMAT + 1):
            with suppress(DamagedError):  # it was deleted meanwhile, or says so itself when it is opened
                archive = connection.read(partial(read_archive, result=result))
                renew_links(connection, dataset, result["owner"], archive)


def _clean(connection: Connection, leftovers: Leftovers) -> None:
    if owner := leftovers["owner"]:
        # Relationships go first: one node can have more of them than a transaction holds.
        while connection.read(lambda tx: tx.value("results/deleting/has_relationships", owner=owner)):
            delete_in_batches(connection, "results/deleting/delete_relationships", owner=owner)
        delete_in_batches(connection, "results/deleting/delete_parts", owner=owner)
        connection.write(lambda tx: tx.rows("results/deleting/delete_root", owner=owner), repeatable=True)
