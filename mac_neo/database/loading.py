"""`Database.load` and `generate`."""

from collections.abc import Callable
from dataclasses import fields
from functools import partial
from typing import TYPE_CHECKING, Any

from mac_neo.network import Network
from mac_neo.progress import Progress, silent
from mac_neo.store.datasets.dataset import Names

if TYPE_CHECKING:
    pass

from mac_neo.database.base import Connected, Report


class Loading(Connected):
    def load(
        self,
        name: str,
        *,
        friends: Any,
        replace: bool = False,
        share_labels: bool = False,
        index: bool = True,
        progress: Progress = silent,
        **options: Any,
    ) -> Report:
        """Read files, pandas frames or NetworkX graphs, and store them as a dataset, whole or not at all.

        `options` are the flags of `mac-neo load`, such as users=, roads=, id_column= and user_label=.
        """
        from mac_neo.readers.assemble import read_network

        return self._write(
            name, partial(read_network, friends=friends), replace, share_labels, index, progress, options
        )

    def generate(
        self,
        name: str,
        *,
        replace: bool = False,
        share_labels: bool = False,
        index: bool = True,
        progress: Progress = silent,
        **options: Any,
    ) -> Report:
        """Store a seeded synthetic network. `options` are the flags of `mac-neo generate`, such as users=."""
        from mac_neo.readers.synthetic.generators import generate_network

        return self._write(name, generate_network, replace, share_labels, index, progress, options)

    def _write(
        self,
        name: str,
        make: Callable[..., Network],
        replace: bool,
        share_labels: bool,
        index: bool,
        progress: Progress,
        options: dict[str, Any],
    ) -> Report:
        from mac_neo.store.writing.load import check_load, write_network

        names = Names(**{each.name: options.pop(each.name) for each in fields(Names) if each.name in options})
        storing: dict[str, Any] = {"names": names, "replace": replace, "share_labels": share_labels}
        check_load(self.connection, name, **storing)  # before the files are read, which can take minutes
        network = make(progress=progress, **options)
        return write_network(self.connection, name, network, index=index, progress=progress, **storing)
