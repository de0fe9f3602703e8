"""`sverka browse`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from api.cli.options import DEFAULT_DB, AsJson, Db, TypeOption, open_catalogue
from api.cli.printing import cited, plain, print_json
from indexer.messages import name_of, say

if TYPE_CHECKING:
    from api.cataloguing.browse import Page
    from api.records.hierarchy import Hierarchy, Period

MOST_LINES = 10_000


def print_page(page: Page) -> None:
    for line in page.lines:
        entry = line.entry
        if line.kind == "heading":
            typer.echo(f"{typer.style(plain(line.text), bold=True)}  {cited(entry.id, entry.status)}")
        else:
            typer.echo(f"{plain(line.text)}  {say('see')}  {plain(entry.heading)}  {cited(entry.id, entry.status)}")
        for note in line.notes:
            typer.secho(f"    {plain(note)}", dim=True)
        for link in line.see_also:
            kind = "" if link.kind == "related" else f" ({name_of(link.kind)})"
            see = say("see") if link.kind == "replacement" else say("see also")
            typer.secho(plain(f"    {see}{kind}  {link.heading}{_cited(link.id)}"), dim=True)
    if not page.lines:
        typer.echo(say("The list ends here."))
    for label, cursor in ((say("Before"), page.previous), (say("After"), page.next)):
        if cursor:
            typer.secho(f"{label}: --cursor {cursor}", dim=True, err=True)


def _cited(record_id: str) -> str:
    return f"  [{record_id}]" if record_id else ""


def _years(period: Period) -> str:
    if period.since or period.until:
        return f"{period.since or '':>4}–{period.until or '':<4}"
    return say("in {}", period.attested) if period.attested else ""


def print_hierarchy(found: Hierarchy) -> None:
    typer.echo(f"{typer.style(plain(found.entry.heading), bold=True)}{plain(_cited(found.entry.id))}")
    further = [entry for entry in found.ancestors if entry.id not in found.entry.parents]
    end = found.offset + len(found.children)
    shown = say("{}–{} of {}", found.offset + 1, end, found.total) if found.children else say("{} in all", found.total)
    sections = {
        say("Parents"): [entry.heading + _cited(entry.id) for entry in found.parents],
        say("Above them"): [entry.heading + _cited(entry.id) for entry in further],
        say("Names"): [f"{_years(period):9}  {period.heading}{_cited(period.id)}" for period in found.history],
    }
    for title, lines in sections.items():
        if lines:
            typer.echo("\n  ".join([f"{title}:", *map(plain, lines)]))
    children = [plain(entry.heading + _cited(entry.id)) for entry in found.children]
    typer.echo("\n  ".join([say("Children ({}):", shown), *children]) if found.total else say("No children."))
    if end < found.total:
        typer.secho(say("More: --offset {}", end), dim=True, err=True)


def browse(
    text: Annotated[list[str] | None, typer.Argument(metavar="[TEXT]", help="Where to open the list.")] = None,
    backwards: Annotated[bool, typer.Option("--backwards", help="Show what stands before TEXT.")] = False,
    cursor: Annotated[str | None, typer.Option(metavar="CODE", help="Go on from an earlier page.")] = None,
    type: TypeOption = None,
    record_id: Annotated[
        str | None, typer.Option("--id", metavar="ID", help="Show this record's parents, children and names instead.")
    ] = None,
    offset: Annotated[int, typer.Option(min=0, metavar="N", help="With --id: skip so many children.")] = 0,
    limit: Annotated[int, typer.Option(min=1, max=MOST_LINES, metavar="N", help="Lines or children a page.")] = 20,
    as_json: AsJson = False,
    db: Db = DEFAULT_DB,
) -> None:
    """Read the alphabetical list from any point, or a place's hierarchy."""
    from api.cataloguing.browse import browse as read_page
    from api.records.hierarchy import hierarchy

    if record_id is not None and (text or backwards or cursor or type):
        raise typer.BadParameter(
            say("--id shows one record, and goes with none of TEXT, --backwards, --cursor and --type.")
        )
    if record_id is None and offset:
        raise typer.BadParameter(say("--offset pages the children of --id; the list is paged with --cursor."))
    with open_catalogue(db) as catalogue:
        if record_id is None:
            start = plain(" ".join(text or ()))
            page = read_page(catalogue, start, backwards=backwards, cursor=cursor, type=type, limit=limit)
            print_json(page.as_json()) if as_json else print_page(page)
        else:
            found = hierarchy(catalogue.snapshot(), plain(record_id), offset=offset, limit=limit)
            print_json(found.as_json()) if as_json else print_hierarchy(found)
