"""HTTP requests to a repository that may be busy, slow or briefly away."""

import gzip
import io
import zlib
from base64 import b64encode
from collections.abc import Callable, Mapping
from contextlib import suppress
from email.utils import mktime_tz, parsedate_tz
from http.client import HTTPException, HTTPResponse, IncompleteRead
from ssl import SSLCertVerificationError
from time import sleep, time
from typing import TypeVar
from urllib.error import HTTPError, URLError
from urllib.parse import parse_qsl, quote, unquote, urlencode, urlsplit
from urllib.request import Request, urlopen

from indexer.errors import InputError, LimitError, UnavailableError
from indexer.messages import N_, fill, say

TIMEOUT = 300
MAX_REPLY_BYTES = 256 << 20
PAUSES = (2, 10, 30, 60)
"""Seconds before each further attempt, where the repository names none."""
MAX_WAIT = 3600
"""Seconds of `Retry-After` for one request, in all."""
_BUSY = (408, 429, 502, 503, 504)
_OAI_ARGUMENTS = {"verb", "metadataPrefix", "set", "from", "until", "identifier", "resumptionToken"}

T = TypeVar("T")


class CutOffReply(Exception):
    """Worth asking again."""


class Refusal(InputError):
    """The repository is there, and will not answer this request."""

    code = ""
    """OAI-PMH's code of the error, or else the HTTP status."""


class Connection:
    def __init__(self, url: str, warn: Callable[[str], None]) -> None:
        try:
            parts = urlsplit(url.strip())
            host = parts.netloc.rpartition("@")[2].encode("idna").decode()
            if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0 or " " in host:
                raise ValueError
        except ValueError:
            # The value is not repeated, because it may hold a password.
            raise InputError("A repository's address is a URL that begins with http:// or https://") from None
        given = parse_qsl(parts.query, keep_blank_values=True)
        self.arguments = {name: value for name, value in given if name in _OAI_ARGUMENTS}
        """Those of OAI-PMH that stood in the URL, as they do in one copied from a browser."""
        self._own_arguments = [(name, value) for name, value in given if name not in _OAI_ARGUMENTS]
        self.address = f"{parts.scheme}://{host}{quote(parts.path, safe='/%;:@=+,~', errors='replace')}"
        """With no secret in it."""
        self.name = self.address.partition("://")[2].rstrip("/") + "?" + urlencode(self._own_arguments)
        self._login = parts.username and f"{unquote(parts.username)}:{unquote(parts.password or '')}"
        self._warn = warn

    def get(self, arguments: Mapping[str, str], read: Callable[[bytes], T]) -> T:
        pauses, waited = iter(PAUSES), 0
        while True:
            status, asked = 0, None
            try:
                return read(self._fetch(arguments))
            except HTTPError as error:
                with error:
                    status, cause, asked = error.code, f"HTTP {error.code}", _retry_after(error.headers["Retry-After"])
                    if status < 500 and status not in _BUSY:
                        raise self._refusal(error, read) from None
            except (CutOffReply, IncompleteRead, EOFError, zlib.error):
                cause = say("the reply is cut off")
            except (OSError, HTTPException) as error:
                reason = error.reason if isinstance(error, URLError) else error
                cause = fill("{}", reason)
                if isinstance(reason, SSLCertVerificationError):
                    raise InputError("The certificate of {} is not trusted: {}", self.address, cause) from None
            pause = next(pauses, None) if asked is None else asked
            if pause is None and status and status not in _BUSY:
                raise self.refusal(str(status), cause)
            if pause is None:
                raise UnavailableError("{} does not answer: {}.", self.address, cause)
            waited += pause
            if waited > MAX_WAIT:
                raise UnavailableError("{} is busy, and asks to wait {:,} s more.", self.address, pause)
            self._warn(say("{}: {}. Trying again in {:,} s.", self.address, cause, pause))
            sleep(pause)

    def refusal(self, code: str, words: str) -> Refusal:
        refusal = Refusal(N_("{} answers: {}."), self.address, words[:300].rstrip("."))
        refusal.code = code
        return refusal

    def _refusal(self, error: HTTPError, read: Callable[[bytes], object]) -> Refusal:
        """Some repositories send OAI-PMH's own errors, `noRecordsMatch` too, with a status of 4xx."""
        try:
            read(self._body(error))
        except Refusal as refusal:
            if refusal.code:
                return refusal
        except (CutOffReply, OSError, HTTPException, EOFError, zlib.error):
            pass
        return self.refusal(str(error.code), f"HTTP {error.code} {error.reason}")

    def _fetch(self, arguments: Mapping[str, str]) -> bytes:
        query = urlencode([*self._own_arguments, *arguments.items()], quote_via=quote, errors="replace")
        request = Request(f"{self.address}?{query}", headers={"User-Agent": "Sverka", "Accept-Encoding": "gzip"})
        if self._login:
            request.add_unredirected_header("Authorization", "Basic " + b64encode(self._login.encode()).decode())
        with urlopen(request, timeout=TIMEOUT) as reply:
            return self._body(reply)

    def _body(self, reply: HTTPResponse | HTTPError) -> bytes:
        body = reply.read(MAX_REPLY_BYTES + 1)
        if body.startswith(b"\x1f\x8b") and len(body) <= MAX_REPLY_BYTES:
            body = gzip.GzipFile(fileobj=io.BytesIO(body)).read(MAX_REPLY_BYTES + 1)
        if len(body) > MAX_REPLY_BYTES:
            raise LimitError("A reply of {} is larger than the limit of {} MB.", self.address, MAX_REPLY_BYTES >> 20)
        return body


def _retry_after(header: str | None) -> int | None:
    """It gives seconds or a date."""
    with suppress(ValueError):
        return max(int(header or ""), 1)
    with suppress(ValueError, OverflowError):
        if date := parsedate_tz(header or ""):
            return max(round(mktime_tz(date) - time()), 1)
    return None
