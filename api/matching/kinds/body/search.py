"""Reads a query as a body's name, and weighs the records that its words lead to."""

from math import log

from analyzers.clock import read_once
from analyzers.grammar.dates import Dates, heading_dates
from analyzers.grammar.equivalents import known_places
from analyzers.grammar.inflection import is_real_word
from analyzers.names.body import read_body, read_location
from analyzers.names.body_words import Word
from analyzers.spelling.keyboard import other_layout
from analyzers.spelling.scripts import cyrillic_twin, is_cyrillic
from analyzers.spelling.sounds import sound
from api.matching.evidence import Evidence, weigh, weights_of
from api.matching.kinds.base import Candidate, Inquiry, Kind
from api.matching.kinds.body.alignment import Heading, align, heading_of
from api.matching.kinds.body.candidate import BodyCandidate
from api.matching.kinds.body.comparison import DISTINGUISHING, compare
from api.matching.kinds.body.meanings import find_meanings
from api.matching.kinds.body.retrieval import Finds, Retrieval
from api.matching.lexicon import Reach
from api.matching.limits import MAX_NAME_WORDS
from api.matching.rounds import Task
from indexer import keys
from indexer.engines.base import Find
from indexer.entry import Entry
from indexer.prominence import ORDINARY
from indexer.records.model import EntityType

_WEIGHED = 6
_WEIGHED_FOR_AN_ACRONYM = 24
_RANKS_A_NAT = 20
_SMALLEST_SAMPLE = 2000
"""A smaller file says too little about how rare a word is."""
_SMALLEST = 1.3
"""The smallness of 500 records. The weights were fitted on no smaller file."""


@read_once
def _towns() -> frozenset[str]:
    return frozenset(sound(name[0]) for place in known_places() for name in place.names if len(name) == 1)


def _is_a_town(word: str) -> bool:
    """English puts a town and a dedication alike before the kind, so only knowledge tells them apart."""
    return sound(word) in _towns()


def _is_a_common_noun(heading: Heading) -> bool:
    """Every state has a `Министерство обороны`, and such a heading does not say whose it is."""
    if len(heading.telling) > 2:
        return False
    words = [heading.words[at] for at in heading.telling]
    is_kind = any(word.aspect == "kind" for word in words) or heading.words[0].token.written.islower()
    return is_kind and all(word.aspect in ("kind", "subject", "status") for word in words)


