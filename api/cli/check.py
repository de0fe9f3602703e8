"""`sverka check`."""

from __future__ import annotations

from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from api.cataloguing.candidates.submission import Actor, Submission
from api.cataloguing.candidates.submission import describe as describe_step
from api.cataloguing.conventions import Convention
from api.cli import options
from api.cli.export import misfit_lines
from api.cli.outputs import open_output
from api.cli.printing import plain, print_json
from indexer.errors import InputError
from indexer.formats.marc.forms import FORM_BY_ENDING
from indexer.messages import say
from indexer.records.model import EntityType

if TYPE_CHECKING:
    from api.cataloguing.candidates.queue import Waiting
    from api.cataloguing.check.answer import Answer, Candidate
    from api.cataloguing.check.question import Question

EXIT_CODES = {"exists": 0, "lacks_form": 3, "similar": 4, "new": 5}
EDITOR = Actor("", True)

Texts = Annotated[
    list[str] | None, typer.Argument(metavar="[TEXT]...", help="The heading, then any variants, each in quotes.")
]
Variants = Annotated[list[str] | None, typer.Option(metavar="TEXT", help="A variant. Repeatable.")]
DraftFile = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Check this draft MARC record instead; - is standard input.")
]
ConventionOption = Annotated[
    Convention | None, typer.Option(help="Write fields in this convention, and not the file's own.")
]
Citation = Annotated[str, typer.Option(metavar="TEXT", help="The source of the name, for 810 or 670.")]


def describe(candidate: Candidate) -> list[str]:
    result = candidate.result
    return [f"{result.score:5.1f}  {result.heading}  [{result.id}]", f"       {result.reason}"]


def print_section(title: str, lines: list[str]) -> None:
    if lines:
        typer.echo("\n".join([typer.style(f"\n{title}:", bold=True), *map(plain, lines)]))


def candidate_line(one: Submission) -> str:
    forms = "".join(f" + {form}" for form in one.forms)
    return plain(
        f"{one.number:5}  {one.heading}{forms}{f'  [{one.id}]' * bool(one.id)}  ({describe_step(one.history[-1])})"
    )


def print_answer(answer: Answer, waiting: list[Waiting]) -> None:
    typer.secho(plain(answer.message), bold=True)
    if answer.record:
        typer.echo("\n".join(map(plain, describe(answer.record))))
        print_section(say("To paste"), [citation.line for citation in answer.record.fields])
        print_section(say("To propose for the record"), [proposal.line for proposal in answer.record.proposals])
    print_section(say("Submitted, but not in the file yet"), [candidate_line(one.submission) for one in waiting])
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
    text: Texts = None,
    variant: Variants = None,
    record: DraftFile = None,
    type: options.TypeOption = None,
    within: options.Within = None,
    year: options.Year = None,
    convention: ConventionOption = None,
    citation: Citation = "",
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
    from api.cataloguing.candidates.queue import Queue
    from api.cataloguing.check.verdict import check as run_check
    from indexer.formats.marc.character_set import Misfits

    question = read_question(text, variant, record, type, within, year, convention, citation, agency)
    if output and output.suffix.lower() not in FORM_BY_ENDING:
        raise InputError("{}: the name must end in one of {}.", output, ", ".join(FORM_BY_ENDING))
    with options.open_catalogue(db, threshold, abbreviations, agency) as catalogue, closing(Queue(catalogue)) as queue:
        answer = run_check(catalogue, question)
        waiting = queue.waiting(question, answer)
    if output and answer.draft:
        misfits = Misfits()
        with open_output(output) as out:
            out.write(answer.draft.render(FORM_BY_ENDING[output.suffix.lower()], encoding, misfits))
        for line in misfit_lines(misfits, encoding):
            typer.echo(line, err=True)
    if as_json:
        print_json(answer.as_json() | {"pending": [one.as_json(EDITOR) for one in waiting]})
    else:
        print_answer(answer, waiting)
    if output:
        typer.echo(say("The draft is in {}.", output) if answer.draft else say("There is no draft to save."), err=True)
    raise typer.Exit(EXIT_CODES[answer.outcome])


def read_question(
    text: list[str] | None,
    variant: list[str] | None,
    record: Path | None,
    type: EntityType | None,
    within: list[str] | None,
    year: int | None,
    convention: Convention | None,
    citation: str,
    agency: str,
) -> Question:
    from api.cataloguing.check.question import Question, with_draft
    from indexer.formats.reader import read_records

    if bool(text) == bool(record):
        raise typer.BadParameter(say("Give either a heading or --record FILE."))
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
    return question


def _names_a_record_file(text: str) -> bool:
    """Nobody wants a record drafted for the heading `draft.mrc`."""
    return text == "-" or text.lower().endswith((*FORM_BY_ENDING, ".mrk"))
