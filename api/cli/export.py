"""`sverka export`."""

from __future__ import annotations

import gzip
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, BinaryIO, Literal, cast

import typer

from api.cli.options import DEFAULT_DB, Db, TypeOption, open_catalogue, output_option
from api.cli.printing import counted
from api.messages import retell
from indexer.errors import InputError
from indexer.formats.marc import forms
from indexer.messages import say
from indexer.records.model import Flavour

if TYPE_CHECKING:
    from api.records.export import ExportReport

Form = Literal[forms.Form, "csv"]
FORM_BY_ENDING: dict[str, Form] = {**forms.FORM_BY_ENDING, ".csv": "csv"}


def export(
    output: Annotated[
        Path | None,
        output_option(
            "The file to write: .mrc, .xml, .json, .csv or .txt, also with .gz. By default, standard output."
        ),
    ] = None,
    form: Annotated[
        Form | None, typer.Option("--format", help="By default OUT's ending decides; standard output gets line.")
    ] = None,
    flavour: Annotated[Flavour | None, typer.Option("--as", help="Convert the records to this flavour.")] = None,
    ids: Annotated[list[str] | None, typer.Option("--id", metavar="ID", help="Only this record. Repeatable.")] = None,
    type: TypeOption = None,
    sources: Annotated[
        list[str] | None,
        typer.Option("--source", metavar="NAME", help="Only records loaded with this source's name. Repeatable."),
    ] = None,
    within: Annotated[
        str | None,
        typer.Option("--within", metavar="PLACE", help="Only what lies within this place: its id or its name."),
    ] = None,
    full_ids: Annotated[
        bool, typer.Option("--full-ids", help="Write ids as the database has them, with the source's name.")
    ] = False,
    db: Db = DEFAULT_DB,
) -> None:
    """Write the records, or a selection, with every field as it came in."""
    from api.records.export import Selection, write_export

    path = None if output is None or str(output) == "-" else output
    chosen = form or form_of(path)
    selection = Selection(tuple(ids or ()), type, tuple(sources or ()), within)
    with open_catalogue(db) as catalogue, open_output(path) as out:
        report = write_export(catalogue, out, chosen, selection, flavour=flavour, full_ids=full_ids)
    typer.echo("\n".join(summary(report, path)), err=True)


def form_of(path: Path | None) -> Form:
    if path is None:
        return "line"
    ending = Path(path.name.lower().removesuffix(".gz")).suffix
    if ending not in FORM_BY_ENDING:
        raise InputError(
            "{}: the name does not say which form to write; end it in {}, or give --format", path, _endings()
        )
    return FORM_BY_ENDING[ending]


def _endings() -> str:
    *others, last = FORM_BY_ENDING
    return say("{} or {}", ", ".join(others), last)


@contextmanager
def open_output(path: Path | None) -> Iterator[BinaryIO]:
    if path is None:
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    is_stream = path.exists() and not path.is_file()  # a pipe or a device cannot be swapped
    with open(path, "wb") if is_stream else replacing(path) as out:
        if path.suffix.lower() == ".gz":
            with gzip.GzipFile("", "wb", compresslevel=6, fileobj=out, mtime=0) as compressed:
                yield cast(BinaryIO, compressed)
        else:
            yield out


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Write beside the file, and take its place only when everything is on the disk."""
    target = path.resolve()
    draft = target.with_name(f".{target.name[:100]}.{os.getpid()}.part")
    try:
        with open(draft, "wb") as out:
            if target.exists():
                shutil.copymode(target, draft)
            yield out
            out.flush()
            os.fsync(out.fileno())
        draft.replace(target)
    except OSError as error:
        if error.filename not in (None, str(draft)):
            raise
        raise InputError("{} was not written: {}", path, error) from error
    finally:
        draft.unlink(missing_ok=True)


def summary(report: ExportReport, path: Path | None) -> Iterator[str]:
    converted = say(", {:,} converted", report.converted) if report.converted else ""
    yield say("Wrote {}{}{}.", counted(report.written), say(" to {}", path) if path else "", converted)
    if report.left_out:
        yield say("Left out, having no counterpart:")
        for what, count in sorted(report.left_out.items()):
            yield say("  {:<8} in {}", retell(what), counted(count))
    if report.repeated_ids:
        yield say(
            "Warning: in {} the 001 repeats one from another source, and a load would keep one of each."
            " Add --full-ids, or export each --source to its own file.",
            counted(report.repeated_ids),
        )
