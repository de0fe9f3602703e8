"""Does a heading have a record? Where that is not certain, the answer is "look at these"."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from analyzers.spelling.filing import filing_key
from analyzers.text import words
from api.catalogue import Catalogue
from api.cataloguing.check.answer import Answer, Candidate
from api.cataloguing.check.draft import Draft, complete, heading_field, new_record
from api.cataloguing.check.lookup import WORTH_A_LOOK, Lookup, add_listed, has_cyrillic, look_up
from api.cataloguing.check.placement import homonyms, locate
from api.cataloguing.check.question import Question
from api.cataloguing.conventions import Convention, convention_of, flavour_of, usual_convention
from api.cataloguing.forming.formed import Formed
from api.cataloguing.forming.heading import evident_type, form_heading
from api.cataloguing.phrases import Phrase
from api.matching.types import Query, Result
from api.records.citations import citations, proposal
from indexer.entry import Entry
from indexer.keys import type_key
from indexer.messages import name_of
from indexer.records.headings import parse_name
from indexer.records.model import ENTITY_TYPES, EntityType

MOST_CANDIDATES = 10
HOMONYMS_NAMED = 3
_USABLE = ("established", "provisional")


def check(catalogue: Catalogue, question: Question) -> Answer:
    question.validate()
    return _Check(catalogue, replace(question, agency=question.agency.strip() or catalogue.agency)).answer()


def lookalikes(catalogue: Catalogue, question: Question) -> list[Result]:
    """Every record that a check would take or put before the cataloguer, best first."""
    made = _Check(catalogue, question)
    for form in made.forms[:2]:
        add_listed(made.snapshot, form, [form.text])
    return _best_of(result for form in made.forms for result in form.lookalikes(made.type))


class _Check:
    def __init__(self, catalogue: Catalogue, question: Question) -> None:
        self.catalogue, self.question = catalogue, question
        self.snapshot = catalogue.snapshot()
        self.warnings: list[Phrase] = []
        self.type, self.type_is_guessed = self._find_type()
        self.convention: Convention = question.convention or usual_convention(self.snapshot.summary, self.type)
        self.forms = self._look_up_forms()
        self.heading, self.variants = self.forms[0], self.forms[1:]

    def answer(self) -> Answer:
        draft, namesakes = self._draft()
        headings = (draft.heading, self.question.heading)
        add_listed(self.snapshot, self.heading, headings)
        self._note_unusable_records()
        if sure := self._sure_record(headings):
            return self._existing(sure)
        lookalikes = _best_of(result for form in self.forms for result in form.lookalikes(self.type))
        ids = {entry.id for entry in namesakes}
        shown = lookalikes or _best_of(result for result in self.heading.results if result.id in ids)
        for result in lookalikes[:1]:
            places = "; ".join((*self.heading.formed.locations, *self.question.within))
            if places and result.exact and self.heading.is_unconfirmed(result.id):
                self.warnings.append(Phrase("unconfirmed", (result.heading, places)))
        return Answer(
            "similar" if lookalikes else "new",
            draft.heading,
            self.type,
            self.convention,
            candidates=[self._candidate(result) for result in shown[:MOST_CANDIDATES]],
            draft=draft,
            warnings=list(dict.fromkeys([*self.warnings, *draft.warnings])),
        )

    def _find_type(self) -> tuple[EntityType, bool]:
        """And whether it is only a guess."""
        question = self.question
        if known := question.type or next(
            filter(None, map(evident_type, (question.heading, *question.variants))), None
        ):
            return known, False
        for result in self.catalogue.search(Query(question.heading, question.within, limit=1), remembering=False):
            if result.exact or result.score >= WORTH_A_LOOK:
                return result.type, not result.exact
        counts = self.snapshot.summary.types
        return "place" if question.within else max(ENTITY_TYPES, key=lambda type: counts.get(type, 0)), True

    def _look_up_forms(self) -> list[Lookup]:
        question, authority = self.question, self.question.authority
        texts = dict.fromkeys(text.strip() for text in (question.heading, *question.variants) if words(text))
        within, given = question.within, {}
        if authority:
            names = (authority.heading, *(variant.name for variant in authority.variants))
            given = {name.display: Formed(name) for name in names}
            parents = [link.name.display for link in authority.links if link.kind == "broader" and link.name.name]
            within = (*within, *parents[:1]) if self.type == "place" else within
        forms = [Lookup(text, given.get(text) or form_heading(text, self.type, self.convention)) for text in texts]
        if authority and self.type == "place":
            forms[0].formed.locations = tuple(item for item in authority.heading.qualifiers if not item[:1].islower())
        coordinates = authority.coordinates if authority else None
        query = Query("", within, question.type, question.year, MOST_CANDIDATES, coordinates)
        formed = [form.text if form.text in given else self._display(form.formed) for form in forms]
        look_up(self.catalogue, forms, formed, query)
        return forms

    def _display(self, formed: Formed) -> str:
        return parse_name(heading_field(formed, self.type, self.convention), flavour_of(self.convention)).display

    def _sure_record(self, headings: Sequence[str]) -> Result | None:
        own, bearer = self.heading.sure(), self._bearer_of(headings)
        if own and self.question.year is None and any(one.id != own.id for one in self._bearers(headings)):
            return bearer  # the search prefers another record to one with this very heading
        own = own or bearer
        by_variants = {sure.id: sure for variant in self.variants if (sure := variant.sure())}
        if own:
            related = {own.id, *(link.id for link in own.entry.relations)}
            return own if by_variants.keys() <= related else None
        if len(by_variants) != 1:
            return None
        (found,) = by_variants.values()
        if self.heading.speaks_against(found.id):
            return None
        candidates = {result.id for result in self.heading.lookalikes(self.type)}
        if candidates:
            return found if found.id in candidates and not self.heading.is_unconfirmed(found.id) else None
        # The heading is unlike anything, so all rests on the variant; and many bodies share an acronym.
        return found if found.exact and not found.matched.isupper() and found.type == self.type else None

    def _usable(self) -> list[Result]:
        lookalikes = self.heading.lookalikes(self.type)
        return _best_of(result for result in lookalikes if result.entry.status in _USABLE and not result.conflict)

    def _bearers(self, headings: Sequence[str]) -> list[Result]:
        keys = set(map(filing_key, headings))
        return [result for result in self._usable() if filing_key(result.heading) in keys]

    def _bearer_of(self, headings: Sequence[str]) -> Result | None:
        """The one record with the very heading that was given or drafted, unless that leaves homonyms open."""
        usable, same = self._usable(), self._bearers(headings)
        if len(same) != 1 or self.question.year is not None:
            return None
        formed = self.heading.formed
        is_qualified = formed.locations or formed.name.qualifiers or formed.name.dates or self.question.within
        is_drafted = filing_key(same[0].heading) == filing_key(headings[0])
        if self.question.within and not is_drafted and self.heading.is_unconfirmed(same[0].id):
            return None
        rivals = [result for result in usable if result is not same[0] and result.exact]
        if self.type == "person" and not is_qualified:
            rivals = [result for result in usable if result is not same[0]]
        return same[0] if is_qualified or not rivals else None

    def _existing(self, result: Result) -> Answer:
        record = self._candidate(result)
        warnings = [Phrase("provisional")] if result.entry.status == "provisional" else []
        for variant in self.variants:
            if (other := variant.sure()) and other.id != result.id:
                warnings.append(Phrase("variant_taken", (variant.text, other.heading)))
        return Answer(
            "lacks_form" if record.proposals else "exists",
            result.heading,
            result.type,
            self.question.convention or convention_of(self.catalogue.record(result.id).authority.tag),
            record=record,
            warnings=warnings,
        )

    def _candidate(self, result: Result) -> Candidate:
        full = self.catalogue.record(result.id)
        convention = convention_of(full.authority.tag)
        proposals = {}
        for form in self.forms:
            taken = form is not self.heading and (other := form.sure()) and other.id != result.id
            if not taken and not form.is_held_by(result.entry):
                if result.type != self.type:
                    form = Lookup(form.text, form_heading(form.text, result.type, convention))
                proposed = proposal(full, form.text, form.name)
                proposals[proposed.line] = proposed
        flavour = flavour_of(self.question.convention or convention)
        return Candidate(result, citations(full, flavour), list(proposals.values()))

    def _note_unusable_records(self) -> None:
        for result in _best_of(self.heading.results):
            if result.score >= WORTH_A_LOOK and result.entry.status == "deleted":
                self.warnings.append(Phrase("deleted", (result.heading,)))
            elif result.score >= WORTH_A_LOOK and result.entry.status == "explanatory":
                notes = " ".join(self.catalogue.record(result.id).authority.notes)
                self.warnings.append(Phrase("explanatory", (result.heading, notes)))

    def _draft(self) -> tuple[Draft, list[Entry]]:
        """The record to make if none exists, and its homonyms."""
        question, formed = self.question, self.heading.formed
        namesakes = homonyms(self.snapshot, formed.name, self.type)
        if question.record is None:
            # A namesake with no qualifier can only be the regional centre itself.
            shared = bool(namesakes) and all(entry.heading.endswith(")") for entry in namesakes)
            formed, parent = locate(self.catalogue, formed, self.type, question.within, self.convention, shared)
            variants = [variant.name for variant in self.variants]
            record = new_record(formed, self.type, self.convention, variants, parent)
        else:
            record = question.record
        draft = complete(record, question, self.convention, self.snapshot)
        warnings = [*self._homonym_warning(formed, draft.heading, namesakes), *formed.doubts]
        if question.authority:
            warnings += self._against_the_rules(draft.heading)
        if self.type_is_guessed:
            warnings.append(Phrase("type_guessed", (name_of(self.type),)))
        usual = self.snapshot.find([[type_key(self.type)]], 5)
        if usual and not has_cyrillic(formed.name.name) and all(has_cyrillic(entry.heading) for entry in usual):
            warnings.append(Phrase("script"))
        return draft._replace(warnings=[*warnings, *draft.warnings]), namesakes

    def _against_the_rules(self, heading: str) -> list[Phrase]:
        """A cataloguer's own heading is kept, but she is told if the rules give another."""
        if self.type != "place" or not has_cyrillic(heading):
            return []
        own, by_rules = self.heading.formed.name, form_heading(heading, self.type, self.convention).name
        if words(f"{own.name} {own.term}") == words(f"{by_rules.name} {by_rules.term}"):
            return []
        return [Phrase("by_rules", (self._display(Formed(by_rules._replace(qualifiers=own.qualifiers))),))]

    @staticmethod
    def _homonym_warning(formed: Formed, heading: str, namesakes: Sequence[Entry]) -> list[Phrase]:
        if not namesakes:
            return []
        same = [entry for entry in namesakes if filing_key(entry.heading) == filing_key(heading)]
        named = [entry.heading for entry in same or namesakes]
        listed = " | ".join(named[:HOMONYMS_NAMED]) + (" | …" if len(named) > HOMONYMS_NAMED else "")
        is_told_apart = (formed.name.qualifiers or formed.name.dates) and not same
        return [Phrase("qualified_homonym" if is_told_apart else "homonym", (listed,))]


def _best_of(results: Iterable[Result]) -> list[Result]:
    """Each record once, at its best score."""
    best: dict[str, Result] = {}
    for result in sorted(results, key=lambda result: -result.score):
        best.setdefault(result.id, result)
    return list(best.values())
