"""Turns bytes in any usual encoding into lines of text."""

import codecs
import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.reading import Reading, quoted

MAX_LINE_BYTES = 1 << 20

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def to_utf8(data: bytes, name: str, reading: Reading) -> bytes:
    """The text in UTF-8, with no byte order marks."""
    encoding = _evident_encoding(data) or reading.encoding or _guess_code_page(data, name, reading)
    try:
        text = data if encoding == "ascii" and data.isascii() else data.decode(encoding).encode()
    except LookupError:
        raise InputError(f"--encoding {quoted(encoding)} is unknown. Use a name such as cp1252.") from None
    except UnicodeError:
        raise InputError(f"{name} is not valid {encoding} text. Name its encoding with --encoding.") from None
    if b"\0" in text:
        raise InputError(f"{name} is neither text nor a format that mac-neo reads. Export it as CSV.")
    return text.replace(codecs.BOM_UTF8, b"")


def split_lines(text: bytes, name: str) -> pa.Array:
    """The lines, whichever way they end."""
    text = text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n")
    whole = pa.array([text.replace(b"\r", b"\n").removesuffix(b"\x1a")], pa.large_string())
    lines = pc.split_pattern(whole, "\n").values
    too_long = np.flatnonzero(pc.binary_length(lines).to_numpy() > MAX_LINE_BYTES)
    if len(too_long):
        raise InputError(
            f"{name}, line {too_long[0] + 1}: longer than the limit of 1 MiB. Put one row on each line."
        )
    return lines


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:2000]
    for half, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if half.count(0) > len(half) / 2:
            return encoding
    if data.isascii():
        return "ascii"
    if declared := re.match(rb"""<\?xml[^>]*encoding=["']((?!utf)[\w-]+)""", start, re.IGNORECASE):
        return declared[1].decode()
    return None if _first_bad_byte(data) is not None else "utf-8"


def _first_bad_byte(data: bytes) -> int | None:
    try:
        data.decode()
    except UnicodeDecodeError as error:
        return error.start
    return None


def _guess_code_page(data: bytes, name: str, reading: Reading) -> str:
    """Western text has an accent here and there. Whole words of high bytes are some other script."""
    line = data.count(b"\n", 0, _first_bad_byte(data)) + 1
    if b"\0" in data:
        return "latin-1"  # binary, which the caller refuses
    if re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", data):
        from charset_normalizer import from_bytes

        guess = from_bytes(data[:1_000_000]).best()
        raise InputError(
            f"{name}, line {line}: the text is not UTF-8. Name its encoding, "
            f"perhaps --encoding {guess.encoding if guess else 'cp1251'}."
        )
    reading.warn(f"{name}, line {line}: not UTF-8, so read as Windows-1252. --encoding names another.")
    return "cp1252"
