"""Prometheus metrics. Labels never hold a user's text, so the number of series is fixed."""

import time

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from mac_neo.service.pool import Pool

BUCKETS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)


class Metrics:
    def __init__(self, pool: Pool) -> None:
        self.registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        self.replies = Counter(
            "mac_neo_http_requests", "HTTP requests answered.", ["route", "status"], registry=registry
        )
        self.reply_seconds = Histogram(
            "mac_neo_http_request_seconds", "Time to answer.", ["route"], registry=registry, buckets=BUCKETS
        )
        self.searches = Counter(
            "mac_neo_searches", "Searches ended, over HTTP or from Cypher.", ["outcome"], registry=registry
        )
        self.step_seconds = Histogram(
            "mac_neo_search_seconds", "Time in each step.", ["step"], registry=registry, buckets=BUCKETS
        )
        self.requests = Counter(
            "mac_neo_cypher_requests", "Tries at MacRequest nodes.", ["outcome"], registry=registry
        )
        running = Gauge("mac_neo_pool_running", "HTTP searches under way.", registry=registry)
        running.set_function(lambda: pool.running)
        waiting = Gauge("mac_neo_pool_waiting", "HTTP searches in the queue.", registry=registry)
        waiting.set_function(lambda: pool.waiting)


class Measured:
    """ASGI middleware that counts and times every reply, refusals too."""

    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app, self._metrics = app, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        started, status = time.perf_counter(), 500

        async def noting_status(message: Message) -> None:
            nonlocal status
            status = message.get("status", status)
            await send(message)

        try:
            await self._app(scope, receive, noting_status)
        finally:
            if scope["type"] == "http":
                route = getattr(scope.get("route"), "path_format", "other")
                self._metrics.replies.labels(route, status).inc()
                self._metrics.reply_seconds.labels(route).observe(time.perf_counter() - started)
