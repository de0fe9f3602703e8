"""What routes get from the running server."""

import asyncio
from collections.abc import Callable, Sequence
from time import perf_counter
from typing import TypeVar

from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request

from api.catalogue import Catalogue
from api.http.addressing import origin_of
from api.http.metrics import Metrics
from api.http.settings import Settings

T = TypeVar("T")
Item = TypeVar("Item")

TURN_SECONDS = 0.0005
"""How long a batch may keep the event loop before it lets other requests through, give or take one item."""
LOOP_ROUNDS = 3
"""A waiting request needs this many rounds of the event loop: to be accepted, read and answered."""
TURNS_BETWEEN_CHECKS = 100


def catalogue_of(request: Request) -> Catalogue:
    catalogue: Catalogue = request.app.state.catalogue
    return catalogue


def settings_of(request: Request) -> Settings:
    settings: Settings = request.app.state.settings
    return settings


def metrics_of(request: Request) -> Metrics:
    metrics: Metrics = request.app.state.metrics
    return metrics


async def quick(request: Request, call: Callable[[], T]) -> T:
    """Run a short engine call. On a local engine, handing it to a thread would cost more than the call."""
    if catalogue_of(request).engine.local:
        return call()
    return await run_in_threadpool(call)


async def in_turns(request: Request, items: Sequence[Item], work: Callable[[Sequence[Item]], list[T]]) -> list[T]:
    """Work through a batch without stalling other requests.

    A remote engine gets it whole, in a thread, to save round trips. With a local engine a thread would only fight
    the event loop for the interpreter, so the batch takes short turns on the loop, and batches queue for them.
    """
    if not catalogue_of(request).engine.local:
        return await run_in_threadpool(work, items)
    done: list[T] = []
    position = turns = 0
    while position < len(items):
        async with request.app.state.turn:
            end = perf_counter() + TURN_SECONDS
            while position < len(items) and perf_counter() < end:
                done += work(items[position : position + 1])
                position += 1
            for _ in range(LOOP_ROUNDS):
                await asyncio.sleep(0)
        turns += 1
        if turns % TURNS_BETWEEN_CHECKS == 0 and await request.is_disconnected():
            raise ClientDisconnect
    return done


def base_url(request: Request) -> str:
    """Where this client reaches the server, with no closing slash. It holds the token if the request's URL did."""
    return f"{origin_of(request.scope, settings_of(request))}{request.scope['root_path']}"


def public_url(request: Request) -> str:
    """The same without the token, for identifiers that outlive the request."""
    return f"{origin_of(request.scope, settings_of(request))}{request.scope['sverka.root']}"
