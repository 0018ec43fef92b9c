"""Where compiled kernels are kept."""

import os
import subprocess
import sys

MODULE = """
from mac_neo.kernels import kernel

@kernel
def answer():
    return {}

print(answer())
"""


def test_kernels_compile_once_with_a_notice_and_outside_their_own_folder(tmp_path):
    source, cache = tmp_path / "package" / "mac_neo_sample.py", tmp_path / "cache"
    source.parent.mkdir()

    def run():
        settings = {"XDG_CACHE_HOME": str(cache), "NUMBA_CACHE_DIR": "", "NUMBA_DISABLE_JIT": "0"}
        script = f"import sys; sys.path.append({str(source.parent)!r}); import mac_neo_sample"
        command = [sys.executable, "-B", "-c", script]
        done = subprocess.run(command, env=os.environ | settings, capture_output=True, text=True, check=True)
        return done.stdout.strip(), "Compiling" in done.stderr

    source.write_text(MODULE.format(1))
    assert [run(), run()] == [("1", True), ("1", False)]
    source.write_text(MODULE.format(2))
    assert run() == ("2", True)
    assert list(source.parent.iterdir()) == [source]
