"""What a cataloguer asks: a heading with its variants, or a draft record."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice
from typing import TYPE_CHECKING

from analyzers.names.address import read_address
from analyzers.text import words
from api.cataloguing.conventions import Convention
from api.matching.limits import MAX_QUERY_LENGTH
from indexer.errors import InputError, LimitError
from indexer.messages import N_
from indexer.records.model import Authority, EntityType

if TYPE_CHECKING:
    from pymarc import Record

    from indexer.formats.marc.outcomes import Read, Rejected

MAX_VARIANTS = 300
MAX_LOCATIONS = 10


@dataclass(frozen=True)
class Question:
    heading: str = ""
    variants: tuple[str, ...] = ()
    type: EntityType | None = None
    within: tuple[str, ...] = ()
    year: int | None = None
    convention: Convention | None = None
    """By default the file's own."""
    citation: str = ""
    """The source in which the name was found."""
    agency: str = ""
    record: Record | None = None
    authority: Authority | None = None
    """The cataloguer's own draft, parsed."""

    def validate(self) -> None:
        if len(self.variants) > MAX_VARIANTS:
            raise LimitError("A check takes at most {} variants, and this has {}.", MAX_VARIANTS, len(self.variants))
        if len(self.within) > MAX_LOCATIONS:
            raise LimitError("A check takes at most {} locations, and this has {}.", MAX_LOCATIONS, len(self.within))
        for text in (self.heading, *self.variants, *self.within, self.citation, self.agency):
            if len(text) > MAX_QUERY_LENGTH:
                raise LimitError("“{}…” is longer than {} characters.", text[:40], MAX_QUERY_LENGTH)
        if not words(self.heading):
            raise InputError("There is no heading to check: it needs at least one letter or digit.")
        if self.type in (None, "place") and not read_address(self.heading).text:
            raise InputError("“{}” says that the place is unknown, so it makes no heading.", self.heading)


def with_draft(question: Question, records: Iterable[Read | Rejected], name: str) -> Question:
    """The question about the one record that a file called `name` holds."""
    from indexer.formats.marc.outcomes import Rejected
    from indexer.records.parse import NotAuthority, parse_authority

    found = list(islice(records, 2))
    if len(found) != 1:
        several = N_("{} holds several records. Check one at a time, or reconcile the file.")
        raise InputError(several if found else N_("{} holds no record."), name)
    if isinstance(found[0], Rejected):
        raise InputError("{}: {}", name, found[0].cause)
    try:
        authority = parse_authority(found[0].record)
    except NotAuthority as error:
        raise InputError("{}: {}", name, error) from None
    return replace(
        question,
        heading=authority.heading.display,
        variants=(*(variant.name.display for variant in authority.variants), *question.variants),
        type=authority.type,
        record=found[0].record,
        authority=authority,
    )
