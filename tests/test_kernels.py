"""Where compiled kernels are kept, and that they compile on a numba that we have not tested."""

import os
import subprocess
import sys

import numba
import pytest

from mac_neo.kernels import cache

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


NESTED = """
import sys
import numba
import numpy as np

numba.__version__ = sys.argv[1]
from mac_neo.kernels import inline_kernel, kernel, leaf_kernel

@inline_kernel
def ratio(a, b):
    return a / b

@leaf_kernel
def fill(values):
    values[0], values[1] = ratio(1.0, 2.0), ratio(1.0, values[1])

@kernel
def made():
    values = np.zeros(2)
    fill(values)
    return values

print(made().tolist(), ratio(3.0, 2.0), "mac_neo.kernels.numba_internals" in sys.modules)
"""


@pytest.mark.parametrize(("version", "private"), [("0.999.0", False), ("0.68.0rc1", True)])
def test_only_a_tested_numba_has_its_private_parts_used(tmp_path, version, private):
    if private and not numba.__version__.startswith("0.68."):
        pytest.skip("The private parts of this numba may differ.")
    script = tmp_path / "nested.py"
    script.write_text(NESTED)
    settings = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "NUMBA_DISABLE_JIT": "0"}
    done = subprocess.run([sys.executable, script, version], env=settings, capture_output=True, text=True)
    assert done.stdout.strip() == f"[0.5, inf] 1.5 {private}", done.stderr
    assert list(tmp_path.rglob("nested.made-*.nbc"))


def test_a_cache_is_named_after_the_kernels_that_its_file_imports(tmp_path, monkeypatch):
    own = "@kernel\ndef f(): ...\n"
    sources = {
        "top.py": "from mac_neo.a.direct import f\nfrom mac_neo.a import (\n    module,\n    g,\n)\n" + own,
        "a/__init__.py": "from mac_neo.a.exported import f as g\n",
        "a/direct.py": "from mac_neo.a.b.deep import f\nfrom mac_neo.plain import X\n" + own,
        **dict.fromkeys(["a/module.py", "a/exported.py", "a/b/deep.py", "a/other.py"], own),
        "plain.py": "X = 1\n",
    }

    def folder(edited):
        package = tmp_path / str(edited).replace("/", "-")
        (package / "a" / "b").mkdir(parents=True)
        for name, source in sources.items():
            (package / name).write_text(source + "# edited" * (name == edited))
        monkeypatch.setattr(cache, "PACKAGE", package)
        return cache.cache_folder(package / "top.py")

    before = folder(None)
    unnoticed = {name for name in sources if folder(name) == before}
    assert unnoticed == {"a/__init__.py", "a/other.py", "plain.py"}


def test_a_read_only_cache_is_copied_for_each_user(tmp_path):
    script = tmp_path / "mac_neo_sample.py"
    script.write_text(MODULE.format(1))
    shared = tmp_path / "shared"

    def compiles(user, preamble=""):
        settings = {"XDG_CACHE_HOME": str(tmp_path / user), "NUMBA_CACHE_DIR": str(shared)}
        command = [sys.executable, "-B", "-c", f"{preamble}import mac_neo_sample"]
        done = subprocess.run(
            command, cwd=tmp_path, env=os.environ | settings, capture_output=True, text=True
        )
        assert done.stdout == "1\n", done.stderr
        return "Compiling" in done.stderr

    assert compiles("admin")
    # Permissions would not stop root, who runs the tests in a container.
    assert not compiles("user", f"import os; os.access = lambda path, mode: str(path) != {str(shared)!r}; ")
    assert list((tmp_path / "user").rglob("*.nbc"))
