"""Datasets that share nodes, because one was attached to labels that another loaded."""

from mac_neo.errors import InputError
from mac_neo.store.datasets.dataset import GENERATION_PREFIX, Dataset
from mac_neo.store.driver.connection import Transaction
from mac_neo.store.driver.statements import statement


def attached_to(tx: Transaction, dataset: Dataset | None) -> list[str]:
    """A warning for each dataset that loses nodes when this one is dropped or replaced."""
    if not dataset or dataset.attached:
        return []
    return [
        f"The dataset {other['name']!r} is attached to nodes that {dataset.name!r} loaded, and loses them."
        for other in tx.rows("datasets/attached")
        if any(
            tx.value(dataset.statement("datasets/overlap/has_loaded", label=label))
            for label in other["labels"]
        )
    ]


def loaded_under(tx: Transaction, new: Dataset) -> list[str]:
    """A warning for each loaded dataset whose nodes a new mapping takes in. It must not replace that one."""
    warnings = []
    for label in (*new.user_labels, new.names.junction_label) if new.has_roads else new.user_labels:
        for name in tx.value(statement("datasets/overlap/loaders", label=label), prefix=GENERATION_PREFIX):
            if name == new.name:
                raise InputError(
                    f"Replacing {name!r} would delete the {label!r} nodes that it loaded. "
                    "Attach under another name, or drop it first."
                )
            warnings.append(
                f"Some {label!r} nodes were loaded as the dataset {name!r}, "
                "and go when it is dropped or replaced."
            )
    return warnings
