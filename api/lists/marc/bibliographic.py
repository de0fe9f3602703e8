"""Checks the name and place headings of bibliographic records, and the links that they already have."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import BinaryIO

from pymarc import Field, Record

from analyzers.text import words
from api.catalogue import Catalogue
from api.lists.choices import Links
from api.lists.marc.source import Heading, MarcSource
from api.lists.marc.subjects import TITLE_TAGS, SubjectQuestion, cites, proposed_rows, title_of, year_covered
from api.lists.source import Part, Question, Writer
from api.lists.verdicts import CANDIDATES, Candidate, Cell, Finding, finding_of
from api.matching.types import Query, Result
from api.records.control_numbers import LINK_CODE, bare, link_to_stored, names_its_file, spellings
from indexer.entry import Entry
from indexer.errors import DatabaseError, InputError
from indexer.formats.marc.file_editor import open_copy
from indexer.formats.marc.outcomes import Read
from indexer.formats.marc.record_editor import Edit
from indexer.formats.marc.stored_form import unpack
from indexer.loading.versions import bare_id
from indexer.messages import say
from indexer.records.headings import parse_name
from indexer.records.identifiers import linked_identifiers
from indexer.records.kinds import Identity, identify
from indexer.records.model import Flavour
from indexer.records.tags import SUBDIVISION_CODES, type_of

CITING_TAGS: dict[Flavour, frozenset[str]] = {
    "rusmarc": frozenset(["600", "601", "607", "700", "701", "702", "710", "711", "712"]),
    "marc21": frozenset(["100", "110", "111", "600", "610", "611", "651", "700", "710", "711"]),
}
WRITTEN_AS = {"ISO 2709": ("iso2709", ".mrc"), "MARCXML": ("marcxml", ".xml"), "MARC-in-JSON": ("json", ".json")}
"""The writer's name for a form that was read, and its usual ending. The other forms are lines of text."""
KOHA_CODE, KOHA_UNLINKED = "9", ("", "0")
RESULTS_FOR_A_LINK = 20
"""An existing link may rightly lead to a namesake that ranks low."""


@dataclass(slots=True)
class HeadingQuestion(Question):
    queries: Sequence[Query]
    """The name alone, against which our own links are checked; then, if it has any, with its identifiers."""
    whole: str
    """The heading with its subdivisions, which may have a record of its own."""
    cited: Sequence[str]
    repeatable: bool
    """MARC 21 allows a $0 for each authority file; RUSMARC's $3 stands alone."""

    def ids(self, sources: Iterable[str]) -> list[str]:
        return [spelling for link in self.cited for spelling in spellings(link, sources)]

    def judge(self, results: Sequence[Sequence[Result]], entries: Mapping[str, Entry]) -> Finding:
        finding = finding_of(results[0], say("no record is close enough"))
        known = [(link, entry) for link in self.cited for entry in entries.values() if cites(link, entry.id)]
        for _, entry in known:
            if entry.status != "deleted" and self._fits(entry, results[0]):
                result = next((result for result in results[0] if result.id == entry.id), None)
                if denied := next((one for one in results[-1] if one.id == entry.id and _is_denied(one)), None):
                    return finding_of(results[-1], "")._replace(verdict="conflict", reason=denied.reason)
                linked = Candidate.of(result) if result else _candidate(entry)
                return Finding("linked", say("the link agrees with the heading"), finding.led_by(linked)[:CANDIDATES])
        # With an agency before it, the same number in our file is more likely a coincidence than a mistake.
        known = [(link, entry) for link, entry in known if not (names_its_file(link) and bare(link).isdigit())]
        if known:
            link, entry = known[0]
            remark = say("the link {} leads to “{}”", link, entry.heading)
            if entry.status == "deleted":
                remark = say("the link {} leads to the deleted record “{}”", link, entry.heading)
            offered = finding.candidates if finding.verdict != "none" else ()
            return Finding("conflict", finding.reason, offered).remark(remark)
        name_matches, finding = finding.verdict == "match", finding_of(results[-1], say("no record is close enough"))
        if name_matches and finding.verdict != "match":
            finding = finding._replace(verdict="conflict")
        if dangling := [link for link in self.cited if not (self.repeatable and names_its_file(link))]:
            finding = finding.remark(say("the link {} is not in the authority file", dangling[0]))
            return finding._replace(verdict="conflict") if finding.verdict == "match" else finding
        return finding

    def _fits(self, entry: Entry, results: Sequence[Result]) -> bool:
        if words(entry.heading) in (words(self.whole), words(self.queries[0].text)):
            return True
        if results and results[0].match:
            return results[0].id == entry.id
        own = next((result for result in results if result.id == entry.id), None)
        if own:
            # The link is what tells namesakes apart, so it need only be about as good as the best of them.
            return not own.conflict and (own.exact or own.score * 10 >= max(results[0].score, 10))
        name = sorted(words(self.queries[0].text))
        return entry.type == self.queries[0].type and any(
            name in (sorted(form.words.split()), sorted(words(f"{form.words} {form.term}"))) for form in entry.forms
        )


