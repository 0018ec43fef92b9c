import socket

import psutil
import pytest

from mac_neo import InputError
from mac_neo.local_db import settings
from mac_neo.local_db.home import Home


@pytest.mark.parametrize(("text", "megabytes"), [("512m", 512), ("4g", 4096), ("1.5 GB", 1536)])
def test_memory_can_be_set(monkeypatch, text, megabytes):
    monkeypatch.setenv("MAC_NEO_MEMORY", text)
    assert settings.megabytes() == megabytes


@pytest.mark.parametrize("text", ["lots", "4", "100m", "-1g"])
def test_unusable_memory_is_refused(monkeypatch, text):
    monkeypatch.setenv("MAC_NEO_MEMORY", text)
    with pytest.raises(InputError, match="MAC_NEO_MEMORY"):
        settings.megabytes()


def test_memory_fits_the_machine_and_its_container(monkeypatch, tmp_path):
    monkeypatch.delenv("MAC_NEO_MEMORY")
    monkeypatch.setattr(settings, "CONTAINER_LIMITS", [tmp_path / "limit"])
    (tmp_path / "limit").write_text("max\n")
    assert settings.megabytes() << 20 < psutil.virtual_memory().total / 2
    (tmp_path / "limit").write_text(f"{1800 << 20}\n")
    assert settings.megabytes() == 600


def test_a_port_is_kept_unless_it_is_taken():
    first, second = settings.free_ports(0, 0)
    with socket.create_server(("127.0.0.1", first)):
        other, kept = settings.free_ports(first, second)
    assert kept == second
    assert other not in (first, second)


def test_own_settings_override_ours_but_never_the_address(tmp_path):
    home = Home.at(tmp_path)
    home.server.mkdir()
    home.own_settings.write_text("# mine\ndb.tx_log.preallocate = true\nserver.bolt.listen_address=:1\n")
    settings.write_settings(home, 5000, 5001)
    lines = (home.server / "conf" / "neo4j.conf").read_text().splitlines()
    assert [line for line in lines if "preallocate" in line] == ["db.tx_log.preallocate=true"]
    assert [line for line in lines if "bolt.listen" in line] == ["server.bolt.listen_address=127.0.0.1:5000"]


@pytest.mark.parametrize(
    ("lines", "options"),
    [
        ("", ["-Xmx512m"]),
        ("server.memory.heap.max_size=3G", ["-Xmx3072m"]),
        ("server.memory.heap.max_size=1073741824", ["-Xmx1024m"]),
        ("server.memory.heap.initial_size=2GiB", ["-Xms2048m", "-Xmx2048m"]),
        (
            "server.jvm.additional=-Da=1 -Db=2\nserver.jvm.additional=-Dc=3",
            ["-Xmx512m", "-Da=1", "-Db=2", "-Dc=3"],
        ),
    ],
)
def test_heap_and_java_settings_are_passed_to_java(tmp_path, monkeypatch, lines, options):
    monkeypatch.setenv("MAC_NEO_MEMORY", "1g")
    home = Home.at(tmp_path)
    home.own_settings.write_text(lines)
    assert settings.java_options(home) == options


def test_an_unusable_heap_is_refused(tmp_path):
    home = Home.at(tmp_path)
    home.own_settings.write_text("server.memory.heap.max_size=lots")
    with pytest.raises(InputError, match=r"heap\.max_size is 'lots'"):
        settings.java_options(home)


def test_a_setting_that_has_no_effect_is_named(tmp_path, monkeypatch, caplog):
    monkeypatch.setenv("MAC_NEO_MEMORY", "1g")
    home = Home.at(tmp_path)
    home.server.mkdir()
    settings.write_settings(home, 5000, 5001)
    used = settings.checksum(home)
    settings.warn_of_changes(home, 1024, used)
    assert caplog.text == ""

    home.own_settings.write_text("server.default_listen_address=0.0.0.0\nserver.memory.heap.max_size=2g")
    settings.warn_of_changes(home, 1024, used)
    settings.write_settings(home, 5000, 5001)
    for words in ("has changed since", "Remove server.default_listen_address", "overrides MAC_NEO_MEMORY"):
        assert words in caplog.text
