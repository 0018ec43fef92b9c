"""The stages cover what real searches call."""

import json
import os
import subprocess
import sys

import pytest

from mac_neo.cli.app import run
from mac_neo.warming import stages, stamps

SCRIPT = """
import json, sys
from mac_neo.cli.app import run
from mac_neo.kernels import compile_seconds
from mac_neo.warming import background, stages

stages.warm(background.USUAL_STAGES)
for words in json.loads(sys.argv[1]):
    before = compile_seconds()
    assert run(words) == 0
    assert compile_seconds() == before, words
"""


def test_the_usual_stages_leave_the_usual_searches_nothing_to_compile_or_load(db, neo4j_server, unique_name):
    name, label = unique_name(), unique_name("Member")
    db.generate(name, users=40, friendships=200, junctions=1500, user_label=label, junction_label=f"{label}J")
    asked = ["search", name, "-q", "1", "-k", "3", "-t", "1000000", "-w", "x3"]
    weights = ["-w x1 -w x2", "-w x1=0.1:0.5 -w x2=0.2:0.4", "-w x1=0.3 -w x2", "-w x1=0.3 -w x2=0.3"]
    options = ["", "--top 3 --format json", "--size 5", "--size 4:6 --format json"]
    commands = [asked + f"{first} {second}".split() for first in weights for second in options]
    try:
        done = subprocess.run(
            [sys.executable, "-c", SCRIPT, json.dumps(commands)],
            env=os.environ | neo4j_server.environment,
            capture_output=True,
            text=True,
        )
    finally:
        db.drop(name)
    assert done.returncode == 0, done.stderr


@pytest.mark.slow
def test_the_command_runs_every_stage_and_names_the_folder(tmp_path, monkeypatch, capsys):
    stages.warm()  # in the suite's cache, so that only the stamps go to the new folder
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    assert not any(map(stamps.is_compiled, stages.STAGES))
    assert run(["warm", "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out) == {"folder": str(tmp_path)}
    assert all(map(stamps.is_compiled, stages.STAGES))


def test_the_command_refuses_when_nothing_can_be_kept(monkeypatch, capsys):
    monkeypatch.setattr(stamps, "is_writable", lambda folder: False)
    assert run(["warm"]) == 1
    assert "Set NUMBA_CACHE_DIR" in capsys.readouterr().err
