"""What every HTTP request passes before a route sees it."""

import asyncio

from starlette.datastructures import MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from mac_neo.service.http.access import TOKEN_VARIABLE, Access, authority_of, flag_admitting
from mac_neo.service.http.replies import refusal
from mac_neo.service.limits import MOST_BODY_BYTES, Limits

BODY_SECONDS = 10.0
QUICK_REQUESTS = 200  # how many may be under way besides the searches
# These hold no data, and a browser cannot add a token when it opens them.
OPEN_PATHS = ("/", "/health", "/docs", "/openapi.json", "/favicon.ico")
OPEN_FOLDERS = ("/page/static/", "/docs/static/")
SAFETY_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}


class Guards:
    """ASGI middleware that checks the host, the origin, the token, the load and the size of the body."""

    def __init__(self, app: ASGIApp, access: Access, limits: Limits) -> None:
        self._app, self._access = app, access
        self._room = limits.workers + limits.queue + QUICK_REQUESTS

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)

        async def send_safely(message: Message) -> None:
            if message["type"] == "http.response.start":
                for name, value in SAFETY_HEADERS.items():
                    MutableHeaders(scope=message).setdefault(name, value)
            await send(message)

        request = Request(scope, receive)
        if refused := self._refusal(request):
            return await refused(scope, receive, send_safely)
        self._room -= 1
        try:
            body = await _body_or_refusal(request)
            app, receive = (self._app, _replay(body, receive)) if isinstance(body, bytes) else (body, receive)
            await app(scope, receive, send_safely)
        finally:
            self._room += 1
        return None

    def _refusal(self, request: Request) -> Response | None:
        headers, path, access = request.headers, request.scope["path"], self._access
        host, arrived_at = headers.get("host", ""), (request.scope.get("server") or [None])[0]
        if not access.knows_host(host, arrived_at):
            return _foreign("host", host, flag_admitting(host))
        for origin in headers.getlist("origin"):
            if not access.knows_origin(origin, host):
                return _foreign("origin", origin, flag_admitting(authority_of(origin)))
        is_open = path in OPEN_PATHS or path.startswith(OPEN_FOLDERS)
        if not is_open and not access.admits(headers.get("authorization", "")):
            message = f"The token is missing or wrong. Send {TOKEN_VARIABLE} as `Authorization: Bearer ...`."
            return refusal(401, message, {"WWW-Authenticate": "Bearer"})
        if self._room <= 0:
            return refusal(503, "Too many requests are under way. Try again shortly.")
        return None


def _foreign(what: str, given: str, flag: str | None) -> Response:
    remedy = f"If it is yours, add `{flag}` to `mac-neo serve`." if flag else "Use the service's own address."
    return refusal(403, f"The {what} {given[:100]!r} is foreign. {remedy}")


async def _body_or_refusal(request: Request) -> bytes | Response:
    too_large = f"The body is over {MOST_BODY_BYTES // 1024} KB. Send a smaller one."
    if int(request.headers.get("content-length", 0)) > MOST_BODY_BYTES:
        return refusal(413, too_large)
    body = bytearray()
    try:
        async with asyncio.timeout(BODY_SECONDS):
            async for chunk in request.stream():
                body += chunk
                if len(body) > MOST_BODY_BYTES:
                    return refusal(413, too_large)
    except (TimeoutError, ClientDisconnect):
        message = f"The body did not arrive within {BODY_SECONDS:g} s. Send it again."
        return refusal(408, message, {"Connection": "close"})
    return bytes(body)


def _replay(body: bytes, receive: Receive) -> Receive:
    unread: list[Message] = [{"type": "http.request", "body": body}]

    async def again() -> Message:
        return unread.pop() if unread else await receive()

    return again
