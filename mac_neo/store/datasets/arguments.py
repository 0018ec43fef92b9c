"""Gives a dataset's fragments the values of a question."""

from dataclasses import replace

from mac_neo.engine.question import Question
from mac_neo.engine.question.params import ASKERS, conformed
from mac_neo.store.datasets.dataset import Dataset, id_values
from mac_neo.store.datasets.fragments import Part
from mac_neo.store.driver.connection import Transaction


def as_asked(tx: Transaction, dataset: Dataset, question: Question | None) -> Dataset:
    """With no question, its parameters keep their defaults, and there are no askers."""
    if question is None:
        return dataset
    arguments = conformed(question.param, dataset.fragments.defaults, dataset.name)
    if ASKERS in dataset.fragments.parameters_of(Part.ALL):
        rows = tx.rows(dataset.statement("reading/users/stored_ids"), values=id_values(question.askers))
        stored = {row["id"]: row["stored"] for row in rows}
        arguments[ASKERS] = [stored[user] for user in question.askers if user in stored]
    return replace(dataset, arguments=arguments) if arguments else dataset
