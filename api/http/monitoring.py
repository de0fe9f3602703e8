"""The outermost layer: common headers, the request log, metrics, and a plain reply to an unforeseen fault."""

from time import perf_counter

from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.http.logs import log_fault, without_secrets, write_log
from api.http.metrics import Metrics
from api.http.replies import error_response
from api.http.settings import Settings
from indexer.messages import say

COMMON_HEADERS = (
    (b"access-control-allow-origin", b"*"),
    (
        b"access-control-expose-headers",
        b"Content-Disposition, Sverka-Notice, Sverka-Replaced-Characters, Sverka-Unknown-Data",
    ),
    (b"x-content-type-options", b"nosniff"),
    (b"referrer-policy", b"same-origin"),  # a URL may hold the token
)
VARY = (b"vary", b"Accept-Language")
CLIENT_LEFT = 499
LONGEST_LOGGED_PATH = 300


class Observer:
    def __init__(self, app: ASGIApp, settings: Settings, metrics: Metrics) -> None:
        self.app = app
        self.settings = settings
        self.metrics = metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        started = perf_counter()
        status = 0

        async def send_with_headers(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                own = message.get("headers", ())
                names = {name for name, _ in own}
                message["headers"] = [*own, *(header for header in COMMON_HEADERS if header[0] not in names), VARY]
            await send(message)

        try:
            await self.app(scope, receive, send_with_headers)
        except ClientDisconnect:
            pass
        except Exception as error:
            log_fault(error, self.settings)
            if not status:
                reply = error_response(500, say("An internal fault; the server's log has the details."))
                await reply(scope, receive, send_with_headers)
        finally:
            self.record(scope, status or CLIENT_LEFT, perf_counter() - started)

    def record(self, scope: Scope, status: int, seconds: float) -> None:
        route = getattr(scope.get("route"), "path_format", "other")
        self.metrics.count_request(route, scope["method"], status, seconds)
        if self.settings.request_log:
            # The query string stays out: it holds what readers look for, and perhaps the token.
            write_log(
                event="request",
                client=(scope.get("client") or [""])[0],
                method=scope["method"],
                path=without_secrets(scope.get("sverka.path", ""), self.settings)[:LONGEST_LOGGED_PATH],
                status=status,
                ms=round(1000 * seconds, 2),
            )
