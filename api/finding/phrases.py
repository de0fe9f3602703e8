"""What belongs to a name in a sentence: an adjective that agrees, a term, a direction, an imprint's punctuation."""

import re
from collections.abc import Iterator

from analyzers.grammar.directions import is_a_side, leading_direction
from analyzers.grammar.terms import TermSpan
from analyzers.names.address import town_of
from api.finding.words import Text, Word

_OF = ("of", "de", "d", "du")
_LONGEST_LIST = 12
_PLURAL = ("nomn", "plur")
_IMPRINT = re.compile(
    r"(?:^|(?<=[;\[(—–-])|(?<=[^\W\d]{3}[.,/])|(?<=[\])\d]\.)) {0,3}([^\W\d][^\s;:,]{0,9}?(?: ?[^\s;:,]{1,9}?)??)"
    r"(?= ?[;:]|\]?, ?\[?\d{4}|(?<=\.)[-–]\w\.)"
)


def agrees(adjective: Word, noun: Word) -> bool:
    return not adjective.minor and not adjective.sense.adjective.isdisjoint(noun.sense.noun)


def term_before(text: Text, start: int) -> TermSpan | None:
    """`Лоция реки Москвы` has a river, but `Реки Москвы` are many."""
    words = text.words
    at = start - 1 - (start > 1 and words[start - 1].text in _OF)
    if not (text.linked(start) and text.linked(at + 1) and (term := words[at].term)) or term.end != at + 1:
        return None
    cases = words[at].sense.noun
    if term.abbreviated or not cases or words[at].text == term.terms[0].key:
        return term
    before = words[term.start - 1] if text.linked(term.start) else None
    governed = before and before.text != "и" and _PLURAL not in before.sense.adjective
    return None if all(number == "plur" for _, number in cases) or (_PLURAL in cases and not governed) else term


def term_after(text: Text, end: int) -> TermSpan | None:
    """`Тверская область` and `Москва-река`, but not `в Москве река`."""
    if not text.linked(end) or not (term := text.words[end].term) or term.start != end:
        return None
    name = text.words[end - 1].sense
    if name.noun and not (name.adjective or name.surname or text.careless or text.words[end].link == "-"):
        return None
    return None if term.abbreviated and text.linked(term.end) and text.words[term.end].nameable else term


def shared_term(text: Text, at: int) -> str:
    """`область` for the first word of `Тверской, Ярославской и Костромской областей`."""
    words = text.words
    for later in range(at + 1, min(at + _LONGEST_LIST, len(words))):
        word = words[later]
        if word.term and later > at + 1 and any(number == "plur" for _, number in word.sense.noun):
            return word.term.terms[0].name
        if word.gap.strip() not in ("", ",") or not (word.text == "и" or word.sense.of_place):
            break
    return ""


def parts_before(text: Text, end: int) -> Iterator[int]:
    """Where a narrower name may start: `юг`, `верхнее течение`, `Северная`, `дельта`."""
    for start in range(end - 1, max(end - 5, -1), -1):
        if not text.linked(start + 1):
            return
        first = text.words[start]
        name = [word.text for word in text.words[start:end]]
        own = [word for word in name if word not in (*_OF, "the")]
        if first.minor:
            continue
        if (
            (len(own) == 1 and (is_a_side(first.text) or (first.term and first.term.terms[0].kind == "part")))
            or (len(name) == 1 and (first.capital or text.careless) and text.short and agrees(first, text.words[end]))
            or ((found := leading_direction(name)) and found.length == len(own))
        ):
            yield start


def side_of(word: Word) -> str:
    """`сев.` for `Северная`, as a heading qualifies a place by it."""
    found = leading_direction([word.text, "часть"]) if is_a_side(word.text) else None
    return found.qualifier if found else ""


def is_personal(text: Text, at: int) -> bool:
    """Whether the word is a forename before a surname, or that surname, with no term to make a place of them."""
    words = text.words
    for first in (at, at - 1):
        if text.linked(first + 1) and words[first].nameable and words[first + 1].nameable:
            forename, surname = words[first].sense, words[first + 1].sense
            if forename.forename and not forename.place and not surname.place and words[first + 1].gap.isspace():
                return not (text.linked(first) and words[first - 1].term) and not words[first + 1].term
    return False


def is_governed(text: Text, start: int) -> bool:
    """`Портреты Валентина Серова` are a man's, but `актриса Валентина Серова` is a woman."""
    if text.foreign or not text.linked(start) or not text.words[start].text.endswith(("а", "я")):
        return False
    before = text.words[start - 1].sense
    return bool(before.noun) and not (before.animate or before.proper) and text.words[start].sense.forename


def imprint_towns(text: Text) -> Iterator[tuple[int, int, str]]:
    """The words that abbreviate a town before a publisher or a year, and the town: `М. ; Л. : Наука, 1965`."""
    at = 0
    for found in _IMPRINT.finditer(text.source):
        if ("." in found[1] or len(found[1]) > 2) and (town := town_of(found[1])):
            while at < len(text.words) and text.words[at].start < found.start(1):
                at += 1
            if count := sum([word.start < found.end(1) for word in text.words[at : at + 4]]):
                yield at, at + count, town
