"""Gets a file's bytes out of their packing, within the stated limits."""

import bz2
import gzip
import lzma
import re
import zipfile
import zlib
from io import BytesIO
from pathlib import Path
from typing import Any

from mac_neo.errors import InputError
from mac_neo.readers.reading import cause, quoted

MAX_BYTES = 4 << 30
MAX_RATIO = 200  # real tables shrink 3 to 30 times
ANY_RATIO_BYTES = 64 << 20

_OPENERS: dict[bytes, Any] = {rb"\x1f\x8b": gzip.open, rb"BZh[1-9]": bz2.open, rb"\xfd7zXZ": lzma.open}
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


def read_bytes(path: Path) -> bytes:
    """The content, out of gzip, bzip2, xz or a zip of one file. Workbooks and shapefiles stay zipped."""
    try:
        check_size(path.stat().st_size, MAX_BYTES, str(path))
        with path.open("rb") as file:
            data = _drain(file, MAX_BYTES, str(path))
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        reason = getattr(error, "strerror", error)
        raise InputError(f"{path} cannot be opened ({reason}). Give the path of a readable file.") from None
    try:
        return _unpack(_unpack(data, len(data), str(path)), len(data), str(path))
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"{path} cannot be unpacked ({cause(error)}). Get a whole, unlocked copy.") from None


def check_size(unpacked: int, packed: int, name: str) -> None:
    if unpacked > MAX_BYTES:
        raise InputError(f"{name} holds more than the limit of {MAX_BYTES >> 30} GiB. Load a part of it.")
    if unpacked > max(ANY_RATIO_BYTES, MAX_RATIO * packed):
        raise InputError(
            f"{name} unpacks to more than the limit of {MAX_RATIO} times its size. "
            "If you trust it, give it unpacked."
        )


def _unpack(data: bytes, packed: int, name: str) -> bytes:
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _unzip(data, packed, name)
    for magic, opener in _OPENERS.items():
        if re.match(magic, data):
            return _drain(opener(BytesIO(data)), packed, name)
    return data


def _unzip(data: bytes, packed: int, name: str) -> bytes:
    archive = zipfile.ZipFile(BytesIO(data))
    check_size(sum(member.file_size for member in archive.infolist()), packed, name)
    if any(
        member == "[Content_Types].xml" or member.lower().endswith(".shp") for member in archive.namelist()
    ):
        return data
    clutter = re.compile(r"/$|^$|(^|/)(__MACOSX/|\.[^/]|readme)", re.IGNORECASE)
    members = [member for member in archive.namelist() if not clutter.search(member)]
    if len(members) != 1:
        raise InputError(f"{name} holds {len(members)} files ({quoted(*members)}). Unzip it and give one.")
    return _drain(archive.open(members[0]), packed, name)


def _drain(stream: Any, packed: int, name: str) -> bytes:
    content = BytesIO()
    while chunk := stream.read(1 << 22):
        content.write(chunk)
        check_size(content.tell(), packed, name)
    return content.getvalue()
