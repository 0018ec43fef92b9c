"""Compiles kernels with numba, and caches the machine code once for each user and version of the source."""

from mac_neo.kernels.decorators import CHECKS_BOUNDS, inline_kernel, kernel, leaf_kernel
from mac_neo.kernels.timing import compile_seconds, is_compiling

__all__ = ["CHECKS_BOUNDS", "compile_seconds", "inline_kernel", "is_compiling", "kernel", "leaf_kernel"]
