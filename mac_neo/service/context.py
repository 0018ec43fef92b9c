"""What the routes, the page and the requests made in Cypher share."""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar

from fastapi import Depends, Request

from mac_neo.database import Database
from mac_neo.database.forms import SearchForm
from mac_neo.engine.answer.answer import Answer
from mac_neo.progress import Progress
from mac_neo.service.health import Health
from mac_neo.service.limits import Limits, check_size
from mac_neo.service.metrics import Metrics
from mac_neo.service.pool import CancelledError, Pool
from mac_neo.spelling import present_place, read_in

T = TypeVar("T")


class Service:
    def __init__(self, db: Database, limits: Limits) -> None:
        self.db, self.limits = db, limits
        self.pool = Pool(limits)
        self.metrics = Metrics(self.pool)
        self.health = Health(db.connection)

    async def run(self, request: Request, work: Callable[[Progress], T]) -> T:
        """Do `work` in the pool. Once the client has left, its progress callback raises."""
        # A worker's thread does not know where the request's reply is read.
        return await self.pool.run(read_in(present_place(), anew=True)(work), _departure(request))

    def keywords(self, form: SearchForm) -> dict[str, Any]:
        """A question and its budget for the `Database`, with this service's limits and defaults."""
        check_size(form.question())
        budget = self.limits.budget(form.seconds, form.memory)
        return {"max_age": self.limits.max_age} | form.keywords() | budget

    def search(self, form: SearchForm, progress: Progress) -> Answer:
        """Search within the service's limits. This blocks, so call it from a worker."""
        outcome = "failed"
        try:
            answer = self.db.search(**self.keywords(form), progress=progress)
            outcome = "complete" if answer.complete else "partial"
        except CancelledError:
            outcome = "cancelled"
            raise
        finally:
            self.metrics.searches.labels(outcome).inc()
        for step, seconds in answer.seconds.items():
            self.metrics.step_seconds.labels(step).observe(seconds)
        return answer


async def _departure(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass


async def _service_of(request: Request) -> Service:
    return request.app.state.service


Serving = Annotated[Service, Depends(_service_of)]
