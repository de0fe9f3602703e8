"""`sverka evaluate`."""

from itertools import chain
from pathlib import Path
from typing import Annotated, Any

import typer

from api.cli.options import DEFAULT_DB, DEFAULT_THRESHOLD, Abbreviations, AsJson, Db, Threshold, open_catalogue
from api.cli.printing import plain, print_json
from indexer.messages import N_, say

_FIGURES = {
    "top1": N_("A right record is first"),
    "top5": N_("A right record is among five"),
    "auto_precision": N_("Automatic matches that are right"),
    "auto_coverage": N_("Single answers matched automatically"),
}


def evaluate(
    gold: Annotated[
        list[Path],
        typer.Argument(metavar="GOLD", exists=True, dir_okay=False, help="Tables of queries and their right ids."),
    ],
    misses: Annotated[int, typer.Option(min=0, metavar="N", help="How many misses to print.")] = 20,
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="The table's encoding, if not detected.")] = None,
    threshold: Threshold = DEFAULT_THRESHOLD,
    abbreviations: Abbreviations = None,
    as_json: AsJson = False,
    db: Db = DEFAULT_DB,
) -> None:
    """Measure matching on your own list of right answers, and show the misses."""
    from api.lists import evaluation

    examples = chain.from_iterable(evaluation.read_examples(path, encoding) for path in gold)
    with open_catalogue(db, threshold, abbreviations) as catalogue:
        report = evaluation.evaluate(catalogue, examples).as_json()
    if as_json:
        print_json(report)
    else:
        _print_figures(report)
        _print_misses(report["misses"], misses)


def _print_figures(report: dict[str, Any]) -> None:
    typer.echo(
        say("{} queries, {} matched automatically, {} wrongly", report["queries"], report["auto"], report["auto_wrong"])
    )
    for key, title in _FIGURES.items():
        typer.echo(f"  {say(title):38} {'–' if report[key] is None else f'{report[key]}%':>6}")
    if report["unknown_ids"]:
        unknown = report["unknown_ids"]
        typer.echo(say("{} of the right ids are not in this database, such as {}", len(unknown), plain(unknown[0])))
    typer.echo(say("\nScore from  Results  Mean score  Right"))
    for band in report["calibration"]:
        typer.echo(f"{band['from']:10} {band['results']:8} {band['mean_score']:11} {band['right']:5}%")


def _print_misses(misses: list[dict[str, Any]], most: int) -> None:
    if misses and most:
        typer.echo(say("\n{} of {} misses, wrong automatic matches first:", min(most, len(misses)), len(misses)))
    for miss in sorted(misses, key=lambda miss: not (miss["found"] and miss["found"]["match"]))[:most]:
        found, within = miss["found"], f" [{miss['within']}]" if miss["within"] else ""
        got = f"{found['heading']} [{found['id']}], {found['score']}" if found else say("nothing")
        got += say(", MATCHED") if found and found["match"] else ""
        expected = ", ".join(miss["expected"][:3]) or say("no match")
        typer.echo(plain(say("  row {}: {}{}: expected {}, got {}", miss["row"], miss["query"], within, expected, got)))
