"""What only a real process shows: imports, signals and pipes."""

import json
import os
import re
import signal
import subprocess
import sys

import pytest
import typer.main

from mac_neo.cli.app import app, run
from tests.cli.conftest import QUESTION

PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}


def packages_imported_by(*words):
    command = [sys.executable, "-X", "importtime", "-m", "mac_neo", *words]
    finished = subprocess.run(command, check=True, **PIPES)
    # A failed import is listed too, so only a package's own submodules prove that it was loaded.
    names = (line.split("|")[-1].strip().split(".") for line in finished.stderr.splitlines())
    return {parts[0] for parts in names if len(parts) > 1}


def test_help_imports_nothing_heavy():
    loaded = packages_imported_by("--help")
    assert "typer" in loaded
    assert not loaded & {"neo4j", "numba", "numpy", "rich", "fastapi"}


def test_a_search_imports_only_what_it_needs(cli, example):
    loaded = packages_imported_by("search", example, *QUESTION)
    assert "numba" in loaded
    assert not loaded & {"pandas", "pyarrow", "fastapi", "jgo", "openpyxl", "osmium", "rtree"}


def commands(group, path=()):
    for name, command in getattr(group, "commands", {}).items():
        yield (*path, name), command
        yield from commands(command, (*path, name))


def test_every_command_and_flag_has_help(cli):
    for path, command in commands(typer.main.get_command(app)):
        assert command.help.split()[0] in cli.text(*path, "--help")
        assert [flag.name for flag in command.params if not flag.help] == [], path


@pytest.fixture(scope="module")
def endless(db, unique_name):
    """A streaming search that would run for much longer than any test."""
    name = unique_name()
    db.generate(name, users=1500, friendships=15000, junctions=0, dimensions=6)
    query = db.datasets(name)[0]["suggestion"]["query"][0]
    weights = [word for number in range(1, 7) for word in ("-w", f"x{number}")]
    flags = ["-q", query, "-k", "5", *weights, "--top", "20", "--seconds", "600", "--stream"]
    yield [sys.executable, "-m", "mac_neo", "search", name, *flags]
    db.drop(name)


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_ctrl_c_ends_a_search_quietly(cli, endless):
    def hear_interrupts():  # a test run in the background would hand down "ignore"
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(endless, preexec_fn=hear_interrupts, **PIPES) as search:
        assert json.loads(search.stdout.readline())["communities"]
        search.send_signal(signal.SIGINT)
        _, errors = search.communicate(timeout=60)
    assert (search.returncode, errors.splitlines()[-1]) == (130, "Interrupted.")
    assert "Traceback" not in errors


def test_a_reader_who_leaves_ends_a_search_quietly(cli, endless):
    with subprocess.Popen(endless, **PIPES) as search:
        search.stdout.readline()
        search.stdout.close()
        assert search.wait(timeout=60) == 1
        assert "pipe" not in search.stderr.read().lower()


@pytest.mark.parametrize(
    "command",
    [
        "try: raise KeyboardInterrupt\n except BaseException: raise ImportError",
        "class Doomed:\n  def __del__(self): raise KeyboardInterrupt\n Doomed()\n"
        " for _ in range(999): time.sleep(0.01)",
    ],
)
def test_a_disguised_or_swallowed_ctrl_c_still_ends_a_command_quietly(command):
    script = f"""import signal, time, mac_neo.cli.process as process
signal.signal(signal.SIGINT, signal.default_int_handler)
def command():\n {command}
process._run = command
process.main()"""
    finished = subprocess.run([sys.executable, "-c", script], **PIPES)
    assert (finished.returncode, finished.stderr) == (130, "Interrupted.\n")


def test_help_has_the_everyday_options_first_and_the_papers_last(capsys):
    assert run(["search", "--help"]) == 0
    flags = re.findall(r"(?m)^  (?:-\w, )?(--?[\w-]+)", capsys.readouterr().out)
    assert flags[:5] == ["--query", "-k", "--weight", "-t", "--size"]
    assert flags[-4:] == ["--algorithm", "--priority", "--lambda", "--zeta"]
