"""The page and what it asks for. None of this is public API: the two change together."""

import re
from collections.abc import Callable, Coroutine
from pathlib import Path
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import FileResponse
from fastapi.routing import APIRoute
from pydantic import Field

from mac_neo.browser import find_browser
from mac_neo.database.forms import Form, SearchForm
from mac_neo.database.why import why_in
from mac_neo.engine.answer.answer import Answer
from mac_neo.engine.question import MOST_ATTRIBUTES
from mac_neo.errors import InputError, NotFoundError
from mac_neo.progress import Progress
from mac_neo.service.context import Serving
from mac_neo.service.http.replies import json_reply
from mac_neo.service.page.matches import matching_users
from mac_neo.service.page.saved import saved_results
from mac_neo.service.page.scene import Scene
from mac_neo.service.page.scene_cache import SceneCache
from mac_neo.service.page.suggestions import offer
from mac_neo.spelling import read_in
from mac_neo.store.driver.connection import Connection
from mac_neo.store.reading.columns import read_columns
from mac_neo.store.reading.streets import roads_around
from mac_neo.store.reading.users import user_points

SECONDS, MEMORY = 10.0, 128.0  # the default budget: somebody is waiting, and the answer is kept
WHY_SECONDS = 3.0  # for looking outside the ranges
STATIC = Path(__file__).with_name("static")
FILES = {path.relative_to(STATIC).as_posix(): path for path in STATIC.rglob("*.*")}
# Not left to the system's table of types, which on Windows may call a script plain text.
TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'",
    "Cache-Control": "no-cache",  # so that an upgrade never mixes old modules with new
}


