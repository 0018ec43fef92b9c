"""Teams of real people over all weights: beside CP-SAT at one weighting, the slowest askers, and memory."""

import threading
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any, NamedTuple

import numpy as np
import psutil

import mac_neo
from benchmarks.measure import in_new_process, timed
from benchmarks.team_peer import best_mean
from mac_neo.readers.assemble import read_network
from mac_neo.warming.stages import warm

SECONDS, PEER_SECONDS = 5, 20
POSITIONS = ["C", "1B", "2B", "3B", "SS", "LF", "CF", "RF"]


class Case(NamedTuple):
    graph: mac_neo.Graph
    asked: dict[str, Any]
    limits: list[tuple[np.ndarray, int]]  # the rules and roles again, for the peer
    roles: list[np.ndarray]


def run(data: Path, quick: bool) -> dict[str, Any]:
    warm(["groups", "teams"])
    cases = dict(_cases(data))
    if quick:
        return _beside_peer({"six": cases["six from six departments"]})
    return {
        "beside_cp_sat": _beside_peer(cases),
        "ten_at_the_workplace": _times([cases["ten, two a department"]], "mean", askers=40),
        "weakest": _times(list(cases.values()), "weakest", askers=4),
        "memory": in_new_process("benchmarks.teams:memory", data),
    }


def _graph(users: Path, friends: Path, weighed: list[str], **options: Any) -> mac_neo.Graph:
    network = read_network(users=users, friends=friends, **options)
    columns = {name: network.attributes[name] for name in weighed}
    scaled = {name: (column - column.min()) / np.ptp(column) for name, column in columns.items()}
    others = {name: column for name, column in network.attributes.items() if name not in weighed}
    return mac_neo.Graph(network.user_ids, network.friendships, scaled, properties=others | network.texts)


def _cases(data: Path) -> Iterator[tuple[str, Case]]:
    files = data / "baseball/players.csv", data / "baseball/teammates.csv"
    ball = _graph(*files, ["home_runs", "steals", "walks"], list_column="plays")
    files = data / "workplace/people.csv", data / "workplace/contacts.csv"
    office = _graph(*files, ["minutes", "people_met", "days"])

    def field(size: int, positions: list[str], cap: int) -> Case:
        roles = [np.array([each in plays for plays in ball.properties["plays"]]) for each in positions]
        asked = {"rule": f"sum(salary) <= {cap}", "role": [f'"{each}" IN plays' for each in positions]}
        salaries = np.array(ball.properties["salary"].tolist(), int)
        return Case(ball, {"k": 2, "size": size} | asked, [(salaries, cap)], roles)

    def panel(k: int, size: int, most: int) -> Case:
        departments = np.array(office.properties["department"].tolist())
        limits = [((departments == each).astype(int), most) for each in np.unique(departments)]
        return Case(office, {"k": k, "size": size, "rule": f"count(*) <= {most} per department"}, limits, [])

    yield "an infield under a cap", field(5, POSITIONS[1:5], 30_000_000)
    yield "nine under a cap", field(9, POSITIONS, 60_000_000)
    yield "six from six departments", panel(2, 6, 1)
    yield "ten, two a department", panel(4, 10, 2)


def _askers(case: Case, count: int) -> list[int]:
    return np.random.default_rng(0).choice(np.unique(case.graph.edges), count, replace=False).tolist()


def _search(case: Case, asker: int, objective: str) -> tuple[float, mac_neo.Answer]:
    graph = case.graph
    asked = case.asked | {"weights": list(graph.attributes), "objective": objective, "seconds": SECONDS}
    return timed(partial(mac_neo.search, graph, graph.ids[asker], **asked))


def _beside_peer(cases: dict[str, Case]) -> dict[str, Any]:
    """A peer that runs out of time counts as having finished then."""
    rows = []
    for name, case in cases.items():
        graph, (k, size) = case.graph, (case.asked[key] for key in ("k", "size"))
        scores = np.mean(list(graph.attributes.values()), axis=0)
        for asker in _askers(case, 2):
            seconds, answer = _search(case, asker, "mean")
            peer = partial(best_mean, graph.edges, scores, [asker], k, size, case.limits, case.roles)
            peer_seconds, theirs = timed(partial(peer, PEER_SECONDS))
            teams = (each.communities[0] for each in answer.partitions)
            ours = max(scores[list(map(graph.ids.index, team))].mean() for team in teams)
            if theirs is not None and abs(ours - theirs) > 1e-6:
                raise AssertionError(f"{name}: the best mean is {ours}, but {theirs} by CP-SAT.")
            rows.append(
                {"case": name, "seconds": seconds, "peer_seconds": peer_seconds, "checked": bool(theirs)}
            )
    return {
        "times_as_fast": geometric_mean(row["peer_seconds"] / row["seconds"] for row in rows),
        "rows": rows,
    }


def _times(cases: list[Case], objective: str, askers: int) -> dict[str, float]:
    runs = [_search(case, asker, objective) for case in cases for asker in _askers(case, askers)]
    seconds = [each for each, _ in runs]
    return {
        "questions": len(runs),
        "finished": sum(answer.complete for _, answer in runs),
        "median_seconds": median(seconds),
        "seconds_95th_percentile": float(np.quantile(seconds, 0.95)),
        "most_seconds": max(seconds),
    }


def memory(data: Path) -> dict[str, Any]:
    """How far searches with a budget of 100 MB raise the peak, in Slashdot's 3-core."""
    warm(["teams"])
    network = read_network(friends=data / "slashdot/soc-Slashdot0902.txt.gz", attributes="independent")
    graph = mac_neo.Graph(network.user_ids, network.friendships, network.attributes)
    asked = {
        "k": 3,
        "size": 8,
        "weights": ["x1", "x2", "x3"],
        "rule": "count(x1 < x2) <= 3",
        "role": "x3 < x1",
    }
    process, figures = psutil.Process(), {}
    for objective in ("mean", "weakest"):
        before, sizes, done = process.memory_info().rss, [], threading.Event()

        def watch(sizes: list[int] = sizes, done: threading.Event = done) -> None:
            while not done.wait(0.005):
                sizes.append(process.memory_info().rss)

        threading.Thread(target=watch).start()
        search = partial(mac_neo.search, graph, objective=objective, seconds=SECONDS, memory=100, **asked)
        seconds, answer = timed(search)
        done.set()
        figures[objective] = {"users": len(answer.graph), "seconds": seconds, "coverage": answer.coverage}
        figures[objective]["grew_by_mb"] = (max(sizes) - before) / 2**20
    return figures
