"""Whole processes, as a person at a terminal meets them, on Gowalla and California's roads."""

import tempfile
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.measure import command, python

QUESTION = "-q 2377 -q 787 -k 4 -t 30000 -w checkins=0.1:0.5 -w places=0.1:0.4 -w regions".split()  # noqa: SIM905


def run(data: Path, quick: bool) -> dict[str, Any]:
    name, repeats = "gowalla", 1 if quick else 5
    files = {
        "friends": "gowalla/Gowalla_social_relations.txt",
        "users": "gowalla/users.csv",
        "roads": "california/cal.cedge",
        "junctions": "california/cal.cnode",
    }
    flags = [f"--{flag}={data / file}" for flag, file in files.items()]
    load = ["load", name, *flags, "--cost=metres", "--snap=junction"]
    with tempfile.TemporaryDirectory() as empty:
        cache = {} if quick else {"NUMBA_CACHE_DIR": empty, "MAC_NEO_WARM": "1"}
        figures = {"first_load": command(*load, **cache)}  # it sets the server up, and compiles
        group = [*QUESTION, "--size=8"]
        team = [*group, "--objective=mean", "--rule=sum(places) <= 2000"]
        for kind, words in {"search": QUESTION, "group": group, "team": team}.items():
            first, *later = (command("search", name, *words, **cache) for _ in range(1 + repeats))
            figures |= {f"first_{kind}": first, kind: median(later)}
            figures[f"first_{kind}_waits_longer"] = first - median(later)  # the target is 5 s at most
        figures["load"] = command(*load, "--replace", **cache)
        if not quick:
            figures["warm_the_rest"] = command("warm", **cache)
    figures["help"] = median(command("--help") for _ in range(repeats))
    figures["bare_python"] = median(python("-c", "pass") for _ in range(repeats))
    return figures
