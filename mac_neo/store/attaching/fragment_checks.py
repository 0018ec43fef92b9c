"""Checks each fragment on its own, with EXPLAIN and then on the graph, to name the flag at fault."""

from dataclasses import replace
from typing import Any

from mac_neo.engine.question.params import ASKERS
from mac_neo.spelling import storing
from mac_neo.store.attaching.flags import AttachFlags
from mac_neo.store.attaching.mapping import NO_ROADS, FlagError, other_ties
from mac_neo.store.datasets.dataset import Dataset
from mac_neo.store.datasets.fragments import Fragments, Part, parameters_in
from mac_neo.store.driver.connection import Connection
from mac_neo.store.driver.failures import StatementError
from mac_neo.store.driver.statements import Statement

# What each takes, and what it means if its trial finds nothing.
_WORDS = {
    "user_filter": ("a predicate on `user`", "holds for no user"),
    "friend_pattern": ("what follows MATCH, over `user` and `friend`", "joins no two users"),
    "at_pattern": ("what follows MATCH, over `user` and `junction`", "joins no user and junction"),
    "location": ("a point computed from `user`", "gives no user a point"),
    "attribute": ("a value computed from `user`", "gives no user a number, date, text or list"),
}


def check_fragments(connection: Connection, dataset: Dataset, flags: AttachFlags) -> Dataset:
    """The dataset, once its fragments work, with the types and the coordinate system that they give."""

    def check(name: str, trial: str, mends: list[dict[str, Any]], attribute: str = "") -> Any:
        takes, nothing = _WORDS[name]
        one = (attribute,), (flags.attribute.get(attribute, "null"),)
        only = replace(fragments, attribute_names=one[0], attribute_expressions=one[1])
        tried = replace(dataset, fragments=only, arguments={ASKERS: some_ids} if attribute else {})
        paths = [f"attaching/fragments/{name}_form", trial] if name.endswith("pattern") else [trial]
        try:
            for path in paths:
                text, parameters, _ = tried.reading(path)
                _run(connection, Statement(f"EXPLAIN {text}", parameters), attribute)
            found = _run(connection, tried.reading(trial), attribute)
            used = parameters_in(f"{flags.user_filter}\n{one[1][0] if attribute else getattr(flags, name)}")
            if (any(found.values()) if attribute else found) or ASKERS in used:  # there are no askers yet
                return found
            problem = f"{nothing}{', with the defaults of its parameters' if used else ''}."
        except StatementError as error:
            problem = f"does not work: {error.said}. It takes {takes}."
        if name == "friend_pattern":
            advice, mends = connection.read(lambda tx: other_ties(tx, flags))
            problem += advice
        culprit = f"{storing(name)} {attribute!r}" if attribute else storing(name)
        raise FlagError(f"{culprit} {problem}", *mends)

    fragments: Fragments = dataset.fragments
    some_ids = []  # without an asker, an attribute may not show its type
    if ASKERS in fragments.parameters_of(Part.PROPERTIES):
        some_ids = [
            row["id"]
            for row in connection.read(lambda tx: tx.rows(dataset.statement("attaching/fragments/some_id")))
        ]
    if flags.user_filter:
        check("user_filter", "attaching/fragments/user_filter", [{"user_filter": None}])
    if flags.friend_pattern:
        check("friend_pattern", "attaching/fragments/friend_pattern", [])
    if flags.at_pattern:
        check("at_pattern", "attaching/fragments/at_pattern", [{"at_pattern": None}, NO_ROADS])
    kinds = {}
    for name in flags.attribute:
        others = {key: text for key, text in flags.attribute.items() if key != name}
        counts = check("attribute", "attaching/fragments/attribute", [{"attribute": others}], name)
        kinds[name] = next((kind for kind in ("number", "list", "text") if counts[kind]), "number")
    texts, lists = (tuple(name for name in kinds if kinds[name] == kind) for kind in ("text", "list"))
    dataset = replace(dataset, fragments=replace(fragments, text_attributes=texts, list_attributes=lists))
    if flags.location:
        system = check("location", "attaching/fragments/location", [{"location": None}])
        if not system:
            raise FlagError(f"{storing('location')} gives no user a point until there are askers.")
        if not dataset.has_roads:
            return replace(dataset, geographic=system.startswith("wgs-84"))
    return dataset


def _run(connection: Connection, query: Statement, attribute: str) -> Any:
    return connection.read(lambda tx: tx.value(query, **({"names": [attribute]} if attribute else {})))
