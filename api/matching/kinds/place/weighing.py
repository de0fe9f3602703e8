"""Weighs records against one reading of a query: the name, then where, when and how prominent."""

from collections.abc import Sequence

from analyzers.grammar.dates import heading_dates
from analyzers.grammar.derivation import looks_like_people, people_named
from analyzers.grammar.known_places import renown
from analyzers.spelling.typos import ANY_KEY
from api.matching.context import Surrounding
from api.matching.evidence import Evidence, weigh, weights_of
from api.matching.kinds.place.absence import Absence, Gaps
from api.matching.kinds.place.alignment import loosely
from api.matching.kinds.place.candidate import PlaceCandidate
from api.matching.kinds.place.location import is_a_namesake, judge, weigh_distance, weigh_location
from api.matching.kinds.place.name import NameMatch, match_name
from api.matching.kinds.place.readings import Reading
from api.matching.lexicon import Similar
from api.matching.types import Query
from indexer.entry import Entry
from indexer.prominence import ORDINARY, PROMINENT

_RANKS_A_NAT = 20
_IN_CONTEXT_UP_TO = 4.5
_LOCAL_CENTRE = 70
"""From this rank a settlement may be the very one that the dictionary knows."""


class Scales:
    def __init__(
        self,
        query: Query,
        reading: Reading,
        similar: Sequence[Similar],
        surroundings: Sequence[Surrounding],
        gaps: Gaps,
    ) -> None:
        self._query, self._reading, self._place = query, reading, reading.place
        self._similar, self._surroundings = similar, surroundings
        self._weights = weights_of("place")
        self._absence = Absence(reading.place, similar, gaps)
        self._names: dict[tuple[str, str, int, str], NameMatch | None] = {}

    def weigh(self, entry: Entry) -> PlaceCandidate | None:
        name = self._best_name(entry)
        if name is None:
            return None
        term = name.term
        is_village = term is not None and term.kind == "settlement" and term.family != "town" and bool(name.form.term)
        is_small = is_village or (entry.rank < PROMINENT and term is not None and term.kind != "area")
        evidence = self._prominence(entry, name)
        if name.leftover or len(entry.forms) > 1:
            self._weigh_leftover(evidence, entry, name)
        verdicts = judge(self._surroundings, entry) if self._surroundings else []
        if verdicts:
            weigh_location(evidence, self._reading, entry, verdicts, is_small)
            if "context_spelling" not in evidence and is_a_namesake(entry, name, verdicts):
                evidence["region_unconfirmed"] = 1
            if "typo" in name.evidence and "context_spelling" in evidence:
                evidence["typo_in_context"] = min(name.evidence["typo"], ANY_KEY)
            if "adjective" in name.evidence and not name.evidence.get("adjective_of_area"):
                evidence["adjective_in_context"] = 1
        if entry.dates or self._place.dates:
            self._weigh_dates(evidence, entry)
        if self._query.coordinates and entry.coordinates:
            weigh_distance(evidence, self._query.coordinates, entry.coordinates)
        is_placed = "nearby" in evidence or any(said.standing == "agrees" for _, said in verdicts)
        if is_village and not is_placed and name.complete and (piece := self._better_known(entry, name)):
            evidence[piece] = 1
        self._absence.of_record(evidence, name, is_village, is_placed)
        if entry.status == "deleted":
            evidence["deleted"] = 1
        score = name.score + weigh(evidence, self._weights)
        return PlaceCandidate(entry, name.form, evidence, score, self._reading, name, verdicts)

    def _prominence(self, entry: Entry, name: NameMatch) -> Evidence:
        """A city outranks a hamlet, by as much as the way of asking suggests."""
        prominence, said = (entry.rank - ORDINARY) / _RANKS_A_NAT, name.evidence
        if name.term and name.term.kind == "street":
            prominence = max(prominence, 0.0)  # a file holds only the streets that are written about
        evidence = {"in_file": 1.0, "prominence": prominence}
        if "romanised" in said:
            # Other languages have their own spellings of towns, and seldom of hamlets.
            evidence["prominence_romanised"] = prominence
            evidence["prominence_oddly_romanised"] = prominence * said["odd_romanisation"] / 3
        if "variant" in said:
            evidence["prominence_of_variant"] = prominence
        if prominence > 0 and (name.leftover or said.get("another_word") or "term_different" in said):
            evidence["prominence_of_misfit"] = prominence
        if self._place.terms:
            evidence["prominence_with_term"] = prominence
        if self._surroundings:
            evidence["prominence_in_context"] = prominence
        return evidence

    def _better_known(self, entry: Entry, name: NameMatch) -> str:
        """For a village, in a query that does not say where: `Эльбрус`, `Варна`, `Лев Толстой`."""
        if "term_in_name" not in name.evidence and any(
            span.terms[0].kind == "settlement" for span in self._place.terms
        ):
            return ""
        known = renown(name.form.words)
        word = self._reading.typed.words[0]
        is_people = word.written.islower() and looks_like_people(word.word) and people_named(word.word)
        if known == "famous" or is_people or (known == "place" and entry.rank < _LOCAL_CENTRE):
            return "humble_namesake"
        return "dictionary_place" if known == "place" else "common_word" if known else ""

    def _names_of(self, entry: Entry) -> list[NameMatch]:
        found = []
        for form in entry.forms:
            key = (form.words, form.term, form.head, form.kind)
            if key not in self._names:
                name = self._names[key] = match_name(self._reading, self._similar, form)
                if name:
                    name.evidence.update(self._absence.of_name(name.evidence))
                    name.score = weigh(name.evidence, self._weights)
            if name := self._names[key]:
                found.append(name)
        return found

    def _best_name(self, entry: Entry) -> NameMatch | None:
        """Forms compete; they never add up."""
        found = self._names_of(entry)
        if len(found) < 2:
            return found[0] if found else None
        return max(found, key=lambda name: name.score + self._weights["extra_word"] * len(name.leftover))

    def _weigh_leftover(self, evidence: Evidence, entry: Entry, name: NameMatch) -> None:
        if name.leftover:
            around = [word for label in entry.context for word in label.partition("|")[0].split()]
            located = sum(
                any(loosely(self._place.words[at], word).cost <= _IN_CONTEXT_UP_TO for word in around)
                for at in name.leftover
            )
            evidence["word_in_context"] = located > 0
            evidence["extra_word"] = len(name.leftover) - located
        # A short variant must not hide a number that the full heading contradicts.
        if len(name.pairs) < self._place.roles.count("core") and "number_conflict" not in name.evidence:
            others = [other for other in self._names_of(entry) if len(other.pairs) >= len(name.pairs)]
            evidence["number_conflict"] = any("number_conflict" in other.evidence for other in others)

    def _weigh_dates(self, evidence: Evidence, entry: Entry) -> None:
        asked, held, year = self._place.dates, heading_dates(entry.dates), self._query.year
        if not held:
            # A year asks for the name of that time; after a small place it may as well be its number.
            is_a_year = asked and len(asked.years) == 1 and (entry.rank >= PROMINENT or not self._reading.guess)
            evidence["period_unstated"] = bool(asked and not is_a_year)
        elif asked:
            overlap = asked.span[0] <= held.span[1] and held.span[0] <= asked.span[1]
            evidence["dates_agree" if overlap else "dates_conflict"] = 1
        elif year is None:
            evidence["dates_unasked"] = 1
        else:
            start, end = held.span
            end = year if entry.dates.rstrip(" )").endswith(("-", "–")) else end
            evidence["dates_agree" if start <= year <= end else "dates_conflict"] = 1
