"""Reading files into the workspace: what is new, what replaces what, and what is rejected."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from indexer.batches import batches
from indexer.engines.base import Snapshot, Stored
from indexer.formats import Rejected, pack, read_records, unpack
from indexer.loading.references import Node, node_of
from indexer.loading.rejects import Rejects
from indexer.loading.report import LoadReport, Problem, Progress
from indexer.loading.spooling import Parsed, parsed
from indexer.loading.versions import as_written, is_older, remember, with_heading
from indexer.loading.workers import Workers
from indexer.loading.workspace import Workspace
from indexer.records.kinds import identify
from indexer.records.parse import NotAuthority, parse_authority

BATCH = 1000
BATCH_BYTES = 4_000_000
MAX_ID_LENGTH = 120
MAX_WARNINGS = 100
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f]")


class Examined(NamedTuple):
    """A record that can be loaded, with the id and version that it gives."""

    id: str
    version: str
    parsed: Parsed


class Fault(NamedTuple):
    cause: str
    is_damage: bool
    """It may have been meant for an authority record."""


class Arrival(NamedTuple):
    file: int
    """Its file's number in this load."""
    origin: Rejected
    """Where it came from, should it have to be rejected."""
    marc: str
    form: str = ""
    encoding: str = ""
    repairs: tuple[str, ...] = ()


def examine(packed: list[str]) -> list[Examined | Fault | None]:
    return [_examine(marc) if marc else None for marc in packed]


def _examine(marc: str) -> Examined | Fault:
    try:
        authority = parse_authority(unpack(marc))
    except NotAuthority as error:
        return Fault(str(error), identify(unpack(marc)).kind in ("authority", "unknown"))
    if not authority.id:
        return Fault(f"«{authority.heading.display}» has no id (001), so no later load could update it", True)
    if len(authority.id) > MAX_ID_LENGTH:
        return Fault(f"its id (001) is longer than {MAX_ID_LENGTH} characters", True)
    if _CONTROL_CHARACTERS.search(authority.id):
        return Fault(f"its id (001) holds a control character: {authority.id!r}", True)
    stored = Stored(authority.id, "", authority.version, marc, 0)
    return Examined(authority.id, authority.version, parsed(Node(stored, with_heading(authority, stored))))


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
                origin = Rejected(read.file, read.number, "", read.raw)
                yield Arrival(number, origin, pack(read.record), read.form, read.encoding, read.repairs)


def _in_batches(arrivals: Iterator[Arrival]) -> Iterator[list[Arrival]]:
    batch: list[Arrival] = []
    size = 0
    for arrival in arrivals:
        batch.append(arrival)
        size += len(arrival.origin.raw)
        if len(batch) == BATCH or size > BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


