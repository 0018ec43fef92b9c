"""Where a kernel's machine code is kept."""

import hashlib
import os
import re
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(r"^from mac_neo\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def cache_folder(path: Path) -> Path:
    """numba notices changes to a kernel's own file only, so the name covers the kernels that it imports."""
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("mac-neo") / "kernels"
    sources = "".join(sorted(map(_source, kernel_files(path))))
    return Path(root) / hashlib.sha256(sources.encode()).hexdigest()[:16]


def kernel_files(path: Path) -> set[Path]:
    """This file and the files of kernels that it imports: at any depth, and through packages too."""
    found, waiting = {path}, [path]
    while waiting:
        fresh = _imported(waiting.pop()) - found
        found |= fresh
        waiting += fresh
    return {file for file in found if file == path or _has_kernels(file)}


@cache
def _imported(path: Path) -> set[Path]:
    files = []
    for module, names in _IMPORT.findall(_source(path)):
        stem = PACKAGE.joinpath(*module.split("."))
        if stem.is_dir():
            files += [stem / f"{name}.py" for name in ("__init__", *re.findall(r"\w+", names))]
        else:
            files.append(stem.with_suffix(".py"))
    return {file for file in files if file.is_file() and (file.stem == "__init__" or _has_kernels(file))}


def _has_kernels(path: Path) -> bool:
    return "kernel\ndef " in _source(path)


@cache
def _source(path: Path) -> str:
    return path.read_text("utf-8")
