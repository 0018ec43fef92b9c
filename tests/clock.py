"""A clock for searches that only the test moves."""

from types import SimpleNamespace

from mac_neo.engine.budget import Budget


def stopped_clock(monkeypatch):
    """Every budget has used `elapsed` seconds of its time: none, until the test says otherwise."""
    clock = SimpleNamespace(elapsed=0.0)
    monkeypatch.setattr(Budget, "elapsed", property(lambda _: clock.elapsed))
    return clock
