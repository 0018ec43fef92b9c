"""Turns bytes in any usual encoding into lines of text."""

import codecs
import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mac_neo.errors import InputError
from mac_neo.readers.reading import Reading, quoted
from mac_neo.spelling import storing

MAX_LINE_BYTES = 1 << 20

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def to_utf8(data: bytes, name: str, reading: Reading) -> bytes:
    """The text in UTF-8, with no byte order marks and with line feeds between its lines."""
    encoding = _evident_encoding(data) or reading.encoding
    try:
        if encoding is None:
            data = _as_western(data, name, reading).encode()
        elif encoding != "ascii" or not data.isascii():
            data = data.decode(encoding).encode()
    except LookupError:
        raise InputError(
            f"{storing('encoding').set_to_literal(quoted(encoding))} is unknown. Use a name such as cp1252."
        ) from None
    except UnicodeError:
        raise InputError(
            f"{name} is not valid {encoding} text. Name its encoding with {storing('encoding')}."
        ) from None
    _refuse_binary(data, name)
    for line_end in (b"\r\r\n", b"\r\n", b"\r"):
        data = data.replace(line_end, b"\n")
    return data.replace(codecs.BOM_UTF8, b"").removesuffix(b"\x1a")


def split_lines(text: bytes, name: str) -> pa.Array:
    lines = pc.split_pattern(pa.array([text], pa.large_string()), "\n").values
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
    try:
        data.decode()
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _refuse_binary(data: bytes, name: str) -> None:
    if b"\0" in data:
        line = data.count(b"\n", 0, data.index(b"\0")) + 1
        raise InputError(f"{name}, line {line}: a NUL byte, so this is not text. Export it as CSV.")


def _as_western(data: bytes, name: str, reading: Reading) -> str:
    """Western text has an accent here and there, even amid UTF-8. Runs of them are another script."""
    _refuse_binary(data, name)
    text = data.decode(errors="surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    line = text.count("\n", 0, next(stray.finditer(text)).start()) + 1
    if re.search("[\udc80-\udcff][^\0-\x7f]{3}|[\udc81\udc8d\udc8f\udc90\udc9d]", text):
        from charset_normalizer import from_bytes

        guess = from_bytes(data[:1_000_000]).best()
        raise InputError(
            f"{name}, line {line}: the text is not UTF-8. Name its encoding, "
            f"perhaps {storing('encoding').set_to(guess.encoding if guess else 'cp1251')}."
        )
    reading.warn(
        f"{name}, line {line}: not UTF-8, so read as Windows-1252. {storing('encoding')} names another."
    )
    return stray.sub(lambda byte: byte[0].encode(errors="surrogateescape").decode("cp1252"), text)
