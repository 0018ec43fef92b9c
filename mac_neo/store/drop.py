"""Removes a dataset, its index and its results. Of an attached graph, only what we wrote goes."""

from typing import Any

from mac_neo.progress import Progress, silent
from mac_neo.store import generations
from mac_neo.store.connection import Connection, Transaction
from mac_neo.store.datasets import get_dataset
from mac_neo.store.results import lifecycle


def results_of(connection: Connection, name: str) -> list[str]:
    """The results that would go with a dataset."""
    return connection.read(lambda tx: lifecycle.result_names(tx, get_dataset(tx, name).name))


def drop(connection: Connection, name: str, progress: Progress = silent) -> dict[str, Any]:
    """Make a dataset and its results invisible at once, then delete their nodes."""
    progress("Deleting", 0.0)
    with generations.writing(connection, {}) as writer:

        def hide(tx: Transaction) -> dict[str, Any]:
            dataset = get_dataset(tx, name, lock=True)
            results = lifecycle.result_names(tx, name)
            lifecycle.hide_results(tx, name)
            tx.rows("datasets/delete", name=name)
            writer.leave(tx, generations.retired(dataset, "delete"))
            return {"dataset": name, "attached": dataset.attached, "results": results}

        report = writer.write(hide)
    progress("Deleting", 1.0)
    return report
