"""One model for RUSMARC, UNIMARC and MARC 21 authority records."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

EntityType = Literal["place", "person", "organisation", "other"]
ENTITY_TYPES: tuple[EntityType, ...] = ("place", "person", "organisation", "other")

Flavour = Literal["rusmarc", "marc21"]
Status = Literal["established", "provisional", "explanatory", "deleted"]
VariantKind = Literal["variant", "earlier", "later", "acronym", "pseudonym", "real_name", "parallel"]
LinkKind = Literal["broader", "narrower", "earlier", "later", "pseudonym", "real_name", "replacement", "related"]


class Name(NamedTuple):
    """A heading or a reference, taken apart."""

    display: str
    """The whole form, with catalogue punctuation."""
    name: str
    """The proper name: `Нижний Новгород`, `Лаптевых море`, a surname, a whole name in direct order."""
    term: str = ""
    """The kind of thing, where it stands apart from the name: `город`, `река, дельта`, `ОАО`."""
    forenames: str = ""
    """A person's forenames in full, or else the initials."""
    numeral: str = ""
    """A ruler's or an event's number."""
    parts: tuple[str, ...] = ()
    """What narrows the name: a part of a place, a unit of a body, the other end of a route, a work's title."""
    qualifiers: tuple[str, ...] = ()
    """Locations, directions and titles, one item each: `("Россия", "Тверская область")`."""
    dates: str = ""
    subdivisions: tuple[str, ...] = ()
    """Topics, places, periods and forms that follow the name: `Россия – История` is not `Россия`."""


class Variant(NamedTuple):
    """A "see" reference, or the heading in another script."""

    name: Name
    kind: VariantKind = "variant"
    language: str = ""
    attested: int | None = None
    """A year in which the form is known to have been in use."""


class Link(NamedTuple):
    """A "see also" reference. `kind` says what the linked heading is to this one."""

    kind: LinkKind
    name: Name
    id: str = ""
    """The linked record's 001 as this record gives it; often missing or dangling."""
    since: int | None = None
    """The year in which the linked heading came into use."""
    until: int | None = None
    """The year in which the linked heading went out of use."""
    reversed: bool = False
    """The record's own code says the opposite of its dated note, and `kind` follows the note."""
    type: EntityType | None = None
    """What the linked heading names, where its tag says."""


@dataclass(slots=True)
class Authority:
    id: str
    """The 001, trimmed, without a source's name."""
    type: EntityType
    flavour: Flavour
    tag: str
    """The heading's tag, which tells the convention: 219, 215, 151, 200..."""
    heading: Name
    status: Status = "established"
    version: str = ""
    """The 005, which orders versions of one record."""
    variants: tuple[Variant, ...] = ()
    links: tuple[Link, ...] = ()
    coordinates: tuple[float, float] | None = None
    """Latitude and longitude, in degrees."""
    attested: int | None = None
    """A year from which the heading is known to have been in use."""
    notes: tuple[str, ...] = ()
    sources: tuple[str, ...] = ()
    identifiers: tuple[str, ...] = ()
    """Its subject's numbers in other files, as `analyzers.identifiers` encodes them."""
