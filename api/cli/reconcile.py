"""`sverka reconcile`."""

from __future__ import annotations

import shutil
import signal
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, NamedTuple

import typer

from api.cli.export import FORM_BY_ENDING
from api.cli.options import (
    DEFAULT_DB,
    DEFAULT_THRESHOLD,
    Abbreviations,
    Agency,
    Db,
    Threshold,
    Within,
    Year,
    output_option,
)
from api.cli.outputs import open_outputs
from api.cli.printing import counted, plain
from api.cli.progress import shown_progress
from api.lists.choices import Choices, Column, Format, Links
from api.lists.verdicts import VERDICTS, Verdict
from indexer.errors import InputError
from indexer.messages import N_, fill, plural, say
from indexer.records.model import EntityType

if TYPE_CHECKING:
    from api.lists.batches import Database
    from api.lists.source import Source

TABLE_ENDINGS: dict[str, Format] = {".csv": "csv", ".tsv": "tsv", ".tab": "tsv", ".xlsx": "xlsx"}
UNWRITTEN_ENDINGS = (".xls", ".xlsm", ".xlsb", ".ods")
PANEL = "Columns of a list: by name or number, 0 for none; detected if not given"


class Target(NamedTuple):
    path: Path | None
    """None for standard output."""
    format: Format
    marc_form: str | None
    """The form of MARC that the file's name stands for."""


def column_option(flag: str, help: str) -> object:
    return typer.Option(flag, metavar="C", help=help, rich_help_panel=PANEL)


