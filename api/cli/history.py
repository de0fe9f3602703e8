"""`sverka history`, `undo` and `changes`."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import closing
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from api.cli.index import holdings, summary_as_json, undo_command
from api.cli.options import DEFAULT_DB, AsJson, Db, open_catalogue, output_option
from api.cli.outputs import open_output
from api.cli.printing import plain, print_json
from api.cli.progress import shown_progress
from indexer.engines import open_engine
from indexer.errors import InputError
from indexer.messages import fill, say

if TYPE_CHECKING:
    from indexer.loading.history import Load

TABLES: dict[str, Literal["csv", "tsv", "xlsx"]] = {".csv": "csv", ".tsv": "tsv", ".xlsx": "xlsx"}
WIDEST_COLUMN = 70


def history(db: Db = DEFAULT_DB, as_json: AsJson = False) -> None:
    """List the loads that can be undone, and what each changed."""
    from indexer.loading.history import MOST_LOADS, history_of, standing

    with closing(open_engine(db)) as engine:
        loads = history_of(engine.snapshot())
    in_force = standing(loads).in_force
    undone = {load.undoes for load in loads}
    if as_json:
        listed = [{**load_as_json(load), "undone": load.number in undone} for load in loads]
        print_json({"loads": listed, "next_undo": in_force[-1].number if in_force else None})
        return
    if not loads:
        typer.echo(say("The history is empty. It begins with the next load."))
        return
    rows = [[say("Load"), say("Time"), say("Added"), say("Changed"), say("Removed"), say("Records"), say("Command")]]
    for load in loads:
        counts = [fill("{:,}", count) for count in (load.added, load.changed, load.removed, load.records)]
        notes = [say("takes back load {}", load.undoes)] * bool(load.undoes) + [say("undone")] * (load.number in undone)
        command = load.command + (f" ({'; '.join(notes)})" if notes else "")
        rows.append([str(load.number), local_time(load.time), *counts, command])
    print_table(rows, numbers=(0, 2, 3, 4, 5))
    megabytes = sum(load.size for load in loads) / 1e6
    typer.echo(say("Up to {} loads are kept. These take {:,.1f} MB.", MOST_LOADS, megabytes))
    if in_force:
        typer.echo(say("`sverka undo` would take back load {}.", in_force[-1].number))


def undo(
    redo: Annotated[bool, typer.Option("--redo", help="Take back the last undo instead.")] = False,
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """Take back the last load. Run it again to take back the one before."""
    from indexer import loading

    with closing(open_engine(db)) as engine, shown_progress() as progress:
        undone, undoing, summary = loading.undo(engine, redo=redo, progress=progress)
    if as_json:
        database = summary_as_json(summary, engine.location)
        print_json({"undone": load_as_json(undone), "load": load_as_json(undoing), "database": database})
        return
    typer.echo(say("Took back load {} of {}: {}", undone.number, local_time(undone.time), plain(undone.command)))
    typer.echo(
        say(
            "Records: {:,} brought back, {:,} changed back, {:,} removed.",
            undoing.added,
            undoing.changed,
            undoing.removed,
        )
    )
    typer.echo(holdings(summary, engine.location))
    if not redo:
        typer.echo(say("If that was a mistake: {}", undo_command(engine.location) + " --redo"))


def changes(
    since: Annotated[
        str,
        typer.Option(
            "--since",
            metavar="LOAD|DATE",
            help="After the load with this number, or from this date on. By default, only the last load.",
        ),
    ] = "",
    output: Annotated[Path | None, output_option("Write the table to a file: .csv, .tsv or .xlsx.")] = None,
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """List the headings that were changed, merged or deleted, old beside new."""
    from api.records.changes import KINDS, HeadingChange, heading_changes, period
    from indexer.formats.tables.writer import open_table

    if output and output.suffix.lower() not in TABLES:
        raise InputError("{}: the name must end in one of {}.", output, ", ".join(TABLES))
    with open_catalogue(db) as catalogue:
        snapshot = catalogue.snapshot()
        loads, known_from = period(snapshot, since)
        found = heading_changes(snapshot, loads)
    if known_from:
        warning = say("the history reaches back only to {}. Earlier changes are not listed.", local_time(known_from))
        typer.echo(say("Warning: {}", warning), err=True)
    if output:
        with open_output(output) as out, open_table(out, TABLES[output.suffix.lower()]) as table:
            table.write(HeadingChange._fields)
            for change in found:
                table.write(change)
    if as_json:
        listed = [change._asdict() for change in found]
        print_json({"loads": [load.number for load in loads], "complete": not known_from, "changes": listed})
        return
    if found and not output:
        rows = [[say("Load"), say("Change"), say("Old heading"), say("New heading")]]
        for change in found:
            new = change.new_heading + (f" [{change.new_id}]" if change.new_id not in ("", change.old_id) else "")
            rows.append([str(change.load), say(KINDS[change.change]), f"{change.old_heading} [{change.old_id}]", new])
        print_table(rows, numbers=(0,))
    if loads:
        numbers = "–".join(dict.fromkeys(str(load.number) for load in (loads[0], loads[-1])))
        typer.echo(say("Loads: {}. Changes of heading: {:,}.", numbers, len(found)))
    else:
        typer.echo(say("The history has no such loads."))
    if output:
        typer.echo(say("All of them are in {}.", output))


def load_as_json(load: Load) -> dict[str, object]:
    fields = ("number", "time", "command", "added", "changed", "removed", "records")
    return {**{name: getattr(load, name) for name in fields}, "undoes": load.undoes or None, "bytes": load.size}


def local_time(time: str) -> str:
    return f"{datetime.fromisoformat(time).astimezone():%Y-%m-%d %H:%M:%S}"


def print_table(rows: Sequence[Sequence[str]], numbers: Sequence[int]) -> None:
    """`numbers` are the columns that align to the right."""
    widths = [min(max(map(len, column)), WIDEST_COLUMN) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = [(cell.rjust if at in numbers else cell.ljust)(widths[at]) for at, cell in enumerate(row)]
        typer.echo(plain("  ".join(cells)).rstrip())
