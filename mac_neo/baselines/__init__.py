"""The older community models that the paper compares with, on the engine's Graph."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mac_neo.baselines.atc import attributed_truss
    from mac_neo.baselines.comparison import compare
    from mac_neo.baselines.icp_index import InfluenceIndex
    from mac_neo.baselines.influ import influential
    from mac_neo.baselines.sky import skyline, skyline_plus

__all__ = ["InfluenceIndex", "attributed_truss", "compare", "influential", "skyline", "skyline_plus"]
_MODULES = dict(zip(__all__, ["icp_index", "atc", "comparison", "influ", "sky", "sky"]))


def __getattr__(name: str) -> Any:
    """Imports on first use, because numba takes a moment to load."""
    if name in _MODULES:
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
