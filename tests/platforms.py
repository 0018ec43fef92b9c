"""Downloads the pinned wheels for every platform and Python, to show that none needs a compiler.

pip reads environment markers for the machine that it runs on, so uv works out what each platform needs.
Only `make test-platforms` runs this.
"""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

CHECKOUT = Path(__file__).parents[1]
PYTHONS = ["3.11", "3.12", "3.13", "3.14", "3.15"]
GLIBC, MACOS = 28, 14


def linux(processor):
    tags = [f"manylinux_2_{minor}_{processor}" for minor in range(5, GLIBC + 1)]
    return [*tags, f"manylinux2014_{processor}"]


# By uv's name: pip's tags, and the Pythons that numba has wheels for.
PLATFORMS = {
    f"x86_64-manylinux_2_{GLIBC}": (linux("x86_64"), PYTHONS),
    f"aarch64-manylinux_2_{GLIBC}": (linux("aarch64"), PYTHONS),
    "x86_64-apple-darwin": ([f"macosx_{MACOS}_0_x86_64"], PYTHONS[:3]),
    "aarch64-apple-darwin": ([f"macosx_{MACOS}_0_arm64"], PYTHONS),
    "x86_64-pc-windows-msvc": (["win_amd64"], PYTHONS),
}


def run(*words):
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": f"{MACOS}.0"}
    options = {"cwd": CHECKOUT, "env": environment, "text": True}
    return subprocess.check_output([sys.executable, "-m", *words], **options)


def needed(platform, python):
    """Such as numpy==2.4.6, with the extra that the image has."""
    flags = ["--python-platform", platform, "--python-version", python, "--constraint", "constraints.txt"]
    flags += ["--only-binary=:all:", "--extra=dask", "--quiet", "--no-header", "--no-annotate"]
    return set(run("uv", "pip", "compile", *flags, "pyproject.toml").split())


def download(pins, tags, python):
    """Returns the pins whose wheel suits every platform."""
    with TemporaryDirectory() as folder:
        flags = ["--python-version", python, *(f"--platform={tag}" for tag in tags), "--dest", folder]
        run("pip", "download", "--only-binary=:all:", "--no-deps", "--no-cache-dir", *flags, *sorted(pins))
        names = (wheel.name.lower().split("-") for wheel in Path(folder).glob("*-none-any.whl"))
        return {f"{name.replace('_', '-')}=={version}" for name, version, *_ in names}


def check(platform, python, portable):
    """Whether all its wheels exist. `portable` gathers those that need no second download."""
    try:
        pins = needed(platform, python)
        portable |= download(pins - portable, PLATFORMS[platform][0], python)
    except subprocess.CalledProcessError:
        print(f"{platform}, Python {python}: FAILED", flush=True)
        return False
    print(f"{platform}, Python {python}: {len(pins)} wheels", flush=True)
    return True


def main():
    pairs = [(platform, python) for platform, (_, pythons) in PLATFORMS.items() for python in pythons]
    portable = set()
    with ThreadPoolExecutor(4) as pool:
        passed = list(pool.map(lambda pair: check(*pair, portable), pairs))
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
