"""Who makes a request, and what they may do."""

import asyncio
from base64 import b64decode
from functools import lru_cache
from hmac import compare_digest
from ipaddress import IPv6Address, ip_address
from time import monotonic
from typing import NamedTuple, get_args
from urllib.parse import parse_qs

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.types import Scope

from api.http.rights import Right
from api.http.settings import Settings
from api.http.urls import Headers, origin_of
from api.workspace.tokens import ADMINISTRATOR, COLLECTION, LOCAL, SECRET, Role, Token, by_hash, hash_of
from api.workspace.watched import Watched
from indexer.engines.base import Engine
from indexer.errors import DatabaseError
from indexer.messages import N_, say

EVERY_RIGHT: frozenset[Right] = frozenset(get_args(Right))
NO_RIGHT: frozenset[Right] = frozenset({"anyone"})
READING: frozenset[Right] = frozenset({"anyone", "read"})
RELEASED: frozenset[Right] = frozenset({"anyone", "read", "tools"})
"""What the first release let anyone do on a server with no token, from any machine and any site."""
ROLES: dict[Role, frozenset[Right]] = {"reader": READING, "cataloguer": EVERY_RIGHT - {"edit"}, "editor": EVERY_RIGHT}

RETRY_SECONDS = 1.0
CHALLENGE = {"WWW-Authenticate": 'Basic realm="Sverka: any name, and the token as the password", charset="UTF-8"'}
PROXY_HEADERS = (b"forwarded", b"x-forwarded-", b"x-real-ip", b"via")
NO_TOKEN = N_("This server needs its token: send `Authorization: Bearer TOKEN`.")
WRONG_TOKEN = N_("The token is wrong, or has been withdrawn.")
WRONG_ROLE = N_("Your token's role does not allow that.")
NOT_KNOWN = N_("The tokens cannot be read just now, so that cannot be allowed.")
NOT_LOCAL = N_("This server has no tokens, so only a user on its own machine may do that, and not through a proxy.")
OTHER_SITE = N_("A page of another site may not do that.")


class Visitor(NamedTuple):
    name: str
    """What the history of a decision calls them. Empty for a stranger."""
    rights: frozenset[Right]
    lack: str = NO_TOKEN
    """Why they have no more rights."""
    url_token: str = ""
    """Their token, if it came in the address."""

    def may(self, right: Right) -> bool:
        return right in self.rights

    def demand(self, right: Right) -> None:
        if right in self.rights:
            return
        if self.lack in (NO_TOKEN, WRONG_TOKEN):
            raise HTTPException(401, say(self.lack), CHALLENGE)
        raise HTTPException(503 if self.lack == NOT_KNOWN else 403, say(self.lack))


STRANGER = Visitor("", NO_RIGHT)


def visitor_of(request: Request) -> Visitor:
    visitor: Visitor = request.scope["sverka.visitor"]
    return visitor


def reading_needs_token(request: Request) -> bool:
    visitor = visitor_of(request)
    return not request.app.state.settings.public and (visitor.name not in ("", LOCAL) or not visitor.may("read"))


class Credential(NamedTuple):
    token: str
    in_url: bool = False
    remembered: bool = False
    """A browser adds a password by itself, whichever site's page makes the request."""


def credentials(scope: Scope, headers: Headers, path_token: str) -> list[Credential]:
    if not path_token and b"token=" in scope["query_string"]:
        path_token = parse_qs(scope["query_string"].decode("latin-1")).get("token", [""])[0]
    offered = [Credential(path_token, in_url=True)]
    scheme, _, value = headers.get(b"authorization", b"").partition(b" ")
    if scheme.lower() == b"bearer":
        offered.append(Credential(value.strip().decode("latin-1")))
    elif scheme.lower() == b"basic":
        try:
            password = b64decode(value).partition(b":")[2]
        except ValueError:
            password = value
        offered.append(Credential(password.decode("latin-1"), remembered=True))
    return [each for each in offered if each.token]


