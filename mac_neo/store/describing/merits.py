"""Which attributes a suggested question may reward: those of which more is plausibly better."""

import re

import numpy as np

_NO_MERIT = re.compile(
    r"id|uid|uuid|key|index|code|zip|postcode|phone|ssn|row|unnamed|gender|sex|type|category|class|group|status"
    r"|lat|latitude|lon|lng|long|longitude"
    r"|date|timestamp|year|born|birth\w*|dob|created|updated|joined|since|at|first|last"
    r"|ban|bans|banned|blocked|deleted|suspended|spam|fraud|strikes|complaints|errors|failures|debt|risk"
)
_TIMESTAMPS = [(1e9, 2.2e9), (1e12, 2.2e12), (19000101, 21000101)]  # seconds, milliseconds, and YYYYMMDD
_MANY = 20  # users: so many do not count up from one number by chance


def sounds_like_a_merit(name: str) -> bool:
    """Whether no word of a name tells of an id, a place, a date or a fault."""
    words = re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())
    return words[-1:] not in (["no"], ["number"]) and not any(map(_NO_MERIT.fullmatch, words))


def looks_like_a_merit(values: np.ndarray) -> bool:
    """Whether values vary, and are neither a flag, nor row numbers, nor timestamps."""
    known = np.sort(values[np.isfinite(values)])
    if not len(known) or known[0] == known[-1] or np.isin(known, (0, 1)).all():
        return False
    numbered = len(known) >= _MANY and (np.diff(known) == 1).all()
    return not numbered and not any(low <= known[0] and known[-1] <= high for low, high in _TIMESTAMPS)
