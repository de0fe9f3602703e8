"""A record in the flavour that a client is set up for."""

import io
from typing import Literal, get_args

from pymarc import Field, Indicators, Record, Subfield

from api.catalogue import FullRecord
from indexer.formats.marc.writer import write_records
from indexer.records.convert import convert
from indexer.records.headings import parse_name
from indexer.records.kinds import identify
from indexer.records.tags import SUBDIVISION_CODES

Schema = Literal["marcxml", "marc21", "rusmarc", "unimarc"]
SCHEMAS: tuple[Schema, ...] = get_args(Schema)
MARCXML = "info:srw/schema/1/marcxml-v1.1"
_STRUCTURED_PLACES = ("219", "419", "519", "719")
_NAMES: dict[str, Schema] = {
    **{name: name for name in SCHEMAS},
    **dict.fromkeys(("", MARCXML, "http://www.loc.gov/marc21/slim", "marc", "xml"), "marcxml"),
    **dict.fromkeys(("usmarc", "marc21-xml", "marc21xml"), "marc21"),
    **dict.fromkeys(("unimarcxml", "info:srw/schema/8/unimarcxml-v0.1"), "unimarc"),
}


def schema_named(name: str, default: Schema) -> Schema | None:
    """MARCXML is a wrapping and not a flavour, so it means that of the address."""
    schema = _NAMES.get(name.strip().lower())
    return default if schema == "marcxml" else schema


def as_marcxml(full: FullRecord, schema: Schema) -> str:
    record = full.marc
    if schema != "marcxml":
        record = convert(record, "marc21" if schema == "marc21" else "rusmarc", full.agency)[0]
    if schema == "unimarc":
        record = without_219(record)
    out = io.BytesIO()
    write_records([record], out, "marcxml")
    fields = out.getvalue().decode().partition("<record>")[2].rpartition("</record>")[0]
    return f'<record xmlns="http://www.loc.gov/MARC21/slim">{fields}</record>'


def without_219(record: Record) -> Record:
    """UNIMARC has no structured place, and Koha silently skips a record headed by one."""
    heading = record.get("215") or identify(record).heading
    fields = []
    for field in record.fields:
        if field.tag not in _STRUCTURED_PLACES:
            fields.append(field)
            continue
        kept = [each for each in field.subfields if each.code.isdigit() or each.code in SUBDIVISION_CODES["rusmarc"]]
        own = Field(field.tag, field.indicators, [each for each in field.subfields if each not in kept])
        name = parse_name(own, "rusmarc").display
        subfields = sorted([*([Subfield("a", name)] if name else []), *kept], key=lambda each: not each.code.isdigit())
        block = "7" if field.tag == "219" and field is not heading else field.tag[0]
        fields.append(Field(block + "15", Indicators(" ", " "), subfields))
    changed = Record()
    changed.leader, changed.fields = record.leader, sorted(fields, key=lambda field: field.tag)
    return changed if any(field.tag in _STRUCTURED_PLACES for field in record.fields) else record
