"""Removes a dataset, its index and its results. Of an attached graph, only what we wrote goes."""

from typing import Any

from mac_neo.progress import Progress, silent
from mac_neo.store.datasets.dataset import Dataset, get_dataset
from mac_neo.store.datasets.overlap import attached_to
from mac_neo.store.driver.connection import Connection, Transaction
from mac_neo.store.results import lifecycle
from mac_neo.store.writing import generations


def at_stake(tx: Transaction, dataset: Dataset) -> dict[str, list[str]]:
    """The `results` that would go with a dataset, and `warnings` about other datasets."""
    return {"results": lifecycle.result_names(tx, dataset.name), "warnings": attached_to(tx, dataset)}


def drop(connection: Connection, name: str, progress: Progress = silent) -> dict[str, Any]:
    """Make a dataset and its results invisible at once, then delete their nodes."""
    progress("Deleting", 0.0)
    with generations.writing(connection, {}) as writer:

        def hide(tx: Transaction) -> dict[str, Any]:
            dataset = get_dataset(tx, name, lock=True)
            losses = at_stake(tx, dataset)
            lifecycle.hide_results(tx, name)
            tx.rows("datasets/delete", name=name)
            writer.leave(tx, generations.retired(dataset, "delete"))
            return {"dataset": name, "attached": dataset.attached, **losses}

        report = writer.write(hide)
    progress("Deleting", 1.0)
    return report
