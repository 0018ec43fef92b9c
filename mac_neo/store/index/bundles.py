"""Named arrays as one run of bytes, which is stored in Neo4j in pieces, and mapped from the cache folder."""

import hashlib
import json
import os
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from tempfile import NamedTemporaryFile

import numpy as np
from platformdirs import user_cache_path

from mac_neo.errors import InputError
from mac_neo.spelling import index_command
from mac_neo.store.driver.connection import Row, Transaction
from mac_neo.store.index.parts import key

Arrays = dict[str, np.ndarray]
Stamp = tuple[int, int] | None  # a file's size and time of change, if it is there

PIECE_BYTES = 1 << 20
MOST_CACHED_BYTES = 2 << 30
_MOST_OPEN = 8  # bundles that a process keeps mapped
_PIECES_AT_ONCE = 8
_ALIGNED = 64

_open: dict[str, tuple[Stamp, Arrays]] = {}  # by digest, the latest last
_opening = threading.Lock()


def pack(arrays: Mapping[str, np.ndarray]) -> bytes:
    """A line of JSON with each array's name, type and shape, and then their bytes."""
    little = {
        name: np.ascontiguousarray(values, values.dtype.newbyteorder("<")) for name, values in arrays.items()
    }
    head = json.dumps([[name, values.dtype.str, values.shape] for name, values in little.items()]) + "\n"
    parts = [head.encode(), *(values.tobytes() for values in little.values())]
    return b"".join(part + bytes(-len(part) % _ALIGNED) for part in parts)


def digest_of(packed: bytes) -> str:
    return hashlib.sha256(packed).hexdigest()


def pieces_of(index: str, packed: bytes) -> Iterator[Row]:
    """The properties of a bundle's nodes."""
    digest = digest_of(packed)
    for number, start in enumerate(range(0, len(packed), PIECE_BYTES)):
        yield {"key": key(index, digest, number), "bytes": packed[start : start + PIECE_BYTES]}


def open_bundle(tx: Transaction, dataset: str, index: str, digest: str) -> Arrays:
    """From this process, or else from the cache folder, or else from Neo4j."""
    with _opening:
        # Writing to a mapped file changes the arrays too. Deleting it does not.
        if digest not in _open or _stamp(digest) not in (None, _open[digest][0]):
            held = _cached(digest)
            if held is None:
                packed = _fetch(tx, dataset, index, digest)
                held = _cached(digest) if _cache(digest, packed) else None
                held = np.frombuffer(packed, np.uint8) if held is None else held
            for old in list(_open)[: 1 - _MOST_OPEN]:
                del _open[old]
            _open[digest] = _stamp(digest), _unpack(held)
        return _open[digest][1]


def cache_folder() -> Path:
    return Path(os.environ.get("MAC_NEO_ROADS") or user_cache_path("mac-neo") / "roads")


def _stamp(digest: str) -> Stamp:
    with suppress(OSError):
        held = (cache_folder() / digest).stat()
        return held.st_size, held.st_mtime_ns
    return None


def _unpack(held: np.ndarray) -> Arrays:
    head = held[:4096].tobytes().partition(b"\n")[0]
    arrays, at = {}, len(head) + 1
    for name, kind, shape in json.loads(head):
        at += -at % _ALIGNED
        size = np.dtype(kind).itemsize * int(np.prod(shape))
        arrays[name] = held[at : at + size].view(kind).reshape(shape)
        at += size
    return arrays


def _fetch(tx: Transaction, dataset: str, index: str, digest: str) -> bytearray:
    packed = bytearray()
    while True:
        first = len(packed) // PIECE_BYTES
        keys = [key(index, digest, number) for number in range(first, first + _PIECES_AT_ONCE)]
        found = {part["key"]: part.get("bytes", b"") for part in tx.value("index/read", keys=keys)}
        packed += b"".join(found.get(each, b"") for each in keys)
        if len(packed) < (first + _PIECES_AT_ONCE) * PIECE_BYTES:
            break
    if hashlib.sha256(packed).hexdigest() != digest:
        # If a new index has just taken its place, the search reads again and this is never shown.
        raise InputError(
            f"The copy of the fixed roads of {dataset!r} has lost a part. Run {index_command(dataset)}."
        )
    return packed


def _cached(digest: str) -> np.ndarray | None:
    """Kernels trust what they are given, so the whole file is checked. Only what is used stays in memory."""
    with suppress(OSError, ValueError), (cache_folder() / digest).open("rb") as file:
        if hashlib.file_digest(file, "sha256").hexdigest() == digest:
            with suppress(OSError):  # the files that were used longest ago go first
                os.utime(file.name, ns=(time.time_ns(), os.fstat(file.fileno()).st_mtime_ns))
            # Copied on writing, since kernels are compiled for arrays that can be written.
            return np.asarray(np.memmap(file, np.uint8, "c"))
    return None


def _cache(digest: str, packed: bytearray) -> bool:
    """A folder that is full or read-only costs only time."""
    if len(packed) > MOST_CACHED_BYTES:
        return False
    folder = cache_folder()
    try:
        folder.mkdir(0o700, parents=True, exist_ok=True)
        _make_room(folder, len(packed))
        with NamedTemporaryFile(dir=folder, prefix=digest, delete=False) as file:
            file.write(packed)
        Path(file.name).replace(folder / digest)
    except OSError:
        return False
    return True


def _make_room(folder: Path, needed: int) -> None:
    ours = ((path.stat(), path) for path in folder.glob("[0-9a-f]" * 64 + "*"))
    for held, path in sorted(ours, key=lambda each: -each[0].st_atime):
        needed += held.st_size
        if needed > MOST_CACHED_BYTES:
            path.unlink(missing_ok=True)
