"""What goes into the matcher and what comes out."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from api.messages import Language, current_language
from indexer.entry import Entry, FormKind, Relation
from indexer.records.model import EntityType

DEFAULT_THRESHOLD = 90.0
REFUSED = "remembered_none"
"""The first reason of a record that a person found wrong for the query."""


@dataclass(frozen=True, slots=True)
class Query:
    text: str
    within: tuple[str, ...] = ()
    """Evidence of where the thing is: names in any form, or record ids. It ranks, and does not filter."""
    type: EntityType | None = None
    year: int | None = None
    limit: int = 10
    coordinates: tuple[float, float] | None = None
    """Latitude and longitude: evidence, like `within`."""
    inside: str | None = None
    """A record's id: only what lies within that record is returned."""
    threshold: float | None = None
    """The score from which the first result may be a match; by default the catalogue's."""
    language: Language = field(default_factory=current_language)
    """Of the reasons."""
    born: int | None = None
    died: int | None = None
    """Years of a person's life; negative before the common era."""
    identifiers: tuple[str, ...] = ()
    """In other files, or a record's own id; each as it was written, and perhaps several in one."""
    ignored: tuple["Note", ...] = ()
    """Properties that came with the query and could not be used. Every result's reasons say so."""


Note = tuple[str, str]
"""A reason's code, and the name or word that its sentence mentions."""


class Reason(NamedTuple):
    code: str
    """Stable, for programs."""
    text: str


def point_json(point: Sequence[float] | None) -> dict[str, float] | None:
    return {"latitude": point[0], "longitude": point[1]} if point else None


@dataclass(slots=True)
class Result:
    entry: Entry
    score: float
    """The probability, 0-100, that this is the record meant."""
    match: bool
    """Safe to accept without a person's look. Only the first result can be."""
    matched: str
    """The form that matched."""
    matched_kind: FormKind
    exact: bool
    """The record already holds the query's form, apart from case, punctuation, order, inflection and the term."""
    conflict: bool
    """Something in the query speaks against the record: its region, kind, number, dates or a forename."""
    reasons: tuple[Reason, ...]

    @property
    def id(self) -> str:
        return self.entry.id

    @property
    def heading(self) -> str:
        return self.entry.heading

    @property
    def type(self) -> EntityType:
        return self.entry.type

    @property
    def reason(self) -> str:
        return "; ".join([reason.text for reason in self.reasons])

    @property
    def see_also(self) -> list[Relation]:
        """Earlier and later headings, pseudonyms and real names that have records of their own."""
        return [relation for relation in self.entry.relations if relation.id and relation.kind != "related"]

    def as_json(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "heading": self.heading,
            "type": self.type,
            "score": self.score,
            "match": self.match,
            "status": self.entry.status,
            "matched": self.matched,
            "matched_kind": self.matched_kind,
            "reason": self.reason,
            "reasons": [reason._asdict() for reason in self.reasons],
            "coordinates": point_json(self.entry.coordinates),
            "see_also": [{"kind": link.kind, "id": link.id, "heading": link.heading} for link in self.see_also],
        }
