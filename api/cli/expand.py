"""`sverka expand`."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from api.cli import options
from api.cli.printing import cited, plain, print_json
from api.matching.types import Query
from indexer.messages import say

if TYPE_CHECKING:
    from api.records.expansion import Expansion


def expand(
    text: Annotated[
        list[str] | None, typer.Argument(metavar="TEXT", help="A name in any script and form, or a record's id.")
    ] = None,
    record_id: Annotated[str | None, typer.Option("--id", metavar="ID", help="The record's id.")] = None,
    within: options.Within = None,
    type: options.TypeOption = None,
    form: Annotated[
        Literal["names", "json", "cql", "lucene"],
        typer.Option("--format", help="A name to a line, JSON, or a clause for the catalogue's search."),
    ] = "names",
    field: Annotated[str, typer.Option(metavar="NAME", help="The catalogue's search field for the names.")] = "",
    id_field: Annotated[str, typer.Option(metavar="NAME", help="Its search field for authority ids.")] = "",
    inside: Annotated[bool, typer.Option("--inside", help="Add the places inside it, at any depth.")] = False,
    limit: Annotated[int, typer.Option(min=1, metavar="N", help="How many places inside.")] = 100,
    offset: Annotated[int, typer.Option(min=0, metavar="N", help="How many places inside to skip.")] = 0,
    as_json: options.AsJson = False,
    db: options.Db = options.DEFAULT_DB,
) -> None:
    """Give every name under which a catalogue should search for a record."""
    from api.records import expansion

    with options.open_catalogue(db) as catalogue:
        query = Query(plain(" ".join(text)), tuple(map(plain, within or ())), type, limit=5) if text else None
        if query and record_id is None and catalogue.snapshot().get([query.text.strip()]):
            record_id = query.text
            query = None
        page = expansion.Page(offset, limit) if inside else None
        found = expansion.expand(catalogue, record_id and plain(record_id), query, page)
    if as_json or form == "json":
        return print_json(found.as_json(field, id_field))
    typer.echo("\n".join(found.names) if form == "names" else found.clause(form, field, id_field))
    typer.echo("\n".join(_remarks(found)), err=True)


def _remarks(found: "Expansion") -> list[str]:
    if not found.entries:
        candidates = [f"  {plain(one.heading)}  {cited(one.id, one.entry.status)}" for one in found.candidates]
        return [say("No record is a sure match, so the name stands as typed."), *candidates]
    entry = found.entries[0]
    remarks = [f"{plain(entry.heading)}  {cited(entry.id, entry.status)}"]
    if found.inside and found.inside.next:
        remarks.append(say("Places inside: {:,}. More: --offset {}", found.inside.total, found.inside.next))
    return remarks