class Intake:
    def __init__(
        self,
        workspace: Workspace,
        old: Snapshot | None,
        report: LoadReport,
        rejects: Rejects,
        source: str,
        replace: bool,
    ) -> None:
        self._workspace = workspace
        self._old = old
        self._report = report
        self._rejects = rejects
        self._source = source
        self._replace = replace
        self._damaged = 0
        self.next_sequence = old.summary.next_sequence if old else 0

    def take(self, files: Sequence[Path | str], encoding: str | None, workers: Workers, progress: Progress) -> None:
        arrivals = _in_batches(_arrivals(files, encoding, progress))
        for batch, outcomes in workers.map(examine, ((batch, [each.marc for each in batch]) for batch in arrivals)):
            self._settle(batch, outcomes)

    def remove_the_rest(self) -> None:
        """Remove the source's records that the files did not bring."""
        if self._old is None or not self._old.summary.sources.get(self._source):
            return
        if self._damaged:
            self._warn(
                f"Nothing was removed, because {self._damaged} damaged record(s) may be among those stored."
                " Mend the file and replace the source again."
            )
            return
        of_source = (stored.id for stored in self._old.scan_stored() if stored.source == self._source)
        for ids in batches(of_source, BATCH):
            missing = set(ids).difference(self._workspace.arrivals(ids))
            self._workspace.remove(missing)
            self._report.removed += len(missing)

    def _settle(self, batch: list[Arrival], outcomes: list[Examined | Fault | None]) -> None:
        report = self._report
        report.read += len(batch)
        prefix = self._source and self._source + ":"
        ids = list({prefix + outcome.id for outcome in outcomes if isinstance(outcome, Examined)})
        met = self._workspace.arrivals(ids)
        standing = self._old.stored(ids) if self._old else {}
        if met:
            standing |= self._workspace.stored(met)
        changed: dict[str, tuple[Stored, Parsed]] = {}
        for arrival, examined in zip(batch, outcomes, strict=True):
            if not isinstance(examined, Examined):
                fault = examined or Fault(arrival.origin.cause, True)
                self._damaged += fault.is_damage
                self._reject(arrival, fault.cause)
                continue
            record_id = prefix + examined.id
            current, earlier = standing.get(record_id), met.get(record_id)
            if current and (conflict := self._conflict(arrival, examined, current, earlier)):
                self._reject(arrival, conflict)
                continue
            met[record_id] = (arrival.file, arrival.origin.number)
            if current is None:
                outcome = "added"
                stored = Stored(record_id, self._source, examined.version, arrival.marc, self.next_sequence)
                self.next_sequence += 1
            else:
                outcome, stored = self._successor(current, arrival.marc, examined.version, repeated=bool(earlier))
            if stored != current:
                # What was parsed in advance knew nothing of the record's other versions.
                ready = not stored.former and stored.marc == arrival.marc
                changed[record_id] = (stored, examined.parsed if ready else parsed(node_of(stored)))
                standing[record_id] = stored
            outcome = "repeated" if earlier else outcome
            setattr(report, outcome, getattr(report, outcome) + 1)
            report.forms[arrival.form] += 1
            report.encodings[arrival.encoding] += 1
            if arrival.repairs:
                report.repairs.update(set(arrival.repairs))
        self._workspace.note_arrivals([(record_id, *place) for record_id, place in met.items()])
        self._workspace.put_parsed(list(changed.values()))

    def _conflict(self, arrival: Arrival, examined: Examined, current: Stored, earlier: tuple[int, int] | None) -> str:
        if current.source != self._source:
            return f"its id {current.id} belongs to a record of another source"
        if not earlier or earlier[0] != arrival.file or arrival.marc == current.marc:
            return ""
        authority = as_written(current._replace(marc=arrival.marc))
        dated = is_older(examined.version, current.version) or is_older(current.version, examined.version)
        if not dated and authority.status != "deleted":
            return (
                f"its id (001) {examined.id} repeats that of record {earlier[1]}, and 005 does not say which is newer"
            )
        other = as_written(current).heading
        if authority.heading.name and other.name and authority.heading.display != other.display:
            self._warn(
                f"{arrival.origin.file}, record {arrival.origin.number}: «{authority.heading.display}» has the id (001)"
                f" of record {earlier[1]}, «{other.display}». They were taken for versions of one record."
            )
        return ""

    def _successor(self, current: Stored, marc: str, version: str, *, repeated: bool) -> tuple[str, Stored]:
        """What becomes of a stored record when another version arrives."""
        if marc == current.marc:
            return "unchanged", current
        arrived = current._replace(version=version, marc=marc)
        was, now = as_written(current), as_written(arrived)
        if is_older(version, current.version) and (repeated or not self._replace):
            return "outdated", current._replace(former=remember(current.former, now, was))
        outcome = "retired" if now.status == "deleted" != was.status else "updated"
        return outcome, arrived._replace(former=remember(current.former, was, now))

    def _reject(self, arrival: Arrival, cause: str) -> None:
        self._rejects.add(Problem(arrival.origin.file, arrival.origin.number, cause), arrival.origin.raw)

    def _warn(self, warning: str) -> None:
        if len(self._report.warnings) < MAX_WARNINGS:
            self._report.warnings.append(warning)
