"""`sverka harvest`."""

import time
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from api.cli.index import Yes, print_report, question, report_as_json, warn_of_loss
from api.cli.options import DEFAULT_DB, AsJson, Db
from api.cli.printing import plain, print_json
from api.cli.progress import shown_progress
from indexer.engines import open_engine
from indexer.errors import InputError, SverkaError
from indexer.messages import say


def harvest(
    url: Annotated[
        str, typer.Argument(metavar="URL", envvar="SVERKA_HARVEST_URL", help="The repository's OAI-PMH address.")
    ],
    db: Db = DEFAULT_DB,
    source: Annotated[
        str, typer.Option("--source", metavar="NAME", help="Name the records' origin. Their ids become NAME:001.")
    ] = "",
    sets: Annotated[
        list[str] | None, typer.Option("--set", metavar="SET", help="Only this set of the repository. Repeatable.")
    ] = None,
    prefix: Annotated[
        str, typer.Option("--prefix", metavar="NAME", help="The repository's name for MARCXML, if it is not found.")
    ] = "",
    start: Annotated[
        str,
        typer.Option("--from", metavar="DATE", help="Begin the first harvest here: the date of the file you loaded."),
    ] = "",
    full: Annotated[bool, typer.Option("--full", help="Fetch everything, and not only what has changed.")] = False,
    replace: Annotated[
        bool, typer.Option("--replace", help="Fetch everything, and remove the rest of the source.")
    ] = False,
    folder: Annotated[
        Path,
        typer.Option(
            "--folder", file_okay=False, metavar="FOLDER", help="Where fetched pages wait, and rejected records go."
        ),
    ] = Path(),
    yes: Yes = False,
    as_json: AsJson = False,
) -> None:
    """Keep a source current from an OAI-PMH repository: load what has changed since the last harvest."""
    from indexer.harvesting import harvester
    from indexer.harvesting.repository import moment_of

    if start and (full or replace):
        raise InputError("--from cannot go with --full or --replace, which fetch everything.")
    try:
        wanted = harvester.Harvest(url, source, sets or (), prefix, moment_of(start) if start else None, full, replace)
    except (ValueError, OverflowError):
        raise InputError("--from takes a date such as 2026-01-31 or 2026-01-31T12:00:00Z, not {!r}.", start) from None

    def warn(warning: str) -> None:
        typer.echo(say("Warning: {}", plain(warning)), err=True)

    started = time.monotonic()
    # The repository will not send these records again, so no later harvest may overwrite their file.
    rejects = folder / time.strftime(f"harvest-{source and source + '-'}%Y%m%d-%H%M%S.rejects")
    with closing(open_engine(db)) as engine, shown_progress() as progress:
        try:
            confirm = None if yes else question(progress)
            report = harvester.harvest(
                engine, wanted, folder, warn=warn, progress=progress, rejects=rejects, confirm=confirm
            )
        except SverkaError as error:  # it may quote the repository, and a terminal would obey control characters
            error.args = ("\n".join(map(plain, str(error).splitlines())),)
            raise
    warn_of_loss(report.load, engine.location)
    if as_json:
        print_json({"url": report.address, "from": report.since, **report_as_json(report.load, engine.location)})
    elif not report.load.read and report.since:
        typer.echo(say("Nothing has changed at {} since {}.", report.address, report.since))
    elif not report.load.read:
        typer.echo(say("{} has no such records.", report.address))
    else:
        if report.since:
            typer.echo(say("Fetched from {} what has changed since {}.", report.address, report.since))
        print_report(report.load, engine.location, time.monotonic() - started)
