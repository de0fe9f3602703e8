"""The right that each route needs. A route that declares none is closed to everyone."""

import re
from collections.abc import Callable
from typing import Any, Literal, NamedTuple, TypeVar

from fastapi import FastAPI
from fastapi.routing import iter_route_contexts
from starlette.types import Scope

Right = Literal["anyone", "read", "tools", "staff", "edit"]
"""
anyone  needs no token, ever
read    a reader's; `--public` gives it to all
tools   a cataloguer's, and everyone's on a server with no token. Only for routes that were released so
staff   a cataloguer's; with no token, only for a user on the server's machine
edit    an editor's; with no token, as `staff`
"""
Endpoint = TypeVar("Endpoint", bound=Callable[..., Any])


class Need(NamedTuple):
    right: Right
    waived: Callable[[Scope], bool] | None = None
    """Tells the requests to this route that anyone may make."""


def needs(right: Right, *, unless: Callable[[Scope], bool] | None = None) -> Callable[[Endpoint], Endpoint]:
    def declare(endpoint: Endpoint) -> Endpoint:
        vars(endpoint)["need"] = Need(right, unless)
        return endpoint

    return declare


class Rule(NamedTuple):
    path: str
    pattern: re.Pattern[str]
    methods: set[str] | None
    need: Need | None


class Rules:
    """The routes in the router's own order, so that a request is judged before any of its body is read."""

    def __init__(self, app: FastAPI, framework_routes: int) -> None:
        """The first routes are FastAPI's own: the OpenAPI file and its page."""
        self.all = [
            Rule(
                route.path_format or "",
                route.path_regex,
                route.methods,
                Need("read") if position < framework_routes else getattr(route.endpoint, "need", None),
            )
            for position, route in enumerate(iter_route_contexts(app.routes))
        ]
        self._fixed = {
            (method, rule.path): self._search(method, rule.path) for rule in self.all for method in rule.methods or ()
        }

    def need_of(self, method: str, path: str) -> Need | None:
        return self._fixed.get((method, path)) or self._search(method, path)

    def _search(self, method: str, path: str) -> Need | None:
        for rule in self.all:
            if (not rule.methods or method in rule.methods) and rule.pattern.match(path):
                return rule.need
        return Need("read")  # to be told that there is no such route

    def describe(self, api: dict[str, Any]) -> dict[str, Any]:
        """Add to the OpenAPI file the ways to send a token, and each operation's right."""
        schemes = api["components"]["securitySchemes"] = {
            "bearer": {"type": "http", "scheme": "bearer"},
            "query": {"type": "apiKey", "in": "query", "name": "token"},
        }
        api["security"] = [{}, *({name: []} for name in schemes)]
        for path, operations in api["paths"].items():
            for method, operation in operations.items():
                need = self.need_of(method.upper(), path)
                operation["x-right"] = need and need.right
        return api
