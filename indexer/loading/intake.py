"""Reading files into the workspace: what is new, what replaces what, and what is rejected."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from indexer.batches import batches
from indexer.engines.base import Snapshot, Stored
from indexer.formats import Read, Rejected, pack, read_records
from indexer.loading.references import Node
from indexer.loading.rejects import Rejects
from indexer.loading.report import LoadReport, Problem, Progress
from indexer.loading.versions import as_written, is_older, remember, with_heading
from indexer.loading.workspace import Workspace
from indexer.records.model import Authority
from indexer.records.parse import NotAuthority, parse_authority

BATCH = 1000
MAX_ID_LENGTH = 120
MAX_WARNINGS = 100
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f]")


class Arrival(NamedTuple):
    id: str
    file: int
    """Its file's number in this load."""
    read: Read
    authority: Authority


def size_of(file: Path | str) -> int:
    with suppress(OSError):
        return 0 if str(file) == "-" else os.path.getsize(file)
    return 0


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
        self._unreadable = 0
        self.next_sequence = old.summary.next_sequence if old else 0

    def take(self, files: Sequence[Path | str], encoding: str | None, progress: Progress) -> None:
        for batch in batches(self._arrivals(files, encoding, progress), BATCH):
            self._settle(batch)

    def remove_the_rest(self) -> None:
        """Remove the source's records that the files did not bring."""
        if self._old is None or not self._old.summary.sources.get(self._source):
            return
        if self._unreadable:
            self._warn(
                f"Nothing was removed, because {self._unreadable} unreadable record(s) may be among those stored."
                " Mend the file and replace the source again."
            )
            return
        of_source = (stored.id for stored in self._old.scan_stored() if stored.source == self._source)
        for ids in batches(of_source, BATCH):
            missing = set(ids).difference(self._workspace.arrivals(ids))
            self._workspace.remove(missing)
            self._report.removed += len(missing)

    def _arrivals(self, files: Sequence[Path | str], encoding: str | None, progress: Progress) -> Iterator[Arrival]:
        sizes = [size_of(file) for file in files]
        total = sum(sizes) if all(sizes) else None
        report = self._report
        for number, file in enumerate(files):
            before = sum(sizes[:number])

            def advance(done: int, before: int = before) -> None:
                progress("reading", before + done, total)

            for read in read_records(file, encoding=encoding, progress=advance):
                report.read += 1
                if isinstance(read, Rejected):
                    self._unreadable += 1
                    self._reject(read, read.cause)
                elif authority := self._parse(read):
                    report.forms[read.form] += 1
                    report.encodings[read.encoding] += 1
                    if read.repairs:
                        report.repairs.update(set(read.repairs))
                    yield Arrival(
                        f"{self._source}:{authority.id}" if self._source else authority.id, number, read, authority
                    )

    def _parse(self, read: Read) -> Authority | None:
        try:
            authority = parse_authority(read.record)
        except NotAuthority as error:
            self._unreadable += "no heading" in str(error)
            self._reject(read, str(error))
            return None
        if not authority.id:
            cause = f"«{authority.heading.display}» has no id (001), so no later load could update it"
        elif len(authority.id) > MAX_ID_LENGTH:
            cause = f"its id (001) is longer than {MAX_ID_LENGTH} characters"
        elif _CONTROL_CHARACTERS.search(authority.id):
            cause = f"its id (001) holds a control character: {authority.id!r}"
        else:
            return authority
        self._unreadable += 1
        self._reject(read, cause)
        return None

    def _settle(self, batch: list[Arrival]) -> None:
        ids = list(dict.fromkeys([arrival.id for arrival in batch]))
        met = self._workspace.arrivals(ids)
        standing = self._old.stored(ids) if self._old else {}
        if met:
            standing |= self._workspace.stored(met)
        changed: dict[str, Node] = {}
        for arrival in batch:
            current, earlier = standing.get(arrival.id), met.get(arrival.id)
            marc = pack(arrival.read.record)
            if current and (conflict := self._conflict(arrival, marc, current, earlier)):
                self._reject(arrival.read, conflict)
                continue
            met[arrival.id] = (arrival.file, arrival.read.number)
            if node := self._next_state(arrival, marc, current, repeated=earlier is not None):
                changed[arrival.id] = node
                standing[arrival.id] = node.stored
        self._workspace.note_arrivals([(record_id, *place) for record_id, place in met.items()])
        self._workspace.put(list(changed.values()), changed=True)

    def _conflict(self, arrival: Arrival, marc: str, current: Stored, earlier: tuple[int, int] | None) -> str:
        if current.source != self._source:
            return f"its id {arrival.id} belongs to a record of another source"
        if not earlier or earlier[0] != arrival.file or marc == current.marc:
            return ""
        authority = arrival.authority
        dated = is_older(authority.version, current.version) or is_older(current.version, authority.version)
        if not dated and authority.status != "deleted":
            return (
                f"its id (001) {authority.id} repeats that of record {earlier[1]}, and 005 does not say which is newer"
            )
        if authority.heading.name and authority.heading.display != (other := as_written(current).heading.display):
            self._warn(
                f"{arrival.read.file}, record {arrival.read.number}: «{authority.heading.display}» has the id (001)"
                f" of record {earlier[1]}, «{other}». They were taken for versions of one record."
            )
        return ""

    def _next_state(self, arrival: Arrival, marc: str, current: Stored | None, *, repeated: bool) -> Node | None:
        """What is to be stored, if that differs from `current`."""
        authority = arrival.authority
        node = None
        if current is None:
            outcome = "added"
            stored = Stored(arrival.id, self._source, authority.version, marc, self.next_sequence)
            self.next_sequence += 1
            node = Node(stored, with_heading(authority, stored))
        elif marc == current.marc:
            outcome = "unchanged"
        elif is_older(authority.version, current.version) and (repeated or not self._replace):
            outcome = "outdated"
            newer = as_written(current)
            stored = current._replace(former=remember(current.former, authority, newer))
            node = Node(stored, with_heading(newer, stored)) if stored != current else None
        else:
            older = as_written(current)
            outcome = "retired" if authority.status == "deleted" != older.status else "updated"
            former = remember(current.former, older, authority)
            stored = current._replace(version=authority.version, marc=marc, former=former)
            node = Node(stored, with_heading(authority, stored))
        outcome = "repeated" if repeated else outcome
        setattr(self._report, outcome, getattr(self._report, outcome) + 1)
        return node

    def _reject(self, read: Read | Rejected, cause: str) -> None:
        self._rejects.add(Problem(read.file, read.number, cause), read.raw)

    def _warn(self, warning: str) -> None:
        if len(self._report.warnings) < MAX_WARNINGS:
            self._report.warnings.append(warning)
