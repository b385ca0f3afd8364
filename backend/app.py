"""The API, put together from the features' routers."""

import warnings
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager
from functools import cache

from fastapi import FastAPI

from backend.core.backend import Backend
from backend.core.hooks import Service
from backend.core.jobs import running
from backend.http import health
from backend.http.openapi import describe
from backend.http.problems import answer_with_problems
from backend.http.request_limits import RequestLimits
from backend.http.workers import Workers
from domain.version import VERSION

# FastAPI silences this warning itself, but not for models that are built at their first use, as ours are.
warnings.filterwarnings("ignore", message="The 'alias' attribute with value")


def create_app(backend: Backend, services: Iterable[Service] = (), workers: Workers | None = None) -> FastAPI:
    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        async with running(backend, services):
            yield

    # The interactive pages are off: they would load scripts from other hosts.
    app = FastAPI(title="Riskdesk", version=VERSION, lifespan=lifespan, docs_url=None, redoc_url=None)
    app.state.backend = backend
    for router in [health.router, *backend.registry.routers]:
        # `include_router` would build every route a second time, which slows the demo's start.
        app.router.routes.extend(router.routes)
    # Routes are tried in turn, and a gateway waits for this one with each order.
    app.router.routes.sort(key=lambda route: getattr(route, "path", "") != "/v1/orders")
    answer_with_problems(app)
    app.add_middleware(RequestLimits, workers=workers)
    app.openapi = cache(lambda: describe(app, backend.registry))  # type: ignore[method-assign]
    return app
