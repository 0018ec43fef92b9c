"""Advice on installing names libraries that pip can find."""

import re
import shlex
import tomllib
from pathlib import Path

from mac_neo.installing import EXTRAS, install

ROOT = Path(__file__).parent.parent


def test_each_command_installs_the_libraries_of_its_extra():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
    assert set(EXTRAS) == set(declared) - {"benchmarks", "dev"}
    for extra in EXTRAS:
        libraries = [re.split("[<>=]", requirement)[0] for requirement in declared[extra]]
        assert shlex.split(install(extra).split("`")[1]) == ["pip", "install", *libraries]


def test_nobody_is_sent_to_pypi_for_mac_neo():
    files = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("mac_neo/**/*.py")]
    by_name = re.compile(r"mac[-_]neo\[|pipx? install\W+mac[-_]neo")
    assert not [file.name for file in files if by_name.search(file.read_text(encoding="utf-8"))]
