"""Reads the Dockerfile, and follows it without a Docker engine, in a folder that stands for the root."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]


def instructions():
    """Each as its name and the rest."""
    text = (CHECKOUT / "Dockerfile").read_text().replace("\\\n", "")
    return re.findall(r"^([A-Z]+) (.*)", text, re.MULTILINE)


def last(wanted):
    return [rest for name, rest in instructions() if name == wanted][-1]


def health_check(port):
    return [word.replace("8000", str(port)) for word in json.loads(last("HEALTHCHECK").partition("CMD")[2])]


class Image:
    """This Python stands for the base image. Left out is only what needs root: apt-get and useradd."""

    def __init__(self, root):
        self.root = root
        for name, rest in instructions():
            if name not in ("EXPOSE", "HEALTHCHECK", "ENTRYPOINT", "CMD"):
                getattr(self, f"_{name.lower()}")(rest)

    def _placed(self, text):
        return re.sub(r"(?<![\w.])/(?=opt|source|home)", f"{self.root}/", text)

    def _from(self, _):
        if self.root.exists():  # a later stage has only what it copies from this one
            self.root.rename(self.root.with_name("build"))
        (self.root / "bin").mkdir(parents=True)
        (self.root / "bin" / "python").symlink_to(Path(sys.executable).resolve())
        self.folder = self.root
        self.environment = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("NEO4J_", "PYTHON", "MAC_NEO_", "NUMBA_", "XDG_"))
        } | {"PATH": f"{self.root / 'bin'}:/usr/bin:/bin"}

    def _workdir(self, path):
        self.folder = Path(self._placed(path))
        self.folder.mkdir(parents=True, exist_ok=True)

    def _user(self, name):
        self.environment["HOME"] = self._placed(f"/home/{name}")

    def _env(self, settings):
        for name, value in (setting.split("=", 1) for setting in self._placed(settings).split()):
            self.environment[name] = value.replace("$PATH", self.environment["PATH"])

    def _copy(self, words):
        *sources, target = words.split()
        context, target = CHECKOUT, self.folder / self._placed(target)
        if sources[0] == "--from=build":
            context, sources = self.root.with_name("build"), sources[1:]
        for source in (context / name.lstrip("/") for name in sources):
            if source.is_dir():
                shutil.copytree(source, target, symlinks=True, ignore=shutil.ignore_patterns("__pycache__"))
            else:
                shutil.copy2(source, target)

    def _run(self, command):
        if not command.startswith("apt-get"):
            subprocess.run(
                self._placed(command), shell=True, cwd=self.folder, env=self.environment, check=True
            )
