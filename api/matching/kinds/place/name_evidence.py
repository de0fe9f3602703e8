"""What a query's name says for and against one form of a record. evidence.txt gives each named piece its weight."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import log, log1p

from analyzers.grammar.equivalents import number_of
from analyzers.grammar.inflection import is_real_word
from analyzers.grammar.terms import TERMS, Term, likeness
from analyzers.names.roles import FORMAL_STEMS, TITLES
from analyzers.spelling.likeness import Way
from analyzers.spelling.scripts import is_cyrillic
from analyzers.spelling.sounds import is_adjective, sound
from api.matching.evidence import Evidence
from api.matching.kinds.place.alignment import FormWords, Pair, align, form_words
from api.matching.kinds.place.reading import GUESS_COSTS, Reading
from api.matching.lexicon import Similar
from indexer.entry import Form
from indexer.records.model import EntityType

_DEDICATION = frozenset(["им", "имени", "im", "imeni"])
_PATRONYMIC_ENDINGS = ("ич", "вна", "чна", "ича", "вны", "ичем", "вной", "ичу", "вне", "ich", "vna", "itsch", "itch")
_OF_THE_WHOLE_NAME = {"inflection": 0.0, "abbreviation": 0.2, "translation": 0.2, "initial": 0.3}
"""Who inflects, shortens or translates one word does so to the rest: later words pay only this share."""
_TOWN_AND_COUNTRY = ({"town", "village"}, {"town", "station"})
_PLAINLY_ROMANISED = 2.5
_TITLE_SOUNDS = frozenset(map(sound, TITLES))
_TERM_ORDER = ("same", "family", "class", "different")
_INCOMPLETE = frozenset(
    "missing_word missing_part missing_surname missing_forenames skipped_forename missing_number missing_formal "  # noqa: SIM905
    "missing_patronymic name_conflict number_conflict extra_number extra_forename missing_name_term".split()
)


@dataclass(slots=True)
class NameMatch:
    form: Form
    own: FormWords
    pairs: list[Pair]
    evidence: Evidence
    leftover: list[int] = field(default_factory=list)
    """The query's words that the form does not explain; the record's context still may."""
    complete: bool = False
    """No word is left over on either side."""
    score: float = 0.0


def match_name(reading: Reading, similar: Sequence[Similar], form: Form, kind: EntityType) -> NameMatch | None:
    own = form_words(form.words, form.term, form.head, kind)
    pairs = align(reading, similar, form, own, kind)
    telling = [pair for pair in pairs if reading.roles[pair.asked] == "core" or "core" not in reading.roles]
    if not any(_tells_something(pair, own) for pair in telling):
        return None
    evidence: Evidence = defaultdict(float)
    _weigh_pairs(evidence, reading, similar, pairs, kind)
    paired = {pair.asked for pair in pairs}
    covered = {at for pair in pairs for at in range(pair.start, pair.end)}
    extra = [at for at, role in enumerate(reading.roles) if role == "core" and at not in paired]
    missing = [at for at, role in enumerate(own.roles) if role == "core" and at not in covered]
    if extra or missing:
        extra, missing = _weigh_numbers(evidence, reading, own, extra, missing)
    if kind == "person":
        extra = _weigh_person(evidence, reading, form, own, pairs, extra, missing)
    else:
        if missing:
            _weigh_missing(evidence, form, own, missing, kind)
        if reading.terms or own.terms or form.term:
            _weigh_terms(evidence, reading, form, own, paired, covered, kind)
        if len(telling) > 1 and _out_of_order(telling):
            evidence["word_order"] = 1
    if reading.guess:
        evidence["guess"] = GUESS_COSTS[reading.guess]
    if form.kind != "heading":
        evidence["variant"] = 1
    complete = not extra and _INCOMPLETE.isdisjoint(evidence)
    if complete:
        evidence["complete"] = 1
        if not reading.guess and all(pair.likeness.way == "exact" for pair in pairs):
            evidence["exact"] = 1
    return NameMatch(form, own, pairs, evidence, extra, complete)


def _tells_something(pair: Pair, own: FormWords) -> bool:
    """Initials, on either side, can only support a match."""
    word = own.words[pair.start]
    lone_letter = len(word) == 1 and pair.end - pair.start == 1 and not word.isdigit() and len(own.words) > 1
    return pair.likeness.way != "initial" and not lone_letter


def _weigh_pairs(
    evidence: Evidence, reading: Reading, similar: Sequence[Similar], pairs: Sequence[Pair], kind: EntityType
) -> None:
    letters = 0
    for (cost, way), asked, _, _ in pairs:
        word = reading.name[asked].word
        if reading.roles[asked] != "minor":
            letters += len(word)
        if way == "exact":
            continue
        governed = way == "inflection" and len(pairs) > 1
        if not governed and not is_cyrillic(word) and (best := similar[asked].best_cost) < _PLAINLY_ROMANISED:
            evidence["plainer_reading"] += min(max(cost - best, 0.0), 6.0) / 4
        if way in _OF_THE_WHOLE_NAME:
            evidence[way] += cost * (_OF_THE_WHOLE_NAME[way] if evidence[way] else 1)
        elif way == "romanised":
            evidence["romanised"] = 1
            evidence["romanisation"] += cost
            evidence["odd_romanisation"] += min(max(cost, 0.0), 3.0)
        else:
            evidence["spelling" if way == "number" else way] += cost
            if piece := _suspicion(word, way, word in similar[asked].matches, kind == "place" and not reading.terms):
                evidence[piece] = 1
    evidence["length"] = log(min(max(letters, 1), 24) / 8)


def _suspicion(word: str, way: Way, in_file: bool, bare_place: bool) -> str:
    """A word that is a name in its own right is less likely a slip for another, or a form of it."""
    if way == "adjective" and not is_cyrillic(word):
        return "adjective_romanised"
    if way == "adjective" and is_adjective(sound(word)):
        return "adjective_is_a_name" if in_file else ""
    if way == "typo" or (way in ("ending", "adjective") and bare_place):
        return "another_word" if in_file or is_real_word(word) else ""
    return "another_word" if way == "ending" and in_file else ""


def _weigh_numbers(
    evidence: Evidence, reading: Reading, own: FormWords, extra: list[int], missing: list[int]
) -> tuple[list[int], list[int]]:
    asked = {at: number for at in extra if (number := number_of(reading.name[at].word))}
    held = {at: number for at in missing if (number := number_of(own.words[at]))}
    if set(asked.values()) - set(held.values()):
        evidence["number_conflict" if held else "extra_number"] = 1
    elif set(held.values()) - set(asked.values()):
        evidence["missing_number"] = 1
    return [at for at in extra if at not in asked], [at for at in missing if at not in held]


def _out_of_order(pairs: Sequence[Pair]) -> bool:
    starts = [pair.start for pair in sorted(pairs, key=lambda pair: pair.asked)]
    return starts != sorted(starts)


def _weigh_person(
    evidence: Evidence,
    reading: Reading,
    form: Form,
    own: FormWords,
    pairs: Sequence[Pair],
    extra: list[int],
    missing: list[int],
) -> list[int]:
    named = [at for at, word in enumerate(own.words) if own.roles[at] == "core" and not word.isdigit()]
    surname = [at for at in named if at < form.head] if form.head else named[-1:]
    forenames = [at for at in named if at not in surname]
    extra = [at for at in extra if sound(reading.name[at].word) not in _TITLE_SOUNDS]
    lost_forenames = [at for at in missing if at in forenames]
    if surname and set(surname) <= set(missing):
        evidence["missing_surname"] = 1
    elif len(lost_forenames) < len(missing):
        evidence["missing_word"] = 1
    if extra and missing:
        evidence["name_conflict"] = min(len(extra), len(missing))
        return extra[len(missing) :]
    of_forenames = [pair for pair in pairs if pair.start in forenames]
    if len(of_forenames) > 1 and _out_of_order(of_forenames):
        evidence["name_conflict" if any(pair.likeness.way == "initial" for pair in of_forenames) else "word_order"] = 1
    if lost_forenames == forenames and forenames:
        evidence["missing_forenames"] = 1
    elif lost_forenames:
        evidence["skipped_forename" if forenames[0] in lost_forenames else "missing_patronymic"] = 1
    if of_forenames and "missing_surname" not in evidence:
        evidence["full_name"] = 1
        second = [at for at in extra if reading.shortened[at] or reading.name[at].word.endswith(_PATRONYMIC_ENDINGS)]
        if second:
            evidence["extra_forename"] = 1
            return [at for at in extra if at != second[0]]
    return extra


def _weigh_missing(evidence: Evidence, form: Form, own: FormWords, missing: Sequence[int], kind: EntityType) -> None:
    dedication = next((at for at, word in enumerate(own.words) if word in _DEDICATION and at), own.length)
    ordinary = []
    for at in missing:
        if form.head <= at < own.length:
            evidence["missing_part"] = 1
        elif (
            len(own.words[at]) == 1 or at >= dedication or (kind != "place" and own.words[at].startswith(FORMAL_STEMS))
        ):
            evidence["missing_formal"] = 1
        else:
            ordinary.append(at)
    if ordinary:
        evidence["missing_word"] = 1
        evidence["missing_more"] = log1p(len(ordinary) - 1)
        evidence["missing_first"] = ordinary[0] == 0


def _weigh_terms(
    evidence: Evidence,
    reading: Reading,
    form: Form,
    own: FormWords,
    paired: set[int],
    covered: set[int],
    kind: EntityType,
) -> None:
    stated = [TERMS[key] for key in form.term.split() if key in TERMS] if kind == "place" else []
    # `Красное Село, город` has a term within its name; `Тверская область` has nothing else.
    in_name = {span.terms[0]: span for span in own.terms}
    unasked = {term for term, span in in_name.items() if covered.isdisjoint(range(span.start, span.end))}
    unasked.update(stated)
    for span in reading.terms:
        if not paired.isdisjoint(range(span.start, span.end)):
            evidence["term_in_name" if stated else "term_same"] = 1
            evidence["adjective_of_area"] = not stated and span.terms[0].kind == "area" and "adjective" in evidence
            continue
        held = [*stated, *in_name]
        if not held:
            evidence["term_unstated"] = 1
            evidence["term_narrows"] = span.terms[0].kind in ("part", "street") or span.terms[0].kind == "area"
            continue
        rank, closest = _closest(span.terms, held, unasked)
        evidence["term_" + _TERM_ORDER[rank]] = 1
        if _TERM_ORDER[rank] == "class" and {span.terms[0].family, closest.family} in _TOWN_AND_COUNTRY:
            evidence["term_town_or_not"] = 1
        if _TERM_ORDER[rank] == "family" and closest.kind == "area":
            evidence["term_other_area"] = 1
        if _TERM_ORDER[rank] != "different":
            evidence["adjective_of_area"] = closest.kind == "area" and "adjective" in evidence
            unasked.discard(closest)
    if evidence.get("adjective_of_area"):
        evidence["plainer_reading"] = 0
    for term in unasked:
        if term.kind in ("part", "street"):
            evidence["missing_part"] = 1
        elif term.kind == "area":
            # `Татарстан` is a whole name; `Тверская` is not.
            evidence["missing_area_term"] = any(
                is_adjective(sound(word)) or word.endswith(("ый", "ая")) for word in own.words
            )
        elif stated and term not in stated:
            evidence["missing_name_term"] = 1


def _closest(asked: Sequence[Term], held: Sequence[Term], unasked: set[Term]) -> tuple[int, Term]:
    rank, _, term = min(
        (_TERM_ORDER.index(likeness(one, term)), term not in unasked, term) for one in asked for term in held
    )
    return rank, term
