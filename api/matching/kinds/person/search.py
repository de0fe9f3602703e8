"""The search for one query among persons."""

from collections.abc import Sequence
from dataclasses import replace
from math import log1p

from analyzers.grammar.inflection import is_real_word
from analyzers.names.life import UNDATED, Life
from analyzers.names.person import read_person
from analyzers.names.person_roles import FORENAME, SURNAME
from analyzers.spelling import word_keys
from analyzers.spelling.keyboard import other_layout
from analyzers.spelling.scripts import cyrillic_twin
from analyzers.spelling.sounds import sound
from api.matching.evidence import Evidence, weigh, weights_of
from api.matching.kinds.base import Candidate, Inquiry, Kind
from api.matching.kinds.person.alignment import Alignment, AskedName
from api.matching.kinds.person.candidate import PersonCandidate
from api.matching.kinds.person.dates import weigh_dates
from api.matching.kinds.person.parts import CONTRADICTIONS, compare_parts
from api.matching.kinds.person.rarity import commonness_of_forename, commonness_of_surname
from api.matching.kinds.person.retrieval import Retrieval
from api.matching.kinds.person.sole_names import weigh_sole_name
from api.matching.lexicon import Reach
from api.matching.rounds import Task, gather
from indexer.entry import Entry, Form
from indexer.keys import SCOPE_LETTERS
from indexer.prominence import ORDINARY
from indexer.records.model import EntityType

_RANKS_A_NAT = 20
_HIDDEN_BY_A_SHORTER_FORM = ("name_conflict", "number_conflict", "generation_conflict")


class PersonSearch(Kind):
    def __init__(self, inquiry: Inquiry, type: EntityType) -> None:
        super().__init__(inquiry, type)
        text = inquiry.query.text
        person = read_person(text)
        persons = [person, read_person(text, literally=True)] if person.ambiguous else [person]
        self._readings = [_Reading(inquiry, AskedName(one, text)) for one in persons]

    def find(self, reach: Reach) -> Task[list[Candidate]]:
        tasks = [reading.find(reach) for reading in self._readings]
        if reach == Reach.DESPERATE and not any(reading.has_met_a_word for reading in self._readings):
            tasks += [reading.find(Reach.CLOSE) for reading in self._retyped()]
        return [candidate for found in (yield from gather(tasks)) for candidate in found]

    def _retyped(self) -> list["_Reading"]:
        text = self.inquiry.query.text
        if is_real_word(text.strip().lower()):
            return []
        others = [(other_layout(text), "layout"), (cyrillic_twin(text), "look-alike")]
        return [
            _Reading(self.inquiry, AskedName(read_person(other), other, guess))
            for other, guess in others
            if other and other != text
        ]


