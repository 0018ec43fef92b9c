"""The Neo4j indexes and constraints that we rely on."""

import time
from typing import NamedTuple

from mac_neo.errors import DatabaseError
from mac_neo.store.datasets.dataset import Dataset
from mac_neo.store.driver.connection import Connection, Transaction
from mac_neo.store.driver.statements import Statement, quote, statement


class Lookup(NamedTuple):
    """An index of Neo4j's own, as opposed to the G-tree."""

    kind: str  # "range", "point" or "unique"
    label: str
    properties: tuple[str, ...]

    @property
    def cypher(self) -> str:
        """The statement that creates it."""
        name = "_".join(["mac", self.label, *self.properties])[:200]
        listed = ", ".join(f"n.{quote(key)}" for key in self.properties)
        made = statement(
            f"datasets/schema/{self.kind}", name=name, label=self.label, properties=lambda _: listed
        )
        return " ".join(made.text.splitlines())

    def state(self, tx: Transaction) -> str | None:
        """ONLINE, POPULATING or FAILED, whoever made it; None if there is none."""
        return tx.value(
            "datasets/schema/state",
            type="POINT" if self.kind == "point" else "RANGE",
            label=self.label,
            properties=list(self.properties),
        )


DATASET_NAMES = Lookup("unique", "MacDataset", ("name",))
INDEX_PARTS = Lookup("range", "MacIndexPart", ("key",))


def user_lookup(dataset: Dataset, label: str | None = None) -> Lookup:
    """Finds users by id."""
    scope = () if dataset.attached else ("dataset",)
    return Lookup("range", label or dataset.names.user_label, (*scope, dataset.names.user_id))


def user_point_lookup(dataset: Dataset, label: str | None = None) -> Lookup:
    """Finds users by location."""
    return Lookup("point", label or dataset.names.user_label, (dataset.names.location_property,))


def junction_lookup(dataset: Dataset) -> Lookup:
    """Finds junctions by location."""
    return Lookup("point", dataset.names.junction_label, (dataset.names.location_property,))


def create(connection: Connection, lookup: Lookup) -> None:
    """Create an index unless it exists. Neo4j fills it in the background."""
    if connection.read(lookup.state) is None:
        connection.run(Statement(lookup.cypher))


def ensure(connection: Connection, lookup: Lookup) -> None:
    """Like `create`, and wait until it can be used."""
    create(connection, lookup)
    while (state := connection.read(lookup.state)) == "POPULATING":
        time.sleep(0.05)
    if state != "ONLINE":
        raise DatabaseError(
            f"Neo4j could not build the index on :{lookup.label}({', '.join(lookup.properties)}). "
            "Look at SHOW INDEXES, drop the index that failed or has its name, and try again."
        )