def _is_denied(result: Result) -> bool:
    return any(reason.code in ("identifier_differs", "identifier_of_another") for reason in result.reasons)


def _candidate(entry: Entry) -> Candidate:
    return Candidate(entry.id, entry.heading, entry.type, None, "")


def citing_fields(record: Record, flavour: Flavour) -> list[Field]:
    """Those that name a person, a body or a place. With a title in $t, a field names a work instead."""
    return [
        field
        for field in record.fields
        if field.tag in CITING_TAGS[flavour] and not field.get("t") and not _is_family(field, flavour)
    ]


def _is_family(field: Field, flavour: Flavour) -> bool:
    return flavour == "marc21" and field.tag.endswith("00") and field.indicator1 == "3"


def _own_links(field: Field, flavour: Flavour, links: Links) -> list[str]:
    """In RUSMARC, a $3 that leads a subdivision is that subdivision's."""
    if links == "koha":
        return [text for value in field.get_subfields(KOHA_CODE) if (text := value.strip()) not in KOHA_UNLINKED]
    found = []
    for position, (code, value) in enumerate(field.subfields):
        if code == LINK_CODE[flavour] and value.strip():
            following = next((other for other, _ in field.subfields[position:] if other.isalpha()), "")
            if flavour == "marc21" or position == 0 or following not in SUBDIVISION_CODES[flavour]:
                found.append(value.strip())
    return found


