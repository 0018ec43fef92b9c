"""Run the benchmarks, each in a process of its own, and print their figures as JSON."""

import argparse
import json
import os
import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.measure import in_new_process
from mac_neo.local_db import server

BENCHMARKS = (
    "search_speed",
    "groups",
    "teams",
    "large_answers",
    "start_up",
    "reading",
    "loading",
    "range_filter",
    "in_use",
    "remedies",
    "derived",
    "upkeep",
    "patterns",
    "shortcuts",
    "paper_methods",
    "service_load",
    "page_frames",
    "scale",
)


def run_one(name: str, data: Path, quick: bool) -> dict[str, Any]:
    """With an embedded server of its own, which starts when it is needed and is deleted afterwards."""
    with TemporaryDirectory(prefix="mac-neo-benchmark-") as home:
        os.environ |= {"MAC_NEO_HOME": home, "MAC_NEO_ROADS": f"{home}/roads", "NEO4J_URI": ""}
        try:
            return import_module(f"benchmarks.{name}").run(data, quick)
        finally:
            server.stop()


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of real data")
    parser.add_argument("--only", action="append", choices=BENCHMARKS, help="run this one; may be repeated")
    parser.add_argument("--quick", action="store_true", help="small inputs, to see that everything runs")
    options = parser.parse_args()
    if not options.data.is_dir():
        parser.error(f"There is no folder {options.data}. docs/explanation/performance.md lists its files.")
    for name in options.only or BENCHMARKS:
        print(f"Running {name}", file=sys.stderr)
        figures = in_new_process("benchmarks.__main__:run_one", name, options.data, options.quick)
        print(json.dumps({name: figures}, indent=2), flush=True)


if __name__ == "__main__":
    main()
