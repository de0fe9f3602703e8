"""`sverka remembered`."""

from io import BytesIO
from pathlib import Path
from typing import Annotated, Any

import typer

from api.cli.options import DEFAULT_DB, AsJson, Db, open_catalogue, output_option
from api.cli.printing import plain, print_json
from indexer.errors import InputError
from indexer.messages import say


def remembered(
    text: Annotated[str, typer.Argument(metavar="TEXT", help="Only names that contain this.", show_default=False)] = "",
    withdraw: Annotated[
        list[str] | None, typer.Option("--withdraw", metavar="ID", help="Forget this decision. Repeatable.")
    ] = None,
    output: Annotated[
        Path | None, output_option("Write them all as a .csv, .tsv or .xlsx table for `sverka evaluate`.")
    ] = None,
    as_json: AsJson = False,
    db: Db = DEFAULT_DB,
) -> None:
    """List, withdraw or export the decisions that reviewers chose to have remembered."""
    from api.records.remembered import described, write_table

    if bool(text or as_json) + bool(withdraw) + bool(output) > 1:
        raise InputError("Do one thing at a time: list, --withdraw or --output.")
    with open_catalogue(db) as catalogue:
        catalogue.snapshot()  # a mistyped --db must not pass for an empty workspace
        if withdraw:
            catalogue.workspace.remembered.withdraw(*map(plain, withdraw))
            typer.echo(say("Decisions withdrawn: {}", len(set(withdraw))))
        elif output:
            form: Any = output.suffix.lower()[1:]
            if form not in ("csv", "tsv", "xlsx"):
                raise InputError("The name of the table must end in .csv, .tsv or .xlsx: {}", output)
            written = write_table(catalogue, table := BytesIO(), form)
            output.write_bytes(table.getvalue())
            typer.echo(say("Decisions written to {}: {}", output, written))
        else:
            found = list(described(catalogue, catalogue.workspace.remembered.listed(plain(text))))
            if as_json:
                print_json({"total": len(found), "decisions": found})
            else:
                typer.echo("\n".join(map(_lines, found)) or say("Nothing found."))


def _lines(one: dict[str, Any]) -> str:
    life = f"{one['born'] or ''}–{one['died'] or ''}" if one["born"] or one["died"] else ""
    context = [*one["within"], one["year"], life, *one["identifiers"], *(one["coordinates"] or ())]
    asked = "; ".join(str(part) for part in (one["text"], *context) if part)
    answer = f"{one['heading']} [{one['id']}]" if one["id"] else say("none is right")
    standing = {"replaced": say("follows a replaced record"), "lapsed": say("lapsed: the record is gone")}
    details = ", ".join(filter(None, (standing.get(one["standing"]), one["by"], one["at"][:10], one["list"])))
    return plain(f"{one['decision']}  {asked} → {answer}") + "\n" + " " * 18 + plain(details)
