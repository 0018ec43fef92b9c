"""Installs mac-neo as users do. This takes minutes, so only `make test-install` runs it."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.cli.conftest import EXAMPLE_FLAGS, QUESTION

CHECKOUT = Path(__file__).parents[2]


def wheel(folder):
    subprocess.run([sys.executable, "-m", "build", "--outdir", folder, CHECKOUT], check=True)
    return next(folder.glob("*.whl"))


def git_url(folder):
    return f"git+{CHECKOUT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_installed_command_works_outside_the_checkout(source, tmp_path):
    environment = {
        name: value for name, value in os.environ.items() if not name.startswith(("NEO4J_", "PYTHON"))
    }
    environment["MAC_NEO_HOME"] = str(tmp_path / "home")
    programs = tmp_path / "venv" / ("Scripts" if os.name == "nt" else "bin")

    def run(*command):
        return subprocess.check_output(command, cwd=tmp_path, env=environment, encoding="utf-8")

    run(sys.executable, "-m", "venv", "venv")
    run(programs / "pip", "install", source(tmp_path))
    try:
        assert "Always in, whatever the weights" in run(programs / "mac-neo", "demo")
        run(programs / "mac-neo", "load", "example", *EXAMPLE_FLAGS)
        answer = json.loads(run(programs / "mac-neo", "search", "example", *QUESTION, "--format", "json"))
        assert answer["partitions"][0]["communities"][0] == ["v2", "v3", "v4", "v5", "v6"]
    finally:
        run(programs / "mac-neo", "db", "stop")
