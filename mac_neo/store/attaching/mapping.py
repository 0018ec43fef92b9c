"""Checks the flags of `attach` against the graph. A fault names the choices, and what may mend it."""

from collections.abc import Iterable
from dataclasses import fields, replace
from difflib import get_close_matches
from typing import Any

from mac_neo.engine.question.params import as_texts
from mac_neo.errors import InputError, listed
from mac_neo.spelling import storing
from mac_neo.store.attaching import guesses
from mac_neo.store.attaching.flags import ROAD_FLAGS, AttachFlags
from mac_neo.store.datasets.dataset import NO_TYPE, Dataset, Names, new_generation
from mac_neo.store.datasets.fragments import Fragments
from mac_neo.store.driver.connection import Connection, Transaction
from mac_neo.store.driver.statements import any_of, statement

NO_ROADS: dict[str, Any] = dict.fromkeys(ROAD_FLAGS) | {"one_way": False, "cost_unit": None}
_LISTED = 30


class FlagError(InputError):
    """A flag that is missing, or does not fit the graph. `mends` are changes to try, the likeliest first."""

    def __init__(self, message: str, *mends: dict[str, Any]) -> None:
        super().__init__(message)
        self.mends = mends


def map_graph(connection: Connection, name: str, flags: AttachFlags) -> Dataset:
    """The dataset that the flags name, but for its fragments' own checks. The rest is worked out."""

    def read(tx: Transaction) -> Dataset:
        _check_users(tx, flags)
        if not flags.friend_pattern:
            _check_friends(tx, flags)
        if any(getattr(flags, each) for each in ROAD_FLAGS):
            _check_roads(tx, flags)
            _check_places(tx, flags)
        return _dataset(tx, name, flags)

    return connection.read(read)


def other_ties(tx: Transaction, flags: AttachFlags, like: str = "") -> tuple[str, list[dict[str, Any]]]:
    """The ties that these users have, as advice and as mends. Those of a type `like` this come first."""
    ties = guesses.ties(tx, flags.user_label)
    close = _closest(like, [tie["type"] for tie in ties])
    ties.sort(key=lambda tie: close.index(tie["type"]) if tie["type"] in close else len(close))
    types = list(dict.fromkeys(kind for tie in ties for kind in tie.get("friend_type", ())))
    patterns = [tie["friend_pattern"] for tie in ties if "friend_pattern" in tie]
    advice = _choose("friend_type", types) + _choose("friend_pattern", patterns, 6)
    mends = [{key: tie.get(key) for key in ("friend_type", "friend_pattern")} for tie in ties]
    return advice or " Nothing joins two of these users, directly or through one node.", mends


def _check_users(tx: Transaction, flags: AttachFlags) -> None:
    for label in flags.user_label or [""]:
        if not _has_label(tx, label):
            if not (labels := guesses.labels(tx)):
                raise InputError("The database holds no graph to attach. Check NEO4J_URI and NEO4J_DATABASE.")
            raise _wrong(flags, "user_label", label, f"No node has the label {label!r}.", labels)
    _check_property(tx, flags, "user_id", flags.user_label)
    if flags.name_property:
        _check_property(tx, flags, "name_property", flags.user_label)


def _check_property(tx: Transaction, flags: AttachFlags, name: str, labels: tuple[str, ...]) -> None:
    key = getattr(flags, name) or ""
    if not key or not tx.value(statement("attaching/has_property", label=any_of(*labels), property=key)):
        problem = f"No {_either(labels)} has text or a number as {key!r}."
        raise _wrong(flags, name, key, problem, guesses.ids(guesses.properties(tx, labels)))


def _check_friends(tx: Transaction, flags: AttachFlags) -> None:
    users = flags.user_label
    for kind in flags.friend_type or [""]:
        if not _joins(tx, kind, users, users):
            missing = f"{storing('friend_type')} or {storing('friend_pattern')} is missing."
            advice, mends = other_ties(tx, flags, kind)
            if others := tuple(each for each in flags.friend_type if each != kind):
                close = _closest(kind, [each for mend in mends for each in mend["friend_type"] or ()])
                mends = [{"friend_type": (*others, *close[:1])}]
            raise FlagError((_no_type(tx, kind, users, users) if kind else missing) + advice, *mends)


def _check_roads(tx: Transaction, flags: AttachFlags) -> None:
    label = flags.junction_label or ""
    if not _has_label(tx, label):
        labels = [
            each
            for each in guesses.labels(tx, of_junctions=True)
            if each not in flags.user_label and _types(tx, (each,), (each,))
        ]
        raise _wrong(flags, "junction_label", label, f"No node has the label {label!r}.", labels, NO_ROADS)
    junctions = (label,)
    for kind in flags.road_type or [""]:
        if not _joins(tx, kind, junctions, junctions):
            problem = _no_type(tx, kind, junctions, junctions)
            raise _wrong(flags, "road_type", kind, problem, _types(tx, junctions, junctions), NO_ROADS)
    if flags.junction_id:
        _check_property(tx, flags, "junction_id", junctions)


def _check_places(tx: Transaction, flags: AttachFlags) -> None:
    users, label, kind = flags.user_label, str(flags.junction_label), flags.at_type or Names.at_type
    if flags.at_pattern or (flags.snap and not flags.at_type) or _joins(tx, kind, users, (label,)):
        return
    patterns = guesses.ways_home(tx, users, label)
    problem = _no_type(tx, kind, users, (label,)) + _choose("at_pattern", patterns, 6)
    problem += f" Users who have only a point can be placed with {storing('snap').set_to('road')}."
    mends = [{"at_type": None, "at_pattern": pattern, "snap": None} for pattern in patterns]
    mends += [{"at_type": None, "snap": flags.snap or "road"}, NO_ROADS]
    raise _wrong(flags, "at_type", kind, problem, _types(tx, users, (label,)), *mends)


