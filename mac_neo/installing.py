"""How to install an optional library. mac-neo is not on PyPI, so pip must not be sent there for an extra."""

import shlex

# As in pyproject.toml, which a test holds them to.
EXTRAS = {
    "dask": ["dask[distributed]"],
    "geo": ["pyogrio", "pyproj", "shapely"],
    "networkx": ["networkx"],
    "pandas": ["pandas"],
    "py2neo": ["py2neo"],
}


def install(extra: str) -> str:
    """The sentence that says how to get an extra's libraries.

    >>> install("geo")
    'Install the geo extra with `pip install pyogrio pyproj shapely`.'
    """
    return f"Install the {extra} extra with `pip install {shlex.join(EXTRAS[extra])}`."
