"""Compilers are real processes on an empty cache. They are ended early, so nothing here compiles for long."""

import os
import signal
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

import mac_neo
from mac_neo.cli.app import run
from mac_neo.local_db import server
from mac_neo.progress import silent
from mac_neo.warming import background, stamps
from tests.cli.conftest import EXAMPLE_FLAGS
from tests.conftest import EXAMPLE_FILES
from tests.service.serving import started, until

QUICK_STAGE = "descriptions of datasets"


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.delenv("MAC_NEO_WARM")


def compilers(parent=None):
    found = []
    for child in psutil.Process(parent).children():
        with suppress(psutil.Error):
            found += [child] * ("mac_neo.warming" in child.cmdline())
    return found


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_a_block_waits_for_the_compiler_and_the_next_starts_none(tmp_path, monkeypatch):
    monkeypatch.setattr(background, "USUAL_STAGES", [QUICK_STAGE])
    (tmp_path / "psutil.py").write_text("raise SystemExit('imported from the working folder')")
    monkeypatch.chdir(tmp_path)
    shown = []
    with background.compiling(lambda step, done: shown.append(done)):
        with background.compiling(silent):
            pass
        assert len(until(compilers)) == 1
    assert list(tmp_path.rglob("census._peel_all-*.nbc"))
    assert shown == sorted(shown) and shown[0] < shown[-1] == 1

    monkeypatch.setattr(background, "_compiler", None)
    with background.compiling(None):
        pass


@pytest.mark.parametrize("failure", [KeyboardInterrupt, mac_neo.InputError])
def test_a_failure_ends_the_compilers(failure):
    with pytest.raises(failure), background.compiling(silent):
        running = until(lambda: len(found := compilers()) == len(background.USUAL_STAGES) and found)
        raise failure("stop")
    assert not any(process.is_running() for process in running)
    assert not any(map(stamps.is_compiled, background.USUAL_STAGES))


def test_compilers_do_not_outlive_a_starter_that_is_killed():
    script = "from mac_neo.warming.background import compiling\nwith compiling(print): input()"
    with started([sys.executable, "-c", script], {}, stdin=subprocess.PIPE) as starter:
        running = until(
            lambda: len(found := compilers(starter.pid)) == len(background.USUAL_STAGES) and found
        )
        starter.kill()
        until(lambda: all(map(is_gone, running)))
    assert not any(map(stamps.is_compiled, background.USUAL_STAGES))


@pytest.mark.skipif(os.name != "posix", reason="sends SIGKILL")
def test_a_compiler_that_dies_fails_nothing():
    with background.compiling(silent):
        for process in until(lambda: len(found := compilers()) == len(background.USUAL_STAGES) and found):
            process.send_signal(signal.SIGKILL)
    assert not any(map(stamps.is_compiled, background.USUAL_STAGES))


@pytest.fixture
def begun(monkeypatch):
    """The stages for which a compiler was asked. Each gets a process that does nothing."""
    stages = []

    def compiler(stage):
        stages.append(stage)
        return subprocess.Popen([sys.executable, "-S", "-c", ""])

    monkeypatch.setattr(background, "_compiler", compiler)
    return stages


def test_every_way_to_make_a_dataset_compiles_once(begun, db, neo4j_server, unique_name, monkeypatch):
    for variable, value in neo4j_server.environment.items():
        monkeypatch.setenv(variable, value)
    name, label = unique_name(), unique_name("Member")
    mapping = {"user_label": label, "user_id": "id", "friend_type": "FRIEND"}
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in mapping.items()]
    try:
        for make in [
            lambda: db.load(name, friends=EXAMPLE_FILES["friends"], **mapping),
            lambda: db.generate(name, users=20, junctions=0, replace=True, **mapping),
            lambda: run(["load", name, *map(str, EXAMPLE_FLAGS[:2]), "--replace", *flags]),
            lambda: db.attach(f"{name}_view", **mapping),
            lambda: run(["attach", f"{name}_view", "--replace", *flags]),
        ]:
            begun.clear()
            assert make() not in (1, 2)
            assert begun == ["the default search", "groups", "teams"]
    finally:
        db.drop(f"{name}_view")
        db.drop(name)


def test_only_the_servers_first_start_compiles(begun, tmp_path, monkeypatch):
    monkeypatch.setenv("MAC_NEO_HOME", str(tmp_path))
    monkeypatch.setattr(server, "start", lambda progress: list(begun))
    assert background.start_server(silent) == ["the default search", "groups", "teams"]
    begun.clear()
    (tmp_path / "neo4j").mkdir()
    (tmp_path / "neo4j" / "password").write_text("set by the first start")
    assert background.start_server(silent) == []


def test_it_can_be_turned_off(begun, monkeypatch):
    monkeypatch.setenv("MAC_NEO_WARM", "0")
    with background.compiling(silent):
        assert begun == []
