"""xdist's workers must collect the same tests, whenever they start and however they hash."""

import os
import subprocess
import sys

from tests.manual import CHECKOUT


def test_ids_depend_on_neither_the_clock_nor_the_hash_seed():
    def collected(seed):
        settings = os.environ | {"PYTHONHASHSEED": seed, "PYTEST_ADDOPTS": ""}
        command = [sys.executable, "-m", "pytest", "--collect-only", "--quiet", "-p", "no:cacheprovider"]
        done = subprocess.run(command, cwd=CHECKOUT, env=settings, capture_output=True, text=True, check=True)
        return [line for line in done.stdout.splitlines() if "::" in line]

    first = collected("1")  # this takes seconds, so the clock has moved on for the second
    assert len(first) > 1000
    assert collected("2") == first
