"""Reading files into the staging database: what is new, what replaces what, and what is rejected."""

import hashlib
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pymarc import Field

from indexer.batches import batches
from indexer.engines.base import Snapshot, Stored
from indexer.formats.encodings.decoder import is_utf8
from indexer.formats.marc.oai_header import OaiHeader
from indexer.formats.marc.outcomes import Read, Rejected
from indexer.formats.marc.stored_form import pack, unpack
from indexer.formats.reader import read_records
from indexer.loading.notices import Notice, Notices, as_deleted
from indexer.loading.references import Node, node_of
from indexer.loading.rejects import Rejects
from indexer.loading.report import LoadReport, Progress
from indexer.loading.serialisation import Parsed, parsed
from indexer.loading.staging import Staging
from indexer.loading.versions import (
    as_written,
    bare_id,
    is_older,
    oai_header_of,
    remember,
    with_heading,
    with_oai_header,
)
from indexer.loading.workers import Workers
from indexer.messages import N_, say
from indexer.records.kinds import identify
from indexer.records.parse import NotAuthority, parse_authority

BATCH = 1000
BATCH_BYTES = 4_000_000
MAX_ID_LENGTH = 120
MAX_WARNINGS = 100
_ID_MADE = N_("id (001) made from the record's content")
_ADVICE = N_("give it its own, or load the file again with --make-ids")
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f]")


Examined = tuple[str, str, Parsed]
"""A record that can be loaded, with the id and version that it gives. Named tuples are slow to pickle."""


class Fault(NamedTuple):
    cause: str
    is_damage: bool
    """It may have been meant for an authority record."""
    wants_id: bool = False
    """Nothing is wrong with it but that its 001 is missing, or is another record's."""


class Arrival(NamedTuple):
    file: int
    """Its file's number in this load."""
    origin: Rejected
    """Where it came from, should it have to be rejected."""
    marc: str
    form: str = ""
    encoding: str = ""
    repairs: tuple[str, ...] = ()
    looks_like_utf8: bool = False
    """Although --encoding had it read as something else."""


def examine(packed: list[str]) -> list[Examined | Fault | None]:
    return [_examine(marc) if marc else None for marc in packed]


def _examine(marc: str) -> Examined | Fault:
    try:
        authority = parse_authority(unpack(marc))
    except NotAuthority as error:
        return Fault(str(error), identify(unpack(marc)).kind in ("authority", "unknown"))
    if not authority.id:
        return Fault(say("«{}» has no id (001); {}", authority.heading.display, say(_ADVICE)), True, wants_id=True)
    if len(authority.id) > MAX_ID_LENGTH:
        return Fault(say("its id (001) is longer than {} characters", MAX_ID_LENGTH), True)
    if _CONTROL_CHARACTERS.search(authority.id):
        return Fault(say("its id (001) holds a control character: {!r}", authority.id), True)
    stored = Stored(authority.id, "", authority.version, marc, 0)
    return authority.id, authority.version, parsed(Node(stored, with_heading(authority, stored)))


def _with_made_id(arrival: Arrival) -> Arrival:
    """The same record always gets the same id, so that loading its file again adds nothing."""
    record = unpack(arrival.marc)
    shared = parse_authority(record).id
    digest = hashlib.sha256(arrival.marc.encode()).hexdigest()[:12]
    record.remove_fields("001")
    record.fields.insert(0, Field("001", data=f"{shared[:100] or 'made'}-{digest}"))
    return arrival._replace(marc=pack(record), repairs=(*arrival.repairs, _ID_MADE))


def size_of(file: Path | str) -> int:
    with suppress(OSError):
        return 0 if str(file) == "-" else os.path.getsize(file)
    return 0


def _arrivals(files: Sequence[Path | str], encoding: str | None, progress: Progress) -> Iterator[Arrival]:
    sizes = [size_of(file) for file in files]
    total = sum(sizes) if all(sizes) else None
    for number, file in enumerate(files):

        def advance(done: int, before: int = sum(sizes[:number])) -> None:
            progress("reading", before + done, total)

        for read in read_records(file, encoding=encoding, progress=advance):
            if isinstance(read, Rejected):
                yield Arrival(number, read, "")
            else:
                doubtful = bool(encoding) and _is_misnamed(read)
                yield Arrival(number, read.rejected(), read.packed, read.form, read.encoding, read.repairs, doubtful)


