import json
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

from mac_neo.cli.app import run
from mac_neo.database.forms import SearchForm
from mac_neo.database.resolving import resolve
from mac_neo.database.workers import cluster as cluster_module
from mac_neo.engine.budget import Budget
from mac_neo.engine.solve import solve
from mac_neo.engine.teams import means
from mac_neo.errors import InputError, MacNeoError
from mac_neo.service import spread
from tests.service.batch.answers import FLAGS, check_answers, lines_of, one_for_each
from tests.service.dask_cluster import dask_cluster
from tests.service.serving import routed, until


@pytest.fixture(scope="module")
def scheduler(tmp_path_factory):
    with dask_cluster(tmp_path_factory.mktemp("dask")) as cluster:
        yield cluster


@pytest.fixture
def cluster(scheduler, neo4j_server):
    scheduler.staff(2, routed(neo4j_server))
    return scheduler


def search_on(address, db, asked, progress=lambda *_: None, seconds=120):
    question = SearchForm.read(asked).question()
    algorithm = spread.on_cluster(address, question)
    return solve(resolve(db.connection, question).core, question, Budget(seconds), progress, algorithm)


def test_a_refresh_runs_on_the_cluster(db, cypher, cluster, neo4j_server, unique_name, monkeypatch, capsys):
    for variable, value in routed(neo4j_server).items():
        monkeypatch.setenv(variable, value)
    db.generate(name := unique_name(), users=30, friendships=200, junctions=0)
    db.batch([{"query": user} for user in range(4)], dataset=name, k=2, weights=["x1"], save=True, tag=name)
    cypher("MATCH (u:User {dataset: $name}) SET u.x1 = -u.x1", name=name)
    assert run(["results", "refresh", "--tag", name, "--scheduler", cluster.address, "--format", "json"]) == 0
    assert [entry["status"] for entry in json.loads(capsys.readouterr().out)["results"]] == ["changed"] * 4
    assert not any(db.result(result["name"]).graph_changed for result in db.results(name))
    db.drop(name)


def test_a_batch_outlives_a_worker(db, batch, cluster, crowd, members, tmp_path, neo4j_server):
    users = members[:16]
    file = one_for_each(users, tmp_path)
    with file.open("a") as rows:
        rows.write("bad,nobody\n")
    words = [file, "--dataset", crowd, *FLAGS, "--save", "-o", file.with_suffix(".answers.jsonl")]
    with ThreadPoolExecutor() as background:
        running = background.submit(batch, *words, "--scheduler", cluster.address)
        until(lambda: len(lines_of(file)) >= 3 or running.done())
        cluster.kill_a_busy_worker()
        assert len(lines_of(file)) < len(users)
        status, report = running.result()
    assert (status, [failure["name"] for failure in report["failures"]]) == (2, ["bad"])
    check_answers(db, crowd, users, file)
    saved = [
        result["query"][0]
        for result in db.results(crowd)
        if result["top"] == 1 and len(result["attributes"]) == 3
    ]
    assert sorted(saved) == sorted(users)
    assert neo4j_server.password not in cluster.log.read_text()


def test_a_spread_search_outlives_a_worker(db, cluster, endless, monkeypatch):
    asked = endless | {"query": ["0"], "top": 2, "weights": ["x1", "x2", "x3"]}
    monkeypatch.setattr(spread, "SHIFT_SECONDS", 0.02)
    monkeypatch.setattr(spread, "OPENING_SECONDS", 0.0)
    killed_at = []

    def progress(step, done):  # it must not wait for a busy worker: no job goes out until it returns
        if not killed_at and cluster.kill_if_busy():
            killed_at.append(done)

    together = search_on(cluster.address, db, asked, progress)
    alone = db.search(**SearchForm.read(asked).keywords(), threads=1)
    assert killed_at[0] < 0.9
    assert together.complete
    assert together.shares == pytest.approx(alone.shares)
    assert together.partition_count == alone.partition_count > 1000
    assert together.to_dict(200)["partitions"] == alone.to_dict(200)["partitions"]


