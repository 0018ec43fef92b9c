"""The real Neo4j that the database tests share."""

import os
import signal
import uuid
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import neo4j
import pytest

import mac_neo
from mac_neo.local_db import server

EXAMPLE = Path(__file__).parent / "example"
EXAMPLE_FILES = {name: EXAMPLE / f"{name}.csv" for name in ("friends", "users", "roads")}
# One worker compiles kernels while another runs a slow file that needs none. No slow file is left for last.
FIRST = [
    "engine/carving/test_carve.py",
    "local_db/test_server.py",
    "engine/paper/test_paper_searches.py",
    "store/writing/test_server_faults.py",
    "engine/cohesion/test_cohesion.py",
]
# `make check` leaves out these, and every test that uses `neo4j_server`.
OWN_SERVER = ("local_db/test_server.py", "formats/", "cli/commands/test_db.py", "cli/commands/test_demo.py")
SLOW = (
    "benchmarks/",
    "engine/paper/test_paper_searches.py::test_a_budget_ends",
    "engine/paper/test_paper_searches.py::test_agrees_with_carving",
    "local_db/test_jars.py",
    "readers/test_fuzz.py",
    "readers/test_real_data.py",
    "service/batch/test_local.py",
    "service/test_cluster.py",
    "test_collection.py",
    "test_kernels.py",
)
QUICK_SEEDS = 4  # of each seeded test, it runs this many cases

# A shell starts background jobs with Ctrl-C ignored, and tests that send it would wait for ever.
signal.signal(signal.SIGINT, signal.default_int_handler)
os.environ.setdefault("MAC_NEO_MEMORY", "1g")
os.environ.setdefault("MAC_NEO_WARM", "0")  # a load must not compile what another worker is compiling
# Test servers live for minutes: Java's optimising compiler would cost them more time than it saves.
os.environ.setdefault("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1")


def pytest_xdist_auto_num_workers():
    """Each worker starts a server of its own. Tests that count leftovers could not share a given one."""
    return 0 if os.environ.get("NEO4J_URI") else min(os.cpu_count() or 1, 4)


@pytest.hookimpl(tryfirst=True)  # before `-m` looks at the marks
def pytest_collection_modifyitems(items):
    def place(item):
        file = item.nodeid.partition("::")[0].removeprefix("tests/")
        return FIRST.index(file) if file in FIRST else len(FIRST)

    items.sort(key=place)
    cases = Counter()
    for item in items:
        name = item.nodeid.removeprefix("tests/")
        if "neo4j_server" in item.fixturenames or name.startswith(OWN_SERVER):
            item.add_marker("server")
        function = name.partition("[")[0]
        cases[function] += "seed" in item.fixturenames
        if name.startswith(SLOW) or cases[function] > QUICK_SEEDS:
            item.add_marker("slow")


@dataclass(frozen=True)
class Neo4jServer:
    uri: str
    username: str
    password: str = field(repr=False)
    browser: str | None = None  # known for an embedded server only

    @property
    def auth(self):
        return self.username, self.password

    @property
    def environment(self):
        """What points a mac-neo process at this server."""
        return {"NEO4J_URI": self.uri, "NEO4J_USERNAME": self.username, "NEO4J_PASSWORD": self.password}


@pytest.fixture(scope="session", autouse=True)
def own_home(tmp_path_factory):
    """Keeps every test away from the user's own embedded server. Gives the home that was set before."""
    before = os.environ.get("MAC_NEO_HOME")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MAC_NEO_HOME", str(tmp_path_factory.mktemp("home")))
        patch.setenv("MAC_NEO_ROADS", str(tmp_path_factory.mktemp("roads")))
        yield before
        server.stop()


@pytest.fixture(scope="session")
def neo4j_server(own_home):
    """The server that NEO4J_URI names, or else an embedded one that is stopped after the last test."""
    if uri := os.environ.get("NEO4J_URI"):
        embedded = server.status(own_home) if own_home else None
        browser = embedded.browser if embedded and embedded.uri == uri else None
        username, password = os.environ.get("NEO4J_USERNAME", "neo4j"), os.environ.get("NEO4J_PASSWORD", "")
        return Neo4jServer(uri, username, password, browser)
    started = server.start()
    return Neo4jServer(started.uri, started.username, started.password, started.browser)


@pytest.fixture(scope="session")
def unique_name():
    """Makes names for datasets, results and labels that no other test, or earlier run, has used."""
    return lambda prefix="test": f"{prefix}_{uuid.uuid4().hex[:10]}"


@pytest.fixture(scope="session")
def cypher(neo4j_server):
    """Runs Cypher as a team would, through a driver of its own, and returns the rows as lists."""
    options = {"auth": neo4j_server.auth, "notifications_min_severity": "OFF"}
    with neo4j.GraphDatabase.driver(neo4j_server.uri, **options) as driver:
        yield lambda text, **values: [list(row) for row in driver.execute_query(text, values).records]


@pytest.fixture(scope="session")
def db(neo4j_server):
    with mac_neo.connect(neo4j_server.uri, auth=neo4j_server.auth) as database:
        yield database


@pytest.fixture(scope="session")
def example(db, unique_name):
    """The name of a dataset that holds the paper's worked example."""
    name = unique_name("example")
    db.load(name, **EXAMPLE_FILES)
    yield name
    db.drop(name)
