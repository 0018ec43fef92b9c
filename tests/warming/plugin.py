"""pyproject.toml has pytest load this. A test's load must not compile what another worker is compiling."""

import os

os.environ.setdefault("MAC_NEO_WARM", "0")
