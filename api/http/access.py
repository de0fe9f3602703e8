"""What every request passes before its route: its language, the token, size limits and cross-origin rules.

Plain ASGI, because it runs for every keystroke of type-ahead.
"""

import re
from base64 import b64decode
from hmac import compare_digest
from urllib.parse import parse_qs

from starlette.exceptions import HTTPException
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.http.replies import error_response
from api.http.settings import MEGABYTE, Settings
from api.http.urls import TOKEN_PREFIX, Headers, root_of, split_path
from api.messages import first_known, translation
from indexer.messages import say, spoken

OPEN_ROUTES = frozenset({"/health"})
WISH = re.compile(r"([\w-]+)\s*(?:;\s*q=([01](?:\.[0-9]*)?))?[^,]*", re.IGNORECASE)
UPLOAD_PREFIX = "/lists"
CHALLENGE = {"WWW-Authenticate": 'Basic realm="Sverka: any name, and the token as the password", charset="UTF-8"'}


def header_token(headers: Headers) -> bytes:
    scheme, _, value = headers.get(b"authorization", b"").partition(b" ")
    if scheme.lower() == b"bearer":
        return value.strip()
    if scheme.lower() == b"basic":
        try:
            return b64decode(value).partition(b":")[2]
        except ValueError:
            pass
    return b""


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
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self.app = app
        self.settings = settings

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
        elif self.settings.token and self.is_token(self.token_in_url(scope, url_token)):
            # Links in the reply carry the token too, as this client has no other way to send it.
            root += TOKEN_PREFIX + self.settings.token
        elif self.settings.token and route not in OPEN_ROUTES and not self.is_token(header_token(headers)):
            reply = error_response(
                401, say("This server needs its token: send `Authorization: Bearer TOKEN`."), CHALLENGE
            )
        if reply is self.app and length.isdigit() and int(length) > body_limit:
            reply = error_response(413, too_large(body_limit))

        scope["root_path"], scope["path"] = root, root + route
        await reply(scope, receive if length else capped(receive, body_limit), send)

    def token_in_url(self, scope: Scope, path_token: str) -> bytes:
        if not path_token and b"token=" in scope["query_string"]:
            path_token = parse_qs(scope["query_string"].decode("latin-1")).get("token", [""])[0]
        return path_token.encode(errors="replace")

    def is_token(self, offered: bytes) -> bool:
        return compare_digest(offered, self.settings.token.encode())