def test_groups_are_spread_too(db, cluster, endless, monkeypatch):
    asked = endless | {"query": ["0"], "top": 1, "size": 8, "weights": ["x1", "x2", "x3"]}
    monkeypatch.setattr(spread, "OPENING_SECONDS", 0.0)
    monkeypatch.setattr(spread, "SHIFT_SECONDS", 0.02)
    monkeypatch.setattr(cluster_module, "warm_kernels", int)  # the opening has compiled those of groups
    together, alone = search_on(cluster.address, db, asked), db.search(**SearchForm.read(asked).keywords())
    assert together.complete and together.partition_count > 5
    assert together.to_dict()["partitions"] == alone.to_dict()["partitions"]
    cut = search_on(cluster.address, db, asked | {"weights": endless["weights"], "size": 20}, seconds=1)
    assert not cut.complete and {len(part.communities[0]) for part in cut.unproved} == {20}


@pytest.mark.parametrize("objective", ["mean", "weakest"])
def test_teams_are_spread_too(db, cluster, endless, monkeypatch, objective):
    asked = endless | {"query": ["0"], "top": 1, "size": 6, "weights": ["x1", "x2", "x3"]}
    asked |= {"objective": objective, "role": ["x1 < x4", "x2 < x4"], "rule": ["count(x3 > x4) <= 3"]}
    alone, submitted = db.search(**SearchForm.read(asked).keywords()), []
    submit = cluster_module.Cluster.submit
    monkeypatch.setattr(
        cluster_module.Cluster, "submit", lambda *a, **k: submitted.append(1) or submit(*a, **k)
    )
    monkeypatch.setattr(spread, "OPENING_SECONDS", 0.0)
    monkeypatch.setattr(spread, "SHIFT_SECONDS", 0.02)
    monkeypatch.setattr(means, "BRIEF", 0)
    together = search_on(cluster.address, db, asked)
    assert submitted and together.complete and together.partition_count > 2
    assert together.shares == pytest.approx(alone.shares)
    assert together.picked.communities == alone.picked.communities


def test_a_spread_search_ends_with_its_budget(db, scheduler, neo4j_server, endless, monkeypatch, capsys):
    scheduler.staff(max(1, len(scheduler.client.nthreads())), routed(neo4j_server))
    for name, value in neo4j_server.environment.items():
        monkeypatch.setenv(name, value)
    flags = [f"-w{name}" for name in endless["weights"]] + [
        "-k3",
        "--seconds=1",
        "--limit=1",
        "--format=json",
    ]
    command = [
        "search",
        endless["dataset"],
        "-q",
        *endless["query"],
        *flags,
        "--scheduler",
        scheduler.address,
    ]
    assert run(command) == 0
    answer = json.loads(capsys.readouterr().out)
    assert 0 < answer["coverage"] < 1
    assert answer["estimated_shares"]


def test_a_cluster_that_cannot_serve_gets_one_line(db, batch, dinner, scheduler, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="Only carving"):
        search_on(scheduler.address, db, dinner | {"algorithm": "local"})
    with pytest.raises(InputError, match="Cannot use"):
        search_on("nonsense://127.0.0.1:1", db, dinner)
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.5)
    with socket.socket() as unused, pytest.raises(MacNeoError, match="Cannot reach the Dask scheduler"):
        unused.bind(("127.0.0.1", 0))
        search_on(f"tcp://127.0.0.1:{unused.getsockname()[1]}", db, dinner)

    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 5)
    monkeypatch.setattr(cluster_module, "DESERTED_SECONDS", 0.3)
    for worker in scheduler.workers.values():
        worker.kill()
    until(lambda: not scheduler.client.nthreads())
    with pytest.raises(MacNeoError, match="no workers"):
        search_on(scheduler.address, db, dinner)

    scheduler.staff(1, {"NEO4J_URI": "", "NEO4J_PASSWORD": ""})
    file = one_for_each(["v2"], tmp_path)
    status, error = batch(file, "--dataset", dinner["dataset"], *FLAGS, "--scheduler", scheduler.address)
    assert status == 1
    assert "start it with NEO4J_PASSWORD" in error
