"""What reading gives for each record of a file: the record, or why it was rejected."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from indexer.formats.marc.oai_header import OaiHeader

if TYPE_CHECKING:
    from pymarc import Record


@dataclass
class Read:
    packed: str
    """The record in its stored form, which is all that a load needs of it."""
    file: str
    number: int
    """Its place in the file, from 1; in a table, its row."""
    form: str
    encoding: str
    repairs: tuple[str, ...]
    raw: bytes
    """An exact slice of the unpacked file, except that UTF-16 has become UTF-8. For a table, the record's line form."""
    oai: OaiHeader | None = None

    @cached_property
    def record(self) -> Record:
        from indexer.formats.marc.stored_form import unpack

        return unpack(self.packed)

    def rejected(self, cause: str = "") -> Rejected:
        form = "line form" if self.is_row else self.form
        return Rejected(self.file, self.number, cause, self.raw, form, oai=self.oai)

    @property
    def is_row(self) -> bool:
        return self.form.endswith("gazetteer")


class Rejected(NamedTuple):
    file: str
    number: int
    cause: str
    raw: bytes
    form: str = ""
    """The form that `raw` is in."""
    header: bytes = b""
    """What must stand before `raw` for it to be read again: a table's header."""
    oai: OaiHeader | None = None


class Piece(NamedTuple):
    """The bytes of one record, not yet parsed."""

    raw: bytes
    fault: str = ""
    """Why it cannot be used, where that is known already."""
    oai: OaiHeader | None = None
