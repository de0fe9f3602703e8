"""`sverka search`."""

from collections.abc import Sequence
from typing import Annotated

import typer

from api.cli import options
from api.cli.printing import cited, plain, print_json
from api.matching.limits import MAX_RESULTS
from api.matching.types import Query, Result
from indexer.messages import name_of, say

INDENT = " " * 13


def print_results(results: Sequence[Result]) -> None:
    for result in results:
        verdict = typer.style("match", fg="green", bold=True) if result.match else "     "
        heading = typer.style(plain(result.heading), bold=True)
        typer.echo(f"{result.score:5.1f} {verdict}  {heading}  {cited(result.id, result.entry.status)}")
        named = result.matched_kind == "heading" or result.matched in result.reason
        details = [result.reason if named else f"{result.matched}: {result.reason}"]
        details += [f"{name_of(link.kind)}: {link.heading}  [{link.id}]" for link in result.see_also]
        for line in filter(None, details):
            typer.secho(INDENT + plain(line), dim=True)
    if not results:
        typer.echo(say("Nothing found."))


def search(
    text: Annotated[list[str], typer.Argument(metavar="TEXT", help="A name in any script and form.")],
    within: options.Within = None,
    type: options.TypeOption = None,
    year: options.Year = None,
    born: Annotated[str, typer.Option(metavar="DATE", help="A person's year or date of birth.")] = "",
    died: Annotated[str, typer.Option(metavar="DATE", help="A person's year or date of death.")] = "",
    identifiers: Annotated[
        list[str] | None,
        typer.Option("--identifier", metavar="ID", help="A VIAF, ISNI or other number, or a record's id. Repeatable."),
    ] = None,
    inside: Annotated[str | None, typer.Option(metavar="ID", help="Only what lies within this record.")] = None,
    limit: Annotated[int, typer.Option(min=1, max=MAX_RESULTS, metavar="N", help="How many results.")] = 10,
    threshold: options.Threshold = options.DEFAULT_THRESHOLD,
    abbreviations: options.Abbreviations = None,
    as_json: options.AsJson = False,
    db: options.Db = options.DEFAULT_DB,
) -> None:
    """Find records, best first, each with its score and the reasons."""
    from api.matching.properties import with_particulars

    query = Query(
        plain(" ".join(text)),
        within=tuple(map(plain, within or ())),
        type=type,
        year=year,
        limit=limit,
        inside=inside and plain(inside),
    )
    query = with_particulars(query, plain(born), plain(died), map(plain, identifiers or ()))
    with options.open_catalogue(db, threshold, abbreviations) as catalogue:
        if query.inside:
            catalogue.entry(query.inside)  # a mistyped id must not pass for an empty place
        results = catalogue.search(query)
    if as_json:
        print_json({"results": [result.as_json() for result in results]})
    else:
        print_results(results)