def reconcile(
    file: Annotated[
        str,
        typer.Argument(
            metavar="LIST", help="CSV, TSV, XLSX, XLS, ODS, plain lines or a MARC file; - for standard input."
        ),
    ],
    outputs: Annotated[
        list[Path] | None,
        output_option(
            "A table (.csv, .tsv, .xlsx), or for MARC input the linked records (any other ending). "
            "Repeatable. By default, CSV on standard output."
        ),
    ] = None,
    form: Annotated[Format | None, typer.Option("--format", help="By default OUT's ending decides.")] = None,
    column: Annotated[str | None, column_option("--column", "The names to look up.")] = None,
    forename_columns: Annotated[
        list[str] | None, column_option("--forename-column", "Forenames, where --column holds surnames. Repeatable.")
    ] = None,
    within_columns: Annotated[
        list[str] | None, column_option("--within-column", "Where the thing lies. Repeatable.")
    ] = None,
    type_column: Annotated[str | None, column_option("--type-column", "A type, or a term such as `река`.")] = None,
    year_column: Annotated[str | None, column_option("--year-column", "The year that the row speaks of.")] = None,
    coordinate_columns: Annotated[
        list[str] | None,
        column_option("--coordinate-column", "Once for a column with both, or twice: latitude, then longitude."),
    ] = None,
    born_column: Annotated[
        str | None, column_option("--born-column", "The year or date of birth, or both years of life.")
    ] = None,
    died_column: Annotated[str | None, column_option("--died-column", "The year or date of death.")] = None,
    identifier_columns: Annotated[
        list[str] | None, column_option("--identifier-column", "VIAF, ISNI or other numbers, or ids. Repeatable.")
    ] = None,
    header: Annotated[
        int | None, typer.Option("--header", min=0, metavar="ROW", help="The header's row.", rich_help_panel=PANEL)
    ] = None,
    within: Within = None,
    type: Annotated[
        Literal[EntityType, "any"] | None, typer.Option("--type", help="The type of rows that give none.")
    ] = None,
    year: Year = None,
    sheet: Annotated[str | None, typer.Option("--sheet", metavar="NAME", help="A workbook's sheet.")] = None,
    encoding: Annotated[
        str | None, typer.Option("--encoding", metavar="NAME", help="The input's encoding, if detection errs.")
    ] = None,
    links: Annotated[
        Links, typer.Option("--links", help="For bibliographic records: standard is $3 or $0, and koha is $9.")
    ] = "standard",
    titles: Annotated[
        bool, typer.Option("--titles", help="The column holds titles: find the names inside each.")
    ] = False,
    subjects: Annotated[
        bool,
        typer.Option("--subjects", help="Report the subject headings that a title names and its record lacks."),
    ] = False,
    agency: Agency = "",
    workers: Annotated[
        int | None,
        typer.Option("--workers", min=1, max=61, metavar="N", help="Processes; by default one a core for long lists."),
    ] = None,
    threshold: Threshold = DEFAULT_THRESHOLD,
    abbreviations: Abbreviations = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Match every row of a list, the headings of bibliographic records, or another authority file."""
    from api.lists.batches import Database
    from api.lists.detection import open_source

    choices = Choices(
        header=header,
        column=column,
        forename_columns=_columns(forename_columns),
        within_columns=_columns(within_columns),
        type_column=type_column,
        year_column=year_column,
        coordinate_columns=_columns(coordinate_columns),
        born_column=born_column,
        died_column=died_column,
        identifier_columns=_columns(identifier_columns),
        within=within,
        type=type,
        year=year,
        links=links,
        titles=titles,
        subjects=subjects,
    )
    # So that being told to stop cleans up as Ctrl-C does.
    with _exiting_on_terminate(), _readable_twice(file) as path:
        source = open_source(
            path, say("standard input") if file == "-" else file, choices, encoding=encoding, sheet=sheet
        )
        targets = _targets(outputs or [Path("-")], form, path, source)
        if subjects and all(target.format == "marc" for target in targets):
            raise InputError("proposed subjects go only in the report: add -o report.xlsx")
        for line in source.describe():
            _tell(line)
        verdicts, proposed = _run(source, targets, Database(db, threshold, abbreviations, agency), workers)
    _tell(_summary(verdicts, source.kind))
    if subjects:
        _tell(say("Subject headings proposed: {:,}", proposed))
    for target in targets:
        if target.path:
            _tell(say("Wrote {}", target.path))


def _columns(given: Sequence[str] | None) -> list[Column] | None:
    return list(given) if given else None


def _tell(line: str) -> None:
    typer.echo(plain(line), err=True)


@contextmanager
def _exiting_on_terminate() -> Iterator[None]:
    before = signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


@contextmanager
def _readable_twice(file: str) -> Iterator[Path]:
    """The input is counted before it is reconciled, so a pipe is first saved."""
    path = Path(file)
    if file != "-" and (path.is_file() or path.is_dir() or not path.exists()):
        if not path.is_file():
            raise InputError(N_("{} is a folder, not a file") if path.is_dir() else N_("{}: no such file"), file)
        yield path
        return
    with tempfile.TemporaryDirectory(prefix="sverka-") as folder, ExitStack() as stack:
        saved = Path(folder) / "input"
        with saved.open("wb") as out:
            shutil.copyfileobj(sys.stdin.buffer if file == "-" else stack.enter_context(path.open("rb")), out)
        yield saved


def _targets(outputs: Sequence[Path], form: Format | None, read: Path, source: Source) -> list[Target]:
    if len({output.resolve() for output in outputs}) < len(outputs):
        raise InputError("the same output is given twice")
    targets = []
    for output in outputs:
        path = None if str(output) == "-" else output
        ending = Path(output.name.lower().removesuffix(".gz")).suffix
        if path and path.exists() and path.samefile(read):
            raise InputError("{} is the input, which is never overwritten: choose another name", path)
        if not form and ending in UNWRITTEN_ENDINGS:
            raise InputError("{}: {} cannot be written; end the name in .xlsx, .csv or .tsv", output, ending)
        is_marc_file = path and source.kind != "list" and (path.is_file() or not path.exists())
        chosen = form or TABLE_ENDINGS.get(ending) or ("marc" if is_marc_file else "csv")
        if source.kind == "list" and (
            form == "marc" or (not form and FORM_BY_ENDING.get(ending) not in (None, "csv", "line"))
        ):
            raise InputError("{}: a list is written as a table; end the name in .xlsx, .csv or .tsv", output)
        if not path and chosen == "xlsx" and sys.stdout.isatty():
            raise InputError("a workbook cannot be shown in a terminal: give -o FILE.xlsx")
        targets.append(Target(path, chosen, None if ending == ".csv" else FORM_BY_ENDING.get(ending)))
    return targets


def _run(
    source: Source,
    targets: Sequence[Target],
    database: Database,
    workers: int | None,
) -> tuple[Counter[Verdict], int]:
    """The verdicts, and how many subject headings were proposed."""
    from api.lists.batches import answer_parts, processes_for
    from api.lists.output import open_writer
    from api.lists.titles import TitleQuestion

    verdicts: Counter[Verdict] = Counter()
    proposed = 0
    with ExitStack() as stack:
        catalogue = stack.enter_context(closing(database.open()))
        catalogue.snapshot()  # a missing database is told at once, and a stale index is rebuilt by one process
        files = stack.enter_context(open_outputs([target.path for target in targets]))
        bar = any(target.path for target in targets) or not sys.stdout.isatty()
        progress = stack.enter_context(shown_progress(lines=False, bar=bar))
        progress(N_("counting"), 0, None)
        total = source.total
        writers = [
            stack.enter_context(open_writer(source, file, target.format, target.marc_form, catalogue, _tell))
            for file, target in zip(files, targets, strict=True)
        ]
        answered = answer_parts(
            source.parts(),
            catalogue,
            database,
            workers or processes_for(total),
            lambda done: progress(N_("reconciling"), done, total),
        )
        for part, findings in source.reviewed(stack.enter_context(closing(answered))):
            for item, finding in zip(part.items, findings, strict=True):
                if source.kind != "list" and isinstance(item.question, TitleQuestion):
                    proposed += len(finding.candidates)
                else:
                    verdicts[finding.verdict] += 1
            for write in writers:
                write(part, findings)
    return verdicts, proposed


def _summary(verdicts: Counter[Verdict], kind: str) -> str:
    total = verdicts.total()
    shares = [
        fill("{} {:,} ({:.0%})", each, verdicts[each], verdicts[each] / total) for each in VERDICTS if verdicts[each]
    ]
    amounts = {
        "list": plural("{:,} row", "{:,} rows", total),
        "bibliographic": plural("{:,} heading", "{:,} headings", total),
        "authority": counted(total),
    }
    return amounts[kind] + (f": {', '.join(shares)}" if total else "")
