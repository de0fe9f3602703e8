"""Proposes the subject headings that a bibliographic record's title names and the record lacks."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from pymarc import Record

from api.catalogue import Catalogue
from api.finding.periods import periods
from api.finding.types import Mention
from api.finding.words import Text
from api.lists.titles import TitleQuestion
from api.lists.verdicts import Cell, Finding
from api.matching.types import Result
from api.records.citations import citations
from api.records.control_numbers import same_id
from indexer.entry import Entry
from indexer.messages import say
from indexer.records.model import Flavour

TITLE_TAGS: dict[Flavour, str] = {"rusmarc": "200", "marc21": "245"}
_TITLE_CODES = {"rusmarc": "aei", "marc21": "abp"}
"""Not the statement of responsibility: an author is no subject."""
_CODED_PERIOD = {"rusmarc": ("122", "a"), "marc21": ("045", "b")}
_PERIOD_CODES = {"rusmarc": "z", "marc21": "y"}
_NOT_FILED = re.compile("[\x88\x89\x98\x9c]|<<|>>")
_MAPS = ("e", "f")


@dataclass
class SubjectQuestion(TitleQuestion):
    """Its `queries` are the record's own subject headings."""

    flavour: Flavour = "rusmarc"
    cited: Sequence[str] = ()

    def take(self, mentions: Sequence[Mention], catalogue: Catalogue) -> None:
        super().take(mentions, catalogue)
        fields = [citations(catalogue.record(name.id), self.flavour) for name in self.names]
        self.names = [name._replace(field=some[0].line) for name, some in zip(self.names, fields, strict=True) if some]

    def judge(self, results: Sequence[Sequence[Result]], entries: Mapping[str, Entry]) -> Finding:
        held = {one.id for some in results for one in some if one.match or (one.exact and not some[0].match)}
        held |= {name.id for name in self.names for link in self.cited if cites(link, name.id)}
        # A heading that the record has settles which of some namesakes the title means.
        settled = {name.mention for name in self.names if name.id in held}
        lacking = tuple(name for name in self.names if name.mention not in settled)
        if not lacking:
            return Finding("empty", say("the title names no subject that the record lacks"))
        return Finding("doubtful", say("the title names subjects that the record lacks"), lacking)


def cites(link: str, record_id: str) -> bool:
    return same_id(link, record_id) or same_id(link, record_id.partition(":")[2] or record_id)


def title_of(record: Record, flavour: Flavour) -> str:
    fields = record.get_fields(TITLE_TAGS[flavour])[:1]
    parts = [value.strip(" /:;=,") for field in fields for value in field.get_subfields(*_TITLE_CODES[flavour])]
    return " : ".join(filter(None, [_NOT_FILED.sub("", part) for part in parts]))


def year_covered(record: Record, flavour: Flavour, title: str) -> int | None:
    """None leaves it to the title. A book may be about any time, but a map shows that in which it was made."""
    tag, code = _CODED_PERIOD[flavour]
    coded = [re.match(r"d(\d{4})", value) for field in record.get_fields(tag) for value in field.get_subfields(code)]
    years = [int(found[1]) for found in coded if found]
    if not years and periods(Text(title)):
        return None
    if not years:
        subjects = [(one, "a" if one.tag == "648" else _PERIOD_CODES[flavour]) for one in record.fields]
        said = [value for one, code in subjects if one.tag.startswith("6") for value in one.get_subfields(code)]
        years = [year for value in said for period in periods(Text(value)) for year in (period.first, period.last)]
    if not years and str(record.leader)[6:7] in _MAPS:
        years = [int(date) for date in _dates_of_publication(record, flavour) if date.isascii() and date.isdigit()]
    return (min(years) + max(years)) // 2 or None if years else None


def _dates_of_publication(record: Record, flavour: Flavour) -> list[str]:
    if flavour == "rusmarc":
        return [field.get("a", "")[9:13] for field in record.get_fields("100")]
    return [(field.data or "")[7:11] for field in record.get_fields("008")]


def proposed_rows(record: Sequence[str], finding: Finding) -> Iterator[Sequence[Cell]]:
    """A row of the report for each proposal. `record` has the record's number and id."""
    for name in sorted(finding.candidates, key=lambda name: not name.sure):
        chosen = name is finding.accepted
        if name.sure or chosen or finding.verdict == "doubtful":
            verdict = "chosen" if chosen else "proposed" if name.sure else "possible"
            score: Cell = "" if name.score is None else name.score
            cells: list[Cell] = [name.id, name.heading, score, verdict, name.reason, ""]
            yield [*record, name.field[:3], name.mention, *cells, name.field]
