"""The interface of a file to reconcile: its rows or records, what to look up for each, and how to write them back."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from typing import Any, BinaryIO, Literal, NamedTuple

from api.catalogue import Catalogue
from api.lists.verdicts import Cell, Finding
from api.matching.types import Query, Result
from indexer.entry import Entry
from indexer.errors import InputError

Kind = Literal["list", "bibliographic", "authority"]


class Question(ABC):
    """What to ask about one item, and how to read the answers. It is pickled for another process."""

    queries: Sequence[Query]
    doubts: Sequence[str] = ()
    """What could not be read, and so is in no query."""

    def ids(self, sources: Iterable[str]) -> list[str]:
        """Records that the verdict needs besides the results, given the names of the database's sources."""
        return []

    @abstractmethod
    def judge(self, results: Sequence[Sequence[Result]], entries: Mapping[str, Entry]) -> Finding:
        """The verdict, from the results of each query and those of `ids` that exist."""


class Item(NamedTuple):
    """One thing to reconcile: a row of a list, a heading of a bibliographic record, an authority record."""

    row: int
    text: str
    context: str
    cells: Sequence[str]
    question: Question | Finding
    """A finding, where there is nothing to ask."""


class Part(NamedTuple):
    """One row or record of the input. A title or a header has no items; a bibliographic record may have many."""

    items: Sequence[Item]
    original: Any


Answered = tuple[Part, Sequence[Finding]]
Writer = Callable[[Part, Sequence[Finding]], None]


class Source(ABC):
    kind: Kind

    @property
    def marc_ending(self) -> str:
        """For the name of what `marc_writer` writes when it is given no form."""
        return ".mrc"

    @cached_property
    def total(self) -> int:
        """How many parts there are. This reads the whole file, so an unreadable one fails before any work."""
        return self._count()

    @abstractmethod
    def _count(self) -> int: ...

    @abstractmethod
    def describe(self) -> list[str]:
        """How the file was understood, for the user to check."""

    @abstractmethod
    def parts(self) -> Iterator[Part]: ...

    def reviewed(self, answered: Iterator[Answered]) -> Iterator[Answered]:
        """Revise the findings that depend on the rest of the file."""
        return answered

    def table_head(self) -> list[Sequence[Cell]]:
        """Rows that come before those of the first part."""
        return []

    @abstractmethod
    def table_rows(self, part: Part, findings: Sequence[Finding]) -> Iterable[Sequence[Cell]]: ...

    def marc_writer(
        self, out: BinaryIO, form: str | None, catalogue: Catalogue, warn: Callable[[str], None]
    ) -> AbstractContextManager[Writer]:
        raise InputError("a list cannot be written as MARC: choose CSV, TSV or XLSX")
