"""`mac-neo warm`."""

from mac_neo.cli.printing.formats import Format, report_record
from mac_neo.cli.printing.terminal import progress_bar, say
from mac_neo.errors import MacNeoError


def warm(format: Format = "table") -> None:
    """Compile every kind of search now, so that none waits later. It needs no database."""
    from mac_neo.kernels.cache import cache_root
    from mac_neo.warming import stages, stamps

    folder = cache_root()
    if not stamps.can_be_kept():
        raise MacNeoError(
            f"Compiled kernels cannot be kept in {folder}. "
            "Set NUMBA_CACHE_DIR to a folder that you can write to, and unset NUMBA_DISABLE_JIT."
        )
    with progress_bar() as progress:
        stages.warm(progress=progress)
    report_record(format, {"folder": str(folder)}, lambda: say(f"The kernels are compiled, in {folder}."))
