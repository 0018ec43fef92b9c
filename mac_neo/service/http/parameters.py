"""Query parameters that a route would not use are refused or reported, and never dropped in silence."""

import logging
from collections import Counter
from collections.abc import Callable, Coroutine
from difflib import get_close_matches
from functools import lru_cache
from typing import Any, get_origin

from fastapi import Request, Response
from fastapi.routing import APIRoute
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from mac_neo.errors import InputError, listed

WARNING_HEADER = "Mac-Neo-Warning"
LONGEST_NAME, MOST_NAMED = 40, 5  # a proxy fails on a reply with long headers

Handler = Callable[[Request], Coroutine[Any, Any, Response]]
log = logging.getLogger("mac_neo")


class _CheckedRoute(APIRoute):
    def get_route_handler(self) -> Handler:
        handle = super().get_route_handler()

        async def reply(request: Request) -> Response:
            if faults := self._faults(request):
                self.object_to(request, faults)
            return await handle(request)

        return reply

    def object_to(self, request: Request, faults: list[str]) -> None:
        raise NotImplementedError

    def _faults(self, request: Request) -> list[str]:
        given = Counter(name for name, _ in request.query_params.multi_items())
        known = {each.alias: each.field_info.annotation for each in self.dependant.query_params}
        faults = []
        if unknown := [name[:LONGEST_NAME] for name in given if name not in known]:
            what = "parameter" if len(unknown) == 1 else "parameters"
            remedy = self._remedy(unknown, list(known))
            faults.append(f"Unknown query {what} {listed(unknown, MOST_NAMED)}. {remedy}")
        for name, kind in known.items():
            if given[name] > 1 and get_origin(kind) is not list:
                faults.append(f"The query parameter {name!r} is repeated. Give it once.")
        return faults

    def _remedy(self, unknown: list[str], known: list[str]) -> str:
        if len(unknown) == 1 and (near := get_close_matches(unknown[0].lower(), known, n=1)):
            return f"Did you mean {near[0]!r}?"
        if known:
            return f"Choose from {', '.join(known)}."
        return "Put options in the JSON body." if self.dependant.body_params else "This route takes none."


class StrictRoute(_CheckedRoute):
    """Refuses them. Every new route is of this kind."""

    def object_to(self, request: Request, faults: list[str]) -> None:
        raise InputError(faults[0])


class LenientRoute(_CheckedRoute):
    """Reports them and goes on, since programs were written while this route ignored them."""

    def object_to(self, request: Request, faults: list[str]) -> None:
        request.state.ignored = [f"Part of the address was ignored. {fault}" for fault in faults]
        for warning in request.state.ignored:
            _log_once(f"{request.method} {self.path_format}: {warning}")


def ignored_in(request: Request) -> list[str]:
    """Warnings about the query parameters that its route did not use."""
    return getattr(request.state, "ignored", [])


def warning_header(app: ASGIApp) -> ASGIApp:
    """Middleware, so that a refusal has the header too: what was ignored may be its cause."""

    async def reply(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_warned(message: Message) -> None:
            if message["type"] == "http.response.start" and (warnings := ignored_in(Request(scope))):
                text = " ".join(warnings).encode("ascii", "backslashreplace").decode()
                MutableHeaders(scope=message)[WARNING_HEADER] = text
            await send(message)

        await app(scope, receive, send_warned)

    return reply


@lru_cache(maxsize=1000)
def _log_once(line: str) -> None:
    """A program that polls would otherwise fill the log."""
    log.warning("%s", line)
