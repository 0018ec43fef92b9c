"""`Database.attach`, and looking after datasets."""

from typing import TYPE_CHECKING, Any

from mac_neo.progress import Progress, silent

if TYPE_CHECKING:
    pass

from mac_neo.database.base import Connected, Report


class Datasets(Connected):
    def attach(
        self,
        name: str,
        *,
        user_label: str,
        user_id: str,
        friend_type: str,
        progress: Progress = silent,
        **options: Any,
    ) -> Report:
        """Record a dataset over a graph that is in Neo4j. `options` are the flags of `mac-neo attach`."""
        from mac_neo.store.writing.attach import attach

        options |= {"user_label": user_label, "user_id": user_id, "friend_type": friend_type}
        return attach(self.connection, name, progress=progress, **options)

    def index(self, name: str, *, progress: Progress = silent) -> Report:
        """Build a dataset's road index anew. Searches are exact with or without it."""
        from mac_neo.store.writing.index import build_index

        return build_index(self.connection, name, progress=progress)

    def datasets(self, name: str | None = None, *, refresh: bool = False) -> list[Report]:
        """Describe every dataset, or the one named. `refresh` counts even a very large one anew."""
        from mac_neo.store.describing.describe import describe

        return describe(self.connection, name, refresh=refresh)

    def drop(self, name: str, *, progress: Progress = silent) -> Report:
        """Delete a dataset and its results. Of an attached graph, only what mac-neo wrote is deleted."""
        from mac_neo.store.writing.drop import drop

        return drop(self.connection, name, progress=progress)
