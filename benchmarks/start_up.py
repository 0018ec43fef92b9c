"""Whole processes, as a person at a terminal meets them, on Gowalla and California's roads."""

import os
import secrets
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.measure import timed

QUESTION = "-q 2377 -q 787 -k 4 -t 30000 -w checkins=0.1:0.5 -w places=0.1:0.4 -w regions".split()  # noqa: SIM905


def run(data: Path, quick: bool) -> dict[str, Any]:
    name, repeats = f"benchmark-{secrets.token_hex(4)}", 1 if quick else 5
    files = {
        "friends": "gowalla/Gowalla_social_relations.txt",
        "users": "gowalla/users.csv",
        "roads": "california/cal.cedge",
        "junctions": "california/cal.cnode",
    }
    flags = [f"--{flag}={data / file}" for flag, file in files.items()]
    figures = {"load": _command("load", name, *flags, "--cost=metres", "--snap=junction")}
    try:
        with tempfile.TemporaryDirectory() as empty:
            cache = {} if quick else {"NUMBA_CACHE_DIR": empty}
            figures["first_search"] = _command("search", name, *QUESTION, **cache)
            figures["search"] = median(_command("search", name, *QUESTION, **cache) for _ in range(repeats))
    finally:
        _command("drop", name, "--yes")
    figures["help"] = median(_command("--help") for _ in range(repeats))
    figures["bare_python"] = median(_python("-c", "pass") for _ in range(repeats))
    return figures


def _command(*arguments: str, **settings: str) -> float:
    return _python("-m", "mac_neo", *arguments, **settings)


def _python(*arguments: str, **settings: str) -> float:
    command, environment = [sys.executable, *arguments], os.environ | settings
    return timed(lambda: subprocess.run(command, env=environment, check=True, capture_output=True))[0]
