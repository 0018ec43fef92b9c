"""Makes a dataset of the flags of `attach`, or mends wrong ones into a command that would work."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from mac_neo.errors import InputError
from mac_neo.spelling import present_place, storing
from mac_neo.store.attaching import guesses
from mac_neo.store.attaching.flags import AttachFlags
from mac_neo.store.attaching.fragment_checks import check_fragments
from mac_neo.store.attaching.mapping import NO_ROADS, FlagError, map_graph
from mac_neo.store.datasets.dataset import Dataset
from mac_neo.store.driver.connection import Connection, Transaction

_ATTEMPTS = 24
_MENDS_A_FAULT = 4


def dataset_of(connection: Connection, name: str, flags: AttachFlags) -> Dataset:
    """The dataset that the flags describe. Nothing is written."""
    try:
        return _checked(connection, name, flags)
    except FlagError as fault:
        attempts = islice(_attempts(connection, name, flags, fault, [flags]), _ATTEMPTS)
        mended = next(filter(None, attempts), None)
        advice = f" This would work: {_spelt(name, _located(connection, name, mended))}" if mended else ""
        raise InputError(f"{fault}{advice}") from None


def likely_locations(tx: Transaction, flags: AttachFlags) -> list[str]:
    """What `--location` could be, if the users have no point."""
    keys = guesses.properties(tx, flags.user_label)
    return [] if flags.location or any(row["point"] for row in keys) else guesses.locations(keys)


def _spelt(name: str, flags: AttachFlags) -> str:
    return flags.call(name) if present_place() == "python" else flags.command(name)


def _checked(connection: Connection, name: str, flags: AttachFlags) -> Dataset:
    dataset = check_fragments(connection, map_graph(connection, name, flags), flags)
    if flags.cost_unit not in (None, dataset.unit):
        problem = (
            f"Distances between degrees are in metres, so {storing('cost_unit')} cannot be {flags.cost_unit}."
        )
        raise FlagError(problem, {"cost_unit": None})
    if flags.snap:
        connection.read(lambda tx: _check_user_points(tx, dataset, flags))
    return dataset


def _check_user_points(tx: Transaction, dataset: Dataset, flags: AttachFlags) -> None:
    system = tx.value(dataset.reading("reading/places/point_system"))
    if not system:
        problem = (
            f"no user has a point as {dataset.names.location_property!r}. "
            f"Compute one with {storing('location')}"
        )
    elif system.startswith("wgs-84") != dataset.geographic:
        problem = (
            f"the users' points are {system}, and the junctions' are not. "
            f"Convert them with {storing('location')}"
        )
    else:
        return
    mends = [{"location": location} for location in likely_locations(tx, flags)]
    raise FlagError(f"{storing('snap')} can place nobody: {problem}.", *mends, {"snap": None}, NO_ROADS)


def _attempts(
    connection: Connection, name: str, flags: AttachFlags, fault: FlagError, tried: list[AttachFlags]
) -> Iterator[AttachFlags | None]:
    """Mend one fault after another, depth first. Each attempt gives its flags, or None if they fail."""
    for mend in [*fault.mends[:_MENDS_A_FAULT], *fault.mends[_MENDS_A_FAULT:][-1:]]:
        if (mended := replace(flags, **mend)) not in tried:
            tried.append(mended)
            try:
                _checked(connection, name, mended)
            except FlagError as next_fault:
                yield None
                yield from _attempts(connection, name, mended, next_fault, tried)
            except InputError:  # such as a name that cannot be quoted
                yield None
            else:
                yield mended


def _located(connection: Connection, name: str, flags: AttachFlags) -> AttachFlags:
    """With the users' coordinates too, where there are no roads and that works."""
    for location in () if flags.junction_label else connection.read(lambda tx: likely_locations(tx, flags)):
        try:
            _checked(connection, name, located := replace(flags, location=location))
        except FlagError:
            continue
        return located
    return flags
