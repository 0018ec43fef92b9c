"""Puts the HTTP application together."""

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi_offline import FastAPIOffline
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Receive, Scope, Send

from mac_neo.database.forms import first_fault
from mac_neo.errors import MacNeoError
from mac_neo.service.context import Service
from mac_neo.service.http import api, relative, upkeep, why
from mac_neo.service.http.access import Access
from mac_neo.service.http.guards import Guards
from mac_neo.service.http.parameters import warning_header
from mac_neo.service.http.replies import STATUS_OF, refusal
from mac_neo.service.metrics import Measured
from mac_neo.service.page import routes as page
from mac_neo.spelling import read_in


def create_app(service: Service, access: Access) -> FastAPI:
    app = FastAPIOffline(
        title="mac-neo",
        summary="The best close-knit group around some people, for every way of weighing their attributes.",
        version="1",
        servers=relative.SERVERS,
        docs_url=None,  # its own page has absolute addresses
        redoc_url=None,
        static_url="/docs/static",
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.service = service
    for router in (api.router, why.router, upkeep.listing, upkeep.changing, relative.router, page.router):
        app.include_router(router)
    for kind in (MacNeoError, RequestValidationError, HTTPException, Exception):
        app.add_exception_handler(kind, _reply_to)
    app.add_middleware(relative.redirects)
    app.add_middleware(warning_header)
    app.add_middleware(Guards, access=access, limits=service.limits)
    app.add_middleware(Measured, metrics=service.metrics)
    app.add_middleware(_in_json)
    return app


def _in_json(app: ASGIApp) -> ASGIApp:
    """Requests inherit their place from `mac-neo serve`, but their replies are read by its clients."""

    async def reply(scope: Scope, receive: Receive, send: Send) -> None:
        with read_in("json", anew=True):
            await app(scope, receive, send)

    return reply


async def _reply_to(_: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        # Each place starts with the part of the request: its body, its path or its query string.
        return refusal(400, first_fault([fault | {"loc": fault["loc"][1:]} for fault in error.errors()]))
    if isinstance(error, HTTPException):
        return refusal(error.status_code, f"{error.detail}. See /docs for the routes.", error.headers)
    for kind, status in STATUS_OF.items():
        if isinstance(error, kind):
            return refusal(status, str(error))
    return refusal(500, "The service failed. Its log has the details.")
