"""Where a kernel's machine code is kept."""

import hashlib
import os
import re
import shutil
from contextlib import suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from platformdirs import user_cache_path

PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(r"^from mac_neo\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


def cache_root() -> Path:
    """NUMBA_CACHE_DIR if we can write to it, or else the user's own cache."""
    given = os.environ.get("NUMBA_CACHE_DIR")
    return Path(given) if given and is_writable(Path(given)) else user_cache_path("mac-neo") / "kernels"


def is_writable(folder: Path) -> bool:
    """It is created if need be."""
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder.is_dir() and os.access(folder, os.W_OK)


@cache
def cache_folder(path: Path) -> Path:
    """numba notices changes to a kernel's own file only, so the name covers the kernels that it imports."""
    sources = "".join(sorted(map(_source, kernel_files(path))))
    folder = cache_root() / hashlib.sha256(sources.encode()).hexdigest()[:16]
    if given := os.environ.get("NUMBA_CACHE_DIR"):
        _copy_once(Path(given) / folder.name, folder)
    return folder


def _copy_once(shared: Path, own: Path) -> None:
    """numba reads no cache that it cannot write to, so each user takes a copy of a read-only one."""
    with suppress(OSError):
        if shared.is_dir() and not own.exists() and is_writable(own.parent):
            with TemporaryDirectory(dir=own.parent) as draft:
                for file in shared.glob("*/*.nb[ic]"):
                    copy = Path(draft) / file.relative_to(shared.parent)
                    copy.parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(file, copy)
                (Path(draft) / own.name).rename(own)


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
