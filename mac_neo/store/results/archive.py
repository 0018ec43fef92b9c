"""A result's exact copy: one NumPy .npz file, cut into `MacData` nodes, which no edit to users changes."""

import io
import json
import zipfile
from typing import Any, NamedTuple

import numpy as np

from mac_neo.errors import DatabaseError
from mac_neo.spelling import REPLACE
from mac_neo.store.driver.connection import Row, Transaction

PIECE_BYTES = 256 * 1024


class Archive(NamedTuple):
    facts: dict[str, Any]  # anything that JSON can hold
    arrays: dict[str, np.ndarray]

    def pieces(self) -> list[Row]:
        """The properties of its nodes."""
        members: dict[str, Any] = {"facts": np.frombuffer(json.dumps(self.facts).encode(), np.uint8)}
        file = io.BytesIO()
        members.update(self.arrays)
        np.savez(file, **members)
        whole = file.getvalue()
        starts = range(0, len(whole), PIECE_BYTES)
        return [{"number": n, "bytes": whole[at : at + PIECE_BYTES]} for n, at in enumerate(starts, 1)]


class DamagedError(DatabaseError):
    """Some of a result's own nodes were changed or deleted by hand."""


def read_archive(tx: Transaction, result: Row) -> Archive:
    """The archive of the result whose node has these properties."""
    pieces = sorted(tx.rows("results/data", owner=result["owner"]), key=lambda piece: piece["number"])
    try:
        with np.load(io.BytesIO(b"".join(piece["bytes"] for piece in pieces)), allow_pickle=False) as file:
            arrays = dict(file)
        return Archive(json.loads(arrays.pop("facts").tobytes()), arrays)
    except (zipfile.BadZipFile, ValueError, EOFError, KeyError, TypeError):
        raise DamagedError(
            f"The result {result['name']!r} has lost some of its MacData nodes. Search again, and save "
            f"with {REPLACE.set_to(True)}."
        ) from None
