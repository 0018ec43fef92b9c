"""A server of its own, which requires TLS and has little memory."""

import shutil
import subprocess

import psutil
import pytest

from mac_neo import DatabaseError
from mac_neo.local_db import server
from mac_neo.local_db.home import Home
from mac_neo.store.driver.connection import Connection
from mac_neo.store.driver.failures import TooLargeError
from mac_neo.store.driver.statements import Statement

pytestmark = [pytest.mark.server, pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl")]

SETTINGS = """
server.bolt.tls_level=REQUIRED
dbms.ssl.policy.bolt.enabled=true
dbms.ssl.policy.bolt.base_directory={folder}
dbms.ssl.policy.bolt.client_auth=NONE
server.jvm.additional=-XX:+UseG1GC
server.jvm.additional=-Dmine="two words"
"""
LARGE = Statement("UNWIND range(1, 3000000) AS n RETURN size(collect(toString(n)))")  # about 230 MB


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    place = Home.at(tmp_path_factory.mktemp("configured"))
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=own -keyout private.key -out public.crt"
    subprocess.run(request.split(), cwd=place.folder, check=True, capture_output=True)
    place.own_settings.write_text(SETTINGS.format(folder=place.folder.as_posix()))
    yield place
    server.stop(place.folder)


@pytest.fixture(autouse=True)
def little_memory(monkeypatch):
    monkeypatch.setenv("MAC_NEO_MEMORY", "512m")


def connect(home, scheme="bolt+ssc"):
    running = server.start(home.folder)
    return Connection(running.uri.replace("bolt", scheme), auth=(running.username, running.password))


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
def test_a_missing_or_untrusted_tls_is_named(home, scheme):
    with pytest.raises(DatabaseError, match=r"requires TLS.*neo4j\+s://"):
        connect(home, scheme)
    with pytest.raises(DatabaseError, match=r"certificate is not trusted: self.signed.*\+ssc://"):
        connect(home, f"{scheme}+s")
    connect(home, f"{scheme}+ssc").close()


def test_javas_options_reach_it(home):
    words = psutil.Process(server.start(home.folder).pid).cmdline()
    assert {"-Xmx256m", "-XX:+UseG1GC", "-Dmine=two words"} <= set(words)


def test_the_advice_after_running_out_of_memory_works(home, monkeypatch, caplog):
    with connect(home) as connection, pytest.raises(TooLargeError, match=r"db stop.*MAC_NEO_MEMORY"):
        connection.run(LARGE)
    assert caplog.text == ""

    monkeypatch.setenv("MAC_NEO_MEMORY", "2g")
    server.start(home.folder)
    assert "MAC_NEO_MEMORY is 2g, but Neo4j was started with 512m" in caplog.text
    server.stop(home.folder)
    with connect(home) as connection:
        assert connection.read(lambda tx: tx.value(LARGE)) == 3_000_000


def test_a_heap_that_ran_out_and_a_wrong_option_are_named(home, caplog):
    server.stop(home.folder)
    before = home.own_settings.read_text()
    try:
        home.own_settings.write_text("server.memory.heap.max_size=8m\nserver.jvm.additional=-XX:+UseSerialGC")
        with pytest.raises(DatabaseError, match="OutOfMemoryError"):
            server.start(home.folder)
        home.own_settings.write_text("server.jvm.additional=-XX:+NoSuchOption")
        with pytest.raises(DatabaseError, match="Unrecognized VM option 'NoSuchOption'"):
            server.start(home.folder)
    finally:
        home.own_settings.write_text(before)
    assert "ran out of memory" in caplog.text
