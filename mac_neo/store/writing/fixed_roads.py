"""Stores a copy of a dataset's roads, which searches then use in place of the roads themselves."""

import json
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from mac_neo.spelling import index_command, storing
from mac_neo.store.datasets.dataset import Dataset
from mac_neo.store.driver.connection import Row, Transaction
from mac_neo.store.driver.formats import NEWEST_FORMAT
from mac_neo.store.index.bundles import digest_of, pieces_of
from mac_neo.store.index.parts import key
from mac_neo.store.index.road_copy import Fixing
from mac_neo.store.reading.copying import read_copy
from mac_neo.store.reading.dataset_reader import DatasetReader
from mac_neo.store.reading.settling import timestamp

LARGE_MAP = 20_000  # junctions


def copy_parts(
    tx: Transaction, dataset: Dataset, index: str
) -> tuple[Dataset, Iterator[tuple[str, Row, int]]]:
    """The dataset as it will be, and the parts of its new index."""
    at, counts = timestamp(), DatasetReader(tx, dataset).road_counts()
    bundles = read_copy(tx, dataset)
    fixing = Fixing(at, digest_of(bundles[0]), digest_of(bundles[1]), counts)
    pieces = chain.from_iterable(pieces_of(index, packed) for packed in bundles)
    head = {"key": key(index, "head"), "format": NEWEST_FORMAT, "dataset": dataset.name}
    parts = chain(
        (("MacRoads", piece, len(piece["bytes"]) // 8) for piece in pieces), [("MacIndex", head, 1)]
    )
    return replace(dataset, index=index, fixed_roads=json.dumps(fixing._asdict())), parts


def recommendation(name: str, junctions: int) -> list[str]:
    """For the report of a dataset whose roads are live."""
    advice = (
        f"The map of {name!r} is large. If its roads seldom change, searches with t are several times as "
        f"fast with {storing('fixed_roads').set_to(True)}, which {index_command(name)} also takes."
    )
    return [advice] if junctions >= LARGE_MAP else []
