"""The routes that say why a user is in an answer, or is not."""

from fastapi import Request, Response
from pydantic import Field

import mac_neo
from mac_neo.database.forms import Form, SearchForm
from mac_neo.progress import Progress
from mac_neo.service.context import Serving
from mac_neo.service.http import api
from mac_neo.service.http.parameters import LenientRoute
from mac_neo.service.http.replies import json_reply
from mac_neo.service.http.routers import public_router
from mac_neo.service.http.schemas.answers import Verdict

router = public_router(LenientRoute)


class Asking(Form):
    user: str | int = Field(description="Whom to explain: an id or a name.")
    at: dict[str, float | None] | list[float] | list[str] | None = Field(
        None, description="Offer the weights nearest to these."
    )


class Why(SearchForm, Asking):
    """A question, its budget, and a user."""


@router.post("/api/why", tags=["search"], response_model=Verdict)
async def why(form: Why, request: Request, service: Serving) -> Response:
    """Why a user is in a search's answer, or is not, as `mac-neo why` gives."""

    def work(progress: Progress) -> Response:
        asked = service.keywords(form)
        return json_reply(
            service.db.why(user=str(form.user), at=api.exact_weights(form.at), progress=progress, **asked)
        )

    return await service.run(request, work)


@router.post("/api/results/{name:path}/why", tags=["results"], response_model=Verdict)
async def result_why(name: str, form: Asking, request: Request, service: Serving) -> Response:
    """The same for a stored result, as far as it knows."""

    def work(progress: Progress) -> Response:
        answer, budget = service.db.result(name, check=False), service.limits.budget(None, None)
        return json_reply(
            mac_neo.why(answer, str(form.user), at=api.exact_weights(form.at), progress=progress, **budget)
        )

    return await service.run(request, work)
