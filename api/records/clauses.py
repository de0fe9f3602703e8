"""Names as a clause of a catalogue's query language, in which nothing that they hold is syntax."""

import re
from collections.abc import Sequence
from typing import Literal

from indexer.errors import InputError

Syntax = Literal["cql", "lucene"]

_FIELD = re.compile(r"[^\W\d][\w.@-]{0,99}")
_OPERATORS = ("and", "or", "not", "prox", "sortby", "to")
_SPECIAL: dict[Syntax, re.Pattern[str]] = {"cql": re.compile(r'[\\"*?^]'), "lucene": re.compile(r'[\\"]')}
"""What keeps a meaning between quotation marks."""
_UNPRINTABLE = re.compile("[\\s\x00-\x1f\x7f-\x9f\ud800-\udfff]+")


def on_one_line(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text).strip()


def clause(syntax: Syntax, names: Sequence[str], field: str = "", ids: Sequence[str] = (), id_field: str = "") -> str:
    """Any of the names as a phrase, or with `id_field` any of the ids. Bracketed, so that it can be joined to more."""
    terms = [_term(syntax, field, name) for name in names] + [_term(syntax, id_field, id) for id in ids if id_field]
    return f"({(' or ' if syntax == 'cql' else ' OR ').join(terms)})"


def check_field(field: str) -> None:
    if field and (not _FIELD.fullmatch(field) or field.lower() in _OPERATORS):
        raise InputError("“{}” is not the name of a search field, such as subject or dc.subject", field[:100])


def _term(syntax: Syntax, field: str, text: str) -> str:
    quoted = '"' + _SPECIAL[syntax].sub(r"\\\g<0>", on_one_line(text)) + '"'
    return quoted if not field else f"{field} = {quoted}" if syntax == "cql" else f"{field}:{quoted}"
