"""How the words of a query differ from a record's, and whether such a difference makes another name."""

from collections.abc import Sequence

from analyzers.grammar import derivation
from analyzers.grammar.directions import is_a_side
from analyzers.grammar.inflection import dictionary_tags, is_real_word
from analyzers.grammar.known_places import mentions
from analyzers.grammar.terms import Term
from analyzers.names.place import PlaceName
from analyzers.spelling.likeness import EXACT, INFLECTED, Way, spelling_habit
from analyzers.spelling.scripts import is_cyrillic
from analyzers.spelling.sounds import is_adjective, sound
from api.matching.evidence import Evidence
from api.matching.kinds.place.alignment import FormWords, Pair
from api.matching.kinds.place.readings import Reading
from api.matching.lexicon import Similar

_OF_THE_WHOLE_NAME = {"inflection": 0.0, "abbreviation": 0.2, "translation": 0.2, "initial": 0.3}
"""Who inflects, shortens or translates one word does so to the rest: later words pay only this share."""
_PLAINLY_ROMANISED = 2.5
_FAR_FETCHED = {"romanised": 6.0, "adjective": 4.0}
_OWN_FORM = (EXACT, INFLECTED)
_PLURALS = ("ы", "и", "ов", "ев", "ей", "ам", "ами", "ах")


def weigh_words(
    evidence: Evidence,
    place: PlaceName,
    similar: Sequence[Similar],
    own: FormWords,
    pairs: Sequence[Pair],
    term: Term | None,
) -> None:
    for (cost, way), asked, start, end in pairs:
        if way == "exact":
            continue
        typed, word = place.words[asked].word, own.words[end - 1]
        if way == "ending" and start and is_a_side(word):
            cost, way = INFLECTED  # it agrees with the name in `Северная Норвегия`, and not in `Норвегия (сев.)`
        governed = way == "inflection" and len(pairs) > 1
        if not governed and not is_cyrillic(typed) and (best := similar[asked].best_cost) < _PLAINLY_ROMANISED:
            evidence["plainer_reading"] += min(max(cost - best, 0.0), 6.0) / 4
        if way == "inflection" and not governed and not is_cyrillic(typed):
            evidence["inflection_romanised"] = "minor" not in place.roles
        if cost > _FAR_FETCHED.get(way, cost):
            evidence["far_fetched"] = 1
        if way in _OF_THE_WHOLE_NAME:
            evidence[way] += cost * (_OF_THE_WHOLE_NAME[way] if evidence[way] else 1)
        elif way == "romanised":
            evidence["romanised"] = 1
            evidence["romanisation"] += cost
            evidence["odd_romanisation"] += min(max(cost, 0.0), 3.0)
            if cost > 1 and is_cyrillic(word) and spelling_habit(typed, word):
                evidence["known_habit"] += min(cost, 4.0) / 4
        else:
            evidence["spelling" if way == "number" else way] += cost
            if piece := _suspicion(typed, way, typed in similar[asked].matches, not place.terms):
                evidence[piece] = 1
        if place.roles[asked] == "core" and cost > 1 and _has_another_suffix(typed, word, way):
            evidence["other_suffix"] = 1


def _suspicion(word: str, way: Way, in_file: bool, bare: bool) -> str:
    """A word that is a name in its own right is less likely a slip for another, or a form of it."""
    if way == "adjective" and not is_cyrillic(word):
        return "adjective_romanised"
    if way == "adjective" and is_adjective(sound(word)):
        return "adjective_is_a_name" if in_file else ""
    if way == "typo" or (way in ("ending", "adjective") and bare):
        return "another_word" if in_file or is_real_word(word) else "noun_for_adjective" if way == "adjective" else ""
    return "another_word" if way == "ending" and in_file else ""


def _has_another_suffix(typed: str, word: str, way: Way) -> bool:
    """Villages are named from the same roots as towns and each other: `Ломоносово`, `Казанка`, `Орлы`."""
    if way == "inflection" and is_cyrillic(typed):
        return word[-1] in "бвгдзклмнпрстфхц" and typed.endswith(_PLURALS)
    if way in ("abbreviation", "translation", "initial", "number") or (way == "adjective" and is_cyrillic(typed)):
        return False
    return derivation.suffix_of(typed) not in ("", derivation.suffix_of(word))


