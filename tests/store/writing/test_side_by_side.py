import threading

import pytest

from mac_neo.store.writing.side_by_side import side_by_side


def endless(progress):
    while True:
        progress("endless", 0)


def failing(progress):
    raise KeyError("failing")


def test_both_run_at_once_and_report_in_turn_on_the_callers_thread():
    both, heard = threading.Barrier(2), []

    def job(name):
        def work(progress):
            progress(name, 0)
            both.wait(60)
            progress(name, 1)
            return name

        return work

    def listen(step, done):
        heard.append((step, done, threading.current_thread()))

    assert side_by_side(job("first"), job("second"), listen) == ("first", "second")
    here = threading.current_thread()
    assert heard == [(step, done, here) for step in ("first", "second") for done in (0, 1)]


@pytest.mark.parametrize("jobs", [(endless, failing), (failing, endless)])
def test_a_failure_of_either_ends_the_other(jobs):
    with pytest.raises(KeyError, match="failing"):
        side_by_side(*jobs, lambda *_: None)
