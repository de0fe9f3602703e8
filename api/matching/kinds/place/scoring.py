"""Scores records against one reading of a query: the name, then where, when and how prominent."""

from collections.abc import Sequence
from math import cos, hypot, log1p, radians

from analyzers.grammar.dates import Dates, begins_with_death, heading_dates
from analyzers.grammar.equivalents import country_of, well_known_places
from analyzers.spelling.typos import ANY_KEY
from api.matching.context import SURE_UP_TO, Surrounding, Verdict
from api.matching.evidence import Evidence, weigh, weights_of
from api.matching.kinds.place.alignment import loosely
from api.matching.kinds.place.candidate import PlaceCandidate
from api.matching.kinds.place.name_evidence import NameMatch, match_name
from api.matching.kinds.place.reading import Reading
from api.matching.lexicon import Similar
from api.matching.types import Query
from indexer.entry import Entry
from indexer.prominence import ORDINARY, PROMINENT
from indexer.records.model import EntityType

_TABLES = {"place": "place", "person": "person", "organisation": "body", "other": "body"}
_RANKS_A_NAT = 20
_IN_CONTEXT_UP_TO = 4.5
_KILOMETRES_A_DEGREE = 111.2
_NEARBY, _FAR_AWAY = 8.0, 150.0
_LONGEST_LIFE = 110
_NAME_CONFLICTS = ("name_conflict", "number_conflict")


class Scorer:
    def __init__(
        self,
        query: Query,
        kind: EntityType,
        reading: Reading,
        similar: Sequence[Similar],
        surroundings: Sequence[Surrounding],
    ) -> None:
        self._query, self._kind, self._reading = query, kind, reading
        self._similar, self._surroundings = similar, surroundings
        self._weights = weights_of(_TABLES[kind])
        self._names: dict[tuple[str, str, int, str], NameMatch | None] = {}

    def score(self, entry: Entry) -> PlaceCandidate | None:
        name = self._best_name(entry)
        if name is None:
            return None
        prominence = (entry.rank - ORDINARY) / _RANKS_A_NAT
        evidence: Evidence = {"in_file": 1.0, "prominence": prominence}
        if "romanised" in name.evidence:
            # Other languages have their own spellings of towns, and seldom of hamlets.
            evidence["prominence_romanised"] = prominence
            evidence["prominence_oddly_romanised"] = prominence * name.evidence["odd_romanisation"] / 3
        if "variant" in name.evidence:
            evidence["prominence_of_variant"] = prominence
        if prominence > 0 and (name.leftover or "another_word" in name.evidence or "term_different" in name.evidence):
            evidence["prominence_of_misfit"] = prominence
        elif entry.rank < PROMINENT and not self._surroundings and name.form.words in well_known_places():
            evidence["humble_namesake"] = entry.type == "place" and not self._reading.terms
        if self._reading.terms:
            evidence["prominence_with_term"] = prominence
        if name.leftover or len(entry.forms) > 1:
            self._weigh_leftover(evidence, entry, name)
        verdicts = [(surrounding, surrounding.judge(entry)) for surrounding in self._surroundings]
        if verdicts:
            evidence["context_given"] = 1
            evidence["prominence_in_context"] = prominence
            _weigh_context(evidence, verdicts)
            if "typo" in name.evidence and "context_spelling" in evidence:
                evidence["typo_in_context"] = min(name.evidence["typo"], ANY_KEY)
            if "adjective" in name.evidence:
                evidence["adjective_in_context"] = 1
            if self._reading.context:
                self._weigh_reading(evidence, entry, verdicts[: len(self._reading.context)])
        if entry.dates or self._reading.dates:
            self._weigh_dates(evidence, entry)
        if self._query.coordinates and entry.coordinates:
            _weigh_distance(evidence, self._query.coordinates, entry.coordinates)
        if entry.status == "deleted":
            evidence["deleted"] = 1
        score = name.score + weigh(evidence, self._weights)
        return PlaceCandidate(entry, name.form, evidence, score, self._reading, name, verdicts)

    def _weigh_reading(self, evidence: Evidence, entry: Entry, named: Sequence[tuple[Surrounding, Verdict]]) -> None:
        """Words taken out of the query as context may have been its name after all."""
        unconfirmed = [surrounding for surrounding, verdict in named if verdict.standing != "agrees"]
        if self._reading.guess in ("split", "order") and (
            unconfirmed or any(one.cost >= SURE_UP_TO for _, one in named)
        ):
            evidence["split_unconfirmed"] = 1
        elif len(unconfirmed) == len(named):
            areas = all(surrounding.country or surrounding.level != "place" for surrounding in unconfirmed)
            evidence["context_unconfirmed"] = not areas or bool(country_of(entry.forms[0].words))

    def _names_of(self, entry: Entry) -> list[NameMatch]:
        found = []
        for form in entry.forms:
            key = (form.words, form.term, form.head, form.kind)
            if key not in self._names:
                name = self._names[key] = match_name(self._reading, self._similar, form, self._kind)
                if name:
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
                any(loosely(self._reading.name[at], word, "place").cost <= _IN_CONTEXT_UP_TO for word in around)
                for at in name.leftover
            )
            evidence["word_in_context"] = located > 0
            evidence["extra_word"] = len(name.leftover) - located
        # A short variant, or one with initials, must not hide what the full heading contradicts.
        spelt_out = [
            pair for pair in name.pairs if pair.likeness.way != "initial" or self._reading.shortened[pair.asked]
        ]
        if len(spelt_out) < self._reading.roles.count("core"):
            for other in self._names_of(entry):
                for piece in _NAME_CONFLICTS:
                    if piece in other.evidence and piece not in name.evidence and len(other.pairs) >= len(spelt_out):
                        evidence[piece] = 1

    def _weigh_dates(self, evidence: Evidence, entry: Entry) -> None:
        asked, held, year = self._reading.dates, heading_dates(entry.dates), self._query.year
        if not held:
            if asked and self._kind == "person":
                evidence["dates_unstated"] = 1
            elif asked and (len(asked.years) != 1 or self._kind != "place"):
                evidence["period_unstated"] = 1
        elif asked:
            agree = (
                _lives_agree(asked, held, entry.dates) if self._kind == "person" else _overlap(asked.span, held.span)
            )
            if agree is not None:
                evidence["dates_agree" if agree else "dates_conflict"] = 1
        elif year is None:
            evidence["dates_unasked"] = self._kind != "person"
        elif self._kind == "person":
            born = held.span[0] - _LONGEST_LIFE * (begins_with_death(entry.dates) or "до н" in entry.dates)
            evidence["dates_conflict"] = year < born and "до н" not in entry.dates
            evidence["alive_then"] = born <= year <= (held.span[1] if len(held.years) != 1 else born + _LONGEST_LIFE)
        else:
            start, end = held.span
            end = year if entry.dates.rstrip(" )").endswith(("-", "–")) else end
            evidence["dates_agree" if start <= year <= end else "dates_conflict"] = 1


