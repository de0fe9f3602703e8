"""Looks up the heading and each variant of a check, and judges what it finds more strictly than a reader's search.

A cataloguer checks just those names that may be missing, so one letter off is as likely a new place as a slip.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import cast

from rapidfuzz.fuzz import ratio

from analyzers.grammar.terms import find_terms
from analyzers.names.place import direction_words, term_keys
from analyzers.names.roles import label
from analyzers.spelling.filing import filing_key
from analyzers.spelling.scripts import is_cyrillic
from analyzers.spelling.sounds import roots, sound
from analyzers.text import words
from api.catalogue import Catalogue
from api.cataloguing.forming.formed import Formed
from api.cataloguing.forming.grammar import is_oblique
from api.matching.limits import MAX_QUERY_LENGTH
from api.matching.types import Query, Reason, Result
from indexer.engines.base import Snapshot
from indexer.entry import Entry, FormKind
from indexer.messages import say
from indexer.records.model import EntityType, Name

WORTH_A_LOOK = 2.0
"""The least score at which a record that nothing speaks against is put before the cataloguer."""
_SLIP_RATIO = 75
_MOST_LISTED = 10

# The codes of the matcher's reasons.
_OTHER_TERM = ("term_class", "term_other_area")
_DOUBTS = frozenset(
    {
        *("typo", "ending", "adjective", "loose_romanisation", "period_unstated", *_OTHER_TERM),
        *("extra_word", "missing_word", "missing_name_term", "missing_number", "missing_forenames", "skipped_forename"),
    }
)
_NOT_THE_NAME = _DOUBTS.difference(_OTHER_TERM, ["period_unstated"]).union(
    ["missing_part", "missing_surname", "abbreviation", "translation", "joined", "extra_number"]
)
_SLIPS = frozenset({"layout", "look-alike", "id"})
_SAME_PERSONAL_NAME = frozenset(
    {
        *("heading", "words", "variant", "pseudonym", "real_name", "initial", "missing_patronymic"),
        *("inflection", "word_order", "dates_agree", "rival"),
    }
)


@dataclass
class Lookup:
    """One form, as the source writes it and as the rules would."""

    text: str
    formed: Formed
    locations: tuple[str, ...] = ()
    """All that the question says of where it is."""
    as_written: list[Result] = field(default_factory=list)
    as_formed: list[Result] = field(default_factory=list)
    listed: list[Result] = field(default_factory=list)
    """What the alphabetical list has under just these words, and the search missed or doubted."""

    @property
    def results(self) -> list[Result]:
        return [*self.as_written, *self.as_formed, *self.listed]

    @property
    def is_renamed(self) -> bool:
        """The rules put other words in the place of the source's, as `Байкал` for `Байкальское озеро`."""
        name = self.formed.name
        return not name.parts and any(_with_term(other) != _with_term(name) for other in self.formed.references)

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
        own = name_words(self.name)
        if any(own == sorted(form.words.split()) for form in entry.forms):
            return True
        if filing_key(self.text) == filing_key(entry.heading):
            return True
        for result in self.as_written if self.is_renamed else self.results:
            if result.id == entry.id:
                found = codes(result)
                if result.exact or found & _SLIPS or (entry.type == "person" and found <= _SAME_PERSONAL_NAME):
                    return True
        return False

    def lookalikes(self, type: EntityType) -> list[Result]:
        found = [result for result in self.results if _is_worth_a_look(result, type) or self._may_be_a_pet_name(result)]
        # Foreign spellings stray far, so across scripts even the faintest likeness is shown.
        faint = [result for result in self.results[:1] if result.type == type and not result.conflict]
        return found or [result for result in faint if has_cyrillic(result.heading) != has_cyrillic(self.text)]

    def _may_be_a_pet_name(self, result: Result) -> bool:
        """`Крис` and `Кристофер` with one surname."""
        if result.type != "person" or "dates_conflict" in codes(result):
            return False
        own, held = set(name_words(self.formed.name)), set(result.entry.forms[0].words.split())
        if len(own - held) != 1 or len(held - own) != 1 or not held.issuperset(words(self.formed.name.name)):
            return False
        short, full = sorted(own ^ held, key=len)
        return len(short) > 2 and full.startswith(short)

    def is_unconfirmed(self, record_id: str) -> bool:
        """The source says where it is, and the record does not bear that out."""
        about = [result for result in self.results if result.id == record_id]
        return any(_is_unconfirmed(result) or self._agrees_only_as_a_slip(result.entry) for result in about)

    def _is_doubtful(self, result: Result) -> bool:
        entry = result.entry
        if codes(result) & _DOUBTS or _is_unconfirmed(result) or self._is_one_of_many_in_its_region(result):
            return True
        if "inflection" in codes(result) and not any(map(is_oblique, self.formed.name.name.split())):
            return True  # `Чехова` may be a woman, and `Путинова` a village beside `Путиново`
        return self._has_another_term(entry) or self._agrees_only_as_a_slip(entry) or self._is_any_street(entry)

    def _is_one_of_many_in_its_region(self, result: Result) -> bool:
        """Its namesakes are ruled out by their districts, and it is left only because it names none."""
        rivals = [other for other in self.results if other.id != result.id and other.exact]
        return "unplaced" in codes(result) and any({"contradicts", "agrees_region"} <= codes(one) for one in rivals)

    def _agrees_only_as_a_slip(self, entry: Entry) -> bool:
        """`Омск` is one letter from `Томск`."""
        held = [word for around in entry.context for word in around.partition("|")[0].split() if is_cyrillic(word)]
        known = {root for word in held for root in roots(sound(word))}
        asked = [word for location in self.locations for word in label(location).partition("|")[0].split()]
        strange = [word for word in asked if is_cyrillic(word) and known.isdisjoint(roots(sound(word)))]
        return any(ratio(word, other) >= _SLIP_RATIO for word in strange for other in held if other not in asked)

    def _is_any_street(self, entry: Entry) -> bool:
        """Every town has one of that name, however few of them the file holds."""
        if self.locations or entry.type != "place" or not entry.context:
            return False
        return any(span.terms[0].kind == "street" for span in find_terms(words(self.text)))

    def _has_another_term(self, entry: Entry) -> bool:
        """A district may well have both a село and a деревня of one name."""
        if entry.type != "place" or not self.formed.name.term or self.formed.doubts:
            return False
        return all(form.term and form.term != term_keys(self.formed.name.term) for form in entry.forms)


