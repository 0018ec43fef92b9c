"""A numba pipeline for kernels that only other kernels call.

numba optimises and builds every function together with all that it calls, so a kernel six calls deep is built
six times, and only the outermost copy ever runs. This stops at LLVM's code, for that outermost one to build.
"""

from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class TwinCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Unbuilt(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


class _Unbuilt(JITCodeLibrary):
    codegen = SimpleNamespace(set_env=lambda *_: None)  # there is no machine code to give an environment to

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