def _is_misnamed(read: Read) -> bool:
    return not (read.is_row or read.encoding.startswith("utf") or read.raw.isascii()) and is_utf8(read.raw)


def _in_batches(arrivals: Iterator[Arrival]) -> Iterator[list[Arrival]]:
    return batches(arrivals, BATCH, lambda arrival: max(1, BATCH * len(arrival.origin.raw) / BATCH_BYTES))


class Intake:
    def __init__(
        self,
        staging: Staging,
        old: Snapshot | None,
        report: LoadReport,
        rejects: Rejects,
        source: str,
        replace: bool,
        make_ids: bool,
    ) -> None:
        self._staging = staging
        self._old = old
        self._report = report
        self._rejects = rejects
        self._source = source
        self._replace = replace
        self._make_ids = make_ids
        self._damaged = 0
        self.notices = Notices(staging, old, source)
        self.next_sequence = old.summary.next_sequence if old else 0

    def take(self, files: Sequence[Path | str], encoding: str | None, workers: Workers, progress: Progress) -> None:
        arrivals = _in_batches(_arrivals(files, encoding, progress))
        for batch, outcomes in workers.map(examine, ((batch, [each.marc for each in batch]) for batch in arrivals)):
            self._report.read += len(batch)
            if misread := next((arrival for arrival in batch if arrival.looks_like_utf8), None):
                self._warn(
                    say(
                        "{} has records in UTF-8, which reading as {} has garbled. Load it again without --encoding.",
                        misread.origin.file,
                        misread.encoding,
                    )
                )
            while batch := [_with_made_id(arrival) for arrival in self._settle(batch, outcomes)]:
                outcomes = examine([arrival.marc for arrival in batch])
        self._obey_notices()

    def _obey_notices(self) -> None:
        unknown, overruled = [], self.notices.received
        for batch in self.notices.addressed():
            overruled -= len(batch)
            for (file, origin, header), records, doubtful in batch:
                if doubtful:
                    cause = say("{} is deleted, but nothing yet shows that it is {}", header.identifier, doubtful)
                    self._rejects.add(origin._replace(cause=cause))
                    continue
                outcome = "unchanged"
                for current in records:
                    marc, version = as_deleted(current, header)
                    if as_written(current).status == "deleted":
                        marc, version = current.marc, current.version
                    outcome, stored = self._successor(current, marc, version, header, repeated=False)
                    self._staging.note_arrivals([(stored.id, file, origin.number)])
                    self._staging.put([node_of(stored)] if stored != current else [])
                setattr(self._report, outcome, getattr(self._report, outcome) + 1)
                unknown += [] if records else [header.identifier]
        self._report.repeated += overruled
        if unknown and self._old and self._old.summary.sources.get(self._source):
            self._warn(say("Notices of deletion that name no record here: {:,}, such as {}.", len(unknown), unknown[0]))

    def remove_the_rest(self) -> None:
        """Remove the source's records that the files did not bring."""
        if self._old is None or not self._old.summary.sources.get(self._source):
            return
        if self._damaged:
            self._warn(
                say(
                    "Nothing was removed, because {} damaged record(s) may be among those stored. Mend the file and"
                    " replace the source again.",
                    self._damaged,
                )
            )
            return
        of_source = (stored.id for stored in self._old.scan_stored() if stored.source == self._source)
        for ids in batches(of_source, BATCH):
            missing = set(ids).difference(self._staging.arrivals(ids))
            self._staging.remove(missing)
            self._report.removed += len(missing)

    def _settle(self, batch: list[Arrival], outcomes: list[Examined | Fault | None]) -> list[Arrival]:
        """Returns those that wait for an id to be made."""
        report = self._report
        waiting: list[Arrival] = []
        prefix = self._source and self._source + ":"
        ids = list({prefix + outcome[0] for outcome in outcomes if outcome and not isinstance(outcome, Fault)})
        met = self._staging.arrivals(ids)
        standing = self._old.stored(ids) if self._old else {}
        if met:
            standing |= self._staging.stored(met)
        changed: dict[str, tuple[Stored, Parsed]] = {}
        for arrival, examined in zip(batch, outcomes, strict=True):
            header = arrival.origin.oai
            if header and header.deleted and not arrival.marc:
                self.notices.add(Notice(arrival.file, arrival.origin, header))
                continue
            if examined is None or isinstance(examined, Fault):
                fault = examined or Fault(arrival.origin.cause, True)
                self._turn_away(arrival, fault, waiting)
                continue
            given_id, version, in_advance = examined
            record_id = prefix + given_id
            current, earlier = standing.get(record_id), met.get(record_id)
            if current and (conflict := self._conflict(arrival, version, current, earlier)):
                self._turn_away(arrival, conflict, waiting)
                continue
            met[record_id] = (arrival.file, arrival.origin.number)
            if current is None:
                outcome = "added"
                stored = Stored(record_id, self._source, version, arrival.marc, self.next_sequence)
                stored = stored._replace(former=with_oai_header("", header)) if header else stored
                self.next_sequence += 1
            else:
                outcome, stored = self._successor(current, arrival.marc, version, header, repeated=bool(earlier))
            if header:
                self.notices.withdraw(header)
            if stored != current:
                # What was parsed in advance knew nothing of the record's other versions.
                ready = current is None or (not stored.former and stored.marc == arrival.marc)
                changed[record_id] = (stored, in_advance if ready else parsed(node_of(stored)))
                standing[record_id] = stored
            outcome = "repeated" if earlier else outcome
            setattr(report, outcome, getattr(report, outcome) + 1)
            report.forms[arrival.form] += 1
            report.encodings[arrival.encoding] += 1
            if arrival.repairs:
                report.repairs.update(set(arrival.repairs))
        self._staging.note_arrivals([(record_id, *place) for record_id, place in met.items()])
        self._staging.put_parsed(list(changed.values()))
        return waiting

    def _conflict(
        self, arrival: Arrival, version: str, current: Stored, earlier: tuple[int, int] | None
    ) -> Fault | None:
        if current.source != self._source:
            return Fault(say("its id {} belongs to a record of another source", current.id), False)
        if arrival.marc == current.marc:
            return None
        twin = earlier[1] if earlier and earlier[0] == arrival.file else None
        dated = is_older(version, current.version) or is_older(current.version, version)
        if not twin and (dated or not (earlier or version)):
            return None  # an ordinary update
        authority = as_written(current._replace(marc=arrival.marc))
        if twin and not dated and authority.status != "deleted":
            cause = say("its id (001) {} repeats that of record {}", bare_id(current), twin)
            return Fault(say("{}, and 005 does not say which is newer; {}", cause, say(_ADVICE)), False, wants_id=True)
        other = as_written(current).heading
        if authority.heading.name and other.name and authority.heading.display != other.display:
            whose = say("record {}", twin) if twin else say("another record")
            self._warn(
                say(
                    "{}, record {}: «{}» has the id (001) of {}, «{}». They were taken for versions of one record.",
                    arrival.origin.file,
                    arrival.origin.number,
                    authority.heading.display,
                    whose,
                    other.display,
                )
            )
        return None

    def _successor(
        self, current: Stored, marc: str, version: str, header: OaiHeader | None, *, repeated: bool
    ) -> tuple[str, Stored]:
        """What becomes of a stored record when another version arrives."""
        is_late = is_older(version, current.version)
        last = oai_header_of(current.former)
        same_item = header and last and header.identifier == last.identifier
        if header and last and same_item and is_older(header.datestamp, last.datestamp):
            is_late = True
        elif header:
            # The repository knows best: it may restore a record with the 005 that it had.
            is_late = is_late and not (last and same_item and (last.deleted or header.datestamp != last.datestamp))
            current = current._replace(former=with_oai_header(current.former, header))
        if marc == current.marc:
            return "unchanged", current
        arrived = current._replace(version=version, marc=marc)
        was, now = as_written(current), as_written(arrived)
        if is_late and (repeated or not self._replace):
            return "outdated", current._replace(former=remember(current.former, now, was))
        outcome = "retired" if now.status == "deleted" != was.status else "updated"
        return outcome, arrived._replace(former=remember(current.former, was, now))

    def _turn_away(self, arrival: Arrival, fault: Fault, waiting: list[Arrival]) -> None:
        if fault.wants_id and self._make_ids and _ID_MADE not in arrival.repairs:
            waiting.append(arrival)
        else:
            self._damaged += fault.is_damage
            self._rejects.add(arrival.origin._replace(cause=fault.cause))

    def _warn(self, warning: str) -> None:
        if len(self._report.warnings) < MAX_WARNINGS and warning not in self._report.warnings:
            self._report.warnings.append(warning)