def has_cyrillic(text: str) -> bool:
    return any(map(is_cyrillic, text))


def codes(result: Result) -> set[str]:
    return {reason.code for reason in result.reasons}


def _is_unconfirmed(result: Result) -> bool:
    found = codes(result)
    return "unknown" in found or ("unplaced" in found and not any(code.startswith("agrees_") for code in found))


def name_words(name: Name) -> list[str]:
    """Sorted, and otherwise as the index holds them."""
    found = words(" ".join([name.name, name.forenames, *name.parts])) + words(f"в {name.numeral} в")[1:-1]
    return sorted([*found, *direction_words(name.qualifiers)])


def _with_term(name: Name) -> list[str]:
    return sorted(words(f"{name.name} {name.term}"))


def _is_worth_a_look(result: Result, type: EntityType) -> bool:
    found = codes(result)
    if result.entry.status == "explanatory":
        return result.exact
    if result.conflict:
        # Districts are redrawn, so another district of the same region may still hold the same village.
        return result.exact and {"contradicts", "agrees_region"} <= found and result.score >= WORTH_A_LOOK
    if result.type != type and (_is_unconfirmed(result) or "inflection" in found):
        return False
    if "missing_word" in found and _is_unconfirmed(result):
        return False
    if found & _NOT_THE_NAME == {"missing_forenames"} and not _is_unconfirmed(result):
        return True  # `Пушкин` may be the poet, however much likelier the search finds the town
    # Among hundreds of homonyms each has a small score, and any may be the one.
    return result.score >= WORTH_A_LOOK or (result.type == type and (result.exact or not found & _NOT_THE_NAME))


def look_up(catalogue: Catalogue, lookups: Sequence[Lookup], formed_texts: Sequence[str], query: Query) -> None:
    """Fill in the results. The first form is the heading, and its locations hold for the variants too."""
    located = replace(query, within=tuple(dict.fromkeys((*lookups[0].formed.locations[:5], *query.within))))
    asked = [
        (replace(located if number else query, text=lookup.text), replace(located, text=formed[:MAX_QUERY_LENGTH]))
        for number, (lookup, formed) in enumerate(zip(lookups, formed_texts, strict=True))
    ]
    distinct = list(dict.fromkeys(one for pair in asked for one in pair))
    answers = dict(zip(distinct, catalogue.search_many(distinct, remembering=False), strict=True))
    for lookup, (as_written, as_formed) in zip(lookups, asked, strict=True):
        lookup.locations = (*located.within, *lookup.formed.locations, *lookup.formed.name.qualifiers)
        lookup.as_written = [result for result in answers[as_written] if not _is_something_wider(result, lookup.formed)]
        lookup.as_formed = [result for result in answers[as_formed] if not _is_something_wider(result, lookup.formed)]


def add_listed(snapshot: Snapshot, lookup: Lookup, headings: Iterable[str]) -> None:
    """Look in the list too, as a cataloguer does, so that a heading that is in the file can never be called new."""
    lines = []
    for key in {filing_key(heading) + "\x01" for heading in headings}:
        lines += [line for line in snapshot.filings(key, _MOST_LISTED) if line.key.startswith(key)]
    found = {result.id for result in lookup.results if result.exact and not result.conflict}
    # A reference seldom repeats its record's location, so it says nothing against the search's verdict.
    seen = {result.id for result in lookup.results}
    missed = {line.id: line for line in sorted(lines) if line.id not in (found if line.kind == "heading" else seen)}
    for entry in snapshot.get(list(missed)) if missed else ():
        if entry.status != "deleted":
            score = round(100 / len({line.id for line in lines} | found), 1)
            reasons = (Reason("listed", say("the alphabetical list has {}", missed[entry.id].text)),)
            kind = cast(FormKind, missed[entry.id].kind)
            lookup.listed.append(Result(entry, score, False, missed[entry.id].text, kind, True, False, reasons))


def _is_something_wider(result: Result, formed: Formed) -> bool:
    """A reader who wants a part, a period or a lake in Hungary may be glad of the whole. A cataloguer is not."""
    name, entry = formed.name, result.entry
    if "extra_unit" in codes(result):
        return True
    matched = label(result.matched).partition("|")[0]
    if matched in {label(location).partition("|")[0] for location in (*formed.locations, *name.qualifiers)}:
        return matched != label(name.name).partition("|")[0]
    if entry.type == "place" and name.dates and not entry.dates and "in_use" not in codes(result):
        return True
    own = set(name_words(name))
    is_part = name.parts or name.subdivisions or formed.references or len(own) > len(set(words(name.name)))
    if not is_part or name.forenames or name.numeral:
        return False
    if name.subdivisions and " – " not in entry.heading:
        return True
    wider = [set(form.words.split()) < own for form in entry.forms if form.text == result.matched]
    return bool(wider) and all(wider)
