"""Runs the service: the socket, the workers, start-up and shutdown."""

import gc
import ipaddress
import os
import signal
import socket
import sys
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import asdict, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import orjson
import uvicorn
from starlette.types import ASGIApp

from api.catalogue import Catalogue
from api.http.logs import without_secrets, write_log
from api.http.protocol import BoundedProtocol
from api.http.settings import Limits, Settings
from api.http.warm_up import warm_up
from api.workspace.tokens import list_tokens
from indexer.engines import open_engine
from indexer.errors import DatabaseError, InputError
from indexer.garbage import collect_rarely

SETTINGS_VARIABLE = "_SVERKA_WORKER_SETTINGS"
UVICORN_OPTIONS: dict[str, Any] = {
    "access_log": False,  # it would print query strings, and with them the token
    "log_level": "warning",
    "server_header": False,
    "http": BoundedProtocol,
    "ws": "none",
    "lifespan": "on",
    "timeout_keep_alive": 75,  # longer than a proxy's, so that the proxy is the one to close
    "timeout_graceful_shutdown": 20,
    "limit_concurrency": 4096,
    "timeout_worker_healthcheck": 60,  # on a busy machine, the default of 5 s would replace a sound worker
}


def serve(settings: Settings, host: str, port: int, workers: int, announce: Callable[[str], None]) -> None:
    """Serve until SIGINT or SIGTERM, then finish the requests under way. `announce` is given the address."""
    # Uvicorn raises the signal again once it has shut down; left alone, that would skip the cleaning up.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with listen(host, port) as listener, TemporaryDirectory(prefix="sverka-") as folder, suppress(KeyboardInterrupt):
        settings = replace(settings, work_folder=Path(folder))
        address, port = listener.getsockname()[:2]
        url = settings.public_url or f"http://{f'[{host}]' if ':' in host else host}:{port}{settings.root_path}"
        if not ipaddress.ip_address(address).is_loopback and is_unguarded(settings):
            write_log(event="warning", message="There is no token, so anyone who can reach this port can use it.")
        if workers == 1:
            config = uvicorn.Config(warm_app(settings), **UVICORN_OPTIONS)
            listener.listen(config.backlog)
            announce(url)
            uvicorn.Server(config).run([listener])
            return
        with closing(Catalogue(settings.db, abbreviations=settings.abbreviations)) as catalogue:
            check_database(catalogue, settings)  # once, and before the workers can all fail or all rebuild
        listener.close()
        metrics = Path(folder, "metrics")
        metrics.mkdir()
        os.environ["PROMETHEUS_MULTIPROC_DIR"] = str(metrics)
        os.environ[SETTINGS_VARIABLE] = orjson.dumps(asdict(settings), default=str).decode()
        announce(url)
        uvicorn.run(f"{__name__}:worker_app", factory=True, host=host, port=port, workers=workers, **UVICORN_OPTIONS)


def is_unguarded(settings: Settings) -> bool:
    if settings.token or settings.public:
        return False
    with closing(open_engine(settings.db)) as engine, suppress(DatabaseError):
        return not list_tokens(engine.store)
    return True


def listen(host: str, port: int) -> socket.socket:
    """Bind, but accept nothing until the service is ready."""
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET, proto=socket.IPPROTO_TCP)
    if os.name == "posix":
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((host, port))
    except (OSError, TypeError) as error:
        listener.close()
        raise InputError("Cannot listen on {}, port {}: {}.", host, port, error) from None
    return listener


def check_database(catalogue: Catalogue, settings: Settings) -> bool:
    """A missing folder is a slip to report at once. A cluster may come up after us, so it is waited for."""
    try:
        catalogue.snapshot()
    except DatabaseError as error:
        if catalogue.engine.local:
            raise
        write_log(event="warning", message=without_secrets(f"Not ready yet: {error}", settings))
        return False
    return True


def warm_app(settings: Settings) -> ASGIApp:
    gc.disable()  # nearly all that start-up makes lives for ever
    from api.http.app import create_app  # the parent of several workers has no need of FastAPI

    app = create_app(settings)
    if check_database(app.state.catalogue, settings):
        warm_up(app.state.catalogue)
    # Full collections and threads that keep the interpreter for 5 ms would both show in type-ahead's p99.
    gc.freeze()
    collect_rarely()
    gc.enable()
    sys.setswitchinterval(0.001)
    return app


def worker_app() -> ASGIApp:
    fields = orjson.loads(os.environ[SETTINGS_VARIABLE])
    paths = {name: Path(fields[name]) for name in ("abbreviations", "work_folder") if fields[name]}
    return warm_app(Settings(**{**fields, **paths, "limits": Limits(**fields["limits"])}))
