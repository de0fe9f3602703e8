"""The commands that change a database, and the one that describes it."""

from __future__ import annotations

import os
import shlex
import sys
import time
from collections.abc import Callable, Mapping
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from api.cli.options import DEFAULT_DB, AsJson, Db
from api.cli.printing import counted, plain, print_json
from api.cli.progress import shown_progress
from api.messages import retell
from indexer.engines import open_engine
from indexer.messages import N_, fill, name_of, say

if TYPE_CHECKING:
    from indexer.engines.base import Summary
    from indexer.loading import LoadReport
    from indexer.loading.report import Loss

OUTCOMES = (N_("added"), N_("updated"), N_("retired"), N_("unchanged"), N_("outdated"), N_("repeated"), N_("rejected"))
SHOWN_PROBLEMS = 10

Encoding = Annotated[
    str | None, typer.Option("--encoding", metavar="NAME", help="Use this encoding instead of detecting it.")
]
Yes = Annotated[bool, typer.Option("--yes", "-y", help="Do not ask before removing most of a source.")]


def index(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="Authority files in any form; - is standard input.")
    ],
    db: Db = DEFAULT_DB,
    source: Annotated[
        str, typer.Option("--source", metavar="NAME", help="Name the files' origin. Their ids become NAME:001.")
    ] = "",
    replace: Annotated[
        bool, typer.Option("--replace", help="Make the source just what these files hold, removing the rest of it.")
    ] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Load nothing if any record is rejected.")] = False,
    make_ids: Annotated[
        bool, typer.Option("--make-ids", help="Make an id for a record whose 001 is missing or repeated.")
    ] = False,
    encoding: Encoding = None,
    rejects: Annotated[
        Path | None,
        typer.Option(
            "--rejects",
            dir_okay=False,
            metavar="FILE",
            help="Where rejected records go. By default, the first file's name and .rejects, in this folder.",
        ),
    ] = None,
    yes: Yes = False,
    as_json: AsJson = False,
) -> None:
    """Load authority records: add new ones, and replace older versions by id."""
    from indexer.loading import load

    started = time.monotonic()
    with closing(open_engine(db)) as engine, shown_progress() as progress:
        report = load(
            engine,
            files,
            source=source,
            replace=replace,
            strict=strict,
            make_ids=make_ids,
            encoding=encoding,
            rejects=rejects or default_rejects(files[0]),
            progress=progress,
            confirm=None if yes else question(progress),
        )
    warn_of_loss(report, engine.location)
    if as_json:
        print_json(report_as_json(report, engine.location))
    else:
        print_report(report, engine.location, time.monotonic() - started)


def usage(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="A table of two columns, id and count; - is standard input.")
    ],
    db: Db = DEFAULT_DB,
    encoding: Encoding = None,
    as_json: AsJson = False,
) -> None:
    """Load how often your catalogue uses each record, so that the most used are suggested first."""
    from indexer.loading import set_usage
    from indexer.loading.usage import read_usage

    counts = read_usage(file, encoding)
    with closing(open_engine(db)) as engine, shown_progress() as progress:
        report = set_usage(engine, counts, progress=progress)
    if as_json:
        print_json(report._asdict())
        return
    typer.echo(say("Usage counts for {}; {:,} changed.", counted(report.counted), report.changed))
    if report.unknown:
        examples = ", ".join(report.unknown[:SHOWN_PROBLEMS])
        typer.echo(
            say("Warning: no record has {:,} of the ids, such as {}", len(report.unknown), plain(examples)), err=True
        )


def rebuild(db: Db = DEFAULT_DB) -> None:
    """Make the search index anew from the stored records."""
    from indexer import loading

    with closing(open_engine(db)) as engine, shown_progress() as progress:
        summary = loading.rebuild(engine, progress=progress)
    typer.echo(say("Rebuilt the index. {}", holdings(summary, engine.location)))


def info(db: Db = DEFAULT_DB, as_json: AsJson = False) -> None:
    """Say what a database holds."""
    with closing(open_engine(db)) as engine:
        summary = engine.snapshot().summary
    facts = summary_as_json(summary, engine.location)
    if as_json:
        print_json(facts)
        return
    lines = {
        say("Database"): engine.location,
        say("Records"): fill("{:,}", summary.records),
        say("Types"): itemised(summary.types, name_of),
        say("Sources"): itemised(summary.sources),
        say("Heading tags"): itemised(summary.tags),
        say("Last changed"): summary.loaded,
        say("Format"): summary.format,
        say("Index"): say("current") if facts["current"] else say("from another release; rebuilt on first use"),
    }
    for label, value in lines.items():
        typer.echo(f"{label + ':':<{max(map(len, lines)) + 2}}{value}")


