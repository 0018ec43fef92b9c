"""Downloads from a mirror on loopback that misbehaves on cue."""

import hashlib
import threading
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from mac_neo import DatabaseError
from mac_neo.local_db.jars import Jar, install, pinned_jars

CONTENT = bytes(range(256)) * 100
JAR = Jar(hashlib.sha256(CONTENT).hexdigest(), "org.example", "thing", "1.0", "osx")


class Mirror(BaseHTTPRequestHandler):
    def do_GET(self):
        if self.path != "/org/example/thing/1.0/thing-1.0-osx.jar":
            return self.send_error(404)
        self.server.downloads += 1
        fault = self.server.faults.pop() if self.server.faults else None
        if fault == "missing":
            return self.send_error(404)
        self.send_response(200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        return self.wfile.write({"cut": CONTENT[:999], "corrupt": CONTENT[::-1], None: CONTENT}[fault])

    def log_message(self, *_):
        pass


@pytest.fixture
def mirror(monkeypatch, tmp_path):
    with ThreadingHTTPServer(("127.0.0.1", 0), Mirror) as server:
        server.faults, server.downloads = [], 0
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        monkeypatch.setenv("MAC_NEO_MAVEN_MIRROR", f"http://ann:secret@127.0.0.1:{server.server_port}/")
        monkeypatch.setenv("MAC_NEO_JARS", str(tmp_path))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield server
        server.shutdown()


def test_a_jar_is_downloaded_once_even_by_many_at_a_time(mirror):
    steps = []
    with ThreadPoolExecutor(4) as pool:
        (folder,) = set(pool.map(lambda _: install([JAR], lambda *step: steps.append(step)), range(4)))
    assert [path.read_bytes() for path in folder.iterdir()] == [CONTENT]
    assert mirror.downloads == 1
    assert ("Downloading Neo4j (once)", 1) in steps


@pytest.mark.parametrize("fault", ["cut", "corrupt", "missing"])
def test_a_passing_fault_is_retried(mirror, fault):
    mirror.faults = [fault]
    assert (install([JAR]) / JAR.filename).read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("fault", "cause"), [("cut", "connection failed"), ("corrupt", "SHA-256"), ("missing", "does not serve")]
)
def test_a_lasting_fault_is_named_and_leaves_no_jar(mirror, tmp_path, fault, cause):
    mirror.faults = [fault] * 3
    with pytest.raises(DatabaseError, match=f"thing 1.0.*{cause}.*MAC_NEO_MAVEN_MIRROR") as caught:
        install([JAR])
    assert "secret" not in str(caught.value)
    assert not list(tmp_path.rglob("*.jar"))
    assert (install([JAR]) / JAR.filename).read_bytes() == CONTENT


def test_a_jar_damaged_in_the_cache_is_replaced(mirror):
    path = install([JAR]) / JAR.filename
    path.write_bytes(CONTENT[:10])
    install([JAR])
    assert path.read_bytes() == CONTENT


def test_a_cache_that_cannot_be_written_names_the_setting(mirror, monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("MAC_NEO_JARS", str(tmp_path / "file"))
    with pytest.raises(DatabaseError, match="Set MAC_NEO_JARS"):
        install([JAR])


def test_no_two_pinned_jars_share_a_file():
    assert len({jar.filename for jar in pinned_jars()}) == len(pinned_jars()) > 200
