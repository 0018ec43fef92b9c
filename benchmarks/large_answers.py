"""Answers with very many partitions on the whole of Slashdot: memory, budgets, reading and saving."""

from pathlib import Path
from statistics import median
from typing import Any

import mac_neo
from benchmarks.measure import in_new_process, peak_mb, timed
from benchmarks.slashdot import FILE, TOP, K, random_question, slashdot_core
from mac_neo.network import Network
from mac_neo.store.writing.load import write_network

SEEDS = (1, 2, 11)  # of questions that have from 60,000 to 300,000 partitions
ENDLESS = {  # d, j, and the side of the box; None is the whole simplex
    "whole simplex": (3, TOP, None),
    "d = 6": (6, TOP, 0.01),
    "j = 60": (3, 60, 0.01),
    "whole simplex, d = 6, j = 60": (6, 60, None),
}


def run(data: Path, quick: bool) -> dict[str, Any]:
    assert (data / FILE).exists(), f"This needs {FILE} in {data}."
    here, budgets = "benchmarks.large_answers", [(1, 100)] if quick else [(5, 1024), (10, 100)]
    return {
        "defaults": [
            in_new_process(f"{here}:at_defaults", data, seed) for seed in SEEDS[: 1 if quick else None]
        ],
        "budgets": {
            f"{name}; {seconds} s, {memory} MB": in_new_process(
                f"{here}:within", data, *case, seconds, memory
            )
            for name, case in ENDLESS.items()
            for seconds, memory in budgets
        },
        "save": saving(data),
    }


def at_defaults(data: Path, seed: int) -> dict[str, Any]:
    core = slashdot_core(data)
    answer = mac_neo.search(core, k=K, top=TOP, **random_question(core, seed))
    page_seconds, _ = timed(lambda: (answer.shares, [p.communities for p in answer.partitions[:20]]))
    points = [partition.weights for partition in answer.partitions[:50]]
    return {
        "partitions": len(answer.partitions),
        "complete": answer.complete,
        "seconds": answer.seconds["search"],
        "first_page_seconds": page_seconds,
        "at_seconds": median(timed(lambda point=point: len(answer.at(point)[0]))[0] for point in points),
        "process_mb": peak_mb(),
    }


def within(
    data: Path, d: int, top: int, sigma: float | None, seconds: float, memory: float
) -> dict[str, Any]:
    core = slashdot_core(data, d=d)
    question = random_question(core, 0) | ({} if sigma else {"weights": dict.fromkeys(core.attributes)})
    mac_neo.search(core, k=K, top=top, seconds=0, **question)  # loads the kernels
    before = peak_mb()
    taken, answer = timed(
        lambda: mac_neo.search(core, k=K, top=top, seconds=seconds, memory=memory, **question)
    )
    return {
        "seconds": taken,
        "partitions": len(answer.partitions),
        "largest_share": answer.partitions[0].share,
        "grew_mb": peak_mb() - before,
        "coverage": answer.coverage,
        "share_error": answer.share_error,
    }


def saving(data: Path) -> dict[str, Any]:
    """A top-1 answer with over 2,000 partitions of about 9,000 users."""
    core = slashdot_core(data)
    answer = mac_neo.search(core, k=K, **random_question(core, seed=16, sigma=0.04))
    with mac_neo.connect() as db:
        write_network(db.connection, "slashdot", Network(core.ids, core.edges, core.attributes), index=False)
        seconds, report = timed(lambda: db.save(answer, "large", dataset="slashdot"))
    members = len(answer.partitions[0].communities[0])
    return {"partitions": len(answer.partitions), "members": members, "seconds": seconds, "report": report}
