"""Halves the time of compiling, through numba's private parts. It is imported for tested versions only.

numba optimises and builds every function together with all that it calls, so a kernel six calls deep is built
six times, and only the outermost copy ever runs. This stops at LLVM's code, for that outermost one to build.
"""

from collections.abc import Callable
from functools import partial, update_wrapper
from types import SimpleNamespace
from typing import Any

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


def with_unbuilt_callee(function: Callable[..., Any], built: Any, flags: dict[str, Any]) -> Any:
    """Python's calls go to `built`. Those of other kernels go to a copy that is only built into them."""
    entry: Any = update_wrapper(partial(built), function)
    flags = flags | {"no_cpython_wrapper": True, "pipeline_class": _CalleeCompiler}
    entry.callee = numba.njit(**flags)(function)
    entry._numba_type_ = numba.typeof(entry.callee)
    return entry


class _CalleeCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Unbuilt(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


class _Unbuilt(JITCodeLibrary):
    codegen = SimpleNamespace(set_env=lambda *_: None)  # there is no machine code to give an environment to

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
