"""What a kind of name must do: read a query, find and weigh records, and say what makes a match unsafe."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from math import log10

from analyzers.text import Token
from api.matching.context import Surrounding, Surroundings
from api.matching.evidence import Evidence
from api.matching.lexicon import Lexicon, Reach
from api.matching.rounds import Budget, Task
from api.matching.types import Note, Query
from indexer.entry import Entry, Form
from indexer.records.model import EntityType

_LARGE_FILE = 100_000


@dataclass(slots=True)
class Inquiry:
    """One query, and the database that it is put to."""

    query: Query
    tokens: Sequence[Token]
    lexicon: Lexicon
    surroundings: Surroundings
    records: dict[str, int]
    """How many the file holds of each type."""
    budget: Budget
    within: Sequence[Surrounding] = ()
    """The places of `Query.within`."""

    def smallness(self, type: EntityType) -> float:
        """How many times the file is ten times smaller than a national one: 0 for 100,000 records, 2 for 1,000.

        The smaller the file, the likelier it is that a near miss means something that the file lacks.
        """
        return log10(_LARGE_FILE / max(self.records.get(type, 0), 1))


@dataclass(slots=True)
class Candidate(ABC):
    """A record, weighed against the query."""

    entry: Entry
    form: Form
    """The heading or variant that fits best."""
    evidence: Evidence
    score: float
    """The log-odds against the record's not being in the file."""
    count: int = field(default=1, kw_only=True)
    """Above 1 for a stand-in for namesakes that were not fetched."""

    def pieces(self) -> Iterable[tuple[str, float]]:
        """All the evidence that the score was added up from."""
        return self.evidence.items()

    def has(self, piece: str) -> bool:
        return bool(self.evidence.get(piece))

    def lead_by_rank(self) -> float:
        """The part of the score that the record owes to its prominence, if its kind has ranks of its own."""
        return 0.0

    def year_named(self) -> int | None:
        """A year in the query's text that asks for the heading then in use."""
        return None

    @abstractmethod
    def is_complete(self) -> bool:
        """Neither name has a telling word that the other lacks."""

    @abstractmethod
    def is_literal(self) -> bool:
        """The query is plainly this record's name, or a person's surname, so no record of another type is safe."""

    @abstractmethod
    def is_exact(self) -> bool:
        """See `Result.exact`."""

    @abstractmethod
    def conflicts(self) -> bool:
        """See `Result.conflict`."""

    @abstractmethod
    def fits_well(self) -> bool:
        """If this is the best candidate, a wider search would be wasted."""

    @abstractmethod
    def is_safe(self, rivals: Sequence["Candidate"]) -> bool:
        """Nothing forbids an automatic match, should the score be high enough. `rivals` may hold this one too."""

    @abstractmethod
    def notes(self) -> Iterable[Note]:
        """Why the record was found, and what speaks against it."""


class Kind(ABC):
    """The search for one query among the records of one type."""

    def __init__(self, inquiry: Inquiry, type: EntityType) -> None:
        self.inquiry = inquiry
        self.type = type

    @abstractmethod
    def find(self, reach: Reach) -> Task[list[Candidate]]:
        """Called with each reach in turn, until a record fits well. A record's best candidate of all calls counts."""
