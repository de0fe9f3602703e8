"""The connection: retries what may pass, and turns every failure into an error that a user can act on."""

import ssl
import time
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from elastic_transport import ConnectionTimeout, SerializationError, TlsError, TransportError
from elasticsearch import ApiError, Elasticsearch, UnsupportedProductError
from elasticsearch.serializer import OrjsonSerializer

from indexer.engines.elastic.node import PortableNode
from indexer.engines.elastic.settings import Settings
from indexer.errors import DatabaseError, InputError, UnavailableError
from indexer.messages import N_, say

T = TypeVar("T")
Json = dict[str, Any]

FIRST_PAUSE = 0.1
LONGEST_PAUSE = 15.0
WRITE_RETRIES = 9
"""About a minute of pauses, which outlasts the election of a new master."""
WRITE_TIMEOUT = 300.0
CONNECTIONS_PER_NODE = 32


class Refusal(DatabaseError):
    """The cluster understood a request and would not do it."""

    def __init__(self, message: str, status: int, kind: str) -> None:
        super().__init__(message)
        self.status = status
        self.kind = kind

    def __reduce__(self) -> tuple[Any, ...]:
        return Refusal, (str(self), self.status, self.kind)

    @property
    def index_is_missing(self) -> bool:
        return self.kind == "index_not_found_exception"


class _Silence(UnavailableError):
    """No node answered in time. Asking again would only multiply the wait."""


class Cluster:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        tls: Json = {"ssl_context": _trust(settings.ca_file)} if settings.nodes[0].startswith("https:") else {}
        self._reader = Elasticsearch(
            list(settings.nodes),
            headers={"authorization": settings.authorization} if settings.authorization else {},
            request_timeout=settings.timeout,
            # The client only moves on to the next node; it never pauses, so backing off is done here.
            max_retries=len(settings.nodes) - 1,
            retry_on_timeout=True,
            connections_per_node=CONNECTIONS_PER_NODE,
            node_class=PortableNode,
            serializer=OrjsonSerializer(),
            **tls,
        )
        self._writer = self._reader.options(request_timeout=max(settings.timeout, WRITE_TIMEOUT))

    def read(self, action: Callable[[Elasticsearch], T]) -> T:
        """Do something that a user is waiting for."""
        return self._retry(action, self._reader, self.settings.retries)

    def write(self, action: Callable[[Elasticsearch], T]) -> T:
        """Do a step of a load, with more patience. The step must be safe to repeat."""
        return self._retry(action, self._writer, max(self.settings.retries, WRITE_RETRIES))

    def close(self) -> None:
        self._reader.close()

    def failure(self, status: int, error: object) -> DatabaseError:
        """The error for a failed request, or for a failed item of a bulk or multi-search reply."""
        kind, reason = _cause(error)
        where = say("Elasticsearch at {}", self.settings.location)
        if status == 401:
            advice = say("check SVERKA_ES_USER and SVERKA_ES_PASSWORD, or SVERKA_ES_API_KEY")
            problem = say("refused the credentials") if self.settings.authorization else say("asks for credentials")
            return Refusal(f"{where} {problem}: {advice}", status, kind)
        detail = f"{reason} ({kind})" if kind else say("HTTP status {}", status)
        if status in (408, 429) or status >= 500:
            return UnavailableError("{} cannot answer now: {}", where, detail)
        return Refusal(say("{} refused a request: {}", where, detail), status, kind)

    def stranger(self) -> DatabaseError:
        return DatabaseError("The server at {} does not answer as Elasticsearch does", self.settings.location)

    def check_whole(self, reply: Mapping[str, Any]) -> None:
        """An answer from only some of the shards would pass for "no such record"."""
        if "error" in reply:
            raise self.failure(reply.get("status", 500), reply["error"])
        if "_shards" not in reply:
            raise self.stranger()
        shards = reply["_shards"]
        if shards["failed"] or shards["successful"] < shards["total"] or reply.get("timed_out"):
            raise UnavailableError(
                say("Elasticsearch at {} gave only part of an answer: ", self.settings.location)
                + say("{} of {} shards replied", shards["successful"], shards["total"])
                + (say(", and the search timed out") if reply.get("timed_out") else "")
            )

    def _retry(self, action: Callable[[Elasticsearch], T], client: Elasticsearch, retries: int) -> T:
        for attempt in range(retries):
            try:
                return self._attempt(action, client)
            except _Silence:
                raise
            except UnavailableError:
                time.sleep(min(FIRST_PAUSE * 2**attempt, LONGEST_PAUSE))
        return self._attempt(action, client)

    def _attempt(self, action: Callable[[Elasticsearch], T], client: Elasticsearch) -> T:
        location = self.settings.location
        try:
            return action(client)
        except (UnsupportedProductError, SerializationError):
            raise self.stranger() from None
        except ApiError as error:
            body = error.body if isinstance(error.body, dict) else {}
            raise self.failure(error.status_code, body.get("error")) from None
        except ConnectionTimeout:
            raise _Silence("Elasticsearch at {} did not answer in time (SVERKA_ES_TIMEOUT)", location) from None
        except TransportError as error:
            cause = _first_cause(error)
            if isinstance(cause, ssl.SSLCertVerificationError):
                raise DatabaseError(
                    "The certificate of Elasticsearch at {} is not trusted: {}. SVERKA_ES_CA_FILE names the authority"
                    " that signed it",
                    location,
                    cause.verify_message,
                ) from None
            hint = say("; does it speak TLS?") if isinstance(error, TlsError) else ""
            reason = say(getattr(cause, "strerror", None) or N_("the connection was closed"))
            raise UnavailableError("Cannot reach Elasticsearch at {}: {}{}", location, reason, hint) from None


def _trust(ca_file: str | None) -> ssl.SSLContext:
    try:
        return ssl.create_default_context(cafile=ca_file)
    except ssl.SSLError:
        raise InputError("SVERKA_ES_CA_FILE: {} holds no certificate in PEM form", ca_file) from None
    except OSError as error:
        raise InputError("SVERKA_ES_CA_FILE: cannot read {}: {}", ca_file, error) from None


def _first_cause(error: BaseException) -> BaseException:
    """The operating system's error, from under the wrappings of the client and of urllib3."""
    while not isinstance(error, OSError):
        inner = error.__cause__ or next((part for part in error.args if isinstance(part, BaseException)), None)
        if inner is None:
            break
        error = inner
    return error


def _cause(error: object) -> tuple[str, str]:
    """The type and reason of an error in Elasticsearch's form. A proxy's error page gives neither."""
    if not isinstance(error, dict):
        return "", ""
    root = (error.get("root_cause") or [error])[0]
    reason = (
        root.get("reason") or error.get("reason") or error.get("caused_by", {}).get("reason") or say("no reason given")
    )
    return str(root.get("type", "")), str(reason)[:400]
