"""Tells our own saves and leases, which change no dataset, from all other commits.

A bookmark holds the number of the latest commit. If it has grown by just as many as we have made, nobody else
made any. So a commit of ours counts only if it is certain, and an unknown form of bookmark proves nothing.
"""

import base64
import re
from collections import deque

import neo4j

Bookmark = frozenset[str]

_RECORDS = re.compile(r"requests/|driver/writers/|datasets/lock|results/(?!links/label)")
_LEASES = re.compile(r"requests/(claim|hold)|driver/writers/(begin|renew|step)")  # a row means a new lease
_BOOKMARK = re.compile(rb"\x91\xcc\x10(.{16})([\x00-\x7f]|\xc9.{2}|\xca.{4}|\xcb.{8})\x90", re.DOTALL)
_REMEMBERED = 10_000


class Changes:
    """What the statements of one transaction did."""

    def __init__(self) -> None:
        self._certain = self._beyond_records = False

    @property
    def only_records(self) -> bool:
        """Whether it certainly changed a result, a request or a lease, and nothing else."""
        return self._certain and not self._beyond_records

    def note(self, path: str, counters: neo4j.SummaryCounters, has_rows: bool) -> None:
        """Add a statement. Setting a property may change nothing, and then no commit gets a number."""
        if counters.contains_updates:
            made = counters.nodes_created + counters.relationships_created
            deleted = counters.nodes_deleted + counters.relationships_deleted
            self._certain |= made != deleted or (has_rows and bool(_LEASES.fullmatch(path)))
            self._beyond_records |= not _RECORDS.match(path)


class OwnCommits:
    """The commits of one connection that changed only our records. Threads may share it."""

    def __init__(self) -> None:
        self.latest: Bookmark = frozenset()  # of the transaction that ended last
        self._spans: deque[tuple[bytes, int, int]] = deque(maxlen=_REMEMBERED)

    def note(self, before: Bookmark, after: Bookmark, changes: Changes) -> None:
        """Add a transaction, given a bookmark from before its beginning and its own."""
        self.latest = after
        if changes.only_records and (span := _span(before, after)):
            self._spans.append(span)

    def are_all(self, before: Bookmark, after: Bookmark) -> bool:
        """Whether there were commits between two bookmarks, and none but these."""
        if not (span := _span(before, after)):
            return False
        database, first, last = span
        ours = sum(of == database and first <= start and end <= last for of, start, end in self._spans.copy())
        return ours == last - first


def _span(before: Bookmark, after: Bookmark) -> tuple[bytes, int, int] | None:
    start, end = _position(before), _position(after)
    return (*start, end[1]) if start and end and start[0] == end[0] and start[1] < end[1] else None


def _position(bookmark: Bookmark) -> tuple[bytes, int] | None:
    """The database's id and the commit's number, which Neo4j writes in PackStream and Base64."""
    try:
        (text,) = bookmark
        found = _BOOKMARK.fullmatch(base64.b64decode(text.removeprefix("FB:")))
    except ValueError:
        return None
    return (found[1], int.from_bytes(found[2][1:] or found[2])) if found else None
