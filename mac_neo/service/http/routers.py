"""What every public route declares in OpenAPI."""

from fastapi import APIRouter, Security
from fastapi.routing import APIRoute
from fastapi.security import HTTPBearer

from mac_neo.service.http.schemas.reports import Failure


def public_router(route_class: type[APIRoute]) -> APIRouter:
    """Its routes return a `Response`, so their `response_model` describes a reply but never handles one."""
    return APIRouter(
        route_class=route_class,
        # The guards check the token. This only puts the Authorize button on the OpenAPI page.
        dependencies=[Security(HTTPBearer(auto_error=False, description="MAC_NEO_TOKEN, if it is set."))],
        responses={"default": {"model": Failure, "description": "A refusal. 429 and 503 carry Retry-After."}},
    )
