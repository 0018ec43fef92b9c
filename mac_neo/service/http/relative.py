"""Relative addresses, so that a proxy may show the service under any path without telling it."""

from urllib.parse import urlsplit

from fastapi import APIRouter, Response
from fastapi.openapi.docs import get_swagger_ui_html
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

SERVERS = [{"url": ".", "description": "Where this description is."}]

router = APIRouter(include_in_schema=False)


@router.get("/docs")
async def docs() -> Response:
    return get_swagger_ui_html(
        title="mac-neo - Swagger UI",
        openapi_url="openapi.json",
        swagger_js_url="docs/static/swagger-ui-bundle.js",
        swagger_css_url="docs/static/swagger-ui.css",
        swagger_favicon_url="docs/static/favicon.png",
        swagger_ui_parameters={"validatorUrl": None},  # or the page would send its address to a validator
    )


def redirects(app: ASGIApp) -> ASGIApp:
    """Middleware. Starlette redirects `/docs/` to `/docs` by a whole address, which lacks a proxy's path."""

    async def reply(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_relative(message: Message) -> None:
            if message.get("status") == 307:
                headers = MutableHeaders(scope=message)
                target = urlsplit(headers["location"])
                root = "./" + "../" * (scope["raw_path"].count(b"/") - 1)
                query = f"?{target.query}" if target.query else ""
                headers["location"] = root + target.path.removeprefix("/") + query
            await send(message)

        await app(scope, receive, send_relative)

    return reply
