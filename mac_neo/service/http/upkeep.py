"""The routes that list, refresh and delete stored results."""

from typing import Annotated
from urllib.parse import urlencode

from fastapi import Query, Request, Response
from pydantic import Field

from mac_neo.database.forms import Form
from mac_neo.engine.question.checks import LARGEST_COUNT
from mac_neo.errors import InputError
from mac_neo.progress import Progress
from mac_neo.service.context import Serving
from mac_neo.service.http.parameters import LenientRoute, StrictRoute
from mac_neo.service.http.replies import json_reply
from mac_neo.service.http.routers import public_router
from mac_neo.service.http.schemas.reports import DeletedResult, DeletedResults, RefreshReport, ResultSummary
from mac_neo.service.limits import check_size
from mac_neo.store.results.catalog import get_result
from mac_neo.store.results.question import question_of

OfDataset = Annotated[str | None, Query(description="Only the results of this dataset.")]
WithTags = Annotated[
    list[str], Query(default_factory=list, description="Only the results that have all of these tags.")
]
LINK = {"description": 'The next page as rel="next", if there is one.', "schema": {"type": "string"}}

listing, changing = public_router(LenientRoute), public_router(StrictRoute)


class Refresh(Form):
    """The budget for asking a stored question again."""

    dry_run: bool = Field(False, description="Say what would change, and write nothing.")
    seconds: float | None = Field(None, description="The time budget.")
    memory: float | None = Field(None, description="The memory budget, in MB.")


@listing.get(
    "/api/results",
    tags=["results"],
    response_model=list[ResultSummary],
    responses={200: {"headers": {"Link": LINK}}},
)
def list_results(
    service: Serving,
    tag: WithTags,
    dataset: OfDataset = None,
    limit: Annotated[int, Query(ge=0, description="How many to list; 0 for all.")] = 0,
    offset: Annotated[int, Query(ge=0, description="How many to skip.")] = 0,
) -> Response:
    """The stored results, newest first, as `mac-neo results list` gives."""
    # One more than was asked for tells whether there is a next page.
    wanted = limit + 1 if 0 < limit < LARGEST_COUNT else 0
    found = service.db.results(dataset, tag=tag, limit=wanted, offset=offset)
    if not limit or len(found) <= limit:
        return json_reply(found)
    selection = {"tag": tag} if dataset is None else {"dataset": dataset, "tag": tag}
    query = urlencode(selection | {"limit": limit, "offset": offset + limit}, doseq=True)
    return json_reply(found[:limit], headers={"Link": f'<?{query}>; rel="next"'})


@changing.post("/api/results/{name:path}/refresh", tags=["results"], response_model=RefreshReport)
async def refresh_result(
    name: str, request: Request, service: Serving, form: Refresh | None = None
) -> Response:
    """Ask a stored question again, and replace its result if the answer differs."""
    asked = form or Refresh.read({})
    budget = service.limits.budget(asked.seconds, asked.memory)

    def work(_: Progress) -> Response:
        held = service.db.connection.read(lambda tx: get_result(tx, name))
        check_size(question_of(held), "results refresh")
        # Cancelling would free this worker while the search, on a thread of its own, went on.
        return json_reply(service.db.refresh(name, dry_run=asked.dry_run, workers=1, **budget))

    return await service.run(request, work)


@changing.delete("/api/results", tags=["results"], response_model=DeletedResults)
async def delete_results(
    request: Request, service: Serving, tag: WithTags, dataset: OfDataset = None
) -> Response:
    """Delete the results that have all the tags and the dataset. At least one of the two is needed."""
    await _check_no_body(request)
    if not (tag or dataset):
        raise InputError("Say which results to delete: add ?tag=TAG or ?dataset=NAME to the address.")
    deleted = await service.run(request, lambda _: service.db.delete(tag=tag, dataset=dataset))
    return json_reply({"results": deleted})


@changing.delete("/api/results/{name:path}", tags=["results"], response_model=DeletedResult)
async def delete_result(name: str, request: Request, service: Serving) -> Response:
    """Delete one stored result. Its dataset, and any labels that it gave to users, stay."""
    await _check_no_body(request)
    await service.run(request, lambda _: service.db.delete(name))
    return json_reply({"result": name})


async def _check_no_body(request: Request) -> None:
    """Whoever puts a tag or `dry_run` there expects less to be deleted."""
    if (await request.body()).strip() not in (b"", b"{}"):
        raise InputError("DELETE takes no body. Leave it out, and say what to delete in the address.")
