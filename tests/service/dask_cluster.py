"""A real Dask scheduler with worker processes, all on loopback."""

import json
import os
import sys
from contextlib import ExitStack, contextmanager, suppress
from subprocess import STDOUT

from distributed import Client

from tests.service.serving import started, until

DASK = [sys.executable, "-m", "dask"]
QUIET = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class DaskCluster:
    def __init__(self, stack, folder):
        self._stack, self.log, self.workers = stack, folder / "dask.log", {}
        self._log = stack.enter_context(self.log.open("a"))
        file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", file, environment={})
        self.address = until(lambda: _address_in(file))
        self.client = stack.enter_context(Client(self.address, set_as_default=False))

    def staff(self, count, environment):
        """Start workers until that many are alive. With no nanny, one that is killed stays dead."""
        self.workers = {pid: each for pid, each in self.workers.items() if each.poll() is None}
        for _ in range(count - len(self.workers)):
            worker = self._start(
                "worker", self.address, "--nthreads", "1", "--no-nanny", environment=environment
            )
            self.workers[worker.pid] = worker
        until(lambda: len(self.client.nthreads()) == count)

    def kill_a_busy_worker(self):
        until(self.kill_if_busy)

    def kill_if_busy(self):
        """Kill one worker that has a job now, and tell whether there was one."""
        address = next((at for at, jobs in self.client.processing().items() if jobs), None)
        if address:
            victim = self.workers[self.client.run(os.getpid, workers=[address])[address]]
            victim.kill()
            victim.wait()
        return bool(address)

    def _start(self, *words, environment):
        command = [*DASK, *map(str, words), *QUIET]
        return self._stack.enter_context(started(command, environment, stdout=self._log, stderr=STDOUT))


@contextmanager
def dask_cluster(folder):
    with ExitStack() as stack:
        yield DaskCluster(stack, folder)


def _address_in(file):
    with suppress(OSError, ValueError):
        return json.loads(file.read_text())["address"]