def weigh_meaning(
    evidence: Evidence, reading: Reading, own: FormWords, term: Term | None, pairs: Sequence[Pair]
) -> None:
    """What the language knows of the query's words, whatever the file holds."""
    core = tuple([word for word, role in zip(own.words, own.roles, strict=True) if role != "term"])
    known = False
    if reading.meant and is_cyrillic(own.words[0]):
        named = [place for place, sense in mentions(own.words) or mentions(core) if sense == "name"]
        known = any(one.place in named for one in reading.meant)
        literal = not reading.guess and "complete" in evidence and all(pair.likeness in _OWN_FORM for pair in pairs)
        _weigh_mention(evidence, reading, term, known, literal)
    if reading.guess == "former_name":
        evidence["former_name"] = 1
    elif reading.guess == "inflection" and "typo" in evidence:
        evidence["far_fetched"] = 1
    if "exact" in evidence or len(typed := reading.typed.core) != 1 or not is_cyrillic(word := typed[0].word):
        return
    if "adjective" in evidence and len(asked := reading.place.core) == len(core) == 1 and not known:
        evidence["regular_adjective"] = core[0] in derivation.nouns_of(asked[0].word)
        others = derivation.known_nouns_of(asked[0].word)
        if reading.guess == "demonym":
            evidence["adjective"] *= not evidence["regular_adjective"]  # the query has none; it is only a step
        if others and core[0] not in others:
            evidence["another_place"] = 1
        elif others - {core[0]}:
            evidence["shared_adjective"] = 1
    elif "inflection" in evidence and not known and (word, "Geox") in dictionary_tags(word):
        evidence["inflection_is_a_name"] = 1
    if _may_be_named_after(reading, evidence, term):
        evidence["named_after"], evidence["known_place"] = 1, 0


def _weigh_mention(evidence: Evidence, reading: Reading, term: Term | None, known: bool, literal: bool) -> None:
    """The query names a well-known place; `known` says whether the record bears one of its names."""
    typed, senses = reading.typed, {one.sense for one in reading.meant}
    if known or (literal and "people" in senses):
        evidence["known_place"] = not (term and term.kind == "settlement" and term.family != "town")
        for piece in ("far_fetched", "another_word", "missing_own_term", "adjective_is_a_name"):
            evidence.pop(piece, None)
        if literal:
            return
        if term and term.kind in ("water", "land") and not typed.terms:
            evidence["namesake_feature"] = reading.meant[0].place.kind == "city"
        place = reading.meant[0].place
        if senses == {"name"} and tuple([token.word for token in typed.words]) not in place.names + place.abbreviations:
            evidence["inflection"] = INFLECTED.cost
    elif not evidence.get("missing_area_term"):
        # A village may be called `Московский`, but then prose gives it a capital.
        is_a_name = "adjective" not in senses or (term and not typed.words[-1].written.islower())
        evidence["another_place"] = not (literal and is_a_name) or "missing_own_term" in evidence


def _may_be_named_after(reading: Reading, evidence: Evidence, term: Term | None) -> bool:
    """Prose writes `пятигорский` and `томичи` in lower case; with a capital or a term they are villages."""
    word = reading.typed.core[0]
    if reading.guess == "demonym":
        # `Казанцы`, `Красноярка` and `Орловец` end as villages do; `Харьковчан` and `Американец` do not.
        of_a_town = not any(one.place.kind == "country" for one in reading.meant)
        endings = ("и", "ы", "е", "ка", "ич", "ец", "як") if of_a_town else ("и", "ы", "е", "ка")
        is_oblique = derivation.people_named(word.word) and not word.word.endswith(endings)
        return not (word.written.islower() or is_oblique)
    is_derived = ("adjective" in evidence or reading.guess == "adjective") and derivation.is_place_adjective(word.word)
    as_a_name = reading.typed.terms or not word.written.islower()
    return bool(is_derived and as_a_name and term and term.kind == "settlement")
