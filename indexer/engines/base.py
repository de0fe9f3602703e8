"""What an engine must do. It stores documents under ready-made keys and knows nothing of language or scores."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from indexer.engines.store import Store
from indexer.entry import Entry
from indexer.keys import Scope

FORMAT = 2
"""The layout of stored records. Changing it needs a migration; derived data only needs a new fingerprint."""

Groups = Sequence[Sequence[str]]
"""Selects the records that hold at least one key of every group. No groups select all; an empty group, none."""


class Stored(NamedTuple):
    """The data proper, from which everything else is rebuilt."""

    id: str
    source: str
    """Empty for records loaded without a source's name."""
    version: str
    marc: str
    """The original record, as `formats.marc.stored_form.pack` writes it."""
    sequence: int
    """Counts records in the order in which they first arrived."""
    usage: int = 0
    """How often the library's own catalogue uses the record."""
    former: str = ""
    """The headings of the record's other versions, by which links may still name it, and its OAI-PMH header.

    Opaque to engines.
    """


class Filing(NamedTuple):
    """One line of the alphabetical list: a heading or a "see" reference."""

    key: str
    """Unique, and sorts in filing order by code point."""
    id: str
    text: str
    kind: str
    """`heading`, or the variant's kind."""
    type: str


class Document(NamedTuple):
    """Its long parts are in UTF-8 already: the one process that writes should not have to look into them."""

    stored: Stored
    rank: int
    entry: bytes
    """Encoded."""
    keys: bytes
    """Separated by blanks."""
    filings: Sequence[Filing]
    """The heading's line first."""

    @property
    def order(self) -> int:
        """Unique, and ascending in the order in which engines return records."""
        return (255 - self.rank) << 36 | self.stored.sequence


class Word(NamedTuple):
    """A word of a vocabulary."""

    text: str
    sound: str
    """Its script-neutral spelling."""
    records: int
    """How many records hold it."""
    prominent: int
    """How many of those rank high."""


class WordDocument(NamedTuple):
    """Replaces the word in its scope; with no records, removes it."""

    scope: Scope
    word: Word
    keys: bytes
    """Separated by blanks."""


class Find(NamedTuple):
    """Answered with a list of entries, by ascending `Document.order`."""

    groups: Groups
    limit: int


class Get(NamedTuple):
    """Answered with the entries of the ids that exist, in the order asked."""

    ids: Sequence[str]


class Near(NamedTuple):
    """Answered with every word that holds one of the keys, each once, in any order."""

    keys: Sequence[str]


Request = Find | Get | Near


@dataclass(frozen=True)
class Summary:
    """What a database says of itself."""

    format: int = FORMAT
    fingerprint: str = ""
    """Of the analyzers that made the keys."""
    next_sequence: int = 0
    types: dict[str, int] = field(default_factory=dict)
    """Records by entity type."""
    sources: dict[str, int] = field(default_factory=dict)
    tags: dict[str, int] = field(default_factory=dict)
    """Records by heading tag, which shows the conventions in use."""
    loaded: str = ""
    """When, in ISO 8601."""
    bookmarks: dict[str, str] = field(default_factory=dict)
    """How far each harvest has got. It belongs to the records: going back to an earlier state must bring its own."""

    @property
    def records(self) -> int:
        return sum(self.types.values())


class Snapshot(ABC):
    """One state of a database, safe to read from any thread. It is the same object until a load replaces it."""

    summary: Summary
    room: int = sys.maxsize
    """How many more records updates may change before the engine wants the database written anew."""

    @abstractmethod
    def run(self, requests: Sequence[Request]) -> list[list[Any]]:
        """Answer each request, all in one round trip."""

    def answers(self, requests: Sequence[Request]) -> Iterator[list[Any]]:
        """As `run`, but an engine with no round trip to save may work out each answer only when it is taken."""
        return iter(self.run(requests) if requests else ())

    @abstractmethod
    def stored(self, ids: Sequence[str]) -> dict[str, Stored]: ...

    @abstractmethod
    def words(self, scope: Scope, texts: Sequence[str]) -> dict[str, Word]: ...

    @abstractmethod
    def count(self, groups: Groups = ()) -> int: ...

    @abstractmethod
    def scan(self, groups: Groups = ()) -> Iterator[Entry]:
        """Stream every selected entry, by ascending `Document.order`."""

    @abstractmethod
    def scan_stored(self, groups: Groups = ()) -> Iterator[Stored]:
        """Stream every selected original, by sequence. With no groups this must not rely on derived data."""

    @abstractmethod
    def listed(self, groups: Groups, offset: int, limit: int) -> list[Entry]:
        """A page of the selected entries, in the filing order of their headings."""

    @abstractmethod
    def filings(self, start: str, limit: int, *, backwards: bool = False, type: str | None = None) -> list[Filing]:
        """Lines with a key from `start` on; or, backwards, with a key before `start`, nearest first."""

    @abstractmethod
    def attachment(self, name: str) -> bytes | None:
        """Data that was published with the records, such as the history of loads."""

    def find(self, groups: Groups, limit: int) -> list[Entry]:
        return self.run([Find(groups, limit)])[0]

    def get(self, ids: Sequence[str]) -> list[Entry]:
        return self.run([Get(ids)])[0]


class Draft(ABC):
    """The next state of a database. Readers see nothing of it until `publish`, and all of it afterwards.

    It is told of each record and each word once at most.
    """

    @abstractmethod
    def remove(self, ids: Iterable[str]) -> None: ...

    @abstractmethod
    def put(self, documents: Iterable[Document]) -> None:
        """Add documents, replacing those with the same ids, filings included."""

    @abstractmethod
    def put_words(self, words: Iterable[WordDocument]) -> None: ...

    @abstractmethod
    def attach(self, name: str, content: bytes | None) -> None:
        """Keep a few megabytes at most under this name; with None, no longer."""

    @abstractmethod
    def publish(self, summary: Summary) -> None: ...


class Engine(ABC):
    local: bool
    """Reads take microseconds and never wait on a network."""
    location: str
    """Where the database is, with no secret in it."""
    store: Store
    """Users' own work, which outlasts every load."""

    @abstractmethod
    def exists(self) -> bool:
        """Whether a load has ever been published."""

    @abstractmethod
    def snapshot(self) -> Snapshot:
        """The current state; cheap enough to call for every request.

        Raises DatabaseError where there is no database, or one of a newer format.
        """

    @abstractmethod
    def lock(self) -> AbstractContextManager[None]:
        """Be the only writer, or raise DatabaseError. A killed holder does not block later writers for long."""

    @abstractmethod
    def draft(self, *, empty: bool) -> AbstractContextManager[Draft]:
        """Under the lock, start from nothing or from the current state. An unpublished draft leaves no trace."""

    @abstractmethod
    def close(self) -> None: ...
