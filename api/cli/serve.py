"""`sverka serve`."""

import os
import re
from pathlib import Path
from typing import Annotated
from urllib.parse import urlsplit

import typer

from api.cli.options import DEFAULT_DB, DEFAULT_THRESHOLD, Abbreviations, Agency, Db, Threshold
from api.http.settings import MEGABYTE, Limits, Settings
from api.http.urls import HOST, SUB_PATH
from indexer.errors import InputError
from indexer.messages import say

TOKEN = re.compile(r"[\w.~+=-]+", re.ASCII)

Host = Annotated[str, typer.Option(envvar="SVERKA_HOST", metavar="ADDRESS", help="The address to listen on.")]
Port = Annotated[int, typer.Option(envvar="SVERKA_PORT", min=0, max=65535, metavar="N", help="0 takes any free port.")]


def read_token(file: Path | None) -> str:
    """Never from the command line, which other users of the machine can read."""
    token = (file.read_text("utf-8-sig", "replace") if file else os.environ.get("SVERKA_TOKEN", "")).strip()
    if file and not token:
        raise InputError("{} holds no token.", file)
    if token and not TOKEN.fullmatch(token):
        raise InputError("The token may hold only Latin letters, digits and . _ ~ + = -, as it must fit in a URL.")
    return token


def read_root_path(text: str) -> str:
    path = f"/{text.strip('/')}".rstrip("/")
    if path and not SUB_PATH.fullmatch(path):
        raise typer.BadParameter(say("give a plain path, such as /sverka"))
    return path


def read_public_url(text: str) -> str:
    url = text.rstrip("/")
    if url and not re.fullmatch(f"https?://{HOST.pattern}({SUB_PATH.pattern})?", url, re.ASCII):
        raise typer.BadParameter(say("give an address such as https://example.org/sverka"))
    return url


def announce(url: str) -> None:
    typer.echo(say("Serving at {}/ (for OpenRefine: {}/reconcile). Press Ctrl+C to stop.", url, url))


def serve(
    db: Db = DEFAULT_DB,
    host: Host = "127.0.0.1",
    port: Port = 8000,
    workers: Annotated[
        int, typer.Option(envvar="SVERKA_WORKERS", min=0, max=256, metavar="N", help="Processes; 0 for one a core.")
    ] = 1,
    threshold: Threshold = DEFAULT_THRESHOLD,
    abbreviations: Abbreviations = None,
    agency: Agency = "",
    token_file: Annotated[
        Path | None,
        typer.Option(
            envvar="SVERKA_TOKEN_FILE",
            exists=True,
            dir_okay=False,
            metavar="FILE",
            help="Require the token in this file. SVERKA_TOKEN may hold the token instead.",
        ),
    ] = None,
    public: Annotated[
        bool, typer.Option("--public", envvar="SVERKA_PUBLIC", help="Let anyone read. All else then needs a token.")
    ] = False,
    root_path: Annotated[
        str,
        typer.Option(
            envvar="SVERKA_ROOT_PATH", callback=read_root_path, metavar="PATH", help="The sub-path behind a proxy."
        ),
    ] = "",
    public_url: Annotated[
        str,
        typer.Option(
            envvar="SVERKA_PUBLIC_URL", callback=read_public_url, metavar="URL", help="The address to use in links."
        ),
    ] = "",
    max_upload: Annotated[
        int, typer.Option(envvar="SVERKA_MAX_UPLOAD", min=0, metavar="MB", help="The largest list; 0 refuses all.")
    ] = Limits().upload_bytes // MEGABYTE,
    request_log: Annotated[
        bool, typer.Option(envvar="SVERKA_REQUEST_LOG", help="Log each request to standard error.")
    ] = True,
) -> None:
    """Serve the web interface, the HTTP API and the Reconciliation API."""
    if root_path and public_url and urlsplit(public_url).path not in ("", root_path):
        raise typer.BadParameter(say("--public-url ends in another path than --root-path"))
    if public_url and not urlsplit(public_url).path:
        public_url += root_path
    settings = Settings(
        db,
        threshold=threshold,
        abbreviations=abbreviations,
        agency=agency,
        limits=Limits(upload_bytes=max_upload * MEGABYTE),
        token=read_token(token_file),
        public=public,
        root_path=root_path,
        public_url=public_url,
        request_log=request_log,
    )
    from api.http import server

    server.serve(settings, host, port, workers or os.cpu_count() or 1, announce)
