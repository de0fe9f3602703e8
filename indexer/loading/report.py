"""What a load tells of itself, while it runs and afterwards."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

from indexer.engines.base import Summary
from indexer.loading.history import Load
from indexer.messages import say

MAX_PROBLEMS = 1000

Stage = Literal["fetching", "reading", "linking", "indexing", "saving"]
Progress = Callable[[Stage, int, int | None], None]
"""Told the stage, how much is done, and of how much if that is known: bytes while reading, else records."""


class Problem(NamedTuple):
    file: str
    number: int
    """Of the record in its file, from 1."""
    cause: str

    def __str__(self) -> str:
        # A cause may quote the record, and a terminal would obey its control characters.
        return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", say("{}, record {}: {}", self.file, self.number, self.cause))


class Loss(NamedTuple):
    """Most of a source, which a load removes or marks as deleted."""

    source: str
    lost: int
    held: int


@dataclass
class LoadReport:
    """Each record read is counted once: as added, updated, retired, unchanged, outdated, repeated or rejected."""

    read: int = 0
    added: int = 0
    updated: int = 0
    retired: int = 0
    unchanged: int = 0
    outdated: int = 0
    """Older by 005 than the version already there."""
    repeated: int = 0
    """A copy or another version of a record met earlier in this load."""
    rejected: int = 0
    removed: int = 0
    """Stored records that a replacement of their source left out."""
    relinked: int = 0
    """Stored records that did not change, but whose links or place in the hierarchy did."""
    repairs: Counter[str] = field(default_factory=Counter)
    """Records by the repair made to them."""
    forms: Counter[str] = field(default_factory=Counter)
    encodings: Counter[str] = field(default_factory=Counter)
    problems: list[Problem] = field(default_factory=list)
    """Why records were rejected: the first MAX_PROBLEMS."""
    warnings: list[str] = field(default_factory=list)
    rejects: list[Path] = field(default_factory=list)
    """The files that rejected records were written to."""
    summary: Summary = field(default_factory=Summary)
    """The database after the load."""
    load: int | None = None
    """Its number in the history, if it changed anything."""
    loss: Loss | None = None


class UndoReport(NamedTuple):
    undone: Load
    undoing: Load
    summary: Summary


class UsageReport(NamedTuple):
    counted: int
    """Records that now have a count."""
    changed: int
    unknown: list[str]
    """Ids that no record has."""
