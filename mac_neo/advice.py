"""Words advice for the place where it is read. Messages are written with flags, as for the command line."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from mac_neo import spelling
from mac_neo.errors import MacNeoError
from mac_neo.spelling import Place, present_place

# The flags that are names elsewhere. Others, such as --max-seconds, are flags wherever they are spoken of.
NAMES = {"-q": "query", "-k": "k", "-t": "t", "-w": "weights", "--lambda": "lam"}
NAMES |= {"--model": "models", "--keyword": "keywords"}
NAMES |= {
    f"--{name.replace('_', '-')}": name
    for names in (
        ("size", "near", "near_junction", "only", "exclude", "top", "where", "scale", "invert"),
        ("algorithm", "cohesion", "priority", "zeta", "max_age", "seconds", "memory", "hops"),
    )
    for name in names
}
SWITCHES = {"--replace": ("replace", True), "--no-links": ("links", False)}

# Those of `load`, `generate` and `attach`, which only Python has besides.
STORING_NAMES = {
    f"--{name.replace('_', '-')}": name
    for names in (
        ("friends", "users", "roads", "junctions", "checkins", "layer", "encoding", "decimal"),
        ("id_column", "name_column", "friend_columns", "road_columns", "point_columns", "geometry_column"),
        ("junction_column", "cost", "cost_column", "cost_unit", "travel", "snap", "max_snap", "join_within"),
        ("coordinates", "crs", "friendships", "attributes", "dimensions", "seed"),
        ("user_label", "user_id", "friend_type", "junction_label", "road_type", "cost_property", "at_type"),
        ("location_property", "name_property", "junction_id"),
        ("friend_pattern", "at_pattern", "user_filter", "location", "attribute"),
    )
    for name in names
}
STORING_SWITCHES = {"--no-header": ("header", False), "--no-index": ("index", False)} | {
    f"--{name.replace('_', '-')}": (name, True)
    for name in ("header", "adjacency", "one_way", "largest_piece", "place", "share_labels", "create_indexes")
}

# Quotes hold users' text, and backticks whole commands: both stay as they are.
_QUOTED = r"""(?:'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*")"""
_NUMBER = r"[0-9]+(?:\.[0-9]+)?(?:e[+-][0-9]+)?"
_WORDS = "minmax|rank|atc|PROPERTY=WORD|metres|seconds|any|walk|drive|road|point|comma|planar|degrees"
_ENCODING = r"(?<=--encoding )(?!names )[\w-]+"
_VALUE = rf"{_WORDS}|{_NUMBER}|{_ENCODING}|(?<!--attribute ){_QUOTED}"  # --attribute 'a' speaks of one key
_PARTS = re.compile(
    rf"(?<!\w)(?:{_QUOTED}|`[^`]*`)|(?<!\S)(?P<flag>--?[a-z][a-z-]*)(?: (?P<value>{_VALUE}))?(?![\w-])"
)


@contextmanager
def read_in(place: Place) -> Iterator[None]:
    """Say where this thread's messages are read, and word the errors that leave. The outermost counts."""
    with spelling.read_in(place):
        try:
            yield
        except MacNeoError as error:
            error.args = (worded(str(error)),)
            raise


def worded(message: str) -> str:
    """The message for the present place.

    >>> worded("'--top' is taken. Raise --seconds, or add --replace or --scale rank.")
    '\\'--top\\' is taken. Raise seconds, or add replace=True or scale="rank".'
    """
    place = present_place()
    if place == "command line":
        return message
    return _PARTS.sub(lambda part: _option(part["flag"], part["value"], place) or part[0], message)


def _option(flag: str | None, value: str | bool | None, place: Place) -> str | None:
    if place == "batch":  # it has the other flags
        return "the column memory" if flag == "--memory" else None
    if flag in SWITCHES:
        name, value = SWITCHES[flag]
    elif flag in NAMES:
        name = NAMES[flag]
    elif flag in STORING_SWITCHES and place == "python":
        name, value = STORING_SWITCHES[flag]
    elif flag in STORING_NAMES and place == "python":
        name = STORING_NAMES[flag]
    else:
        return None
    if value is None:
        return name
    if isinstance(value, bool):
        value = str(value) if place == "python" else str(value).lower()
    elif not re.fullmatch(f"{_NUMBER}|{_QUOTED}", value):
        value = f"'{value}'" if place == "cypher" else f'"{value}"'
    return {"python": f"{name}={value}", "json": f'"{name}": {value}', "cypher": f"{name}: {value}"}[place]
