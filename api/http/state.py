"""What routes get from the running server."""

from collections.abc import Callable
from typing import TypeVar

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request

from api.catalogue import Catalogue
from api.http.settings import Settings

T = TypeVar("T")


def catalogue_of(request: Request) -> Catalogue:
    catalogue: Catalogue = request.app.state.catalogue
    return catalogue


def settings_of(request: Request) -> Settings:
    settings: Settings = request.app.state.settings
    return settings


async def quick(request: Request, call: Callable[[], T]) -> T:
    """Run a short engine call. On a local engine, handing it to a thread would cost more than the call."""
    if catalogue_of(request).engine.local:
        return call()
    return await run_in_threadpool(call)


def base_url(request: Request) -> str:
    """Where the client sees this server, with no closing slash."""
    return settings_of(request).public_url or str(request.base_url).rstrip("/")
