"""`sverka demo`."""

import shlex
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from api.cli.options import open_catalogue
from api.cli.search import print_results
from api.cli.serve import Host, Port, announce, read_token
from api.http.settings import Settings
from api.matching.types import Query
from api.messages import current_language
from indexer.messages import say

LOOKUPS = (
    Query("Nischni Nowgorod", limit=1),
    Query("Загорск", limit=1),
    Query("оз. Байкал", limit=1),
    Query("Санкт-Петербург", year=1950, limit=1),
    Query("P. I. Tchaikovsky", limit=1),
    Query("Бостон", limit=2),
    Query("Boston", within=("США",), limit=1),
)


def command_for(query: Query) -> str:
    options = [part for place in query.within for part in ("--within", place)]
    options += ["--year", str(query.year)] if query.year else []
    return shlex.join(["sverka", "search", query.text, *options])


def show_sample(db: str) -> None:
    from api.sample import sample_files
    from indexer.loading import load

    with open_catalogue(db) as catalogue:
        if catalogue.engine.exists():
            typer.echo(
                say("{} already holds a database, so the sample is not loaded into it.", catalogue.engine.location)
            )
        else:
            load(catalogue.engine, sample_files(), strict=True)
            typer.echo(
                say(
                    "Loaded {} sample records into {}.", catalogue.snapshot().summary.records, catalogue.engine.location
                )
            )
        for query in LOOKUPS:
            typer.secho(f"\n$ {command_for(query)}", fg="cyan")
            print_results(catalogue.search(replace(query, language=current_language())))
    typer.echo()


def demo(
    port: Port = 8000,
    host: Host = "127.0.0.1",
    serve: Annotated[bool, typer.Option(help="Serve the sample after the lookups.")] = True,
    db: Annotated[
        str | None,
        typer.Option("--db", envvar="SVERKA_DB", metavar="DB", help="Keep the sample here, not in a temporary folder."),
    ] = None,
) -> None:
    """Load the bundled sample, show a few lookups, and serve it."""
    with TemporaryDirectory(prefix="sverka-demo-") as folder:
        temporary, db = not db, db or str(Path(folder, "sample.db"))
        show_sample(db)
        if serve:
            from api.http import server

            server.serve(Settings(db, temporary=temporary, token=read_token(None)), host, port, 1, announce)
