"""How a dataset comes and goes in one transaction, though its nodes take many."""

from collections.abc import Iterator
from contextlib import contextmanager

from mac_neo.errors import InputError
from mac_neo.spelling import REPLACE
from mac_neo.store.datasets.dataset import Dataset, find_dataset, from_properties
from mac_neo.store.datasets.schema import DATASET_NAMES, ensure
from mac_neo.store.driver.batches import delete_in_batches
from mac_neo.store.driver.connection import Connection, Transaction
from mac_neo.store.driver.writers import Leftovers, Writer, sweep
from mac_neo.store.results import lifecycle

_KIND = "dataset"
_HUB = 20_000  # relationships


@contextmanager
def writing(connection: Connection, leftovers: Leftovers) -> Iterator[Writer]:
    """A writer of datasets or indexes, begun once the leftovers of dead ones are gone.

    Leftovers may hold `dataset` (the properties of one whose nodes go), `index` (the id of one that goes),
    and `results`: "relink" or "delete", for what becomes of that dataset's results.
    """
    ensure(connection, DATASET_NAMES)
    sweep_up(connection)
    with Writer(connection, _KIND, _clean, leftovers) as writer:
        yield writer


def sweep_up(connection: Connection) -> None:
    """Delete what dead writers of datasets and indexes left."""
    sweep(connection, _KIND, _clean)


def check_free(tx: Transaction, name: str, replace: bool) -> None:
    """Refuse a name that is taken, unless it is to be replaced."""
    if find_dataset(tx, name) and not replace:
        raise _taken(name)


def publish(writer: Writer, dataset: Dataset, replace: bool) -> None:
    """Point the name at this generation. Whatever it named before becomes the writer's leftovers."""

    def switch(tx: Transaction) -> None:
        held = tx.value("datasets/claim", name=dataset.name)
        old = from_properties(held) if "format" in held else None
        if old and not replace:
            raise _taken(dataset.name)
        tx.rows("datasets/set", name=dataset.name, properties=dataset.properties())
        writer.leave(tx, retired(old, "relink") if old else None)

    writer.write(switch)


def retired(dataset: Dataset, results: str) -> Leftovers:
    """The leftovers of a dataset that was in use."""
    return {"dataset": dataset.properties(), "index": dataset.index, "results": results}


def _taken(name: str) -> InputError:
    return InputError(
        f"There is a dataset {name!r} already. Choose another name, or add {REPLACE.set_to(True)}."
    )


def _clean(connection: Connection, leftovers: Leftovers) -> None:
    if leftovers.get("results") == "relink":
        lifecycle.relink(connection, leftovers["dataset"]["name"])
    if leftovers.get("results") == "delete":
        lifecycle.delete_hidden(connection)
    if leftovers.get("index"):
        delete_in_batches(connection, "writing/index/delete", prefix=leftovers["index"] + "/")
    if leftovers.get("dataset"):
        _delete_graph(connection, from_properties(leftovers["dataset"]))


def _delete_graph(connection: Connection, dataset: Dataset) -> None:
    if dataset.snapped:
        delete_in_batches(connection, dataset.statement("writing/attach/delete_snaps"))
    if dataset.attached:
        return
    for label in (dataset.names.user_label, dataset.names.junction_label):
        hubs = dataset.statement("writing/load/delete_hub_relationships", label=label)
        while connection.run(hubs, most=_HUB)[0]["deleted"]:
            pass
        delete_in_batches(connection, dataset.statement("writing/load/delete_nodes", label=label))
