"""The errors that mac-neo raises. Each message is one line that names the cause and the remedy."""

from collections.abc import Sequence


class MacNeoError(Exception):
    """Base of every error that mac-neo raises."""


class InputError(MacNeoError, ValueError):
    """A file, an argument or a question cannot be used as given."""


class NotFoundError(InputError):
    """No dataset, result or user has that name."""


class DatabaseError(MacNeoError):
    """Neo4j cannot be installed, started or reached, or it refused the work."""


def listed(names: Sequence[str], most: int = 8) -> str:
    """The first few names, for a message."""
    shown = ", ".join(map(repr, names[:most]))
    return f"{shown}, …" if len(names) > most else shown
