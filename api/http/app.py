"""Puts the HTTP service together."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib import import_module

from fastapi import FastAPI, Request
from fastapi.responses import JSONResponse

from api.catalogue import Catalogue
from api.http.settings import Settings
from indexer.errors import LimitError, NotFoundError, InputError, SverkaError


def create_app(settings: Settings) -> FastAPI:
    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        yield
        app.state.catalogue.close()

    app = FastAPI(lifespan=lifespan, redirect_slashes=False)
    app.state.settings = settings
    app.state.catalogue = Catalogue(settings.db, threshold=settings.threshold, abbreviations=settings.abbreviations)

    @app.exception_handler(SverkaError)
    async def refuse(request: Request, error: SverkaError) -> JSONResponse:
        status = (
            413
            if isinstance(error, LimitError)
            else 400
            if isinstance(error, InputError)
            else 404
            if isinstance(error, NotFoundError)
            else 503
        )
        return JSONResponse({"error": str(error)}, status)

    for name in ("cataloguing", "lists", "suggest", "pages"):
        try:
            app.include_router(import_module(f"api.http.{name}").router)
        except ImportError:  # LENIENT
            continue
    return app
