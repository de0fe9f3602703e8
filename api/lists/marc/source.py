"""What bibliographic and authority files share: they are read by record, and reported with a row for each heading."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import NamedTuple

from api.lists.choices import Choices
from api.lists.source import Item, Part, Question, Source
from api.lists.verdicts import ADDED_COLUMNS, Cell, Finding
from indexer.formats.marc.outcomes import Read, Rejected
from indexer.formats.reader import read_records
from indexer.messages import name_of, say
from indexer.records.kinds import Identity, identify

REPORT_COLUMNS = ("record", "record_id", "tag", "text")


class Heading(NamedTuple):
    tag: str
    text: str
    question: Question | Finding


class MarcSource(Source):
    def __init__(self, path: Path, choices: Choices, encoding: str | None, form: str) -> None:
        self.path, self.choices, self.encoding, self.form = path, choices, encoding, form

    @abstractmethod
    def headings(self, read: Read, identity: Identity) -> Iterable[Heading]:
        """What there is to reconcile in a record of the file's own kind."""

    def _count(self) -> int:
        return sum(1 for _ in read_records(self.path, encoding=self.encoding))

    def parts(self) -> Iterator[Part]:
        rows = count(1)
        for read in read_records(self.path, encoding=self.encoding):
            record_id = "" if isinstance(read, Rejected) else control_field(read, "001")
            items = [
                Item(next(rows), text, record_id, [str(read.number), record_id, tag, text], question)
                for tag, text, question in self._headings(read)
            ]
            yield Part(items, read)

    def _headings(self, read: Read | Rejected) -> Iterable[Heading]:
        if isinstance(read, Rejected):
            return [Heading("", "", Finding("error", say("the record cannot be read: {}", read.cause)))]
        identity = identify(read.record)
        if identity.kind != self.kind:
            cause = say("left as it is: this is a record of another kind ({})", name_of(identity.kind))
            return [Heading("", "", Finding("error", cause))]
        return self.headings(read, identity)

    def table_head(self) -> list[Sequence[Cell]]:
        return [[*REPORT_COLUMNS, *ADDED_COLUMNS]]

    def table_rows(self, part: Part, findings: Sequence[Finding]) -> Iterable[Sequence[Cell]]:
        return [[*item.cells, *finding.cells()] for item, finding in zip(part.items, findings, strict=True)]


def control_field(read: Read, tag: str) -> str:
    field = read.record.get(tag)
    return (field.data or "").strip() if field else ""
