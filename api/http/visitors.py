"""Who makes a request, and what they may do."""

from base64 import b64decode
from hmac import compare_digest
from ipaddress import IPv6Address, ip_address
from typing import NamedTuple, get_args
from urllib.parse import parse_qs

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.types import Scope

from api.http.rights import Right
from api.http.settings import Settings
from api.http.urls import Headers, origin_of
from indexer.messages import N_, say

EVERY_RIGHT: frozenset[Right] = frozenset(get_args(Right))
NO_RIGHT: frozenset[Right] = frozenset({"anyone"})
READING = NO_RIGHT | {"read"}
RELEASED = READING | {"tools"}
"""What the first release let anyone do on a server with no token, from any machine and any site."""

CHALLENGE = {"WWW-Authenticate": 'Basic realm="Sverka: any name, and the token as the password", charset="UTF-8"'}
PROXY_HEADERS = (b"forwarded", b"x-forwarded-", b"x-real-ip", b"via")
NO_TOKEN = N_("This server needs its token: send `Authorization: Bearer TOKEN`.")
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
        if self.lack == NO_TOKEN:
            raise HTTPException(401, say(NO_TOKEN), CHALLENGE)
        raise HTTPException(403, say(self.lack))


STRANGER = Visitor("", NO_RIGHT)


def visitor_of(request: Request) -> Visitor:
    visitor: Visitor = request.scope["sverka.visitor"]
    return visitor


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
    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    async def identify(self, scope: Scope, headers: Headers, path_token: str) -> Visitor:
        settings = self.settings
        if not settings.token and not settings.public:
            if not is_local(scope, headers, settings):
                return Visitor("", RELEASED, NOT_LOCAL)
            if is_from_other_site(scope, headers, settings):
                return Visitor("", RELEASED, OTHER_SITE)
            return Visitor("local", EVERY_RIGHT)
        offered = credentials(scope, headers, path_token)
        for token, in_url, remembered in offered:
            if compare_digest(token.encode(errors="replace"), settings.token.encode()):
                if remembered and is_from_other_site(scope, headers, settings):
                    return Visitor("administrator", RELEASED, OTHER_SITE)
                return Visitor("administrator", EVERY_RIGHT, url_token=token if in_url else "")
        return Visitor("", READING) if settings.public and not offered else STRANGER
