"""The dominance graph of a dataset's users, who may have names."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from mac_neo.engine.dominance import DominanceGraph


@dataclass(eq=False, repr=False)
class NamedDominance(DominanceGraph):
    names: Mapping[str, str]  # by id

    @classmethod
    def of(cls, found: DominanceGraph, names: Mapping[str, str]) -> Self:
        return cls(**vars(found), names=names)

    def to_dict(self, limit: int = 0) -> dict[str, Any]:
        data = super().to_dict(limit)
        listed = (user for node in data["nodes"] for user in node["users"])
        return data | {"names": {user: self.names[user] for user in listed if user in self.names}}
