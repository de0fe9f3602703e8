"""What a query's name, term and direction say for and against one form of a record."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import log, log1p

from analyzers.grammar.directions import is_a_side
from analyzers.grammar.equivalents import number_of
from analyzers.grammar.known_places import country_of, mentions
from analyzers.grammar.terms import TERMS, Term, likeness
from analyzers.names.place import PlaceName
from analyzers.spelling.sounds import is_adjective, sound
from api.matching.evidence import Evidence
from api.matching.kinds.place.alignment import FormWords, Pair, align, form_words
from api.matching.kinds.place.readings import GUESS_COSTS, Reading
from api.matching.kinds.place.wording import weigh_meaning, weigh_words
from api.matching.lexicon import Similar
from indexer.entry import Form

_DEDICATION = frozenset(["им", "имени", "im", "imeni"])
_TOWN_AND_COUNTRY = ({"town", "village"}, {"town", "station"})
_MONARCHIES = ("королевство", "империя", "княжество")
_TERM_ORDER = ("same", "family", "class", "different")
_INCOMPLETE = frozenset(
    ["missing_word", "missing_part", "missing_number", "missing_formal", "missing_name_term"]  # noqa: RUF005
    + ["number_conflict", "extra_number"]
)


@dataclass(slots=True)
class NameMatch:
    form: Form
    own: FormWords
    term: Term | None
    """What the record is: by its term, or else by one in its name."""
    pairs: list[Pair]
    evidence: Evidence
    leftover: list[int] = field(default_factory=list)
    """The query's words that the form does not explain; the record's qualifiers still may."""
    complete: bool = False
    """No word is left over on either side."""
    score: float = 0.0


def match_name(reading: Reading, similar: Sequence[Similar], form: Form) -> NameMatch | None:
    place, own = reading.place, form_words(form.words)
    pairs = align(place, similar, form, own)
    named = len(place.words) - len(place.direction)
    telling = [pair for pair in pairs if place.roles[pair.asked] == "core" or "core" not in place.roles]
    if not any(pair.asked < named and _tells_something(pair, own) for pair in telling):
        return None
    stated = [TERMS[key] for key in form.term.split() if key in TERMS]
    term = stated[0] if stated else own.terms[-1].terms[0] if own.terms else None
    evidence: Evidence = defaultdict(float)
    weigh_words(evidence, place, similar, own, pairs, term)
    letters = sum([len(place.words[pair.asked].word) for pair in telling])
    if place is not reading.typed:
        letters = min(letters, sum([len(token.word) for token in reading.typed.words]))
    evidence["length"] = log(min(letters, 24) / 8)
    paired = {pair.asked for pair in pairs}
    covered = {at for pair in pairs for at in range(pair.start, pair.end)}
    extra = [at for at, role in enumerate(place.roles) if role == "core" and at not in paired]
    missing = [at for at, role in enumerate(own.roles) if role == "core" and at not in covered]
    if extra or missing:
        extra, missing = _weigh_numbers(evidence, place, own, extra, missing)
    if missing:
        _weigh_missing(evidence, form, own, missing)
    if place.terms or own.terms or stated:
        _weigh_terms(evidence, place, stated, own, paired, covered)
        if not reading.typed.terms:
            evidence.pop("term_same", None)
    if place.has_house and (term is None or term.kind == "area" or (term.kind != "street" and not place.terms)):
        evidence["term_narrows"] = 1
    if place.is_imprint and term and term.kind != "settlement" and not place.terms:
        evidence["imprint_of_no_town"] = 1
    if place.direction and any(pair.asked >= named and pair.start == 0 for pair in pairs):
        evidence["direction_in_name"] = 1
    elif len(telling) > 1 and _out_of_order(telling):
        evidence["word_order"] = 1
        first = place.words[0].word
        if is_a_side(first) and first.endswith(("ый", "ая", "ое")) and place.terms and _governs(pairs):
            evidence["named_after"] = 1  # `Южный Красноярского края` is a village
    if reading.guess:
        evidence["guess"] = GUESS_COSTS[reading.guess]
    if form.kind != "heading":
        evidence["variant"] = 1
    complete = not extra and _INCOMPLETE.isdisjoint(evidence)
    if complete:
        evidence["complete"] = 1
        if not reading.guess and all(pair.likeness.way == "exact" for pair in pairs):
            evidence["exact"] = 1
    weigh_meaning(evidence, reading, own, term, pairs)
    return NameMatch(form, own, term, pairs, evidence, extra, complete)


def _tells_something(pair: Pair, own: FormWords) -> bool:
    """Initials, on either side, can only support a match."""
    word = own.words[pair.start]
    lone_letter = len(word) == 1 and pair.end - pair.start == 1 and not word.isdigit() and len(own.words) > 1
    return pair.likeness.way != "initial" and not lone_letter


def _weigh_numbers(
    evidence: Evidence, place: PlaceName, own: FormWords, extra: list[int], missing: list[int]
) -> tuple[list[int], list[int]]:
    asked = {at: number for at in extra if (number := number_of(place.words[at].word))}
    held = {at: number for at in missing if (number := number_of(own.words[at]))}
    if set(asked.values()) - set(held.values()):
        evidence["number_conflict" if held else "extra_number"] = 1
    elif set(held.values()) - set(asked.values()):
        evidence["missing_number"] = 1
    return [at for at in extra if at not in asked], [at for at in missing if at not in held]


def _governs(pairs: Sequence[Pair]) -> bool:
    return any(pair.asked and pair.likeness.way == "inflection" for pair in pairs)


def _out_of_order(pairs: Sequence[Pair]) -> bool:
    starts = [pair.start for pair in sorted(pairs, key=lambda pair: pair.asked)]
    return starts != sorted(starts)


def _weigh_missing(evidence: Evidence, form: Form, own: FormWords, missing: Sequence[int]) -> None:
    dedication = next((at for at, word in enumerate(own.words) if word in _DEDICATION and at), len(own.words))
    ordinary = []
    for at in missing:
        if at >= form.head:
            evidence["missing_part"] = 1
        elif len(own.words[at]) == 1 or at >= dedication:
            evidence["missing_formal"] = 1
        else:
            ordinary.append(at)
    if ordinary:
        evidence["missing_word"] = 1
        evidence["missing_more"] = log1p(len(ordinary) - 1)
        evidence["missing_first"] = ordinary[0] == 0


def _weigh_terms(
    evidence: Evidence, place: PlaceName, stated: list[Term], own: FormWords, paired: set[int], covered: set[int]
) -> None:
    # `Красное Село, город` has a term within its name; `Тверская область` has nothing else.
    in_name = {span.terms[0]: span for span in own.terms}
    unasked = {term for term, span in in_name.items() if covered.isdisjoint(range(span.start, span.end))}
    unasked.update(stated)
    for span in place.terms:
        asked = span.terms[0]
        if not paired.isdisjoint(range(span.start, span.end)):
            evidence["term_in_name" if stated else "term_same"] = 1
            evidence["adjective_of_area"] = not stated and asked.kind == "area" and "adjective" in evidence
        elif held := [*stated, *in_name]:
            rank, closest = _closest(span.terms, held, unasked)
            evidence["term_" + _TERM_ORDER[rank]] = 1
            if _TERM_ORDER[rank] == "class" and "town" in (asked.family, closest.family):
                evidence[
                    "term_town_or_not" if {asked.family, closest.family} in _TOWN_AND_COUNTRY else "term_urban"
                ] = 1
            if _TERM_ORDER[rank] == "family" and closest.kind == "area":
                evidence["term_other_area"] = 1
            if _TERM_ORDER[rank] != "different":
                evidence["adjective_of_area"] = closest.kind == "area" and "adjective" in evidence
                unasked.discard(closest)
        else:
            evidence["term_unstated"] = 1
            if asked.kind in ("part", "street", "area") and asked.key not in ("республика", "штат"):
                evidence["term_narrows"] = 1
            elif all(term.kind == "settlement" and term.family != "town" for term in span.terms[:1]):
                evidence["term_of_village"] = 1
    if evidence.get("adjective_of_area"):
        evidence["plainer_reading"] = evidence["other_suffix"] = evidence["noun_for_adjective"] = 0
    for term in unasked:
        if piece := _left_out(term, place, own, stated):
            evidence[piece] = 1


def _left_out(term: Term, place: PlaceName, own: FormWords, stated: Sequence[Term]) -> str:
    """What it means that the query lacks a term of the record's."""
    if term.kind == "part":
        return "missing_part"
    if term.kind == "street":
        # `Большая Ордынка` can only be a street; `Тверская` and `Льва Толстого` can be much else.
        is_plain = place.has_house or (own.roles.count("core") > 1 and own.words[0].endswith(("ая", "яя", "ый", "ой")))
        return "" if is_plain else "missing_street_term"
    if stated and term not in stated and term.kind != "area":
        return "missing_name_term"
    # `Татарстан` is a whole name; `Тверская` and `Крымский` are not.
    if any(is_adjective(sound(word)) or word.endswith(("ый", "ая")) for word in own.words):
        if term.kind == "area" and term.family != "state":
            return "missing_area_term"
        return "" if stated else "missing_own_term"
    if term.kind != "area" or stated:
        return ""
    # `Республика Коми` is Коми, but `Королевство Бавария` and `штат США` are not what the bare names mean today.
    is_another = term.key in _MONARCHIES or (term.key == "штат" and country_of(" ".join(own.words[1:])))
    return "missing_form_of_past" if is_another and not mentions(own.words) else "missing_form_of_state"


def _closest(asked: Sequence[Term], held: Sequence[Term], unasked: set[Term]) -> tuple[int, Term]:
    rank, _, term = min(
        (_TERM_ORDER.index(likeness(one, term)), term not in unasked, term) for one in asked for term in held
    )
    return rank, term
