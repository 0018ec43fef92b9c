"""Builds a dataset's G-tree from what Neo4j holds, and stores it there."""

import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from mac_neo.errors import DatabaseError, InputError
from mac_neo.progress import Progress, silent
from mac_neo.roads import gtree
from mac_neo.roads.gtree import Branch, GTree, Leaf
from mac_neo.roads.paths import RoadMap, Spots
from mac_neo.spelling import index_command, storing
from mac_neo.store.datasets import schema
from mac_neo.store.datasets.dataset import Dataset, get_dataset, new_generation
from mac_neo.store.driver.batches import in_batches
from mac_neo.store.driver.connection import Connection, Row, Transaction
from mac_neo.store.driver.formats import FORMAT, check_format
from mac_neo.store.driver.statements import statement
from mac_neo.store.driver.writers import Writer
from mac_neo.store.index.digests import Homes
from mac_neo.store.index.parts import DIRECTORY_SPAN, key, rows_a_part
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.writing import generations
from mac_neo.store.writing.fixed_roads import copy_parts

_VALUES_A_BATCH = 400_000

Part = tuple[str, Row, int]  # its label, its properties, and about how many numbers they hold


def build_index(
    connection: Connection, name: str, progress: Progress = silent, *, fixed_roads: bool | None = None
) -> dict[str, Any]:
    """Give a dataset a new index: a G-tree, or a copy of its roads if they are fixed. None keeps that.

    Searches use the old one until the new one is whole.
    """
    start, index = time.perf_counter(), new_generation()
    dataset = connection.read(lambda tx: _indexable(tx, name))
    is_fixed = bool(dataset.fixed_roads) if fixed_roads is None else fixed_roads
    live = replace(dataset, index=None, fixed_roads=None)
    report = {"dataset": name, "areas": 0, "levels": 0, "borders": 0, "users": 0}
    progress("Reading the roads", 0.0)
    if is_fixed:
        _store(connection, *connection.read(lambda tx: copy_parts(tx, live, index)))
    elif not dataset.one_way:
        roads, spots = connection.read(lambda tx: _read(tx, live))
        tree = GTree(roads, gtree.LEAF_SIZE)
        _store(connection, replace(live, index=index), _parts(index, name, tree, spots, progress))
        report |= _about_tree(tree, spots)
    elif dataset.fixed_roads:
        _store(connection, live, iter(()))
    else:
        remedy = f"If they seldom change, give {storing('fixed_roads').set_to(True)}."
        raise InputError(f"The roads of {name!r} are one-way, and are searched without an index. {remedy}")
    progress("Building the index", 1.0)
    return report | {"seconds": time.perf_counter() - start, "fixed_roads": is_fixed}


def _store(connection: Connection, dataset: Dataset, parts: Iterator[Part]) -> None:
    schema.ensure(connection, schema.INDEX_PARTS)
    with generations.writing(connection, {"index": dataset.index}) as writer:
        _write(writer, parts)
        writer.write(lambda tx: _publish(tx, writer, dataset))


def _about_tree(tree: GTree, spots: Spots) -> dict[str, int]:
    leaves = [area for area in tree.areas if not area.children]
    return {
        "areas": len(leaves),
        "levels": max(area.depth for area in leaves) + 1,
        "borders": len(np.unique(np.concatenate([area.borders for area in leaves]))),
        "users": len(spots.users),
    }


def _indexable(tx: Transaction, name: str) -> Dataset:
    dataset = get_dataset(tx, name)
    if not dataset.has_roads:
        raise InputError(f"The dataset {name!r} has no roads, so it needs no index.")
    for head in tx.value("index/read", keys=[key(dataset.index, "head")]) if dataset.index else ():
        check_format(f"The index of {name!r}", head["format"])
    return dataset


def _read(tx: Transaction, dataset: Dataset) -> tuple[RoadMap, Spots]:
    reader = DatasetReader(tx, dataset)
    junctions = reader.all_junctions()
    return reader.road_map(junctions), reader.spots_at(junctions)  # as a search checks them


def _publish(tx: Transaction, writer: Writer, dataset: Dataset) -> None:
    current = get_dataset(tx, dataset.name, lock=True)
    if current.generation != dataset.generation:
        raise DatabaseError(
            f"{dataset.name!r} was replaced while it was being indexed. "
            f"Run {index_command(dataset.name)} again."
        )
    tx.rows(
        "writing/index/publish",
        name=dataset.name,
        index=dataset.index,
        fixed_roads=dataset.fixed_roads,
        format=dataset.properties()["format"],
    )
    writer.leave(tx, {"index": current.index})