class PageRoute(APIRoute):
    """Its messages name the page's fields, and not the keys of the JSON that carries them."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def reply(request: Request) -> Response:
            with read_in("page", anew=True):
                return await handle(request)

        return reply


router = APIRouter(include_in_schema=False, route_class=PageRoute)
scene_cache = SceneCache()


class Point(Form):
    key: str
    weights: list[float]


class Ranked(Point):
    rank: int = Field(1, ge=1)


class Slice(Point):
    axes: list[int] = Field([], max_length=MOST_ATTRIBUTES)


class Why(Point):
    user: str = Field(max_length=1000)
    seconds: float = Field(WHY_SECONDS, ge=0)


class Saving(Form):
    key: str
    name: str
    replace: bool = False
    links: bool = True
    tag: list[str] = Field([])


class Stored(Form):
    name: str


class Shown(Ranked):
    name: str  # of the saved result
    group: list[str] = Field([])  # its ids, as a second brief search may find another group


@router.get("/")
def page() -> Response:
    return page_file("index.html")


@router.get("/page/static/{name:path}")
def page_file(name: str) -> Response:
    if name not in FILES:
        raise NotFoundError("The page has no such file. Reload it.")
    return FileResponse(FILES[name], headers=HEADERS, media_type=TYPES.get(FILES[name].suffix))


@router.get("/page/api/dataset")
async def page_dataset(request: Request, service: Serving, name: str | None = None) -> Response:
    return await service.run(request, lambda _: json_reply(offer(service.db, name)))


@router.get("/page/api/columns")
async def page_columns(request: Request, service: Serving, dataset: str) -> Response:
    return await service.run(request, lambda _: json_reply(read_columns(service.db.connection, dataset)))


@router.get("/page/api/users")
def page_users(service: Serving, dataset: str, typed: Annotated[str, Query(max_length=1000)]) -> Response:
    return json_reply(matching_users(service.db.connection, dataset, typed))


@router.post("/page/api/search")
async def page_search(form: SearchForm, request: Request, service: Serving) -> Response:
    form.seconds = min(SECONDS, service.limits.seconds) if form.seconds is None else form.seconds
    form.memory = min(MEMORY, service.limits.memory) if form.memory is None else form.memory

    def work(progress: Progress) -> Response:
        return _scene_reply(service.db.connection, service.search(form, progress), progress)

    return await service.run(request, work)


@router.get("/page/api/results")
def page_results(service: Serving, offset: Annotated[int, Query(ge=0)] = 0) -> Response:
    return json_reply(saved_results(service.db, offset))


@router.post("/page/api/result")
async def page_result(wanted: Stored, request: Request, service: Serving) -> Response:
    def work(progress: Progress) -> Response:
        return _scene_reply(service.db.connection, service.db.result(wanted.name), progress)

    return await service.run(request, work)


@router.post("/page/api/at")
def page_community(point: Ranked) -> Response:
    """A peel or a brief search. It stays out of the pool, so that other searches never hold up a drag."""
    return json_reply(scene_cache.get(point.key).community(point.weights, point.rank))


@router.post("/page/api/map")
def page_map(wanted: Slice) -> Response:
    scene = scene_cache.get(wanted.key)
    return json_reply(scene.maps.map_through(scene.answer.weight_vector(wanted.weights), wanted.axes))


@router.post("/page/api/why")
async def page_why(asked: Why, request: Request, service: Serving) -> Response:
    answer = scene_cache.get(asked.key).answer
    budget = service.limits.budget(min(asked.seconds, service.limits.seconds), None)

    def work(progress: Progress) -> Response:
        connection, at = service.db.connection, asked.weights
        try:
            return json_reply(why_in(connection, answer, asked.user, at=at, progress=progress, **budget))
        except NotFoundError as error:  # to the page, "not found" means that it must search again
            raise InputError(str(error)) from None

    return await service.run(request, work)


@router.post("/page/api/save")
async def page_save(form: Saving, request: Request, service: Serving) -> Response:
    answer = scene_cache.get(form.key).answer

    def work(progress: Progress) -> Response:
        saved = service.db.save(
            answer, form.name, replace=form.replace, links=form.links, tag=form.tag, progress=progress
        )
        return json_reply(saved)

    return await service.run(request, work)


@router.post("/page/api/link")
def page_link(shown: Shown, service: Serving) -> Response:
    scene = scene_cache.get(shown.key)
    ids = scene.answer.graph.ids
    members = shown.group or [ids[user] for user in scene.community(shown.weights, shown.rank)["members"]]
    try:
        return json_reply(find_browser().link_to(service.db.connection, shown.name, members)._asdict())
    except NotFoundError:  # to the page, "not found" means that it must search again
        raise InputError(f"The result {shown.name!r} has been deleted. Save it again.") from None


def _scene_reply(connection: Connection, answer: Answer, progress: Progress) -> Response:
    if answer.reason:
        in_rules = re.findall(r'"([^"]*)"', " ".join(answer.question.rule))  # such as those who are kept in
        return json_reply(
            {
                "question": answer.question.to_dict(),
                "names": answer.names_of([*answer.question.named_users, *in_rules]),
                "noun": answer.problem.noun,
                **{key: getattr(answer, key) for key in ("reason", "complete", "warnings", "remedies")},
            }
        )
    scene = Scene(answer)
    progress("Drawing", 0)
    shown = scene.to_dict() | {"streets": _streets(connection, scene)}
    progress("Drawing", 1)
    return json_reply(shown | {"key": scene_cache.put(scene)})


def _streets(connection: Connection, scene: Scene) -> dict[str, Any]:
    ids, question = scene.answer.graph.ids, scene.answer.question
    dataset = str(question.dataset)
    points = user_points(connection, dataset, [*ids, *question.around], question)
    confined = question.t is not None  # or else the core may span the world
    drawn = [*question.around, *(user for user, featured in zip(ids, scene.featured) if featured or confined)]
    return roads_around(connection, dataset, [user for user in drawn if user in points]) | {
        "points": [points.get(user) for user in ids],
        "around": [points.get(user) for user in question.around],
    }
