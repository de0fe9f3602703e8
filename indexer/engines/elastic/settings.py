"""Where the cluster is and how to reach it, from the database's URL and the SVERKA_ES_* variables.

Any of these values may hold a secret, so no message here repeats one.
"""

import math
import re
from base64 import b64encode
from collections.abc import Mapping
from dataclasses import dataclass, field
from urllib.parse import SplitResult, unquote, urlsplit

from indexer.errors import InputError
from indexer.messages import say

# No full stop: that parts the name from the suffixes of its indices, so one database's can never be another's.
_NAME = re.compile(r"[a-z0-9][a-z0-9_-]{0,199}")
_EXAMPLE = "http://localhost:9200/authorities"


@dataclass(frozen=True)
class Settings:
    nodes: tuple[str, ...]
    name: str
    authorization: str | None = field(repr=False)
    ca_file: str | None
    timeout: float
    retries: int
    shards: int
    replicas: int | None
    """None asks for one replica wherever there is a second data node."""

    @property
    def location(self) -> str:
        return f"{self.nodes[0]}/{self.name}"


def read_settings(url: str, environment: Mapping[str, str]) -> Settings:
    given = {name: value for name, value in environment.items() if name.startswith("SVERKA_ES_") and value}
    parts = _split(url, say("The database's URL"))
    prefix, _, name = parts.path.rstrip("/").rpartition("/")
    if not _NAME.fullmatch(name):
        raise InputError(
            "The database's URL must end in an index name made of lower-case Latin letters, digits, - and _, as in {}",
            _EXAMPLE,
        )
    nodes = [_node(parts, prefix)]
    for other in given.get("SVERKA_ES_NODES", "").replace(",", " ").split():
        other_parts = _split(other, say("Each URL in SVERKA_ES_NODES"))
        if other_parts.scheme != parts.scheme or "@" in other_parts.netloc:
            raise InputError("Each URL in SVERKA_ES_NODES must start with {}:// and name no user", parts.scheme)
        nodes.append(_node(other_parts, other_parts.path.rstrip("/")))
    if "SVERKA_ES_CA_FILE" in given and parts.scheme != "https":
        raise InputError("SVERKA_ES_CA_FILE is set, but the database's URL does not start with https://")
    return Settings(
        nodes=tuple(dict.fromkeys(nodes)),
        name=name,
        authorization=_authorization(parts, given),
        ca_file=given.get("SVERKA_ES_CA_FILE"),
        timeout=_seconds(given, "SVERKA_ES_TIMEOUT", default=20),
        retries=_whole_number(given, "SVERKA_ES_RETRIES", least=0, default=3),
        shards=_whole_number(given, "SVERKA_ES_SHARDS", least=1, default=1),
        replicas=(
            _whole_number(given, "SVERKA_ES_REPLICAS", least=0, default=0) if "SVERKA_ES_REPLICAS" in given else None
        ),
    )


def _split(url: str, subject: str) -> SplitResult:
    try:
        parts = urlsplit(url.strip())
        usable = (
            parts.scheme in ("http", "https")
            and re.fullmatch(r"[\w.:-]+", parts.hostname or "") is not None
            and parts.port != 0
            and re.fullmatch(r"[\w/.~%-]*", parts.path, re.ASCII) is not None
            and not (parts.query or parts.fragment)
        )
    except ValueError:
        usable = False
    if not usable:
        raise InputError(
            "{} must have a scheme, one host, and no query or unusual signs in its path, as in {}. A password"
            " with such signs belongs in SVERKA_ES_PASSWORD",
            subject,
            _EXAMPLE,
        )
    return parts


def _node(parts: SplitResult, prefix: str) -> str:
    host = f"[{parts.hostname}]" if ":" in (parts.hostname or "") else parts.hostname
    port = parts.port or (443 if parts.scheme == "https" else 80)
    return f"{parts.scheme}://{host}:{port}{prefix}"


def _authorization(parts: SplitResult, given: Mapping[str, str]) -> str | None:
    user = unquote(parts.username or "") or given.get("SVERKA_ES_USER")
    password = unquote(parts.password or "") or given.get("SVERKA_ES_PASSWORD")
    if api_key := given.get("SVERKA_ES_API_KEY", "").strip():
        if user or password:
            raise InputError("Give Elasticsearch either SVERKA_ES_API_KEY or a user and password, not both")
        if not re.fullmatch(r"[A-Za-z0-9+/=_-]+", api_key):
            raise InputError('SVERKA_ES_API_KEY must be the key in Base64, which Elasticsearch calls "encoded"')
        return f"ApiKey {api_key}"
    if user and password:
        return "Basic " + b64encode(f"{user}:{password}".encode(errors="surrogateescape")).decode()
    if user or password:
        raise InputError("Elasticsearch needs both a user and a password: set SVERKA_ES_USER and SVERKA_ES_PASSWORD")
    return None


def _whole_number(given: Mapping[str, str], name: str, *, least: int, default: int) -> int:
    text = given.get(name, str(default)).strip()
    if not re.fullmatch(r"[0-9]{1,3}", text) or int(text) < least:
        raise InputError("{} must be a whole number from {} to 999", name, least)
    return int(text)


def _seconds(given: Mapping[str, str], name: str, *, default: float) -> float:
    try:
        seconds = float(given.get(name, default))
    except ValueError:
        seconds = math.nan
    if not 0 < seconds <= 3600:
        raise InputError("{} must be a number of seconds above 0, up to 3600", name)
    return seconds