@lru_cache(maxsize=64)
def is_loopback(host: str) -> bool:
    try:
        address = ip_address(host)
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")
    return ((isinstance(address, IPv6Address) and address.ipv4_mapped) or address).is_loopback


def is_local(scope: Scope, headers: Headers, settings: Settings) -> bool:
    """Straight from this machine. `Host` counts too, as another site can point a name of its own at loopback."""
    host = headers.get(b"host", b"").decode("latin-1").lower()
    return (
        is_loopback((scope.get("client") or [""])[0])
        and is_loopback(host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0])
        and scope["http_version"] != "1.0"  # which is all that gives away an nginx with no settings
        and not (settings.root_path or settings.public_url)
        and not any(name.startswith(PROXY_HEADERS) for name in headers)
    )


def is_from_other_site(scope: Scope, headers: Headers, settings: Settings) -> bool:
    """A browser names the page's origin in every request that writes, or whose reply another site could read."""
    if b"origin" not in headers:
        return False
    if b"sec-fetch-site" in headers:  # sent only over HTTPS and to loopback
        return headers[b"sec-fetch-site"] != b"same-origin"
    return headers[b"origin"].decode("latin-1").lower() != origin_of(scope, settings).lower()


class Doorkeeper:
    def __init__(self, settings: Settings, engine: Engine) -> None:
        self.settings = settings
        self._engine = engine
        self._watched = Watched(engine.store, COLLECTION, by_hash)
        self._known: dict[str, Token] | DatabaseError = {}
        self._ever_read = False
        self._next_try = 0.0
        self._looking = asyncio.Lock()

    async def identify(self, scope: Scope, headers: Headers, path_token: str) -> Visitor:
        settings = self.settings
        if not settings.token and not settings.public:
            try:
                if not await self._tokens():
                    return self._without_tokens(scope, headers)
            except DatabaseError:
                # Whether there are tokens is not known. The machine's own user may still see the metrics and pages.
                if is_local(scope, headers, settings) and not is_from_other_site(scope, headers, settings):
                    return Visitor("", RELEASED, NOT_KNOWN)
                raise
        offered = credentials(scope, headers, path_token)
        for token, in_url, remembered in offered:
            if visitor := await self._holder_of(token):
                if remembered and is_from_other_site(scope, headers, settings):
                    kept = RELEASED if visitor.name == ADMINISTRATOR else READING
                    return Visitor(visitor.name, kept, OTHER_SITE)
                return visitor._replace(url_token=token if in_url else "")
        if offered:
            return STRANGER._replace(lack=WRONG_TOKEN)
        return Visitor("", READING) if settings.public else STRANGER

    def _without_tokens(self, scope: Scope, headers: Headers) -> Visitor:
        if not is_local(scope, headers, self.settings):
            return Visitor("", RELEASED, NOT_LOCAL)
        if is_from_other_site(scope, headers, self.settings):
            return Visitor("", RELEASED, OTHER_SITE)
        return Visitor(LOCAL, EVERY_RIGHT)

    async def _holder_of(self, secret: str) -> Visitor | None:
        if compare_digest(secret.encode(errors="replace"), self.settings.token.encode()):
            return Visitor(ADMINISTRATOR, EVERY_RIGHT)
        token = (await self._tokens()).get(hash_of(secret)) if SECRET.fullmatch(secret) else None
        return Visitor(token.name, ROLES[token.role], WRONG_ROLE) if token and not token.withdrawn else None

    async def _tokens(self) -> dict[str, Token]:
        """While the store cannot be read, those last seen hold, and only one request in a while waits for it."""
        if not self._watched.fresh:
            async with self._looking:
                if monotonic() >= self._next_try:
                    await self._look()
        if isinstance(self._known, DatabaseError):
            raise self._known.with_traceback(None)
        return self._known

    async def _look(self) -> None:
        try:
            self._known = self._watched.get() if self._engine.local else await run_in_threadpool(self._watched.get)
            self._ever_read = True
        except DatabaseError as error:
            self._next_try = monotonic() + RETRY_SECONDS
            if not self._ever_read:
                self._known = error