def question(progress: Callable[[str, int, int | None], None]) -> Callable[[Loss], bool] | None:
    """Asks before most of a source is lost, if there is someone to ask."""

    def ask(loss: Loss) -> bool:
        progress("", 0, None)
        typer.echo(say("This load would remove or retire {}. Go on? [y/N] ", share_lost(loss)), nl=False, err=True)
        return sys.stdin.readline().strip().casefold() in ("y", "yes", "д", "да")

    return ask if sys.stdin and sys.stdin.isatty() and sys.stderr.isatty() else None


def share_lost(loss: Loss) -> str:
    if loss.source:
        return say("{:,} of the {:,} records of the source {}", loss.lost, loss.held, loss.source)
    return say("{:,} of the {:,} records that have no source's name", loss.lost, loss.held)


def warn_of_loss(report: LoadReport, location: str) -> None:
    if report.loss:
        warning = say(
            "this load removed or retired {}. To take it back: {}", share_lost(report.loss), undo_command(location)
        )
        typer.echo(say("Warning: {}", warning), err=True)


def undo_command(location: str) -> str:
    return plain("sverka undo --db " + (f'"{location}"' if os.name == "nt" else shlex.quote(location)))


def default_rejects(first_file: str) -> Path:
    # What came down a pipe may be nowhere else, so it must not overwrite the last such file.
    name = time.strftime("stdin-%Y%m%d-%H%M%S") if first_file == "-" else Path(first_file).name
    return Path(name + ".rejects")


def print_report(report: LoadReport, location: str, seconds: float) -> None:
    from indexer.loading.rejects import whereabouts

    for problem in report.problems[:SHOWN_PROBLEMS]:
        typer.echo(say("Rejected: {}", problem), err=True)
    if report.rejected > SHOWN_PROBLEMS:
        typer.echo(say("Rejected: {:,} more", report.rejected - SHOWN_PROBLEMS), err=True)
    for warning in report.warnings:
        typer.echo(say("Warning: {}", plain(warning)), err=True)
    outcomes = ", ".join(say("{:,} {}", count, say(name)) for name in OUTCOMES if (count := getattr(report, name)))
    typer.echo(say("Read {} in {:.1f} s{}{}.", counted(report.read), seconds, ": " if outcomes else "", outcomes))
    if report.forms:
        typer.echo(
            say("Form: {}. Encoding: {}.", ", ".join(map(say, report.forms)), ", ".join(map(retell, report.encodings)))
        )
    for repair, count in report.repairs.most_common():
        typer.echo(say("Repaired in {}: {}.", counted(count), say(repair)))
    if report.removed:
        typer.echo(say("Removed {} that the source no longer has.", counted(report.removed)))
    if report.rejects:
        typer.echo(whereabouts(report.rejects))
    typer.echo(holdings(report.summary, location))


def report_as_json(report: LoadReport, location: str) -> dict[str, object]:
    return {
        **{name: getattr(report, name) for name in ("read", *OUTCOMES, "removed", "forms", "encodings", "repairs")},
        "problems": [
            {"file": plain(file), "record": number, "cause": plain(cause)} for file, number, cause in report.problems
        ],
        "warnings": [plain(warning) for warning in report.warnings],
        "rejects": [plain(str(path)) for path in report.rejects],
        "load": report.load,
        "database": summary_as_json(report.summary, location),
    }


def summary_as_json(summary: Summary, location: str) -> dict[str, object]:
    from indexer.documents import fingerprint

    return {
        "location": plain(location),
        "records": summary.records,
        "types": summary.types,
        "sources": summary.sources,
        "tags": summary.tags,
        "loaded": summary.loaded,
        "format": summary.format,
        "current": summary.fingerprint == fingerprint(),
    }


def holdings(summary: Summary, location: str) -> str:
    types = f": {itemised(summary.types, name_of)}" if summary.types else ""
    return say("{} holds {}{}.", location, counted(summary.records), types)


def itemised(counts: Mapping[str, int], named: Callable[[str], str] = str) -> str:
    largest_first = sorted(counts.items(), key=lambda item: -item[1])
    return ", ".join(say("{} {:,}", named(name) or say("(none)"), count) for name, count in largest_first)
