"""Pairs the records of another authority file with ours, and writes ours with the links."""

import pickle
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import BinaryIO, cast

from pymarc import Record

from api.catalogue import Catalogue
from api.lists.marc.linking_fields import Foreign, enrich, foreign_of
from api.lists.marc.record_pairs import pair_question
from api.lists.marc.source import Heading, MarcSource
from api.lists.source import Answered, Part, Writer
from api.lists.verdicts import Finding
from indexer.batches import batches
from indexer.engines.base import Snapshot
from indexer.errors import DatabaseError
from indexer.formats.marc.forms import Form
from indexer.formats.marc.outcomes import Read
from indexer.formats.marc.stored_form import unpack
from indexer.formats.marc.writer import write_records
from indexer.messages import say
from indexer.records.kinds import Identity
from indexer.records.parse import NotAuthority, parse_authority

FETCHED_AT_ONCE = 500


class OtherAuthorities(MarcSource):
    kind = "authority"

    def describe(self) -> list[str]:
        return [say("Authority records: pairing them with those of the database")]

    def headings(self, read: Read, identity: Identity) -> Iterable[Heading]:
        try:
            authority = parse_authority(read.record)
        except NotAuthority as error:
            return [Heading("", "", Finding("error", say("the record cannot be read: {}", error)))]
        if self.choices.type not in (None, "any", authority.type):
            return []
        if authority.status in ("deleted", "explanatory"):
            unpaired = Finding("none", say("a deleted or explanatory record is not paired"))
            return [Heading(authority.tag, authority.heading.display, unpaired)]
        return [Heading(authority.tag, authority.heading.display, pair_question(authority, self.choices))]

    def reviewed(self, answered: Iterator[Answered]) -> Iterator[Answered]:
        """Two records of one file are two things, so if both match one of ours, neither is sure."""
        claimant: dict[str, str] = {}
        contested: set[str] = set()
        parts = 0
        with tempfile.TemporaryFile() as waiting:
            for part, findings in answered:
                for item, finding in zip(part.items, findings, strict=True):
                    number, record_id = item.cells[:2]
                    claim = record_id or f"#{number}"
                    if finding.accepted and claimant.setdefault(finding.accepted.id, claim) != claim:
                        contested.add(finding.accepted.id)
                pickle.dump((part, findings), waiting)
                parts += 1
            waiting.seek(0)
            shared = say("another record of the file is paired with it too")
            for _ in range(parts):
                part, findings = pickle.load(waiting)
                yield (
                    part,
                    [one.doubt(shared) if one.accepted and one.accepted.id in contested else one for one in findings],
                )

    @contextmanager
    def marc_writer(
        self, out: BinaryIO, form: str | None, catalogue: Catalogue, warn: Callable[[str], None]
    ) -> Iterator[Writer]:
        snapshot = catalogue.snapshot()
        pairs: dict[str, list[Foreign]] = defaultdict(list)

        def collect(part: Part, findings: Sequence[Finding]) -> None:
            for finding in findings:
                if (
                    finding.accepted
                    and isinstance(part.original, Read)
                    and (foreign := foreign_of(part.original.record))
                ):
                    pairs[finding.accepted.id].append(foreign)

        yield collect
        write_records(_enriched(pairs, snapshot), out, cast(Form, form or "iso2709"))


def _enriched(pairs: dict[str, list[Foreign]], snapshot: Snapshot) -> Iterator[Record]:
    for wanted in batches(pairs, FETCHED_AT_ONCE):
        stored = snapshot.stored(wanted)
        for record_id in wanted:
            if record_id not in stored:
                raise DatabaseError(
                    "the record {} has left the database since it was paired: reconcile again", record_id
                )
            record = unpack(stored[record_id].marc)
            enrich(record, pairs[record_id])
            yield record
