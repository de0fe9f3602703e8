"""`sverka suggest`."""

from typing import Annotated

import typer

from api.cli.options import DEFAULT_DB, AsJson, Db, TypeOption, open_catalogue
from api.cli.printing import plain, print_json
from indexer.messages import name_of, say


def suggest(
    text: Annotated[list[str], typer.Argument(metavar="TEXT", help="The beginning of a name, in any script.")],
    type: TypeOption = None,
    limit: Annotated[int, typer.Option(min=1, metavar="N", help="How many suggestions.")] = 10,
    as_json: AsJson = False,
    db: Db = DEFAULT_DB,
) -> None:
    """Show what type-ahead offers for the beginning of a name."""
    import api.suggest

    with open_catalogue(db) as catalogue:
        rows = api.suggest.suggest(catalogue, plain(" ".join(text)), type=type, limit=limit)
    if as_json:
        print_json({"results": [row.as_json() for row in rows]})
        return
    for row in rows:
        notes = [
            row.detail,
            "" if row.matched_kind == "heading" else f"{name_of(row.matched_kind)}: {row.matched}",
        ]
        heading = typer.style(plain(row.heading), bold=True)
        typer.echo("  ".join([heading, *map(plain, filter(None, [f"[{row.id}]", *notes]))]))
    if not rows:
        typer.echo(say("Nothing found."))
