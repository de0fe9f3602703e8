"""Options that several commands share, and the catalogue that they open."""

from contextlib import closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from api.matching.types import DEFAULT_THRESHOLD as DEFAULT_THRESHOLD
from indexer.errors import InputError
from indexer.formats.marc.forms import CHARSETS, Encoding
from indexer.messages import say
from indexer.records.model import EntityType

if TYPE_CHECKING:
    from api.catalogue import Catalogue

DEFAULT_DB = "sverka.db"

Db = Annotated[
    str,
    typer.Option(
        "--db", envvar="SVERKA_DB", metavar="DB", help="A folder, or an Elasticsearch URL ending in the index name."
    ),
]
Threshold = Annotated[
    float,
    typer.Option(
        "--threshold",
        envvar="SVERKA_THRESHOLD",
        min=0,
        max=100,
        metavar="SCORE",
        help="The score from which the first result may be matched automatically.",
    ),
]
Abbreviations = Annotated[
    Path | None,
    typer.Option(
        "--abbreviations",
        envvar="SVERKA_ABBREVIATIONS",
        exists=True,
        dir_okay=False,
        metavar="FILE",
        help="A file of your own abbreviations.",
    ),
]
Agency = Annotated[
    str,
    typer.Option(
        "--agency",
        envvar="SVERKA_AGENCY",
        callback=lambda code: " ".join("".join(filter(str.isprintable, code)).split()),
        metavar="CODE",
        help="Your library, for 801, or for 003, 040 and $0.",
    ),
]


def output_encoding(name: str) -> str:
    """By any name that `index --encoding` takes for it, such as `windows-1251`."""
    from indexer.formats.encodings.decoder import known_encoding

    with suppress(InputError):
        if (known := known_encoding(name)) in CHARSETS:
            return known
    raise typer.BadParameter(say("'{}' is not one of {}.", name, ", ".join(CHARSETS)))


OutputEncoding = Annotated[
    Encoding,
    typer.Option(
        "--encoding",
        parser=output_encoding,
        metavar=f"<{'|'.join(CHARSETS)}>",
        help="The encoding of the MARC file; characters that it lacks are reported.",
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
TypeOption = Annotated[EntityType | None, typer.Option("--type", help="Only records of this type.")]
Within = Annotated[
    list[str] | None,
    typer.Option("--within", metavar="TEXT", help="Where it lies: a name in any form, or a record's id. Repeatable."),
]
Year = Annotated[
    int | None, typer.Option("--year", min=1, max=9999, metavar="N", help="Prefer the heading in use in that year.")
]


def output_option(help: str) -> object:
    return typer.Option("--output", "-o", metavar="OUT", dir_okay=False, readable=False, help=help)


def open_catalogue(
    db: str, threshold: float = DEFAULT_THRESHOLD, abbreviations: Path | None = None, agency: str = ""
) -> "closing[Catalogue]":
    from api.catalogue import Catalogue  # only now, so that --help does not wait for the matcher

    return closing(Catalogue(db, threshold=threshold, abbreviations=abbreviations, agency=agency))