def _dataset(tx: Transaction, name: str, flags: AttachFlags) -> Dataset:
    has_roads = bool(flags.junction_label)
    location, geographic = _location(
        tx, flags, (str(flags.junction_label),) if has_roads else flags.user_label
    )
    if flags.snap and not location:
        problem = (
            f"{storing('snap')} needs a point on each {flags.junction_label!r}. "
            f"Name it with {storing('location_property')}."
        )
        raise FlagError(problem, {"snap": None}, NO_ROADS)
    given = {each.name: getattr(flags, each.name) for each in fields(Names)}
    firsts = {key: value[0] if isinstance(value, tuple) else value for key, value in given.items() if value}
    names = Names(**firsts)
    names = replace(
        names,
        friend_type=NO_TYPE if flags.friend_pattern else names.friend_type,
        at_type=NO_TYPE if flags.at_pattern else names.at_type,
        location_property=location or names.location_property,
    )
    computed = tuple(flags.attribute), tuple(flags.attribute.values())
    return Dataset(
        name,
        names,
        new_generation(),
        attached=True,
        has_roads=has_roads,
        geographic=geographic,
        measured=has_roads and _is_measured(tx, flags, bool(location)),
        snapped=bool(flags.snap),
        snap=flags.snap,
        max_snap=float(flags.max_snap) if flags.snap else None,
        cost_unit=flags.cost_unit,
        name_property=flags.name_property or Dataset.name_property,
        junction_id=flags.junction_id or Dataset.junction_id,
        other_user_labels=flags.user_label[1:],
        other_friend_types=flags.friend_type[1:],
        other_road_types=flags.road_type[1:],
        one_way=bool(flags.one_way),
        fragments=Fragments(
            flags.friend_pattern,
            flags.user_filter,
            flags.location,
            flags.at_pattern,
            *computed,
            params=tuple(as_texts(flags.param)),
        ),
    )


def _location(tx: Transaction, flags: AttachFlags, labels: tuple[str, ...]) -> tuple[str | None, bool]:
    """The property that holds the labels' points, if any, and whether they are degrees."""
    points = [row["key"] for row in guesses.properties(tx, labels) if row["point"]]
    wanted = flags.location_property or Names.location_property
    for key in [wanted] if flags.location_property or len(points) != 1 else [wanted, *points]:
        if system := tx.value(statement("attaching/point_system", label=any_of(*labels), property=key)):
            return key, system.startswith("wgs-84")
    if flags.location_property:
        raise _wrong(
            flags, "location_property", wanted, f"No {_either(labels)} has a point as {wanted!r}.", points
        )
    return None, False


def _is_measured(tx: Transaction, flags: AttachFlags, located: bool) -> bool:
    """Whether roads must cost their lengths, as they have no cost."""
    roads, key = any_of(*flags.road_type), flags.cost_property or Names.cost_property
    if tx.value(statement("attaching/has_cost", type=roads, property=key)):
        return False
    if located and not flags.cost_property:
        return True
    keys = tx.value(statement("attaching/road_keys", type=roads))
    problem = f"No {_either(flags.road_type)} has a number as {key!r}."
    raise _wrong(flags, "cost_property", key, problem, keys, {"cost_property": None}, NO_ROADS)


def _has_label(tx: Transaction, label: str) -> bool:
    return bool(label) and tx.value(statement("attaching/has_label", label=label))


def _joins(tx: Transaction, kind: str, one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    return bool(kind) and tx.value(
        statement("attaching/has_type", type=kind, one=any_of(*one), other=any_of(*other))
    )


def _types(tx: Transaction, one: tuple[str, ...], other: tuple[str, ...]) -> list[str]:
    return tx.value(statement("attaching/types", one=any_of(*one), other=any_of(*other)))


def _no_type(tx: Transaction, kind: str, one: tuple[str, ...], other: tuple[str, ...]) -> str:
    elsewhere = guesses.joined_by(tx, one, kind)
    instead = f": it leads to {listed(elsewhere)}" if elsewhere else ""
    return f"No {kind!r} joins a {_either(one)} and a {_either(other)}{instead}."


def _wrong(
    flags: AttachFlags, name: str, given: str, problem: str, choices: list[str], *otherwise: dict[str, Any]
) -> FlagError:
    """The fault of a flag that names something. With no `given`, it is missing."""
    close, held = _closest(given, choices), getattr(flags, name)
    choices = list(dict.fromkeys([*close, *choices]))
    others = tuple(each for each in held if each != given) if isinstance(held, tuple) else ()
    mends = [{name: (*others, *close[:1])}] if others else [{name: choice} for choice in choices]
    message = (problem if given else f"{storing(name)} is missing.") + _choose(name, choices)
    if given and not otherwise:
        otherwise = ({name: None},)
    return FlagError(message, *mends, *otherwise)


def _closest(given: str, choices: Iterable[str]) -> list[str]:
    folded = {choice.casefold(): choice for choice in choices}
    return [folded[match] for match in get_close_matches(given.casefold(), folded)]


def _choose(name: str, choices: list[str], most: int = _LISTED) -> str:
    return f" For {storing(name)}, choose from {listed(choices, most)}." if choices else ""


def _either(names: tuple[str, ...]) -> str:
    return " or ".join(map(repr, names))
