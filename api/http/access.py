"""What every request passes before its route: its language, its right, size limits and cross-origin rules.

Plain ASGI, because it runs for every keystroke of type-ahead.
"""

import re
from urllib.parse import parse_qs

from starlette.exceptions import HTTPException
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.http.replies import error_response
from api.http.rights import Rules
from api.http.settings import MEGABYTE, Settings
from api.http.urls import TOKEN_PREFIX, Headers, root_of, split_path
from api.http.visitors import STRANGER, WRONG_TOKEN, Doorkeeper
from api.messages import first_known, translation
from indexer.errors import DatabaseError
from indexer.messages import say, spoken

WISH = re.compile(r"([\w-]+)\s*(?:;\s*q=([01](?:\.[0-9]*)?))?[^,]*", re.IGNORECASE)
UPLOAD_PREFIX = "/lists"


def language_of(query: bytes, headers: Headers) -> str:
    """The parameter `language`, or else the most wanted of Accept-Language."""
    asked = parse_qs(query.decode("latin-1")).get("language", []) if b"language=" in query else []
    wishes = WISH.findall(headers.get(b"accept-language", b"")[:200].decode("latin-1"))
    wanted = (tag for tag, weight in sorted(wishes, key=lambda wish: -float(wish[1] or 1)) if float(weight or 1))
    return first_known([*reversed(asked), *wanted]) or "en"


def too_large(limit: int) -> str:
    size = say("{} MB", limit // MEGABYTE) if limit >= MEGABYTE else say("{} bytes", limit)
    return say("The request is larger than the limit of {}.", size)


def capped(receive: Receive, limit: int) -> Receive:
    """For a body that does not declare its length."""
    received = 0

    async def receive_within_limit() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        if received > limit:
            raise HTTPException(413, too_large(limit))
        return message

    return receive_within_limit


def preflight(headers: Headers) -> Response:
    allowed = {
        "Access-Control-Allow-Methods": "GET, POST, PUT, PATCH, DELETE",
        "Access-Control-Allow-Headers": headers.get(b"access-control-request-headers", b"*").decode("latin-1"),
        "Access-Control-Max-Age": "86400",
    }
    return Response(status_code=204, headers=allowed)


class Gate:
    def __init__(self, app: ASGIApp, settings: Settings, rules: Rules, doorkeeper: Doorkeeper) -> None:
        self.app = app
        self.settings = settings
        self.rules = rules
        self.doorkeeper = doorkeeper

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        limits = self.settings.limits
        headers = dict(scope["headers"])
        spoken.set(translation(language_of(scope["query_string"], headers)))  # each request is a task of its own
        root = root_of(headers, self.settings)
        url_token, route = split_path(scope["path"], root)
        scope["sverka.root"], scope["sverka.path"] = root, route
        body_limit = limits.upload_bytes if route.startswith(UPLOAD_PREFIX) else limits.request_bytes
        length = headers.get(b"content-length", b"")

        reply = self.app
        if len(scope.get("raw_path") or scope["path"]) + len(scope["query_string"]) > limits.url_bytes:
            reply = error_response(414, say("The URL is longer than the limit of {} bytes.", limits.url_bytes))
        elif scope["method"] == "OPTIONS":
            reply = preflight(headers)
        else:
            try:
                await self.admit(scope, headers, url_token)
            except HTTPException as refusal:
                reply = error_response(refusal.status_code, refusal.detail, refusal.headers)
            except DatabaseError as error:
                reply = error_response(503, str(error), {"Retry-After": "5"})
            else:
                if token := scope["sverka.visitor"].url_token:
                    root += TOKEN_PREFIX + token  # for links in the reply, as this client has no other way to send it
        if reply is self.app and length.isdigit() and int(length) > body_limit:
            reply = error_response(413, too_large(body_limit))

        scope["root_path"], scope["path"] = root, root + route
        await reply(scope, receive if length else capped(receive, body_limit), send)

    async def admit(self, scope: Scope, headers: Headers, url_token: str) -> None:
        need = self.rules.need_of(scope["method"], scope["sverka.path"])
        if need is None:
            raise HTTPException(403, say("This route does not say who may use it, so it is closed."))
        if need.right == "anyone":
            scope["sverka.visitor"] = STRANGER
            return
        visitor = scope["sverka.visitor"] = await self.doorkeeper.identify(scope, headers, url_token)
        if visitor.lack == WRONG_TOKEN or not (need.waived and need.waived(scope)):
            visitor.demand(need.right)
