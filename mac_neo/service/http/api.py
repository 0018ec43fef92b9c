"""The public HTTP routes. Programs depend on them, so they only ever grow."""

from typing import Annotated, Any

from fastapi import Body, Query, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from pydantic import Field

from mac_neo.database.forms import Form, SearchForm, TagList
from mac_neo.engine.answer.answer import report_at
from mac_neo.engine.syntax import parse_weights
from mac_neo.errors import InputError
from mac_neo.progress import Progress
from mac_neo.service.context import Serving
from mac_neo.service.http.parameters import LenientRoute, ignored_in
from mac_neo.service.http.replies import answer_json, json_reply, refusal
from mac_neo.service.http.routers import public_router
from mac_neo.service.http.schemas.answers import Answer, AnswerAt
from mac_neo.service.http.schemas.reports import Dataset, Health
from mac_neo.service.limits import MOST_PARTITIONS
from mac_neo.store.reading.users import find_by_prefix
from mac_neo.store.results.save import check_save

Limit = Annotated[
    int, Field(ge=0, le=MOST_PARTITIONS, description="How many partitions to list, largest first; 0 for all.")
]
TEXT = {"text/plain": {"schema": {"type": "string"}}}
EXAMPLE = {
    "dataset": "example",
    "query": ["v2", "v3", "v6"],
    "k": 3,
    "t": 9,
    "weights": {"x1": [0.1, 0.5], "x2": [0.2, 0.4], "x3": None},
}


class Search(SearchForm):
    """A question, its budget, and what to do with the answer."""

    limit: Limit = 20
    save: str | None = Field(None, description="Store the answer in Neo4j under this name.")
    replace: bool = Field(False, description="Replace a result of that name.")
    links: bool = Field(True, description="If false, the stored answer has no relationship to a user.")
    tag: TagList = Field([], description="Tags for the stored answer, by which results are selected.")


class Point(Form):
    """One weight vector. One attribute may be left out, and gets what remains of 1."""

    weights: dict[str, float | None] | list[float] | list[str] = Field(examples=[{"x1": 0.2, "x2": 0.3}])


def exact_weights(given: Any) -> Any:
    """Texts such as "x1=0.2" as numbers by attribute. Anything else stays as it is."""
    is_texts = isinstance(given, list) and all(isinstance(item, str) for item in given)
    return parse_weights(given) if is_texts else given


router = public_router(LenientRoute)


@router.get("/api/datasets", tags=["datasets"], response_model=list[Dataset])
async def list_datasets(request: Request, service: Serving) -> Response:
    """Each dataset's sizes and attributes, and a query that has an answer, as `mac-neo datasets` gives."""
    return await service.run(request, lambda _: json_reply(service.db.datasets()))


@router.get("/api/datasets/{name:path}/users", tags=["datasets"], response_model=list[str])
def find_users(
    name: str,
    service: Serving,
    prefix: Annotated[str, Query(max_length=1000)] = "",
    limit: Annotated[int, Query(ge=1, le=1000)] = 20,
) -> Response:
    """The ids of users that start with the prefix."""
    return json_reply(find_by_prefix(service.db.connection, name, prefix, limit))


@router.post("/api/search", tags=["search"], response_model=Answer)
async def search(
    form: Annotated[Search, Body(examples=[EXAMPLE])], request: Request, service: Serving
) -> Response:
    """The best communities for every weighting, as `mac-neo search` gives. Hang up to cancel."""
    if form.tag and form.save is None:
        raise InputError('Only a stored result has tags. Add "save" with a name for it, or leave out "tag".')

    def work(progress: Progress) -> Response:
        if form.save is not None:
            check_save(service.db.connection, form.save, replace=form.replace, tags=form.tag)
        answer = service.search(form, progress)
        data = answer_json(answer, form.limit, progress)
        if form.save is not None:
            saved = service.db.save(
                answer, form.save, replace=form.replace, links=form.links, tag=form.tag, progress=progress
            )
            data["warnings"] = [*data["warnings"], *saved.get("warnings", ())]
        return _answer_reply(data, request)

    return await service.run(request, work)


@router.get("/api/results/{name:path}", tags=["results"], response_model=Answer)
async def show_result(name: str, request: Request, service: Serving, limit: Limit = 20) -> Response:
    """A stored answer, with the keys of a search."""

    def work(progress: Progress) -> Response:
        return _answer_reply(answer_json(service.db.result(name), limit, progress), request)

    return await service.run(request, work)


@router.post("/api/results/{name:path}/at", tags=["results"], response_model=AnswerAt)
async def result_at(name: str, point: Point, request: Request, service: Serving) -> Response:
    """The communities of a stored result at one weight vector, rank 1 first."""

    def work(_: Progress) -> Response:
        return json_reply(report_at(service.db.result(name, check=False), exact_weights(point.weights)))

    return await service.run(request, work)


@router.get("/health", tags=["operations"], response_model=Health)
async def health(service: Serving) -> Response:
    """200 while Neo4j answers, else 503. It needs no token."""
    if await service.health.is_well():
        return json_reply({"status": "ok"})
    return refusal(503, "Neo4j does not answer. See that it runs, and read the service's log.")


@router.get("/metrics", tags=["operations"], response_class=Response, responses={200: {"content": TEXT}})
async def metrics(service: Serving) -> Response:
    """Metrics in Prometheus's text format."""
    return Response(generate_latest(service.metrics.registry), media_type=CONTENT_TYPE_LATEST)


def _answer_reply(data: dict[str, Any], request: Request) -> Response:
    return json_reply(data | {"warnings": [*data["warnings"], *ignored_in(request)]})
