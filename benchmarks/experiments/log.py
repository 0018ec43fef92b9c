"""The runs so far: one line of JSON each, written as soon as it ends, so that a sweep can resume."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from benchmarks.experiments.sweeps import Setting

Run = dict[str, Any]


class Log:
    """Lines from another network or seed stay in the file, and are not used."""

    def __init__(self, path: Path, network: str, seed: int) -> None:
        self._path, self._origin = path, {"network": network, "seed": seed}
        self._runs: dict[tuple[Setting, str, int], Run] = {}
        text = path.read_text() if path.exists() else ""
        for line in text.splitlines():
            with suppress(json.JSONDecodeError):  # cut short by a kill: it is run again
                self._keep(json.loads(line))
        self._separator = "\n" if text and not text.endswith("\n") else ""

    def get(self, setting: Setting, method: str, repeat: int) -> Run | None:
        return self._runs.get((setting, method, repeat))

    def lacks(self, setting: Setting, method: str, repeat: int, timeout: float) -> bool:
        """A run that timed out gets another try when it is given longer."""
        run = self.get(setting, method, repeat)
        return run is None or (run["status"] == "time-out" and run["timeout"] < timeout)

    def add(self, run: Run) -> None:
        with self._path.open("a") as file:
            print(self._separator + json.dumps(self._origin | run), file=file)
        self._separator = ""
        self._keep(self._origin | run)

    def _keep(self, run: Run) -> None:
        if self._origin.items() <= run.items():
            self._runs[Setting(*(run[name] for name in Setting._fields)), run["method"], run["repeat"]] = run
