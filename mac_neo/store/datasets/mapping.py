"""Checks the names that `attach` is given against the graph, and lists those that exist."""

from dataclasses import replace
from difflib import get_close_matches

from mac_neo.errors import InputError
from mac_neo.store.datasets.dataset import Dataset, Names, new_generation
from mac_neo.store.driver.connection import Row, Transaction
from mac_neo.store.driver.statements import statement

_LISTED = 30


def map_graph(tx: Transaction, name: str, given: dict[str, str], snapped: bool) -> Dataset:
    """The dataset with the `given` fields of `Names`. The rest is worked out from the graph."""
    names, has_roads = Names(**given), "junction_label" in given
    if has_roads != ("road_type" in given) or (
        not has_roads and (snapped or {"at_type", "cost_property"} & {*given})
    ):
        raise InputError("Roads need both --junction-label and --road-type.")
    _check_label(tx, "--user-label", names.user_label)
    _check_id(tx, names)
    _check_type(tx, "--friend-type", names.friend_type, names.user_label, names.user_label)
    if has_roads:
        _check_label(tx, "--junction-label", names.junction_label)
        _check_type(tx, "--road-type", names.road_type, names.junction_label, names.junction_label)
        if "at_type" in given or not snapped:
            hint = " Users who have only a point can be placed with --snap road."
            _check_type(tx, "--at-type", names.at_type, names.user_label, names.junction_label, hint)

    located = names.junction_label if has_roads else names.user_label
    location, geographic = _location(tx, located, names.location_property, "location_property" in given)
    if snapped and not location:
        raise InputError(f"--snap needs a point on each {located!r}. Name it with --location-property.")
    measured = has_roads and _is_measured(tx, names, "cost_property" in given, bool(location))
    names = replace(names, location_property=location or names.location_property)
    return Dataset(name, names, new_generation(), True, has_roads, geographic, measured, snapped)


def _check_label(tx: Transaction, flag: str, label: str) -> None:
    if not tx.value(statement("datasets/mapping/has_label", label=label)):
        raise _wrong(f"No node has the label {label!r}.", flag, label, tx.value("datasets/mapping/labels"))


def _check_id(tx: Transaction, names: Names) -> None:
    if not tx.value(
        statement("datasets/mapping/has_property", label=names.user_label, property=names.user_id)
    ):
        keys = [row["key"] for row in _node_keys(tx, names.user_label)]
        problem = f"No {names.user_label!r} has text or a number as {names.user_id!r}."
        raise _wrong(problem, "--user-id", names.user_id, keys)


def _check_type(tx: Transaction, flag: str, kind: str, one: str, other: str, hint: str = "") -> None:
    if not tx.value(statement("datasets/mapping/has_type", type=kind, one=one, other=other)):
        kinds = tx.value(statement("datasets/mapping/types", one=one, other=other))
        raise _wrong(f"No {kind!r} joins a {one!r} and a {other!r}.{hint}", flag, kind, kinds)


def _location(tx: Transaction, label: str, wanted: str, insisted: bool) -> tuple[str | None, bool]:
    """The property that holds the label's points, if any, and whether they are degrees."""
    points = [row["key"] for row in _node_keys(tx, label) if row["point"]]
    for key in [wanted] if insisted or len(points) != 1 else [wanted, *points]:
        if system := tx.value(statement("datasets/mapping/point_system", label=label, property=key)):
            return key, system.startswith("wgs-84")
    if insisted:
        raise _wrong(f"No {label!r} has a point as {wanted!r}.", "--location-property", wanted, points)
    return None, False


def _is_measured(tx: Transaction, names: Names, insisted: bool, located: bool) -> bool:
    """Whether roads must cost their lengths, as they have no cost."""
    if tx.value(statement("datasets/mapping/has_cost", type=names.road_type, property=names.cost_property)):
        return False
    if located and not insisted:
        return True
    keys = tx.value(statement("datasets/mapping/road_keys", type=names.road_type))
    problem = f"No {names.road_type!r} has a number as {names.cost_property!r}."
    raise _wrong(problem, "--cost-property", names.cost_property, keys)


def _node_keys(tx: Transaction, label: str) -> list[Row]:
    return tx.rows(statement("datasets/mapping/node_keys", label=label))


def _wrong(problem: str, flag: str, given: str, choices: list[str]) -> InputError:
    if not choices:
        return InputError(
            f"{problem} The database has nothing else for {flag}: check NEO4J_URI and the other flags."
        )
    folded = {choice.casefold(): choice for choice in choices}
    close = [folded[match] for match in get_close_matches(given.casefold(), folded)]
    listed = list(dict.fromkeys([*close, *sorted(choices)]))
    more = ", …" * (len(listed) > _LISTED)
    return InputError(f"{problem} For {flag}, choose from {', '.join(map(repr, listed[:_LISTED]))}{more}.")
