"""The `mac-neo` command: flags in, printing out. Commands import what is heavy only when they run."""

from mac_neo.cli.process import main

__all__ = ["main"]