def _write(writer: Writer, parts: Iterator[Part]) -> None:
    def flush(batch: list[Part]) -> None:
        in_batches(len(batch), lambda some: writer.write(lambda tx: _create(tx, batch[some])))

    batch, values = [], 0
    for part in parts:
        batch.append(part)
        values += part[2]
        if values > _VALUES_A_BATCH:
            flush(batch)
            batch, values = [], 0
    flush(batch)


def _create(tx: Transaction, parts: list[Part]) -> None:
    for label in dict.fromkeys(label for label, _, _ in parts):
        tx.rows(
            statement("writing/index/write", label=label),
            parts=[held for kind, held, _ in parts if kind == label],
        )


def _parts(index: str, name: str, tree: GTree, spots: Spots, progress: Progress) -> Iterator[Part]:
    homes = Homes([area.junctions for area in tree.areas])
    digests = list(zip(homes.road_digests(tree.roads), homes.user_digests(spots)))
    areas = homes.of(spots.ends[:, 0])
    order = np.argsort(areas, kind="stable")
    offsets = np.searchsorted(areas[order], np.arange(len(tree.areas) + 1))
    for done, piece in enumerate(tree):
        progress("Building the index", done / len(tree.areas))
        number = piece.area.number
        shape = {"key": key(index, "area", number), "parent": piece.area.parent, "depth": piece.area.depth}
        if isinstance(piece, Branch):
            yield from _branch_parts(index, piece, shape)
        else:
            shape["road_digest"], shape["user_digest"] = digests[number]
            yield from _leaf_parts(
                index, piece, shape, spots.take(order[offsets[number] : offsets[number + 1]])
            )
    yield from _directory_parts(index, tree)
    yield "MacIndex", {"key": key(index, "head"), "format": FORMAT, "dataset": name}, 1


def _branch_parts(index: str, branch: Branch, shape: Row) -> Iterator[Part]:
    gates = len(branch.costs)
    held = {
        "gates": gates,
        "borders": branch.borders.tolist(),
        "children": [child.number for child in branch.area.children],
        "child_borders": np.concatenate(branch.child_borders).tolist(),
        "child_offsets": np.cumsum([0, *map(len, branch.child_borders)]).tolist(),
    }
    yield "MacArea", shape | held, 3 * gates
    for block, first in enumerate(range(0, gates, rows_a_part(gates))):
        costs = branch.costs[first : first + rows_a_part(gates)].astype("<f8")
        name = key(index, "costs", branch.area.number, block)
        yield "MacCosts", {"key": name, "gates": gates, "costs": costs.tobytes()}, costs.size


def _leaf_parts(index: str, leaf: Leaf, shape: Row, spots: Spots) -> Iterator[Part]:
    area, size = leaf.area, rows_a_part(len(leaf.area.borders))
    nearest, farthest = np.full(len(area.borders), np.inf), np.zeros(len(area.borders))
    spots = spots.take(leaf.roads.holds(spots))  # not those whose road is gone
    pages = range(0, len(spots.users), size)
    for page, first in enumerate(pages):
        some = spots.take(slice(first, first + size))
        costs = leaf.roads.onward(leaf.costs, some)
        nearest, farthest = np.minimum(nearest, costs.min(axis=1)), np.maximum(farthest, costs.max(axis=1))
        held = {"users": some.users.tolist(), "costs": costs.T.ravel().tolist()}
        yield (
            "MacAreaUsers",
            {"key": key(index, "users", area.number, page), **held},
            costs.size + costs.shape[1],
        )
    held = {
        "junctions": area.junctions.tolist(),
        "borders": area.borders.tolist(),
        "crossings": leaf.crossings.astype("<f8").tobytes(),
        "nearest": nearest.tolist(),
        "farthest": farthest.tolist(),
    }
    yield "MacArea", shape | held | {"pages": len(pages)}, len(area.junctions) + len(area.borders) ** 2


def _directory_parts(index: str, tree: GTree) -> Iterator[Part]:
    blocks, places = np.divmod(tree.roads.junctions, DIRECTORY_SPAN)
    distinct, starts = np.unique(blocks, return_index=True)
    for block, some, homes in zip(distinct, np.split(places, starts[1:]), np.split(tree.homes, starts[1:])):
        areas = np.full(DIRECTORY_SPAN, -1, "<i4")
        areas[some] = homes
        yield (
            "MacDirectory",
            {"key": key(index, "directory", block), "areas": areas.tobytes()},
            DIRECTORY_SPAN // 2,
        )
