"""`sverka find`."""

import sys
from typing import Annotated

import typer

from api.cli import options
from api.cli.printing import plain, print_json
from api.cli.search import print_results
from api.finding.types import DEFAULT_LIMIT, MAX_TEXT_LENGTH
from api.matching.limits import MAX_RESULTS
from api.matching.types import Query
from indexer.errors import InputError, LimitError
from indexer.messages import say

_BYTES_A_CHARACTER = 4


def find(
    text: Annotated[
        list[str], typer.Argument(metavar="TEXT", help="A title, a query or any other text; - is standard input.")
    ],
    within: options.Within = None,
    type: options.TypeOption = None,
    year: options.Year = None,
    limit: Annotated[
        int, typer.Option(min=1, max=MAX_RESULTS, metavar="N", help="How many results for each name.")
    ] = DEFAULT_LIMIT,
    threshold: options.Threshold = options.DEFAULT_THRESHOLD,
    abbreviations: options.Abbreviations = None,
    as_json: options.AsJson = False,
    db: options.Db = options.DEFAULT_DB,
) -> None:
    """Find the places, persons and organisations that a text names."""
    source = _standard_input() if text == ["-"] else " ".join(text)
    query = Query(source, within=tuple(map(plain, within or ())), type=type, year=year, limit=limit)
    with options.open_catalogue(db, threshold, abbreviations) as catalogue:
        mentions = catalogue.find(query)
    if as_json:
        print_json({"mentions": [mention.as_json() for mention in mentions]})
        return
    for mention in mentions:
        typer.echo(f"{typer.style(plain(mention.text), fg='cyan')}  {mention.start}–{mention.end}")
        print_results(mention.results)
    if not mentions:
        typer.echo(say("Nothing found."))


def _standard_input() -> str:
    most = _BYTES_A_CHARACTER * MAX_TEXT_LENGTH + _BYTES_A_CHARACTER
    data = sys.stdin.buffer.read(most + 1)
    if len(data) > most:
        raise LimitError("The text is longer than the limit of {:,} characters", MAX_TEXT_LENGTH)
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        raise InputError("Standard input is not in UTF-8: see byte {:,}", error.start + 1) from None
