"""What an audit finds, and its forms for people and programs."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, get_args

from api.cataloguing.phrases import Phrase
from indexer.messages import N_, say

Kind = Literal[
    "duplicate",
    "variant_is_heading",
    "circular_link",
    "reversed_link",
    "dangling_link",
    "one_way_link",
    "mixed_script",
    "missing_field",
    "same_heading",
]
KINDS: tuple[Kind, ...] = get_args(Kind)
TITLES_AND_ADVICE: dict[Kind, tuple[str, str]] = {
    "duplicate": (
        N_("Likely duplicates"),
        N_("Keep one record, move the other's forms into it, and delete the other with a replacement."),
    ),
    "variant_is_heading": (
        N_("Variants that are another record's heading"),
        N_("Merge the records, qualify the variant, or make it a “see also” link."),
    ),
    "circular_link": (N_("Circular links"), N_("Remove or turn round one link of each circle.")),
    "reversed_link": (N_("Reversed links"), N_("Correct the code in $5 or $w.")),
    "dangling_link": (N_("Dangling links"), N_("Correct the link, or add the record that it needs.")),
    "one_way_link": (N_("One-way links"), N_("Add the link back to the second record.")),
    "mixed_script": (N_("Words in mixed scripts"), N_("Retype the word: other systems will neither find nor file it.")),
    "missing_field": (
        N_("Missing mandatory fields"),
        N_("Add the fields. If every record lacks them, look at the export."),
    ),
    "same_heading": (N_("Homonyms with one heading (not duplicates)"), N_("Add a qualifier that tells them apart.")),
}
Certainty = Literal["certain", "likely", "possible"]
CERTAINTIES: tuple[Certainty, ...] = get_args(Certainty)


class Cited(NamedTuple):
    id: str
    heading: str


class Finding(NamedTuple):
    """One thing to mend, in however many records."""

    kind: Kind
    certainty: Certainty
    detail: Phrase
    records: tuple[Cited, ...]


def _urgency(finding: Finding) -> tuple[int, int, tuple[Cited, ...], Phrase]:
    return CERTAINTIES.index(finding.certainty), -len(finding.records), finding.records[:2], finding.detail


@dataclass(frozen=True)
class Report:
    records: int
    findings: list[Finding]

    def groups(self, kinds: Collection[Kind] = ()) -> list[tuple[Kind, list[Finding]]]:
        """The findings by kind; both groups and findings come most certain first."""
        wanted = [kind for kind in KINDS if kind in kinds or not kinds]
        groups = [
            (kind, sorted((each for each in self.findings if each.kind == kind), key=_urgency)) for kind in wanted
        ]
        return sorted((group for group in groups if group[1]), key=lambda group: _urgency(group[1][0])[0])

    def as_json(self, kinds: Collection[Kind] = (), limit: int = 0) -> dict[str, Any]:
        """`limit` caps the findings of a group and the records of a finding; 0 gives them all."""
        cap = limit or None
        groups = self.groups(kinds)
        return {
            "status": "done",
            "records": self.records,
            "total": sum(len(findings) for _, findings in groups),
            "groups": [
                {
                    "kind": kind,
                    "title": say(TITLES_AND_ADVICE[kind][0]),
                    "advice": say(TITLES_AND_ADVICE[kind][1]),
                    "total": len(findings),
                    "certainties": {level: sum(each.certainty == level for each in findings) for level in CERTAINTIES},
                    "findings": [
                        {
                            "certainty": finding.certainty,
                            "detail": finding.detail.text(),
                            "total": len(finding.records),
                            # A pair cut down to one record would say nothing.
                            "records": [record._asdict() for record in finding.records[: cap and max(cap, 2)]],
                        }
                        for finding in findings[:cap]
                    ],
                }
                for kind, findings in groups
            ],
        }

    def rows(self, kinds: Collection[Kind] = ()) -> Iterator[list[str]]:
        """A table with a row for each record of each finding."""
        yield ["finding", "kind", "certainty", "detail", "id", "heading"]
        findings = (finding for _, group in self.groups(kinds) for finding in group)
        for number, finding in enumerate(findings, 1):
            detail = finding.detail.text()
            for record in finding.records:
                yield [str(number), finding.kind, finding.certainty, detail, *record]