class Bibliographic(MarcSource):
    kind = "bibliographic"

    def describe(self) -> list[str]:
        lines = [say("Bibliographic records: checking their name and place headings")]
        if self.choices.subjects:
            lines.append(say("Subjects that a title names are proposed in the report, and never put into a record"))
        if self.choices.links == "koha":
            lines.append(say("Links go in $9, so the database must hold the records of the same Koha"))
        return lines

    @property
    def marc_ending(self) -> str:
        return WRITTEN_AS.get(self.form, ("line", ".mrk" if self.form == "MARCMaker" else ".txt"))[1]

    def _fields(self, record: Record, flavour: Flavour) -> list[Field]:
        wanted = self.choices.type
        return [
            field for field in citing_fields(record, flavour) if wanted in (None, "any", type_of(field.tag, flavour))
        ]

    def headings(self, read: Read, identity: Identity) -> Iterable[Heading]:
        found = [self._heading(field, identity.flavour) for field in self._fields(read.record, identity.flavour)]
        title = title_of(read.record, identity.flavour) if self.choices.subjects else ""
        # Last, so that the copy's writer, which pairs fields with findings, never meets it.
        return [*found, self._subjects(title, read.record, identity.flavour)] if title else found

    def _subjects(self, title: str, record: Record, flavour: Flavour) -> Heading:
        choices = self.choices
        fields = [field for field in citing_fields(record, flavour) if field.tag.startswith("6")]
        own = [self._heading(field, flavour).question for field in fields]
        asked = [question for question in own if isinstance(question, HeadingQuestion)]
        year = choices.year or year_covered(record, flavour, title)
        wanted = None if choices.type == "any" else choices.type
        query = Query(
            title,
            tuple(choices.within or ()),
            wanted,
            year,
            CANDIDATES,
            threshold=choices.threshold,
        )
        cited = [link for question in asked for link in question.cited]
        queries = [question.queries[0] for question in asked]
        return Heading(TITLE_TAGS[flavour], title, SubjectQuestion(query, queries, flavour=flavour, cited=cited))

    def table_head(self) -> list[Sequence[Cell]]:
        return [[*row, "field"] if self.choices.subjects else row for row in super().table_head()]

    def table_rows(self, part: Part, findings: Sequence[Finding]) -> Iterable[Sequence[Cell]]:
        for item, finding in zip(part.items, findings, strict=True):
            if isinstance(item.question, SubjectQuestion) and finding.verdict != "error":
                yield from proposed_rows(item.cells[:2], finding)
            else:
                yield [*item.cells, *finding.cells(), *[""] * self.choices.subjects]

    def _heading(self, field: Field, flavour: Flavour) -> Heading:
        choices = self.choices
        whole = parse_name(field, flavour).display
        own = [subfield for subfield in field.subfields if subfield.code not in SUBDIVISION_CODES[flavour]]
        text = parse_name(Field(field.tag, field.indicators, own), flavour).display
        if not any(map(str.isalnum, text)):
            return Heading(field.tag, whole, Finding("empty", say("no name given")))
        cited, entity_type = _own_links(field, flavour, choices.links), type_of(field.tag, flavour)
        query = Query(
            text,
            tuple(choices.within or ()) if entity_type == "place" else (),
            entity_type,
            choices.year,
            RESULTS_FOR_A_LINK if cited else CANDIDATES,
            threshold=choices.threshold,
        )
        # Those of a subdivided heading are not the name's.
        numbers = [one.cited for one in linked_identifiers(field, flavour) if one.scheme] if text == whole else []
        queries = [query, replace(query, identifiers=tuple(numbers))] if numbers else [query]
        repeatable = flavour == "marc21" and choices.links != "koha"
        return Heading(field.tag, whole, HeadingQuestion(queries, whole, cited, repeatable))

    @contextmanager
    def marc_writer(
        self, out: BinaryIO, form: str | None, catalogue: Catalogue, warn: Callable[[str], None]
    ) -> Iterator[Writer]:
        snapshot, for_koha = catalogue.snapshot(), self.choices.links == "koha"

        @lru_cache(maxsize=4096)
        def link_for(record_id: str, flavour: Flavour) -> str:
            stored = snapshot.stored([record_id]).get(record_id)
            if not stored:
                raise DatabaseError(
                    "the record {} has left the database since it was matched: reconcile again", record_id
                )
            return (
                bare_id(stored) if for_koha else link_to_stored(stored, unpack(stored.marc), flavour, catalogue.agency)
            )

        def edits(read: Read, findings: Sequence[Finding]) -> Iterator[Edit]:
            identity = identify(read.record)
            flavour, unfit = identity.flavour, []
            for field, finding in zip(self._fields(read.record, flavour), findings, strict=False):
                if identity.kind != self.kind or finding.verdict not in ("match", "chosen"):
                    continue
                record_id = finding.candidates[0].id
                cited = _own_links(field, flavour, self.choices.links)
                if any(cites(link, record_id) for link in cited):
                    continue
                new = link_for(record_id, flavour)
                if for_koha and not (new.isascii() and new.isdigit()):
                    unfit.append(new)
                    continue
                # Only a person's choice replaces a link, and never one that belongs to another file.
                wrong = {"", *(link for link in cited if flavour == "rusmarc" or not names_its_file(link))}
                code, wrong = (KOHA_CODE, {*cited, *KOHA_UNLINKED}) if for_koha else (LINK_CODE[flavour], wrong)
                dropped = [
                    n for n, one in enumerate(field.subfields) if one.code == code and one.value.strip() in wrong
                ]
                occurrence = [other is field for other in read.record.get_fields(field.tag)].index(True)
                yield Edit(field.tag, occurrence, code, new, code == "3", dropped)
            if unfit:
                warn(say("Record {} got no $9 for {}: Koha's ids are numbers", read.number, ", ".join(unfit)))

        if form and form != WRITTEN_AS.get(self.form, ("line", ""))[0]:
            raise InputError(
                "the copy keeps the form of the input, {}: end its name in {}", self.form, self.marc_ending
            )
        with open_copy(self.path, self.encoding, out, warn) as copy:

            def write(part: Part, findings: Sequence[Finding]) -> None:
                read = part.original
                copy.add(read, list(edits(read, findings)) if isinstance(read, Read) else [])

            yield write
