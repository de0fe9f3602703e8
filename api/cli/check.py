"""`sverka check`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from api.cataloguing.conventions import Convention
from api.cli import options
from api.cli.export import misfit_lines
from api.cli.outputs import open_output
from api.cli.printing import plain, print_json
from indexer.errors import InputError
from indexer.formats.marc.forms import FORM_BY_ENDING
from indexer.messages import say

if TYPE_CHECKING:
    from api.cataloguing.check.answer import Answer, Candidate

EXIT_CODES = {"exists": 0, "lacks_form": 3, "similar": 4, "new": 5}


def describe(candidate: Candidate) -> list[str]:
    result = candidate.result
    return [f"{result.score:5.1f}  {result.heading}  [{result.id}]", f"       {result.reason}"]


def print_answer(answer: Answer) -> None:
    def print_section(title: str, lines: list[str]) -> None:
        if lines:
            typer.echo("\n".join([typer.style(f"\n{title}:", bold=True), *map(plain, lines)]))

    typer.secho(plain(answer.message), bold=True)
    if answer.record:
        typer.echo("\n".join(map(plain, describe(answer.record))))
        print_section(say("To paste"), [citation.line for citation in answer.record.fields])
        print_section(say("To propose for the record"), [proposal.line for proposal in answer.record.proposals])
    lines = []
    for candidate in answer.candidates:
        lines += describe(candidate)
        if answer.outcome == "similar":
            lines += [f"       {citation.line}" for citation in candidate.fields[:1]]
    print_section(say("Look at") if answer.outcome == "similar" else say("Namesakes"), lines)
    print_section(
        say("Draft") if answer.outcome == "new" else say("Draft, if none of them is right"), answer.draft_lines
    )
    print_section(say("Warnings"), [f"- {warning.text()}" for warning in answer.warnings])


def check(
    text: Annotated[
        list[str] | None, typer.Argument(metavar="[TEXT]...", help="The heading, then any variants, each in quotes.")
    ] = None,
    variant: Annotated[list[str] | None, typer.Option(metavar="TEXT", help="A variant. Repeatable.")] = None,
    record: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Check this draft MARC record instead; - is standard input.")
    ] = None,
    type: options.TypeOption = None,
    within: options.Within = None,
    year: options.Year = None,
    convention: Annotated[
        Convention | None, typer.Option(help="Write fields in this convention, and not the file's own.")
    ] = None,
    citation: Annotated[str, typer.Option(metavar="TEXT", help="The source of the name, for 810 or 670.")] = "",
    agency: options.Agency = "",
    output: Annotated[Path | None, options.output_option("Save the draft: .txt, .mrc, .xml or .json.")] = None,
    encoding: options.OutputEncoding = "utf-8",
    threshold: options.Threshold = options.DEFAULT_THRESHOLD,
    abbreviations: options.Abbreviations = None,
    as_json: options.AsJson = False,
    db: options.Db = options.DEFAULT_DB,
) -> None:
    """Say whether a heading has a record, and draft one if it has none.

    Exit codes: 0 it exists, 3 it exists but lacks this form, 4 look at these, 5 it is new.
    """
    from api.cataloguing.check.question import Question, with_draft
    from api.cataloguing.check.verdict import check as run_check
    from indexer.formats.marc.character_set import Misfits
    from indexer.formats.reader import read_records

    if bool(text) == bool(record):
        raise typer.BadParameter(say("Give either a heading or --record FILE."))
    if output and output.suffix.lower() not in FORM_BY_ENDING:
        raise InputError("{}: the name must end in one of {}.", output, ", ".join(FORM_BY_ENDING))
    heading, *variants = (text or [""]) + (variant or [])
    if not variants and _names_a_record_file(heading):
        record, heading = Path(heading), ""
    question = Question(
        plain(heading),
        tuple(map(plain, variants)),
        type,
        tuple(map(plain, within or ())),
        year,
        convention,
        plain(citation),
        agency,
    )
    if record:
        question = with_draft(
            question, read_records(record), say("Standard input") if str(record) == "-" else str(record)
        )
    with options.open_catalogue(db, threshold, abbreviations, agency) as catalogue:
        answer = run_check(catalogue, question)
    if output and answer.draft:
        misfits = Misfits()
        with open_output(output) as out:
            out.write(answer.draft.render(FORM_BY_ENDING[output.suffix.lower()], encoding, misfits))
        for line in misfit_lines(misfits, encoding):
            typer.echo(line, err=True)
    print_json(answer.as_json()) if as_json else print_answer(answer)
    if output:
        typer.echo(say("The draft is in {}.", output) if answer.draft else say("There is no draft to save."), err=True)
    raise typer.Exit(EXIT_CODES[answer.outcome])


def _names_a_record_file(text: str) -> bool:
    """Nobody wants a record drafted for the heading `draft.mrc`."""
    return text == "-" or text.lower().endswith((*FORM_BY_ENDING, ".mrk"))
