"""The process that `background.compiling` starts. It is given a stage, and its starter's process id."""

import os
import sys
import threading
import time
from contextlib import suppress

import psutil


def _end_with(starter: int) -> None:
    """A starter that is killed has no chance to end us."""
    with suppress(psutil.Error):
        process = psutil.Process(starter)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_end_with, args=[int(sys.argv[2])], daemon=True).start()
    from mac_neo.warming.stages import warm

    warm([sys.argv[1]])