class _Reading:
    """The search for one way to read the query."""

    def __init__(self, inquiry: Inquiry, name: AskedName) -> None:
        self._inquiry, self._name = inquiry, name
        given = Life(inquiry.query.born, inquiry.query.died)
        self._lives = [life for life in (name.person.life, given) if life != UNDATED]
        person = name.person
        self._retrieval = Retrieval(inquiry, name, dated=bool(self._lives or person.generation or person.numeral))
        self._weights = weights_of("person")
        self._seen: set[str] = set()
        self._widened = False
        self.has_met_a_word = False

    def find(self, reach: Reach) -> Task[list[PersonCandidate]]:
        if not self._name.words:
            return []
        found = []
        if reach == Reach.CLOSE:
            found = self._compare((yield from self._retrieval.close()))
        # What a doubtful spelling is worth depends on its neighbours, so it is not scored before they are known.
        is_doubtful = any(one.has("not_plain") or one.has("sole_name") for one in found)
        if not self._widened and (reach == Reach.FAR or (is_doubtful and not _is_settled(found))):
            self._widened = True
            found += self._compare((yield from self._retrieval.far()))
        if reach == Reach.DESPERATE:
            found = self._compare((yield from self._retrieval.by_forename()))
        self.has_met_a_word |= any(not one.has("not_plain") and not one.has("surname_typo") for one in found)
        yield from self._weigh_rarity(found)
        if self._retrieval.unseen > 1 and (fitting := [one for one in found if not one.conflicts()]):
            typical = sorted(fitting, key=lambda one: one.score)[len(fitting) // 2]
            found.append(replace(typical, count=self._retrieval.unseen))
        return found

    def _compare(self, entries: Sequence[Entry]) -> list[PersonCandidate]:
        found = []
        for number, entry in enumerate(entries):
            if number % 16 == 15 and self._inquiry.budget.spent():
                break
            if entry.id not in self._seen:
                self._seen.add(entry.id)
                if forms := [one for form in entry.forms if (one := self._compare_form(entry, form))]:
                    found.append(self._with_circumstances(forms[0] if len(forms) == 1 else self._best(forms)))
        return found

    def _compare_form(self, entry: Entry, form: Form) -> PersonCandidate | None:
        alignment = Alignment(self._name, form.words.split(), form.roles)
        if not alignment.align():
            return None
        evidence = compare_parts(alignment, entry)
        if form.kind != "heading":
            evidence["variant"] = 1
        if all(pair.fit.way == "exact" for pair in alignment.pairs):
            evidence["exact"] = 1
        person = self._name.person
        if len(alignment.words) == len(self._name.tokens) == 1 and not (
            person.generation or person.titles or self._lives
        ):
            weigh_sole_name(evidence, alignment)
        return PersonCandidate(entry, form, evidence, 0.0, alignment)

    def _best(self, forms: list[PersonCandidate]) -> PersonCandidate:
        """Forms compete and never add up. A short one must not hide what a fuller one contradicts."""
        best = max(forms, key=lambda one: weigh(one.evidence, self._weights))
        name = self._name
        borne_out = sum([pair.fit.way != "initial" or pair.asked not in name.words for pair in best.alignment.pairs])
        if borne_out < len(best.alignment.pairs) + len(best.alignment.asked) or name.person.numeral:
            for other in forms:
                if len(other.alignment.pairs) >= borne_out and not best.has("number_agrees"):
                    best.evidence.update({piece: 1 for piece in _HIDDEN_BY_A_SHORTER_FORM if other.has(piece)})
        return best

    def _with_circumstances(self, candidate: PersonCandidate) -> PersonCandidate:
        evidence, entry, inquiry = candidate.evidence, candidate.entry, self._inquiry
        evidence["in_file"] = 1
        if entry.rank != ORDINARY:
            evidence["prominence"] = (entry.rank - ORDINARY) / _RANKS_A_NAT
        if entry.status == "deleted":
            evidence["deleted"] = 1
        if self._name.guess:
            evidence["guess"] = 1
        if self._lives or inquiry.query.year is not None:
            weigh_dates(evidence, self._lives, inquiry.query.year, entry.dates)
        if inquiry.within:
            candidate.verdicts = [(place, place.judge(entry)) for place in inquiry.within]
            evidence["agrees_place"] = any(said.standing == "agrees" for _, said in candidate.verdicts)
        return candidate

    def _weigh_rarity(self, found: list[PersonCandidate]) -> Task[None]:
        """Scores each against the chance that the file lacks the person meant."""
        words = self._retrieval.words
        forenames = [_first_forename(one) for one in found]
        for word in set(forenames).difference(words, [""]):
            key = word_keys.sound_key(sound(word), SCOPE_LETTERS["person"])
            words.update({one.text: one for one in (yield from self._inquiry.lexicon.words_by_keys([key]))})
        records, smallness = self._inquiry.records["person"], self._inquiry.smallness("person")
        for candidate, forename in zip(found, forenames, strict=True):
            evidence, alignment = candidate.evidence, candidate.alignment
            surnames = [alignment.words[pair.held] for pair in alignment.pairs if alignment.roles[pair.held] == SURNAME]
            bearers = [(word, words[word].records if word in words else 1) for word in surnames]
            common = min([commonness_of_surname(*one, records) for one in bearers], default=0.0)
            self._weigh_file(evidence, common, smallness, bool(candidate.entry.dates))
            if forename:
                count = words[forename].records if forename in words else 1
                evidence["common_forename"] = commonness_of_forename(forename, count, records)
            candidate.score = weigh(evidence, self._weights)

    def _weigh_file(self, evidence: Evidence, common: float, smallness: float, dated: bool) -> None:
        sole = "sole_" * ("sole_name" in evidence)
        # A file of a tenth the size already lacks nearly every neighbour, so a smaller one misleads no more.
        lacking = min(smallness, 1.0)
        # With dates, a name of one word is somebody, not one transcription among many.
        evidence[sole + "smallness"] = lacking * (not dated) if sole else smallness
        if not sole:
            evidence["common_surname"] = common
        if "not_plain" in evidence or "surname_typo" in evidence or sole:
            evidence[sole + "crowding"] = log1p(self._retrieval.neighbours * 10**lacking / 10)


def _is_settled(found: Sequence[PersonCandidate]) -> bool:
    return any(one.fits_well() and not one.has("not_plain") for one in found)


def _first_forename(candidate: PersonCandidate) -> str:
    """If it was spelt out, and agrees."""
    if not candidate.has("forename_agrees") or not CONTRADICTIONS.isdisjoint(candidate.evidence):
        return ""
    found = candidate.alignment
    held = [pair.held for pair in found.pairs if found.roles[pair.held] == FORENAME and pair.fit.way != "initial"]
    return found.words[min(held)] if held else ""
