"""What the file holds of each form in a question, judged more strictly than a reader's search.

A cataloguer checks just those names that may be missing, so one letter off is as likely a new place as a slip.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from analyzers.names import label, term_keys
from analyzers.text import words
from api.catalogue import Catalogue
from api.cataloguing.forming.formed import Formed
from api.matching.limits import MAX_QUERY_LENGTH
from api.matching.types import Query, Result
from indexer.entry import Entry
from indexer.records.model import EntityType, Name

WORTH_A_LOOK = 2.0
"""The least score at which a record that nothing speaks against is put before the cataloguer."""
WORTH_A_LOOK_DESPITE_CONFLICT = 30.0

# The codes of the matcher's reasons.
_DOUBTS = frozenset(
    {
        *("typo", "ending", "adjective", "loose_romanisation", "term_class"),
        *("extra_word", "missing_word", "missing_name_term", "missing_number", "missing_forenames", "skipped_forename"),
    }
)
_SLIPS = frozenset({"layout", "look-alike", "id"})
_SAME_PERSONAL_NAME = frozenset(
    {"heading", "variant", "pseudonym", "real_name", "initial", "inflection", "word_order", "dates_agree", "rival"}
)


@dataclass
class Lookup:
    """One form, as the source writes it and as the rules would."""

    text: str
    formed: Formed
    as_written: list[Result] = field(default_factory=list)
    as_formed: list[Result] = field(default_factory=list)

    @property
    def results(self) -> list[Result]:
        return [*self.as_written, *self.as_formed]

    @property
    def is_renamed(self) -> bool:
        """The rules put other words in the place of the source's, as `Байкал` for `Байкальское озеро`."""
        return any(_words(name) != _words(self.formed.name) for name in self.formed.references)

    @property
    def name(self) -> Name:
        """As a 4xx would hold it."""
        return self.formed.references[0] if self.is_renamed else self.formed.name

    def sure(self) -> Result | None:
        """The one record that this form safely means."""
        safe = [result for result in self.results if result.match and not self._is_doubtful(result)]
        matched = {result.id for result in self.results if result.match and (result in safe or result.exact)}
        return safe[0] if safe and len(matched) == 1 and not self.speaks_against(safe[0].id) else None

    def speaks_against(self, record_id: str) -> bool:
        about = [result for result in self.results if result.id == record_id]
        return bool(about) and all(result.conflict for result in about)

    def is_held_by(self, entry: Entry) -> bool:
        """Whether the record already has this form, so that a 4xx would add nothing."""
        own = sorted(words(f"{self.name.name} {self.name.forenames} {self.name.numeral} {' '.join(self.name.parts)}"))
        if any(own == sorted(form.words.split()) for form in entry.forms):
            return True
        for result in self.as_written if self.is_renamed else self.results:
            if result.id == entry.id:
                found = codes(result)
                if result.exact or found & _SLIPS or (entry.type == "person" and found <= _SAME_PERSONAL_NAME):
                    return True
        return False

    def lookalikes(self, type: EntityType) -> list[Result]:
        return [result for result in self.results if _is_worth_a_look(result, type)]

    def is_unconfirmed(self, record_id: str) -> bool:
        """The source says where it is, and the record does not bear that out."""
        return any(result.id == record_id and _is_unconfirmed(result) for result in self.results)

    def _is_doubtful(self, result: Result) -> bool:
        return bool(codes(result) & _DOUBTS) or _is_unconfirmed(result) or self._has_another_term(result.entry)

    def _has_another_term(self, entry: Entry) -> bool:
        """A district may well have both a село and a деревня of one name."""
        if entry.type != "place" or not self.formed.name.term or self.formed.doubts:
            return False
        return all(form.term and form.term != term_keys(self.formed.name.term) for form in entry.forms)


def codes(result: Result) -> set[str]:
    return {reason.code for reason in result.reasons}


def _is_unconfirmed(result: Result) -> bool:
    found = codes(result)
    return "unknown" in found or ("unplaced" in found and not any(code.startswith("agrees_") for code in found))


def _words(name: Name) -> list[str]:
    return sorted(words(" ".join([name.name, name.term, *name.parts])))


def _is_worth_a_look(result: Result, type: EntityType) -> bool:
    if result.entry.status == "explanatory":
        return False
    if result.conflict:
        return result.score >= WORTH_A_LOOK_DESPITE_CONFLICT
    # Among hundreds of homonyms each has a small score, and any may be the one.
    return result.score >= WORTH_A_LOOK or (result.exact and result.type == type)


def look_up(catalogue: Catalogue, lookups: Sequence[Lookup], formed_texts: Sequence[str], query: Query) -> None:
    """Fill in the results. The first form is the heading, and its locations hold for the variants too."""
    located = replace(query, within=tuple(dict.fromkeys((*lookups[0].formed.locations[:5], *query.within))))
    asked = [
        (replace(located if number else query, text=lookup.text), replace(located, text=formed[:MAX_QUERY_LENGTH]))
        for number, (lookup, formed) in enumerate(zip(lookups, formed_texts, strict=True))
    ]
    distinct = list(dict.fromkeys(one for pair in asked for one in pair))
    answers = dict(zip(distinct, catalogue.search_many(distinct), strict=True))
    for lookup, (as_written, as_formed) in zip(lookups, asked, strict=True):
        lookup.as_written = [result for result in answers[as_written] if not _is_location(result, lookup.formed)]
        lookup.as_formed = [result for result in answers[as_formed] if not _is_location(result, lookup.formed)]


def _is_location(result: Result, formed: Formed) -> bool:
    """A search may read `Балатон, Венгрия` from the other end, but the question is not about Hungary."""
    found = label(result.matched).partition("|")[0]
    around = {label(location).partition("|")[0] for location in formed.locations}
    return found in around and found != label(formed.name.name).partition("|")[0]
