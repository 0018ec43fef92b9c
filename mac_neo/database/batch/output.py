"""A batch's answers as JSON lines. Lines are only ever appended, so the file also records progress."""

import json
from pathlib import Path
from typing import Self

from mac_neo.database.batch.rows import key_of
from mac_neo.errors import InputError

OPENING = b'{"name": '


class Output:
    """Open for the length of a `with` block. `written` has the key of each answer in it, by name."""

    def __init__(self, path: Path, *, replace: bool) -> None:
        self.path, self._replace = path, replace
        self.written: dict[str, str] = {}

    def __enter__(self) -> Self:
        whole = self._read() if self.path.exists() else 0
        if self._replace:
            whole, self.written = 0, {}
        self._file = self.path.open("ab")
        self._file.truncate(whole)
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def add(self, line: str) -> None:
        self._file.write(line.encode() + b"\n")
        self._file.flush()

    def _read(self) -> int:
        """Returns the length of the whole lines. A run that was killed may have left part of one more."""
        if not self.path.is_file():
            raise InputError(f"{self.path} is not a regular file. Choose another --output.")
        whole = 0
        with self.path.open("rb") as file:
            for number, line in enumerate(file, 1):
                try:
                    answer = json.loads(line)
                    name, key = answer["name"], key_of(answer)
                except (ValueError, KeyError, TypeError, RecursionError) as error:
                    begun = isinstance(error, ValueError) and OPENING.startswith(line[: len(OPENING)])
                    if not begun or line.endswith(b"\n"):
                        raise InputError(
                            f"{self.path}, line {number}: not an answer of a batch. Choose another --output."
                        ) from None
                if line.endswith(b"\n"):
                    self.written[str(name)] = key
                    whole += len(line)
        return whole
