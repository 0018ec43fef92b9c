"""What a team should know about how its graph will be read."""

from collections import Counter

import numpy as np

from mac_neo.engine.question import named
from mac_neo.engine.question.params import ASKERS
from mac_neo.spelling import LINKS, storing
from mac_neo.store.attaching.flags import AttachFlags
from mac_neo.store.attaching.mending import likely_locations
from mac_neo.store.attaching.planar_degrees import about_degrees
from mac_neo.store.datasets.fragments import Part, meets_results, parameters_in
from mac_neo.store.describing.census import Census
from mac_neo.store.reading.dataset_reader import DatasetReader


def findings(reader: DatasetReader, census: Census, flags: AttachFlags) -> tuple[list[str], dict[str, int]]:
    """The `warnings` and `counts` of the report. `reader` has just read the census."""
    dataset, names = reader.dataset, reader.dataset.names
    (nodes,) = reader.rows("attaching/count_users")
    shared = [user for user, count in Counter(census.ids).items() if count > 1]
    where = "place on the roads" if dataset.has_roads else "point"
    labels = " or ".join(map(repr, dataset.user_labels))
    hidden = len(set(nodes["failing"]).intersection(census.ids))
    found = {
        f"{labels} nodes with no {names.user_id!r}, which are left out": (nodes["passing"] - len(census.ids)),
        f"Ids that several users share, such as {shared[:3]}; a search that meets one is refused": len(
            shared
        ),
        f"Users whose id a node that fails {storing('user_filter')} has too, "
        "so that saved results cannot link to them": hidden,
        "Roads with no cost, which are left out": reader.unpriced,
        f"Users with no {where}, who are never near": int((~census.placed).sum()) if census.distance else 0,
        "Of them, users linked to junctions that do not make one place": reader.ambiguous,
        "Users on a junction that has no road, who are near nobody elsewhere": census.stranded,
    }
    for attribute, values in census.attributes.items():
        if ASKERS not in parameters_in(flags.attribute.get(attribute, "")):  # there are none yet
            found[f"Users with no number as {attribute!r}"] = int(np.isnan(values).sum())
    warnings = [f"{finding}: {count:,}." for finding, count in found.items() if count]
    counts = (
        {"nodes that fail the user filter": nodes["nodes"] - nodes["passing"]} if flags.user_filter else {}
    )
    fragments = dataset.fragments
    given = {
        "computed lists": fragments.list_attributes,
        "computed texts": fragments.text_attributes,
        "parameters": fragments.params,
    }
    counts |= {what: len(some) for what, some in given.items() if some}
    if ASKERS in fragments.parameters_of(Part.USERS | Part.FRIENDSHIPS):
        warnings.append(
            f"Who counts depends on ${ASKERS}. These figures, and those of `datasets`, are for none."
        )
    if dataset.has_roads:
        (roads,) = reader.rows("attaching/count_one_way")
        warnings += _about_direction(dataset.one_way, roads["one_way"], roads["two_way"])
        if roads["one_way"] and (roads["two_way"] or dataset.one_way):
            counts["one-way roads"] = roads["one_way"]
    if dataset.measured:
        unit = "in metres" if dataset.geographic else "as a straight line"
        warnings.append(
            f"Each road costs its length {unit}. To use a property, name it with {storing('cost_property')}."
        )
    if not census.distance and (locations := likely_locations(reader.tx, flags)):
        location = storing("location").set_to_literal(repr(locations[0]))
        warnings.append(
            f"The users have no point, so {named('t')} is refused. To give them one, add {location}."
        )
    if census.distance:
        warnings += about_degrees(reader, flags)
    if census.ids and not census.attributes and not fragments.list_attributes:
        warnings.append(
            "The users have no numeric property, so there is only the like of 'friends()' to weigh. "
            f"{storing('attribute')} computes one."
        )
    if unused := sorted(flags.param.keys() - dataset.values_for(Part.ALL).keys()):
        warnings.append(f"No fragment uses ${unused[0]}, so that parameter changes nothing.")
    return warnings + _about_untyped(flags), counts


def _about_untyped(flags: AttachFlags) -> list[str]:
    return [
        f"{called} takes relationships of any type, so those of a saved result will change what it gives. "
        f"Name the types, or save with {LINKS.set_to(False)}."
        for called, fragment in flags.fragments.items()
        if meets_results(fragment)
    ]


def _about_direction(kept: bool, one_way: int, two_way: int) -> list[str]:
    """A graph that stores every road once means nothing by their directions."""
    if kept and not two_way:
        return [
            "No road is stored both ways, so every one is one-way. "
            f"If they are not, leave out {storing('one_way').set_to(True)}."
        ]
    if not kept and one_way and two_way:
        return [
            "Roads stored in one direction only, "
            f"which count both ways without {storing('one_way').set_to(True)}: {one_way:,}."
        ]
    return []