def _overlap(one: tuple[int, int], other: tuple[int, int]) -> bool:
    return one[0] <= other[1] and other[0] <= one[1]


def _lives_agree(asked: Dates, held: Dates, text: str) -> bool | None:
    """Sources differ by a year, as the two calendars do. None where the record gives only the other end of the life."""
    if asked.centuries or held.centuries:
        return _overlap(asked.span, held.span)
    shared = sum(any(abs(year - other) <= 1 for other in held.years) for year in asked.years)
    if shared >= min(len(asked.years), len(held.years)):
        return True
    if len(asked.years) == len(held.years) == 1:
        lived = (held.years[0] - asked.years[0]) * (1 if begins_with_death(text) else -1)
        return None if 20 < lived < _LONGEST_LIFE else False
    return False


def _weigh_context(evidence: Evidence, verdicts: Sequence[tuple[Surrounding, Verdict]]) -> None:
    agreed = set()
    for _, (standing, level, cost, label) in verdicts:
        if standing == "agrees":
            if label not in agreed:
                agreed.add(label)
                evidence["agrees_" + level] = 1
                evidence["context_spelling"] = evidence.get("context_spelling", 0.0) + cost
        elif level != "parish":
            evidence[f"{standing}_{level}"] = 1


def _weigh_distance(evidence: Evidence, asked: tuple[float, float], held: tuple[float, float]) -> None:
    east = (asked[1] - held[1] + 180) % 360 - 180
    kilometres = _KILOMETRES_A_DEGREE * hypot(asked[0] - held[0], east * cos(radians(held[0])))
    evidence["distance"] = log1p(kilometres / _NEARBY) - 2
    if kilometres > _FAR_AWAY:
        evidence["far_away"] = 1
    elif kilometres < _NEARBY:
        evidence["nearby"] = 1
