"""The Russian grammar that forming a heading needs: cases and agreement."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

from rapidfuzz.distance import Prefix

from analyzers.spelling.scripts import is_cyrillic

_ADJECTIVE = re.compile(r"(?:[ыио]й|[ая]я|[оеыи]е|(?:[оеё]в|ин)[оаы]?)$")
_OBLIQUE_ADJECTIVE = re.compile(r"(?:[ое]го|[ыи]х|[ое][йм])$")
_GENITIVE_SURNAME = re.compile(r"(?:[сц]кого|[оеё]ва|[оеё]вых|иных)$")


@cache
def _analyser() -> Any:
    from pymorphy3 import MorphAnalyzer

    return MorphAnalyzer()


@lru_cache(maxsize=1024)
def _parses(word: str) -> Sequence[Any]:
    return tuple(_analyser().parse(word)) if is_cyrillic(word) else ()


def _has(parse: Any, *grammemes: str) -> bool:
    # `in parse.tag` would check them against the dictionary loaded last, which may be the matcher's Ukrainian one.
    return bool(parse.tag.grammemes.issuperset(grammemes))


def known_as(word: str, *grammemes: str) -> bool:
    """Whether the dictionary has the word with all these OpenCorpora grammemes, such as `Surn` or `gent`."""
    return any(parse.is_known and _has(parse, *grammemes) for parse in _parses(word))


def is_oblique(word: str) -> bool:
    """Whether it is a known word that cannot be a nominative."""
    return (known_as(word, "NOUN") or known_as(word, "ADJF")) and not known_as(word, "nomn")


def lemma(word: str) -> str:
    nouns = [parse for parse in _parses(word) if _has(parse, "NOUN")]
    return str(nouns[0].normal_form if nouns else word.lower()).replace("ё", "е")


def is_adjective(word: str) -> bool:
    """In the nominative. Possessives such as `Баренцево` count."""
    if not _ADJECTIVE.search(word.lower()):
        return False
    return known_as(word, "ADJF", "nomn") or not known_as(word, "Geox", "nomn")


def is_genitive(phrase: Sequence[str]) -> bool:
    """Whether a name is "of" someone or something, like `Лаптевых` and `Доброй Надежды`."""
    word = phrase[-1]
    if phrase[0].isdigit() and len(phrase) > 1:  # a date: `8 Марта`
        return known_as(word, "gent")
    parses = [parse for parse in _parses(word) if parse.is_known and not _has(parse, "Fixd")]
    if not parses:
        return bool(_GENITIVE_SURNAME.search(word))
    if known_as(word, "Geox", "nomn") and not known_as(word, "Surn", "gent"):
        return False
    # `Дежнёва` could be a woman and `Победы` a plural, but in a place's name they are not.
    plain_nominative = any(
        _has(parse, "nomn", "sing") and not _has(parse, "Surn") and not _has(parse, "Poss") for parse in parses
    )
    return any(_has(parse, "gent") for parse in parses) and not plain_nominative


def nominative(phrase: Sequence[str], case: str) -> list[str]:
    """Put a noun and the adjectives before it, given in `case`, into the nominative. Later words stay."""
    for position, word in enumerate(phrase):
        if position + 1 < len(phrase) and _OBLIQUE_ADJECTIVE.search(word) and _reading(word, "ADJF", case):
            continue
        noun = _reading(word, "NOUN", case) or _reading(word, "ADJF", case)
        if noun is None or (known_as(word, "Geox", "nomn") and not known_as(word, "Geox", case)):
            break
        head = _inflect(word, noun, {"nomn"})
        adjectives = [_agree(adjective, noun, "nomn") for adjective in phrase[:position]]
        return [*adjectives, head, *phrase[position + 1 :]]
    return list(phrase)


def agreeing(adjective: str, noun: str, *, genitive: bool = False) -> str | None:
    """The adjective in the gender, number and case of the noun; None if that is no noun."""
    for case in ("gent", "nomn") if genitive else ("nomn", "gent"):
        reading = _reading(noun, "NOUN", case)
        if reading and reading.is_known and (case == "gent" or _has(reading, "sing") or not known_as(noun, "gent")):
            return _agree(adjective, reading, case)
    return None


def _reading(word: str, part_of_speech: str, case: str) -> Any:
    """The likeliest parse in that case: for a name a place's, and a singular before a plural."""
    fitting = [parse for parse in _parses(word) if _has(parse, part_of_speech, case)]
    return min(fitting, key=lambda parse: (word.islower() == _has(parse, "Geox"), _has(parse, "plur")), default=None)


def _agree(adjective: str, noun: Any, case: str) -> str:
    parse = next((parse for parse in _parses(adjective) if _has(parse, "ADJF")), None)
    wanted = {case, "plur"} if _has(noun, "plur") else {case, "sing", noun.tag.gender or "masc"}
    return _inflect(adjective, parse, wanted) if parse else adjective


def _inflect(word: str, parse: Any, grammemes: set[str]) -> str:
    """Change the ending alone, so that capitals and е for ё stay as written."""
    inflected = parse.inflect(grammemes)
    if inflected is None:
        return word
    # `высший` shares its paradigm with `высочайший`.
    alike = [each.word for each in parse.lexeme if each.tag == inflected.tag]
    form: str = max([inflected.word, *alike], key=lambda each: Prefix.similarity(each[:-2], word.lower()))
    kept = Prefix.similarity(word.lower().replace("ё", "е"), form.replace("ё", "е"))
    return word[:kept] + form[kept:]


def in_case(phrase: str, case: str) -> str:
    """A term, given in the nominative, in another case."""
    readings = [(word, _reading(word, "NOUN", "nomn") or _reading(word, "ADJF", "nomn")) for word in phrase.split()]
    return " ".join(_inflect(word, reading, {case}) if reading else word for word, reading in readings)
