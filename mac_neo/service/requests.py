"""Answers the requests that people create in Cypher."""

import json
import logging
import os
import socket
import threading
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Self

from mac_neo.database.forms import SearchForm, TagList
from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.answer.remedy import Remedy
from mac_neo.engine.question.wording import called, percent
from mac_neo.engine.syntax import weight_text
from mac_neo.errors import DatabaseError, InputError, MacNeoError
from mac_neo.service.context import Service
from mac_neo.service.pool import Cancellation, CancelledError
from mac_neo.spelling import read_in
from mac_neo.store.driver.connection import Transaction
from mac_neo.store.requests import Claim, ClaimLostError, claim_request, open_requests
from mac_neo.store.results.save import check_save, link_notices, save_result

POLL_SECONDS = 0.2
STOP_SECONDS = 5.0
MOST_TRIES = 3
NAMED_MEMBERS = 10

log = logging.getLogger("mac_neo")


class RequestForm(SearchForm):
    name: str | None = None
    replace: bool = False
    links: bool = True
    tag: TagList | None = None
    note: Any = None  # for the team's own use


class RequestWorker:
    """Works in the background for the length of a `with` block. It claims only what it can start at once."""

    def __init__(self, service: Service, lease: float) -> None:
        self._service, self._connection, self._lease = service, service.db.connection, lease
        self._name = f"{socket.gethostname()}:{os.getpid()}"
        self._running: dict[Claim, Cancellation] = {}
        self._stopping = threading.Event()

    def __enter__(self) -> Self:
        self._poller = _start(self._repeat, self._claim_open, POLL_SECONDS)
        _start(self._repeat, self._renew_leases, self._lease / 4)
        return self

    def __exit__(self, *_: object) -> None:
        """Hand back what is under way, so that another service need not wait for the leases."""
        self._stopping.set()
        deadline = time.monotonic() + STOP_SECONDS
        self._poller.join(STOP_SECONDS)
        while self._running and time.monotonic() < deadline:
            for cancellation in self._running.copy().values():
                cancellation.set()
            time.sleep(0.02)

    def _repeat(self, step: Callable[[], bool], pause: float) -> None:
        """A step that returns true has more to do at once. A lasting failure is logged only once."""
        busy, complaint = False, None
        while not self._stopping.wait(0.01 if busy else pause):
            try:
                busy, complaint = step(), None
            except Exception as error:
                if complaint != str(error):
                    unexpected = not isinstance(error, MacNeoError)
                    log.warning("Requests made in Cypher must wait. %s", error, exc_info=unexpected)
                busy, complaint = False, str(error)

    def _claim_open(self) -> bool:
        free = self._service.limits.workers - len(self._running)
        if free <= 0:
            return True
        found = open_requests(self._connection, free)
        for id in found:
            if claim := claim_request(self._connection, id, self._name, self._lease):
                self._running[claim] = Cancellation()
                _start(self._work_on, claim)
        return bool(found)

    def _renew_leases(self) -> bool:
        for claim, cancellation in self._running.copy().items():
            try:
                self._connection.write(lambda tx, it=claim: it.hold(tx, self._lease), repeatable=True)  # type: ignore[misc]
            except ClaimLostError:
                cancellation.set()
        return False

    def _work_on(self, claim: Claim) -> None:
        outcome = "lost"
        try:
            with suppress(ClaimLostError, DatabaseError):  # then the lease ends by itself
                outcome = self._try(claim)
        finally:
            self._service.metrics.requests.labels(outcome).inc()
            del self._running[claim]

    def _try(self, claim: Claim) -> str:
        if claim.properties["tries"] > MOST_TRIES:
            last = claim.properties.get("message") or "Its service died or hung. Ask for less."
            return self._fail(claim, f"Given up after {MOST_TRIES} tries. {last}")
        try:
            self._answer(claim)
        except CancelledError:
            return self._release(claim, "Its service was stopped.", after=0, counts=False)
        except DatabaseError as error:
            return self._release(claim, str(error), after=self._lease / 4, counts=True)
        except MacNeoError as error:
            return self._fail(claim, str(error))
        except Exception:
            log.exception("A request made in Cypher failed.")
            return self._fail(claim, f"The service {self._name} failed. Its log has the details.")
        return "done"

    @read_in("cypher")
    def _answer(self, claim: Claim) -> None:
        if "warnings" in claim.asked:
            raise InputError(
                "This request has `warnings` that no service wrote, and an answer would overwrite them. "
                "Move them to `note`, and remove `status` to ask again."
            )
        form, progress = RequestForm.read(claim.asked), self._running[claim]
        name = f"request-{uuid.uuid4().hex[:12]}" if form.name is None else form.name
        check_save(self._connection, name, replace=form.replace, tags=form.tag)
        answer = self._service.search(form, progress)
        notices = link_notices(self._connection, form.dataset) if form.links else []
        warnings = [*answer.warnings, *notices]
        message = " ".join([_summary(answer), *warnings])

        def finish(tx: Transaction) -> None:
            """The result and `done` are committed together or not at all, so there is exactly one."""
            claim.finish(tx, message, name, warnings)

        save_result(
            self._connection,
            answer,
            name,
            replace=form.replace,
            links=form.links,
            tags=form.tag,
            progress=progress,
            publishing=finish,
        )

    def _fail(self, claim: Claim, message: str) -> str:
        self._connection.write(lambda tx: claim.finish(tx, message))
        return "failed"

    def _release(self, claim: Claim, message: str, *, after: float, counts: bool) -> str:
        self._connection.write(lambda tx: claim.release(tx, message, after=after, counts=counts))
        return "released"


def _start(work: Callable[..., None], *arguments: Any) -> threading.Thread:
    thread = threading.Thread(target=work, args=arguments, name="mac-neo-requests", daemon=True)
    thread.start()
    return thread


def _summary(answer: Answer) -> str:
    if answer.reason:
        return " ".join([answer.reason, *map(_remedy, answer.remedies)])
    if answer.problem.lists_members:
        return _groups(answer)
    always = [user for user, share in answer.shares.items() if share >= answer.coverage]
    return (
        f"Partitions: {answer.partition_count:,}. Always in: {len(always):,} ({_named(answer, always)}). "
        f"In for some weights: {len(answer.shares) - len(always):,}."
    )


def _remedy(remedy: Remedy) -> str:
    """With its change as the properties of a request. JSON's lists, texts and null are Cypher's too."""
    change = dict(remedy["change"])
    if "weights" in change:
        change["weights"] = [weight_text(name, *ends) for name, ends in change["weights"].items()]
    settings = ", ".join(f"{name}: {json.dumps(value, ensure_ascii=False)}" for name, value in change.items())
    return f"{remedy['text'][:-1]} ({settings})."


def _groups(answer: Answer) -> str:
    first = answer.leading
    if first is None:
        return f"No {answer.problem.noun} is settled."
    verdict = "Best most often" if first.proved else "Not proved best, found most often"
    if answer.problem.leads_with_pick:
        verdict = f"The pick is number {answer.pick}" + ("" if first.proved else ", not proved best")
    members = _named(answer, list(first.communities[0]))
    unproved = f" Not proved: {len(answer.unproved):,}." if answer.unproved else ""
    count = f"{answer.problem.nouns.capitalize()}: {answer.partition_count:,}."
    return f"{count}{unproved} {verdict} ({percent(first.share)}): {members}."


def _named(answer: Answer, users: list[str]) -> str:
    shown = ", ".join(called(users[:NAMED_MEMBERS], answer.names))
    return f"{shown}, ..." if len(users) > NAMED_MEMBERS else shown
