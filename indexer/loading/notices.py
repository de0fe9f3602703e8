"""OAI-PMH's notices of deletion. They give no 001, so a record remembers the identifier under which it came."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from pymarc import Field

from indexer import keys
from indexer.batches import batches
from indexer.engines.base import Find, Snapshot, Stored
from indexer.formats.marc.oai_header import OaiHeader
from indexer.formats.marc.outcomes import Rejected
from indexer.formats.marc.stored_form import pack, unpack
from indexer.loading.staging import Staging
from indexer.loading.versions import bare_id, is_older, moment, oai_header_of, oai_stem

BATCH = 200
SAMPLE = 50
"""How many stored records are asked whether their repository makes its identifiers from 001."""


class Notice(NamedTuple):
    file: int
    origin: Rejected
    header: OaiHeader


class Addressed(NamedTuple):
    notice: Notice
    records: list[Stored]
    doubtful: str = ""
    """The id of a record that the notice may mean, where nothing shows that it does."""


class Notices:
    """They wait for the end of the load, so that the order of its files does not matter."""

    def __init__(self, staging: Staging, old: Snapshot | None, source: str) -> None:
        self._staging, self._old, self._source = staging, old, source
        self._waiting: dict[str, Notice] = {}
        self._ends_in_001: dict[str, set[bool]] = defaultdict(set)
        """By the stem of identifiers: whether the rest was the 001, in each record that has been seen."""
        self.received = 0

    def add(self, notice: Notice) -> None:
        self.received += 1
        other = self._waiting.get(notice.header.identifier)
        if not (other and is_older(notice.header.datestamp, other.header.datestamp)):
            self._waiting[notice.header.identifier] = notice

    def withdraw(self, header: OaiHeader) -> None:
        """A record has come, which overrules an earlier notice."""
        notice = self._waiting.get(header.identifier)
        if notice and not is_older(header.datestamp, notice.header.datestamp):
            del self._waiting[header.identifier]

    def addressed(self) -> Iterator[list[Addressed]]:
        """Each notice with the records that it deletes, in batches."""
        if not self._waiting:
            return
        staged = defaultdict(list)
        for stored in chain(self._staging.remembering(), self._sample()):
            if header := oai_header_of(stored.former):
                stem = oai_stem(header.identifier)
                self._ends_in_001[stem].add(header.identifier == stem + bare_id(stored))
                if header.identifier in self._waiting:
                    staged[header.identifier].append(stored.id)
        for batch in batches(self._waiting.values(), BATCH):
            found = self._holding([notice.header.identifier for notice in batch], BATCH)
            named = [{*ids, *staged.get(each.header.identifier, ())} for each, ids in zip(batch, found, strict=True)]
            standing = self._standing([*chain(*named), *(self._guess(notice.header) for notice in batch)])
            yield [self._address(notice, ids, standing) for notice, ids in zip(batch, named, strict=True)]

    def _address(self, notice: Notice, ids: set[str], standing: dict[str, Stored]) -> Addressed:
        identifier = notice.header.identifier
        headers = {record_id: oai_header_of(standing[record_id].former) for record_id in sorted(ids & standing.keys())}
        if known := [standing[each] for each, header in headers.items() if header and header.identifier == identifier]:
            return Addressed(notice, known)
        # A library often starts from a whole file, whose records have no identifiers, and harvests only the changes.
        guessed = standing.get(self._guess(notice.header))
        evidence = self._ends_in_001[oai_stem(identifier)]
        if guessed is None or oai_header_of(guessed.former) or False in evidence:
            return Addressed(notice, [])
        return Addressed(notice, [guessed]) if evidence else Addressed(notice, [], guessed.id)

    def _guess(self, header: OaiHeader) -> str:
        return (self._source and self._source + ":") + header.identifier[len(oai_stem(header.identifier)) :]

    def _sample(self) -> Iterator[Stored]:
        for stems in batches({oai_stem(identifier) for identifier in self._waiting}, BATCH):
            for ids in self._holding(stems, SAMPLE):
                yield from self._standing(ids).values()

    def _holding(self, names: list[str], limit: int) -> list[list[str]]:
        if self._old is None:
            return [[] for _ in names]
        finds = [Find([[keys.oai_key(name)], [keys.source_key(self._source)]], limit) for name in names]
        return [[entry.id for entry in entries] for entries in self._old.run(finds)]

    def _standing(self, ids: list[str]) -> dict[str, Stored]:
        found = (self._old.stored(ids) if self._old and ids else {}) | self._staging.stored(ids)
        return {record_id: stored for record_id, stored in found.items() if stored.source == self._source}


def as_deleted(stored: Stored, header: OaiHeader) -> tuple[str, str]:
    """The record marked deleted, and its version. A later 005 keeps an old file from bringing it back."""
    record = unpack(stored.marc[:5] + "d" + stored.marc[6:])
    if not is_older(stored.version, header.datestamp):
        return pack(record), stored.version
    version = re.sub(r"(\d{14}).*", r"\1.0", moment(header.datestamp))
    record.fields = [Field("005", data=version) if field.tag == "005" else field for field in record.fields]
    return pack(record), version
