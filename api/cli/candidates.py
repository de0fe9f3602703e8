"""`sverka candidates`."""

from __future__ import annotations

import getpass
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from api.cataloguing.candidates.submission import Action, Actor, Kind, State, Submission, describe
from api.cli import check, options
from api.cli.export import misfit_lines
from api.cli.outputs import open_output
from api.cli.printing import counted, plain, print_json
from api.workspace.tokens import LOCAL, checked_name
from indexer.errors import InputError
from indexer.formats.marc.forms import FORM_BY_ENDING
from indexer.messages import say
from indexer.records.model import Flavour

if TYPE_CHECKING:
    from api.cataloguing.candidates.queue import Queue

Number = Annotated[int, typer.Argument(metavar="NUMBER", min=1, help="The candidate's number.")]
Comment = Annotated[str, typer.Option(metavar="TEXT", help="A comment, kept with this step.")]
By = Annotated[
    str, typer.Option(envvar="SVERKA_USER", metavar="NAME", help="Who takes this step. By default your login name.")
]
Revision = Annotated[
    int | None,
    typer.Option(min=1, metavar="N", help="The revision that you saw; needed once someone else has changed it."),
]
OnlyKind = Annotated[Kind | None, typer.Option("--kind", help="Only new records, or only edits.")]

commands = typer.Typer(
    name="candidates", help="Submit new records and edits, and work through their queue.", no_args_is_help=True
)


@contextmanager
def open_queue(
    db: str, threshold: float = options.DEFAULT_THRESHOLD, abbreviations: Path | None = None
) -> Iterator[Queue]:
    from api.cataloguing.candidates.queue import Queue

    with options.open_catalogue(db, threshold, abbreviations) as catalogue, closing(Queue(catalogue)) as queue:
        yield queue


def actor(name: str) -> Actor:
    """Whoever can write to the database is an editor."""
    try:
        return Actor(checked_name(name or getpass.getuser()), True)
    except (InputError, KeyError, OSError):
        if name:
            raise
        return Actor(LOCAL, True)


def report(one: Submission, as_json: bool) -> None:
    print_json(one.as_json(check.EDITOR)) if as_json else typer.echo(check.candidate_line(one))


@commands.command()
def submit(
    text: check.Texts = None,
    variant: check.Variants = None,
    record: check.DraftFile = None,
    type: options.TypeOption = None,
    within: options.Within = None,
    year: options.Year = None,
    convention: check.ConventionOption = None,
    citation: check.Citation = "",
    agency: options.Agency = "",
    record_id: Annotated[str, typer.Option("--id", metavar="ID", help="Propose the forms for this record.")] = "",
    anyway: Annotated[
        bool, typer.Option("--anyway", help="You have looked at the similar records and candidates.")
    ] = False,
    comment: Comment = "",
    by: By = "",
    threshold: options.Threshold = options.DEFAULT_THRESHOLD,
    abbreviations: options.Abbreviations = None,
    as_json: options.AsJson = False,
    db: options.Db = options.DEFAULT_DB,
) -> None:
    """Check a heading, and submit its draft, or the forms that its record lacks."""
    from api.cataloguing.check.verdict import check as run_check

    question = check.read_question(text, variant, record, type, within, year, convention, citation, agency)
    with open_queue(db, threshold, abbreviations) as queue:
        new = queue.proposed(question, run_check(queue.catalogue, question), record_id=plain(record_id), anyway=anyway)
        report(queue.submit(new, actor(by), comment), as_json)


@commands.command("list")
def list_(
    state: Annotated[State, typer.Option(help="Only those in this state.")] = "pending",
    kind: OnlyKind = None,
    by: Annotated[str, typer.Option(metavar="NAME", help="Only those that this person submitted.")] = "",
    as_json: options.AsJson = False,
    db: options.Db = options.DEFAULT_DB,
) -> None:
    """List the queue, oldest first."""
    with open_queue(db) as queue:
        chosen = [one for one in queue.selected(kind, by) if one.state == state]
    if as_json:
        print_json({"candidates": [one.as_json(check.EDITOR) for one in chosen]})
    else:
        typer.echo("\n".join(map(check.candidate_line, chosen)) or say("There are none."))


