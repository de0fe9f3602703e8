"""Works out where the client thinks the server is, and which route it means."""

import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlsplit

from api.http.settings import Settings

TOKEN_PREFIX = "/token/"
HOST = re.compile(r"(?:[\w.-]+|\[[0-9A-Fa-f:.]+\])(?::\d{1,5})?", re.ASCII)
SUB_PATH = re.compile(r"(?:/[\w.~-]+)+", re.ASCII)

Headers = dict[bytes, bytes]


def forwarded(headers: Headers, name: bytes) -> str:
    """The value that the proxy nearest to the client gave."""
    return headers.get(name, b"").decode("latin-1").partition(",")[0].strip()


def root_of(headers: Headers, settings: Settings) -> str:
    if settings.public_url:
        return urlsplit(settings.public_url).path
    if settings.root_path or b"x-forwarded-prefix" not in headers:
        return settings.root_path
    prefix = forwarded(headers, b"x-forwarded-prefix").rstrip("/")
    return prefix if SUB_PATH.fullmatch(prefix) else ""


def origin_of(scope: Mapping[str, Any], settings: Settings) -> str:
    """Scheme, host and port. Forged headers can only spoil the links in the forger's own reply."""
    if settings.public_url:
        return "{0.scheme}://{0.netloc}".format(urlsplit(settings.public_url))
    headers = dict(scope["headers"])
    scheme = forwarded(headers, b"x-forwarded-proto")
    if scheme not in ("http", "https"):
        scheme = scope["scheme"]
    hosts = (forwarded(headers, b"x-forwarded-host"), forwarded(headers, b"host"))
    return f"{scheme}://{next(filter(HOST.fullmatch, hosts), 'localhost')}"


def split_path(path: str, root: str) -> tuple[str, str]:
    """The token in the path, if any, and the route. The proxy may or may not have taken the root off."""
    if root and (path == root or path.startswith(root + "/")):
        path = path[len(root) :]
    token = ""
    if path.startswith(TOKEN_PREFIX):
        token, slash, rest = path[len(TOKEN_PREFIX) :].partition("/")
        path = slash + rest
    if not path.startswith("/records/"):  # an id may end in a slash
        path = path.rstrip("/")
    return token, path or "/"
