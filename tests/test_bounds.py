"""That `make test-bounds` can fail: with NUMBA_BOUNDSCHECK=1, no kernel gets away with an index too large."""

import os
import subprocess
import sys

# Each array is the start of a longer one, so that unchecked code does no harm.
OVERRUNS = """
import numpy as np

from mac_neo.engine.weights.cell import copy_rows
from mac_neo.kernels import inline_kernel, kernel, leaf_kernel

@kernel
def allocating(values):
    values[len(values)] = 1

@leaf_kernel
def leaf(values):
    values[len(values)] = 1

@inline_kernel
def inline(values):
    values[len(values)] = 1

@kernel
def calls_allocating(values):
    allocating(values)

@kernel
def calls_leaf(values):
    leaf(values)

@leaf_kernel
def calls_inline(values):
    inline(values)

@kernel
def copies(values):
    copy_rows(np.ones(len(values) + 1), values)

for overrun in allocating, leaf, inline, calls_allocating, calls_leaf, calls_inline, copies:
    try:
        overrun(np.zeros(8)[:4])
        print("unnoticed")
    except IndexError:
        print("raised")
"""


def test_every_kind_of_kernel_is_checked_and_shares_no_cache_with_unchecked_code(tmp_path):
    script = tmp_path / "overruns.py"
    script.write_text(OVERRUNS)
    for checks, outcome in ("0", "unnoticed"), ("1", "raised"), ("0", "unnoticed"):
        settings = {"NUMBA_CACHE_DIR": str(tmp_path), "NUMBA_DISABLE_JIT": "0", "NUMBA_BOUNDSCHECK": checks}
        done = subprocess.run(
            [sys.executable, script], env=os.environ | settings, capture_output=True, text=True
        )
        assert done.stdout.split() == [outcome] * 7, done.stderr
