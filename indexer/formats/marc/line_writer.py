"""The line form, as manuals print it. It reads back as exactly the same record."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from indexer.formats.marc.line_escapes import is_coded, spell

if TYPE_CHECKING:
    from pymarc import Field, Record

_UNSAFE = re.compile(r"[$\x00-\x1f\x85\u2028\u2029\ufeff]|\{(?=[\w+]{2,10}\})|^\s|\s\Z")
_UNSAFE_IN_CODES = re.compile(r"[$#{\x00-\x1f\ufeff]|[^\S ]")


def line_form(record: Record) -> str:
    return "\n".join([f"LDR {str(record.leader).replace(' ', '#')}", *map(field_line, record.fields), ""])


def field_line(field: Field) -> str:
    if not field.control_field:
        pairs = [(code, value) for code, value in field.subfields]
        return _data_line(field.tag, "".join(field.indicators or "  "), pairs)
    indicators, *parts = (field.data or "").split("\x1f")
    if parts:
        return _data_line(field.tag, indicators, [(part[:1], part[1:]) for part in parts])
    text = _value(field.tag, "", indicators)
    if re.match(r"[^\t]{0,6}?[|^\\‡ǂ▼]", text) and field.tag not in ("001", "003", "005", "006", "007", "008"):
        text = re.sub(r"[|^\\‡ǂ▼]", lambda found: spell(found[0]), text)  # or it would be read as subfields
    return f"{field.tag} {text}"


def _data_line(tag: str, indicators: str, pairs: list[tuple[str, str]]) -> str:
    signs = "".join(
        "#" if sign == " " else sign if sign.isalnum() or sign == "|" else spell(sign) for sign in indicators
    )
    subfields = (f"${code if code.isalnum() else spell(code)}{_value(tag, code, value)}" for code, value in pairs)
    return f"{tag} {signs}{''.join(subfields)}"


def _value(tag: str, code: str, value: str) -> str:
    if is_coded(tag, code, value):
        return _UNSAFE_IN_CODES.sub(lambda found: spell(found[0]), value).replace(" ", "#")
    return _UNSAFE.sub(lambda found: spell(found[0]), value)
