"""Remembers among whom some members have no team, since neighbouring cells ask nearly the same."""

import numpy as np

MOST_BYTES = 4 << 20
ENTRY_BYTES = 400  # beside its bits
MOST_EACH = 256  # that are looked through, for one set of members


class Failures:
    """Threads may share it: what one of them loses to another is only searched again."""

    def __init__(self) -> None:
        self._allowed: dict[frozenset[int], list[int]] = {}
        self._bytes = 0

    def cover(self, members: np.ndarray, allowed: np.ndarray) -> bool:
        bits = _as_bits(allowed)
        return any(bits & known == bits for known in self._allowed.get(frozenset(members.tolist()), ()))

    def add(self, members: np.ndarray, allowed: np.ndarray) -> None:
        self._bytes += ENTRY_BYTES + len(allowed) // 7
        if self._bytes > MOST_BYTES:
            self._allowed, self._bytes = {}, 0
        key = frozenset(members.tolist())
        self._allowed[key] = [_as_bits(allowed), *self._allowed.get(key, [])[: MOST_EACH - 1]]


def _as_bits(marks: np.ndarray) -> int:
    return int.from_bytes(np.packbits(marks).tobytes())
