"""`Database.load` and `generate`."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any

from mac_neo.database.base import Connected, Report
from mac_neo.network import Network
from mac_neo.progress import Progress, silent
from mac_neo.store.datasets.dataset import Names


class Loading(Connected):
    def load(
        self,
        name: str,
        *,
        friends: Any = None,
        users: Any = None,
        roads: Any = None,
        junctions: Any = None,
        checkins: Any = None,
        id_column: str | None = None,
        name_column: str | None = None,
        list_column: str | list[str] | None = None,
        text_column: str | list[str] | None = None,
        repeated_users: str = "refuse",
        friend_columns: str | list[str] | None = None,
        friend_separator: str | None = None,
        adjacency: bool = False,
        matrix: bool = False,
        friends_by: str | list[str] | None = None,
        friend_filter: str | list[str] | None = None,
        road_columns: str | list[str] | None = None,
        point_columns: str | list[str] | None = None,
        geometry_column: str | None = None,
        junction_column: str | None = None,
        layer: str | None = None,
        cost: str = "file",
        cost_column: str | None = None,
        cost_unit: str | None = None,
        one_way: bool = False,
        travel: str = "any",
        snap: str = "road",
        max_snap: float = 5000,
        join_within: float = 0,
        largest_piece: bool = False,
        header: bool | None = None,
        header_row: dict[str, int | str] | list[str] | str | int | None = None,
        sheet: dict[str, str] | list[str] | str | None = None,
        encoding: str | None = None,
        decimal: str = "auto",
        dates: str = "auto",
        coordinates: str = "auto",
        crs: str | None = None,
        attributes: str | None = None,
        dimensions: int = 3,
        place: bool = False,
        seed: int = 0,
        replace: bool = False,
        index: bool = True,
        fixed_roads: bool = False,
        user_label: str = "User",
        user_id: str = "id",
        friend_type: str = "FRIEND",
        junction_label: str = "Junction",
        road_type: str = "ROAD",
        cost_property: str = "cost",
        at_type: str = "AT",
        location_property: str = "location",
        share_labels: bool = False,
        progress: Progress = silent,
    ) -> Report:
        """Read files, frames or NetworkX graphs, and store them as a dataset, whole or not at all.

        Each keyword is the flag of `mac-neo load` of the same name: see docs/reference/inputs.md.
        `max_snap` and `join_within` are in metres, or in the unit of planar coordinates.
        """
        options = dict(locals())
        from mac_neo.readers.assemble import read_network

        return self._write(read_network, options)

    def generate(
        self,
        name: str,
        *,
        users: int = 10_000,
        friendships: int | None = None,
        junctions: int | None = None,
        attributes: str = "independent",
        dimensions: int = 3,
        seed: int = 0,
        replace: bool = False,
        index: bool = True,
        fixed_roads: bool = False,
        user_label: str = "User",
        user_id: str = "id",
        friend_type: str = "FRIEND",
        junction_label: str = "Junction",
        road_type: str = "ROAD",
        cost_property: str = "cost",
        at_type: str = "AT",
        location_property: str = "location",
        share_labels: bool = False,
        progress: Progress = silent,
    ) -> Report:
        """Store a seeded synthetic network, whose costs are metres.

        Each keyword is the flag of `mac-neo generate` of the same name: see docs/reference/generators.md.
        """
        options = dict(locals())
        from mac_neo.readers.synthetic.generators import generate_network

        return self._write(generate_network, options)

    def _write(self, make: Callable[..., Network], options: dict[str, Any]) -> Report:
        """`options` are the caller's arguments. `make` gets those that do not say how to store."""
        from mac_neo.store.writing.load import check_load, write_network
        from mac_neo.warming.background import compiling

        _, name = options.pop("self"), options.pop("name")
        indexing = {key: options.pop(key) for key in ("index", "fixed_roads")}
        names = Names(**{each.name: options.pop(each.name) for each in fields(Names) if each.name in options})
        storing: dict[str, Any] = {"names": names} | {
            key: options.pop(key) for key in ("replace", "share_labels")
        }
        check_load(self.connection, name, **storing)  # before the files are read, which can take minutes
        progress = options["progress"]
        with compiling(progress):
            network = make(**options)
            return write_network(self.connection, name, network, progress=progress, **indexing, **storing)
