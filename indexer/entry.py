"""What the index holds of one record: enough to rank and to list it without opening the original."""

from typing import Literal, NamedTuple

import orjson

from indexer.records.model import EntityType, LinkKind, Status, VariantKind

FormKind = Literal["heading"] | VariantKind


class Form(NamedTuple):
    """The heading or one variant, analysed."""

    text: str
    """The form as a person would cite it: the name without its term and qualifiers."""
    kind: FormKind
    words: str
    """The normalised words of the name, separated by blanks."""
    term: str
    """Normalised terms, separated by blanks."""
    head: int
    """How many leading words are the surname or the main body; 0 where the form does not say."""
    attested: int | None
    roles: str = ""
    """For a person, a letter for each word: see `analyzers.names.person`."""


class Relation(NamedTuple):
    """A link from this record, or to it and turned round. `kind` says what the other record is to this one."""

    kind: LinkKind
    id: str
    """Empty where no record answers to the link."""
    heading: str
    since: int | None = None
    until: int | None = None


class Entry(NamedTuple):
    id: str
    heading: str
    type: EntityType
    status: Status
    rank: int
    """0-255: how likely the record is to be asked for. Engines return higher ranks first."""
    forms: tuple[Form, ...]
    """The heading first."""
    context: tuple[str, ...]
    """Analysed qualifiers and ancestors' names, each as `words|term`."""
    parents: tuple[str, ...]
    """Ids of the records directly above."""
    ancestors: tuple[str, ...]
    """Ids of all the records above, nearest first."""
    relations: tuple[Relation, ...]
    """Every link but those to resolved parents and children."""
    dates: str
    coordinates: tuple[float, float] | None
    identifiers: str = ""
    """Encoded and separated by blanks: few queries need them taken apart."""

    def encode(self) -> bytes:
        return orjson.dumps(tuple(self), default=tuple)


def decode_entry(card: str | bytes) -> Entry:
    fields = orjson.loads(card)
    make = tuple.__new__  # twice as fast as calling the class, and this runs for every candidate
    fields[5] = tuple([make(Form, form) for form in fields[5]])
    fields[6] = tuple(fields[6])
    fields[7] = tuple(fields[7])
    fields[8] = tuple(fields[8])
    fields[9] = tuple([make(Relation, relation) for relation in fields[9]]) if fields[9] else ()
    fields[11] = fields[11] and tuple(fields[11])
    return make(Entry, fields)
