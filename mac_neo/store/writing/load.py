"""Writes a network as a new generation of a dataset."""

from dataclasses import replace as changed
from typing import Any

from mac_neo.errors import InputError
from mac_neo.network import Network
from mac_neo.progress import Progress, silent
from mac_neo.spelling import Spelling, storing
from mac_neo.store.datasets import schema
from mac_neo.store.datasets.dataset import (
    GENERATION_PREFIX,
    Dataset,
    Names,
    check_name,
    check_not_ours,
    find_dataset,
    new_generation,
)
from mac_neo.store.datasets.overlap import attached_to
from mac_neo.store.describing.census import census_of
from mac_neo.store.describing.describe import summary_of
from mac_neo.store.driver.connection import Connection
from mac_neo.store.driver.statements import quote, statement
from mac_neo.store.writing import generations
from mac_neo.store.writing.fixed_roads import recommendation
from mac_neo.store.writing.graph_writer import write_graph
from mac_neo.store.writing.index import build_index

LONGEST_ID = 1000  # Neo4j's index keys hold 8 kB
USUAL_NAMES = Names()


def check_load(
    connection: Connection,
    name: str,
    *,
    names: Names = USUAL_NAMES,
    replace: bool = False,
    share_labels: bool = False,
) -> None:
    """Refuse a load that is bound to fail. It needs no network, so it can run before the files are read."""
    check_name(name)
    for chosen in (names.user_label, names.junction_label, names.friend_type, names.road_type, names.at_type):
        check_not_ours(chosen)
    if names.user_label == names.junction_label:
        raise InputError(
            "Users and junctions need different labels. "
            f"Change {storing('user_label')} or {storing('junction_label')}."
        )
    if len({"dataset", "generation", names.user_id, names.location_property}) < 4:
        raise InputError(
            f"{storing('user_id')} and {storing('location_property')} must differ from each other, "
            "'dataset' and 'generation'."
        )
    connection.read(lambda tx: generations.check_free(tx, name, replace))
    if not share_labels:
        _check_label(connection, names.user_label, storing("user_label"))


def write_network(
    connection: Connection,
    name: str,
    network: Network,
    *,
    names: Names = USUAL_NAMES,
    replace: bool = False,
    share_labels: bool = False,
    index: bool = True,
    fixed_roads: bool = False,
    progress: Progress = silent,
) -> dict[str, Any]:
    """Store a network under a name, whole or not at all, and return the load report."""
    check_load(connection, name, names=names, replace=replace, share_labels=share_labels)
    if network.roads and not share_labels:
        _check_label(connection, names.junction_label, storing("junction_label"))
    if fixed_roads and not network.roads:
        raise InputError(f"{storing('fixed_roads').set_to(True)} needs roads. Give {storing('roads')} too.")
    network = _storable(network, names)
    dataset = Dataset(
        name,
        names,
        new_generation(),
        has_roads=bool(network.roads),
        geographic=network.geographic,
        cost_unit=network.unit,
        name_property=network.name_column or Dataset.name_property,
        one_way=bool(network.roads and network.roads.directed),
        snap=network.snap if network.roads else None,
        max_snap=float(network.max_snap) if network.roads else None,
    )
    dataset = changed(dataset, summary=summary_of(census_of(network)))
    warnings = connection.read(lambda tx: attached_to(tx, find_dataset(tx, name))) if replace else []
    with generations.writing(connection, {"dataset": dataset.properties()}) as writer:
        write_graph(writer, dataset, network, progress)
        if not network.roads and network.placed().any():
            schema.ensure(connection, schema.user_point_lookup(dataset))
        generations.publish(writer, dataset, replace)
    if fixed_roads or (index and network.roads and not dataset.one_way):
        build_index(connection, name, progress, fixed_roads=fixed_roads)
    if network.roads and not fixed_roads:
        warnings += recommendation(name, len(network.roads.junction_ids))
    return changed(network, warnings=[*network.warnings, *warnings]).report(name)


def _check_label(connection: Connection, label: str, option: Spelling) -> None:
    query = statement("writing/load/foreign_node", label=label)
    if connection.read(lambda tx: tx.value(query, prefix=GENERATION_PREFIX)):
        raise InputError(
            f"The label {label!r} holds nodes that mac-neo did not write. Choose another with {option}, "
            f"add to it with {storing('share_labels').set_to(True)}, "
            "or use that graph as it is with `mac-neo attach`."
        )


def _storable(network: Network, names: Names) -> Network:
    """The network, with other names for columns that are called like a property of our own."""
    longest = max(network.user_ids, key=len, default="")
    if len(longest) > LONGEST_ID:
        raise InputError(
            f"The user id {longest[:40]!r}… is over {LONGEST_ID} characters. Check the id column."
        )
    ours = {"dataset", "generation", names.user_id, names.location_property}
    taken = {*ours, *network.attributes, *network.texts, *network.dates}
    renamed, warnings = {}, list(network.warnings)
    for column in [*network.attributes, *network.texts, *network.dates]:
        renamed[column] = column
        if column in ours:
            while renamed[column] in taken:
                renamed[column] += "_"
            taken.add(renamed[column])
            warnings.append(
                f"The column {column!r} is stored as {renamed[column]!r}: mac-neo uses that name."
            )
        quote(renamed[column])
    return changed(
        network,
        attributes={renamed[column]: values for column, values in network.attributes.items()},
        texts={renamed[column]: values for column, values in network.texts.items()},
        dates={renamed[column]: values for column, values in network.dates.items()},
        name_column=renamed.get(network.name_column or "", network.name_column),
        warnings=warnings,
    )