class BodySearch(Kind):
    def __init__(self, inquiry: Inquiry, type: EntityType) -> None:
        super().__init__(inquiry, type)
        self._weighed: set[str] = set()
        self._is_settled = False
        self._smallness = min(inquiry.smallness(type) - 1, _SMALLEST)

    def find(self, reach: Reach) -> Task[list[Candidate]]:
        query = self.inquiry.query
        if reach == Reach.CLOSE:
            yield from self._read(query.text)
            return (yield from self._weigh_all(self._retrieval.closely(query.limit + 1)))
        if reach == Reach.FAR:
            if self._is_settled:
                return []
            if self._weighed and any(word.role == "number" and word.part == "name" for word in self._words):
                return []  # a body with another number, or with none, is not the one
            return (yield from self._weigh_all(self._retrieval.widely()))
        found = [] if self._weighed else (yield from self._weigh_all(self._retrieval.faintly()))
        if not self._weighed and not is_real_word(query.text.strip().lower()):
            for retyped, guess in ((other_layout(query.text), "layout"), (cyrillic_twin(query.text), "look-alike")):
                if retyped and retyped != query.text:
                    yield from self._read(retyped)
                    found += yield from self._weigh_all(self._retrieval.closely(query.limit + 1), guess)
        return found

    def _read(self, text: str) -> Task[None]:
        inquiry = self.inquiry
        words = read_body(text, addressed=self.type != "other")[: 2 * MAX_NAME_WORDS]
        self._foreign = not any(is_cyrillic(word.token.word) for word in words)
        for word in words:
            if word.role == "proper" and word.part == "name" and self._foreign and _is_a_town(word.text):
                word.role = word.aspect = "place"
        years = [int(word.stem) for word in words if word.role == "date"]
        self._dates = Dates(tuple(years)) if years else None
        self._words: list[Word] = words + [word for place in inquiry.within for word in read_location(place.text)]
        self._meanings = yield from find_meanings(self._words, inquiry, self.type)
        records = inquiry.records[self.type]
        self._rarity = {
            one: log(max(records, _SMALLEST_SAMPLE) / (count + 1)) for one, count in self._meanings.records.items()
        }
        self._retrieval = Retrieval(self._words, self._meanings, self.type, records)

    def _weigh_all(self, finds: Finds, guess: str = "") -> Task[list[Candidate]]:
        inquiry, retrieval = self.inquiry, self._retrieval
        if not finds:
            return []
        inside = [[keys.ancestor_key(inquiry.query.inside)]] if inquiry.query.inside else []
        answers = yield [Find([*groups, *inside], most) for groups, most in finds]
        entries = {
            entry.id: entry
            for answer in answers
            for entry in answer
            if entry.id not in self._weighed and entry.type == self.type
        }
        most = max(_WEIGHED_FOR_AN_ACRONYM if retrieval.acronyms else _WEIGHED, inquiry.query.limit + 1)
        found: list[Candidate] = []
        for entry in retrieval.likeliest(list(entries.values()), most):
            self._weighed.add(entry.id)
            if candidate := self._weigh(entry, guess):
                found.append(candidate)
                self._is_settled |= candidate.leaves_no_room()
        return found

    def _weigh(self, entry: Entry, guess: str) -> BodyCandidate | None:
        """Forms compete; they never add up."""
        best = None
        for form in entry.forms:
            heading = heading_of(entry, form)
            pairs = align(self._words, self._meanings, self._retrieval.acronyms, heading)
            if not pairs or (evidence := compare(self._words, heading, pairs, self._rarity, self._foreign)) is None:
                continue
            if form.kind != "heading":
                evidence["variant"] = 1
            if guess:
                evidence[guess] = 1
            if entry.type == "organisation" and _is_a_common_noun(heading_of(entry, entry.forms[0])):
                evidence["common_noun"] = 1
            self._weigh_record(evidence, entry)
            score = weigh(evidence, weights_of("body"))
            if best is None or score > best.score:
                best = BodyCandidate(entry, form, evidence, score, self._words, heading, pairs)
        return best

    def _weigh_record(self, evidence: Evidence, entry: Entry) -> None:
        smallness = self._smallness
        named = not DISTINGUISHING.isdisjoint(evidence)
        evidence["in_file"] = 1
        if evidence.get("exact") and "proper_agrees" in evidence:
            evidence["proper_and_exact"] = 1
        evidence["generic_in_small_file"] = smallness * (not named)
        evidence["inexact_in_small_file"] = smallness * (not evidence.get("exact"))
        evidence["acronym_in_small_file"] = smallness * ("acronym" in evidence and "dedication_agrees" not in evidence)
        evidence["prominence"] = (entry.rank - ORDINARY) / _RANKS_A_NAT
        if entry.status == "deleted":
            evidence["deleted"] = 1
        # A place given by id, or by another of its names, shares no word with the record's.
        within = [one for one in self.inquiry.within if not one.country] or self.inquiry.within
        if within and "agrees_place" not in evidence and any(one.judge(entry).standing == "agrees" for one in within):
            evidence.pop("address_conflict", None)
            evidence.pop("address_unplaced", None)
            evidence["agrees_place"] = 1
        if entry.dates or self._dates:
            self._weigh_dates(evidence, entry)

    def _weigh_dates(self, evidence: Evidence, entry: Entry) -> None:
        held, year = heading_dates(entry.dates), self.inquiry.query.year
        numbers = [int(word.stem) for word in self._words if word.role == "number" and len(word.stem) == 4]
        asked = self._dates or (Dates(tuple(numbers)) if numbers and evidence.get("extra_number") else None)
        if not held:
            if self._dates:
                evidence["period_unstated"] = 1
        elif asked or year is not None:
            start, end = asked.span if asked else (year or 0, year or 0)
            is_open = entry.dates.rstrip(" )").endswith(("-", "–"))
            agree = held.span[0] <= end and (is_open or start <= held.span[1])
            evidence["dates_agree" if agree else "dates_conflict"] = 1
            if asked and not self._dates and evidence["extra_number"] == 1:
                del evidence["extra_number"]
        else:
            evidence["dates_unasked"] = 1
