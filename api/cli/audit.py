"""`sverka audit`."""

from contextlib import nullcontext
from enum import Enum
from pathlib import Path
from typing import Annotated, Any, BinaryIO

import orjson
import typer

from api.cataloguing.audit.report import KINDS, Kind, Report
from api.cli.options import DEFAULT_DB, AsJson, Db, open_catalogue, output_option
from api.cli.outputs import open_output
from api.cli.printing import plain, print_json
from api.cli.progress import shown_progress
from indexer.errors import InputError
from indexer.messages import say

DEFAULT_LIMIT = 5
RECORDS_SHOWN = 3
SUFFIXES = (".csv", ".tsv", ".xlsx", ".json")

# Typer repeats an option only if its choices are an enumeration.
KindChoice = Enum("KindChoice", {kind: kind for kind in KINDS}, type=str)  # type: ignore[misc]


def print_report(report: dict[str, Any]) -> None:
    levels = {"certain": say("certain"), "likely": say("likely"), "possible": say("possible")}
    for group in report["groups"]:
        counts = ", ".join(say("{} {}", count, levels[level]) for level, count in group["certainties"].items() if count)
        typer.echo(f"{typer.style(group['title'], bold=True)}: {counts}  [--kind {group['kind']}]")
        typer.secho(group["advice"], dim=True)
        for finding in group["findings"]:
            typer.echo(f"  {levels[finding['certainty']]}: {plain(finding['detail'])}")
            shown = finding["records"][:RECORDS_SHOWN]
            for record in shown:
                typer.echo(plain(f"      {record['heading']}  [{record['id']}]"))
            if more := finding["total"] - len(shown):
                typer.echo("      " + say("and {:,} more of {:,} records", more, finding["total"]))
        if group["total"] > len(group["findings"]):
            typer.echo("  " + say("and {:,} more", group["total"] - len(group["findings"])))
        typer.echo()
    typer.echo(say("Records: {:,}. Findings: {:,}.", report["records"], report["total"]))


def write_report(report: Report, out: BinaryIO, suffix: str, kinds: list[Kind]) -> None:
    from indexer.formats.tables.writer import open_table

    if suffix == ".json":
        out.write(orjson.dumps(report.as_json(kinds, 0), option=orjson.OPT_INDENT_2))
        return
    with open_table(out, "xlsx" if suffix == ".xlsx" else "tsv" if suffix == ".tsv" else "csv") as table:
        for row in report.rows(kinds):
            table.write(row)


def audit(
    kind: Annotated[list[KindChoice] | None, typer.Option(help="Only findings of this kind. Repeatable.")] = None,
    limit: Annotated[
        int, typer.Option(min=0, metavar="N", help="Findings shown of each kind; 0: all.")
    ] = DEFAULT_LIMIT,
    output: Annotated[Path | None, output_option("Also write every finding: .csv, .tsv, .xlsx or .json.")] = None,
    as_json: AsJson = False,
    db: Db = DEFAULT_DB,
) -> None:
    """Find duplicates, broken links, mixed scripts and missing fields across the file."""
    from api.cataloguing.audit.scan import audit as run_audit

    if output and output.suffix.lower() not in SUFFIXES:
        raise InputError("{}: the name must end in one of {}.", output, ", ".join(SUFFIXES))
    if output and not output.parent.is_dir():
        raise InputError("{}: there is no folder {}.", output, output.parent)
    kinds: list[Kind] = [choice.value for choice in kind or ()]
    with (
        open_output(output) if output else nullcontext() as out,
        open_catalogue(db) as catalogue,
        shown_progress(lines=False) as progress,
    ):
        snapshot = catalogue.snapshot()
        report = run_audit(snapshot, lambda done: progress("reading", done, snapshot.summary.records))
        if output and out:
            write_report(report, out, output.suffix.lower(), kinds)
    if as_json:
        print_json(report.as_json(kinds, limit))
        return
    print_report(report.as_json(kinds, limit))
    if report.groups(kinds):
        typer.echo(
            say("All of them are in {}.", output) if output else say("To get them all in a table, add -o findings.csv.")
        )
