"""What routes get from the running server."""

import asyncio
from collections.abc import Callable, Sequence
from time import perf_counter
from typing import Annotated, TypeVar

from fastapi import Query
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request

from api.catalogue import Catalogue
from api.cataloguing.candidates.queue import Queue
from api.cataloguing.candidates.submission import Actor
from api.http.metrics import Metrics
from api.http.settings import Settings
from api.http.urls import origin_of
from api.http.visitors import visitor_of
from api.matching.rounds import Steps, finish
from api.messages import Language

T = TypeVar("T")
Item = TypeVar("Item")
LanguageParameter = Annotated[
    Language | None, Query(description="Of the messages. By default, Accept-Language decides.")
]
"""Declared only to be checked and documented: `api.http.access` has acted on it already."""

TURN_SECONDS = 0.001
"""How long a batch may keep the event loop before it lets other requests through, give or take one step."""
LOOP_ROUNDS = 3
"""A waiting request needs this many rounds of the event loop: to be accepted, read and answered."""
PART = 25
"""Queries that go through each stage together keep its code and tables in the processor's cache."""


def catalogue_of(request: Request) -> Catalogue:
    catalogue: Catalogue = request.app.state.catalogue
    return catalogue


def settings_of(request: Request) -> Settings:
    settings: Settings = request.app.state.settings
    return settings


def metrics_of(request: Request) -> Metrics:
    metrics: Metrics = request.app.state.metrics
    return metrics


def queue_of(request: Request) -> Queue:
    queue: Queue = request.app.state.queue
    return queue


def actor_of(request: Request) -> Actor:
    visitor = visitor_of(request)
    return Actor(visitor.name, visitor.may("edit"))


async def quick(request: Request, call: Callable[[], T]) -> T:
    """Run a short engine call. On a local engine, handing it to a thread would cost more than the call."""
    if catalogue_of(request).engine.local:
        return call()
    return await run_in_threadpool(call)


async def in_turns(
    request: Request, items: Sequence[Item], work: Callable[[Sequence[Item]], Steps[list[T]]]
) -> list[T]:
    """Work through a batch without stalling other requests.

    A remote engine gets it whole, in a thread, to save round trips. With a local engine a thread would only fight
    the event loop for the interpreter, so the batch takes short turns on the loop, and batches queue part by part.
    """
    if not catalogue_of(request).engine.local:
        return await run_in_threadpool(lambda: finish(work(items)))
    done: list[T] = []
    for start in range(0, len(items), PART):
        async with request.app.state.turn:
            if start and await request.is_disconnected():
                raise ClientDisconnect
            done += await _with_pauses(work(items[start : start + PART]))
    return done


async def _with_pauses(steps: Steps[T]) -> T:
    while True:
        end = perf_counter() + TURN_SECONDS
        try:
            while perf_counter() < end:
                next(steps)
        except StopIteration as finished:
            result: T = finished.value
            return result
        finally:
            for _ in range(LOOP_ROUNDS):
                await asyncio.sleep(0)


def base_url(request: Request) -> str:
    """Where this client reaches the server, with no closing slash. It holds the token if the request's URL did,
    unless reading needs none: links end up in files that people pass on."""
    if settings_of(request).public:
        return public_url(request)
    return f"{origin_of(request.scope, settings_of(request))}{request.scope['root_path']}"


def public_url(request: Request) -> str:
    """The same without the token, for identifiers that outlive the request."""
    return f"{origin_of(request.scope, settings_of(request))}{request.scope['sverka.root']}"
