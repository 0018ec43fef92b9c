"""`Database.attach`, and looking after datasets."""

from collections.abc import Mapping, Sequence
from typing import Any

from mac_neo.database.base import Connected, Report
from mac_neo.errors import InputError
from mac_neo.progress import Progress, silent
from mac_neo.spelling import storing


class Datasets(Connected):
    def attach(
        self,
        name: str,
        *,
        user_label: str | Sequence[str] | None = None,
        user_id: str | None = None,
        friend_type: str | Sequence[str] | None = None,
        friend_pattern: str | None = None,
        attribute: Mapping[str, str] | None = None,
        param: Mapping[str, Any] | Sequence[str] | None = None,
        user_filter: str | None = None,
        name_property: str | None = None,
        location_property: str | None = None,
        location: str | None = None,
        junction_label: str | None = None,
        junction_id: str | None = None,
        road_type: str | Sequence[str] | None = None,
        cost_property: str | None = None,
        cost_unit: str | None = None,
        one_way: bool = False,
        at_type: str | None = None,
        at_pattern: str | None = None,
        snap: str | None = None,
        max_snap: float = 5000,
        fixed_roads: bool = False,
        create_indexes: bool = False,
        replace: bool = False,
        progress: Progress = silent,
    ) -> Report:
        """Record a dataset over a graph that is in Neo4j. Nothing is copied.

        It needs `user_label`, `user_id`, and `friend_type` or `friend_pattern`. If one is missing or wrong,
        the error proposes a call that would work. Of several labels or types, any counts.

        These take Cypher, which runs in read transactions: `friend_pattern` and `at_pattern`, what follows
        MATCH, over `user` and `friend` or `junction`; `user_filter`, a predicate on `user`; `location`, a
        point computed from `user`; and `attribute`, an expression for each new attribute's name. They may
        use `$askers`, and a `$NAME` for each default in `param`, which a search can overrule.

        Roads need `junction_label`, `road_type`, and `at_type`, `at_pattern` or `snap`, which links users to
        the nearest "road" or "junction" within `max_snap` metres or planar units. Without roads, t is the
        straight line. `cost_unit` is metres, km, miles, seconds, minutes or hours.
        """
        flags = {keyword: value for keyword, value in locals().items() if keyword != "self"}
        from mac_neo.store.writing.attach import attach
        from mac_neo.warming.background import compiling

        with compiling(progress):
            return attach(self.connection, **flags)

    def index(
        self, name: str, *, fixed_roads: bool = False, live_roads: bool = False, progress: Progress = silent
    ) -> Report:
        """Build a dataset's road index anew, or copy its roads anew if they are fixed.

        `fixed_roads` says that from now on the roads change only when this is run. `live_roads` undoes that.
        """
        from mac_neo.store.writing.index import build_index

        if fixed_roads and live_roads:
            raise InputError(f"Give {storing('fixed_roads')} or {storing('live_roads')}, and not both.")
        return build_index(
            self.connection, name, progress, fixed_roads=fixed_roads if fixed_roads or live_roads else None
        )

    def datasets(self, name: str | None = None, *, refresh: bool = False) -> list[Report]:
        """Describe every dataset, or the one named. `refresh` counts even a very large one anew."""
        from mac_neo.store.describing.describe import describe

        return describe(self.connection, name, refresh=refresh)

    def drop(self, name: str, *, progress: Progress = silent) -> Report:
        """Delete a dataset and its results. Of an attached graph, only what mac-neo wrote is deleted."""
        from mac_neo.store.writing.drop import drop

        return drop(self.connection, name, progress=progress)