@commands.command()
def show(
    number: Number,
    marc: Annotated[bool, typer.Option("--marc", help="Print only its MARC lines, to edit for `amend`.")] = False,
    as_json: options.AsJson = False,
    db: options.Db = options.DEFAULT_DB,
) -> None:
    """Show a candidate, its history, and the records that resemble it."""
    from api.cataloguing.candidates.review import reviewed

    with open_queue(db) as queue:
        one = queue.get(number)
        if marc:
            return typer.echo("\n".join(one.marc))
        view = reviewed(queue.catalogue, one, check.EDITOR)
    if as_json:
        return print_json(view)
    typer.secho(check.candidate_line(one), bold=True)
    check.print_section(say("Revision {}", one.revision), list(one.marc))
    check.print_section(say("Look at"), [f"{found['heading']}  [{found['id']}]" for found in view["similar"]])
    check.print_section(say("Warnings"), [f"- {warning['text']}" for warning in view["warnings"]])
    steps = [describe(step) + (f": {step.comment}" if step.comment else "") for step in one.history]
    check.print_section(say("Steps"), steps)


@commands.command()
def amend(
    number: Number,
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="All its lines, as they should be; - is standard input.")
    ],
    revision: Revision = None,
    comment: Comment = "",
    by: By = "",
    as_json: options.AsJson = False,
    db: options.Db = options.DEFAULT_DB,
) -> None:
    """Replace a candidate's MARC lines. The old ones stay in its history."""
    data = sys.stdin.buffer.read() if str(file) == "-" else file.read_bytes()
    try:  # PowerShell's `>` writes UTF-16
        text = data.decode("utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
    except UnicodeError:
        raise InputError("{}: save it as UTF-8.", file) from None
    with open_queue(db) as queue:
        report(queue.amend(number, text, actor(by), revision, comment), as_json)


def take_step(
    action: Action, number: int, revision: int | None, comment: str, by: str, db: str, record_id: str = ""
) -> Submission:
    with open_queue(db) as queue:
        return queue.act(number, action, actor(by), revision, comment, plain(record_id))


def add_action(action: Action, help: str) -> None:
    @commands.command(action, help=help)
    def act(
        number: Number,
        revision: Revision = None,
        comment: Comment = "",
        by: By = "",
        as_json: options.AsJson = False,
        db: options.Db = options.DEFAULT_DB,
    ) -> None:
        report(take_step(action, number, revision, comment, by, db), as_json)


add_action("accept", "Accept a candidate, for `download`.")
add_action("return", "Return a candidate to its author, with a --comment.")
add_action("resubmit", "Put a returned, withdrawn or closed candidate back in the queue.")
add_action("withdraw", "Take a candidate out of the queue.")


@commands.command()
def close(
    number: Number,
    record_id: Annotated[str, typer.Option("--id", metavar="ID", help="The record that it turned out to be.")] = "",
    revision: Revision = None,
    comment: Comment = "",
    by: By = "",
    as_json: options.AsJson = False,
    db: options.Db = options.DEFAULT_DB,
) -> None:
    """Close a candidate whose record the file has, where no load has closed it."""
    report(take_step("close", number, revision, comment, by, db, record_id), as_json)


@commands.command()
def download(
    output: Annotated[Path, options.output_option("The file to write: .mrc, .xml, .json or .txt.")],
    numbers: Annotated[list[int] | None, typer.Argument(metavar="[NUMBER]...", help="Only these candidates.")] = None,
    kind: OnlyKind = None,
    flavour: Annotated[Flavour | None, typer.Option("--as", help="Convert the records to this flavour.")] = None,
    encoding: options.OutputEncoding = "utf-8",
    agency: options.Agency = "",
    db: options.Db = options.DEFAULT_DB,
) -> None:
    """Write the accepted candidates as MARC, for the library's own system."""
    from api.cataloguing.candidates.download import accepted_records
    from indexer.formats.marc.character_set import Misfits
    from indexer.formats.marc.writer import write_records

    if output.suffix.lower() not in FORM_BY_ENDING:
        raise InputError("{}: the name must end in one of {}.", output, ", ".join(FORM_BY_ENDING))
    with open_queue(db) as queue:
        records, misfits = accepted_records(queue, numbers or (), kind, flavour, agency), Misfits()
    with open_output(output) as out:
        write_records(records, out, FORM_BY_ENDING[output.suffix.lower()], encoding, misfits)
    for line in misfit_lines(misfits, encoding):
        typer.echo(line, err=True)
    typer.echo(say("{}: {}", output, counted(len(records))))
