"""Gives the members of a saved community a label of the user's choice."""

from typing import Any

from mac_neo.engine.answer.answer import Answer, Point
from mac_neo.engine.answer.community import Community
from mac_neo.engine.question import check_count
from mac_neo.errors import InputError
from mac_neo.store.datasets.dataset import check_not_ours, get_dataset
from mac_neo.store.driver.batches import in_batches
from mac_neo.store.driver.connection import Connection, Transaction
from mac_neo.store.driver.statements import quote, statement
from mac_neo.store.results.links import user_nodes
from mac_neo.store.results.reading import open_result


def label_members(
    connection: Connection,
    name: str,
    label: str,
    *,
    weights: Point | None = None,
    partition: int | None = None,
    rank: int = 1,
) -> dict[str, Any]:
    """Label the community of this rank, at these weights or else in a partition: the largest, or a pick.

    Nobody loses the label. It is written in one transaction if the server has the memory.
    """
    connection.read(lambda tx: _check_label(tx, label))
    answer = open_result(connection, name)
    community = _community(answer, weights, partition, rank)
    members, labelled = list(community), set()
    if not community.proved:
        answer.warnings.append("The labelled group is the best that was found, and is not proved best.")

    def add(tx: Transaction, ids: list[str]) -> list[str]:
        nodes = user_nodes(tx, get_dataset(tx, answer.summary["dataset"], lock=True), set(ids))
        tx.rows(statement("results/links/label", label=label), users=list(nodes.values()))
        return list(nodes)

    def write(part: slice) -> None:
        labelled.update(connection.write(lambda tx: add(tx, members[part]), repeatable=True))

    in_batches(len(members), write, size=len(members))
    carriers = connection.read(lambda tx: tx.value(statement("results/links/labelled", label=label)))
    counts = {"users": len(labelled), "missing": len(members) - len(labelled)}
    others = max(carriers - len(labelled), 0)
    return {"result": name, "label": label, **counts, "others": others, "warnings": answer.warnings}


def _check_label(tx: Transaction, label: str) -> None:
    if not isinstance(label, str):
        raise InputError(f"A label is a text, not {label!r}.")
    quote(label)
    check_not_ours(label)
    if dataset := tx.value("results/links/mapped_label", label=label):
        raise InputError(
            f"The label {label!r} marks the users or junctions of the dataset {dataset!r}. Choose another."
        )


def _community(answer: Answer, weights: Point | None, partition: int | None, rank: int) -> Community:
    if answer.reason or not len(answer.graph):
        raise InputError(f"This result has nobody to label. {answer.reason}")
    if weights is not None and partition not in (None, 1):
        raise InputError("Weights and a partition both choose the community. Give one of them.")
    if partition is None:
        partition = (answer.problem.leads_with_pick and answer.pick) or 1
    unproved = dict(enumerate(answer.unproved, answer.partition_count + 1))
    if weights is not None:
        chain = answer.at(weights)
    elif check_count("partition", partition, least=1) <= len(answer.partitions):
        chain = answer.partitions[partition - 1].communities
    elif partition == answer.pick and answer.picked:
        chain = answer.picked.communities
    elif partition in unproved:
        chain = unproved[partition].communities
    else:
        raise InputError(
            f"There is no partition {partition}: this result stores "
            f"{len(answer.partitions) + len(unproved):,}. Choose one of those, or give weights."
        )
    if check_count("rank", rank, least=1) > len(chain):
        raise InputError(f"There is no rank {rank} there. Choose a rank up to {len(chain)}.")
    return chain[rank - 1]
