"""Puts the HTTP service together."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing, nullcontext
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from api.catalogue import Catalogue
from api.http.access import Gate
from api.http.metrics import Metrics
from api.http.monitoring import Observer
from api.http.reconciliation import routes as reconciliation
from api.http.replies import ERROR_RESPONSES, JsonResponse, handle_errors
from api.http.rights import Rules
from api.http.routes import (
    candidates,
    cataloguing,
    expand,
    find,
    list_candidates,
    lists,
    pages,
    records,
    remembered,
    review,
    search,
    status,
    suggest,
)
from api.http.settings import Settings
from api.http.sru import routes as sru
from api.http.sru.searching import Searches
from api.http.visitors import Doorkeeper

DESCRIPTION = "Finds the right place, person or organisation in library authority records, from input in any script."


@asynccontextmanager
async def lifespan(app: FastAPI) -> AsyncIterator[None]:
    given = app.state.settings.work_folder
    with closing(app.state.catalogue), nullcontext(given) if given else TemporaryDirectory() as folder:
        app.state.work_folder = Path(folder)
        yield


def create_app(settings: Settings) -> FastAPI:
    app = FastAPIOffline(
        title="Sverka",
        description=DESCRIPTION,
        version=version("sverka"),
        lifespan=lifespan,
        redirect_slashes=False,
        default_response_class=JsonResponse,
        responses=ERROR_RESPONSES,
        redoc_url=None,
        static_url="/docs/static",
        swagger_ui_parameters={"validatorUrl": None},  # else the page calls an outside host
    )
    app.state.settings = settings
    app.state.catalogue = Catalogue(
        settings.db, threshold=settings.threshold, abbreviations=settings.abbreviations, agency=settings.agency
    )
    app.state.sru_searches = Searches(app.state.catalogue)
    app.state.metrics = Metrics()
    app.state.turn = asyncio.Lock()
    handle_errors(app)
    framework_routes = len(app.routes)
    # Routes are tried in order, so those of type-ahead come first.
    for module in (
        suggest,
        reconciliation,
        search,
        find,
        status,
        sru,
        records,
        expand,
        cataloguing,
        candidates,
        list_candidates,
        lists,
        review,
        remembered,
        pages,
    ):
        app.include_router(module.router)
    rules = app.state.rules = Rules(app, framework_routes)
    described = app.openapi
    app.openapi = lambda: rules.describe(described())  # type: ignore[method-assign]
    app.add_middleware(
        Gate, settings=settings, rules=rules, doorkeeper=Doorkeeper(settings, app.state.catalogue.engine)
    )
    app.add_middleware(Observer, settings=settings, metrics=app.state.metrics)
    return app
