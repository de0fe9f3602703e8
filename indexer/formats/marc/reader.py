"""The forms of MARC that can be read: which one a file is in, and its records."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from indexer.formats.damage import Damaged
from indexer.formats.encodings.decoder import ISO_2709_ENCODINGS, MARC_TEXT_ENCODINGS, Decoder
from indexer.formats.files import CutOff, Source, other_kind
from indexer.formats.marc import aleph, irbis, iso2709, line_reader, marcjson, marcxml
from indexer.formats.marc.outcomes import Piece, Read, Rejected
from indexer.messages import N_, say


class MarcForm(NamedTuple):
    name: str
    recognise: Callable[[bytes], bool]
    split: Callable[[Source], Iterator[Piece]]
    parse: Callable[[bytes, Decoder, list[str]], tuple[str, str]]
    encodings: dict[str, float] = MARC_TEXT_ENCODINGS


_FORMS = (
    MarcForm("MARCXML", marcxml.recognise, marcxml.split, marcxml.parse),
    MarcForm("MARC-in-JSON", marcjson.recognise, marcjson.split, marcjson.parse),
    MarcForm("ISO 2709", iso2709.recognise, iso2709.split, iso2709.parse, ISO_2709_ENCODINGS),
    MarcForm(N_("Aleph sequential"), aleph.recognise, aleph.split, aleph.parse),
    MarcForm(N_("IRBIS text"), irbis.recognise, irbis.split, irbis.parse),
    MarcForm("MARCMaker", line_reader.recognise_mrk, line_reader.split, line_reader.parse),
    MarcForm(N_("line form"), line_reader.recognise, line_reader.split, line_reader.parse),
)


def form_of(source: Source) -> MarcForm | None:
    return None if other_kind(source.head) else next((form for form in _FORMS if form.recognise(source.head)), None)


def read_marc(source: Source, form: MarcForm, encoding: str | None) -> Iterator[Read | Rejected]:
    decoder = Decoder(source.head, "utf-8" if source.wide_encoding else encoding, form.encodings)
    if form.name == "MARCXML" and (declared := marcxml.declared_encoding(source.head)):
        decoder.declare(declared)
    number = 0
    try:
        for number, (raw, fault, oai) in enumerate(form.split(source), 1):
            if fault:
                yield Rejected(source.name, number, fault, raw, form.name, oai=oai)
                continue
            repairs: list[str] = []
            try:
                packed, used = form.parse(raw, decoder, repairs)
            except Damaged as error:
                yield Rejected(source.name, number, str(error), raw, form.name)
            else:
                named = tuple(dict.fromkeys(repairs)) if repairs else ()
                if oai and oai.deleted and packed[5] not in "dsx":  # some repositories send the record too
                    packed = f"{packed[:5]}d{packed[6:]}"
                yield Read(packed, source.name, number, form.name, source.wide_encoding or used, named, raw, oai)
    except CutOff:
        yield Rejected(source.name, number + 1, say("the file is cut off here"), b"", form.name)
