"""The API, put together from the features' routers."""

import warnings
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager
from functools import cache

from fastapi import FastAPI

from backend.desk import Desk
from backend.guard import Guard
from backend.jobs import running
from backend.openapi import describe
from backend.problems import answer_with_problems
from backend.registry import Service, feature_modules
from domain.version import VERSION

# FastAPI silences this warning itself, but not for models that are built at their first use, as ours are.
warnings.filterwarnings("ignore", message="The 'alias' attribute with value")


def create_app(desk: Desk, services: Iterable[Service] = ()) -> FastAPI:
    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        async with running(desk, services):
            yield

    # The interactive pages are off: they would load scripts from other hosts.
    app = FastAPI(title="Riskdesk", version=VERSION, lifespan=lifespan, docs_url=None, redoc_url=None)
    app.state.desk = desk
    for module in feature_modules():
        if hasattr(module, "router"):
            # `include_router` would build every route a second time, which slows the demo's start.
            app.router.routes.extend(module.router.routes)
    # Routes are tried in turn, and a gateway waits for this one with each order.
    app.router.routes.sort(key=lambda route: getattr(route, "path", "") != "/v1/orders")
    answer_with_problems(app)
    app.add_middleware(Guard)
    app.openapi = cache(lambda: describe(app))  # type: ignore[method-assign]
    return app
