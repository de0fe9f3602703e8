"""`sverka export`."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from api.cli.options import DEFAULT_DB, Agency, Db, OutputEncoding, TypeOption, open_catalogue, output_option
from api.cli.outputs import open_output
from api.cli.printing import counted, plain
from api.messages import retell
from indexer.errors import InputError
from indexer.formats.marc import forms
from indexer.messages import say
from indexer.records.model import Flavour

if TYPE_CHECKING:
    from api.records.export import ExportReport, Selection
    from indexer.formats.marc.character_set import Misfits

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
        Literal[Form, "synonyms"] | None,
        typer.Option("--format", help="By default OUT's ending decides; standard output gets line."),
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
    encoding: OutputEncoding = "utf-8",
    agency: Agency = "",
    db: Db = DEFAULT_DB,
) -> None:
    """Write the records, or a selection, with every field as it came in."""
    from api.records.export import Selection, write_export

    path = None if output is None or str(output) == "-" else output
    chosen = form or form_of(path)
    selection = Selection(tuple(ids or ()), type, tuple(sources or ()), within)
    if chosen == "synonyms":
        if flavour or full_ids or encoding != "utf-8":
            raise InputError(
                "A synonyms file is always in UTF-8 and holds no records: leave out {}", "--as, --full-ids, --encoding"
            )
        return export_synonyms(db, selection, path)
    with open_catalogue(db, agency=agency) as catalogue, open_output(path) as out:
        report = write_export(catalogue, out, chosen, selection, flavour=flavour, full_ids=full_ids, encoding=encoding)
    typer.echo("\n".join(summary(report, path, encoding)), err=True)


def export_synonyms(db: str, selection: Selection, path: Path | None) -> None:
    from api.records.export import selected_entries
    from api.records.synonyms import write_synonyms

    with open_catalogue(db) as catalogue, open_output(path) as out:
        snapshot = catalogue.snapshot()
        lines, shared = write_synonyms(snapshot, selected_entries(catalogue, snapshot, selection), out)
    typer.echo(say("Lines of synonyms written: {:,}. Names left out as homonyms: {:,}.", lines, shared), err=True)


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


def summary(report: ExportReport, path: Path | None, encoding: forms.Encoding) -> Iterator[str]:
    converted = say(", {:,} converted", report.converted) if report.converted else ""
    yield say("Wrote {}{}{}.", counted(report.written), say(" to {}", path) if path else "", converted)
    if report.left_out:
        yield say("Left out, having no counterpart:")
        for what, count in sorted(report.left_out.items()):
            yield say("  {:<8} in {}", retell(what), counted(count))
    if report.unknown:
        yield say("Warning: mandatory data that the records do not tell:")
        for what, count in sorted(report.unknown.items()):
            yield say("  {:<8} in {}", what, counted(count))
        if report.unknown.keys() != {"801 $a"}:
            yield say("Give your library's code with --agency or SVERKA_AGENCY.")
    if report.undeclared:
        yield say(
            "Warning: in {} there is no field 100 to declare the encoding; tell the receiving system that it is {}.",
            counted(report.undeclared),
            encoding,
        )
    yield from misfit_lines(report.misfits, encoding)
    if report.repeated_ids:
        yield say(
            "Warning: in {} the 001 repeats one from another source, and a load would keep one of each."
            " Add --full-ids, or export each --source to its own file.",
            counted(report.repeated_ids),
        )


def misfit_lines(misfits: Misfits, encoding: forms.Encoding) -> Iterator[str]:
    from indexer.formats.marc.character_set import stand_in

    if misfits.counts:
        yield say("Warning: these characters do not fit in {}, and were replaced:", encoding)
    for character, count in misfits.counts.most_common():
        code, shown = f"U+{ord(character):04X}", character if character.isprintable() else " "
        replacement, first = stand_in(character, encoding), misfits.first_records[character]
        yield plain(say("  {} {} by “{}”: {:,}, first in the record {}", code, shown, replacement, count, first))
