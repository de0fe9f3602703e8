"""`sverka show`."""

from typing import Annotated

import typer

from api.cli.options import DEFAULT_DB, Agency, AsJson, Db, open_catalogue
from api.cli.printing import plain, print_json
from indexer.messages import name_of, say
from indexer.records.model import Flavour

LABEL_WIDTH = 13


def show(
    record_id: Annotated[str, typer.Argument(metavar="ID", help="The record's id, as `search` prints it.")],
    marc: Annotated[bool, typer.Option("--marc", help="Print only the MARC record.")] = False,
    flavour: Annotated[Flavour | None, typer.Option("--as", help="Convert the MARC record to this flavour.")] = None,
    agency: Agency = "",
    as_json: AsJson = False,
    db: Db = DEFAULT_DB,
) -> None:
    """Print one record: its names, its place in the hierarchy, its notes and its MARC fields."""
    from api.records.view import record_view, view_rows

    with open_catalogue(db, agency=agency) as catalogue:
        view = record_view(catalogue, plain(record_id), flavour)
    if as_json:
        return print_json(view)
    if not marc:
        typer.secho(plain(view["heading"]), bold=True)
        rows = {say("Id"): [view["id"]], say("Type"): [name_of(view["type"])], **view_rows(view)}
        width = max(LABEL_WIDTH, *(len(label) + 2 for label in rows))
        for label, lines in rows.items():
            for number, line in enumerate(lines):
                typer.echo(typer.style(("" if number else label).ljust(width), dim=True) + plain(line))
        typer.echo()
    typer.echo("\n".join(map(plain, view["marc"])))
    for warning in view["warnings"]:
        typer.echo(warning, err=True)
