"""Names made of ordinary words, whose ends no capital shows: `Томского политехнического университета`."""

from collections.abc import Iterator
from itertools import islice

from analyzers.clock import read_once
from analyzers.grammar.inflection import case_forms
from analyzers.names.glossary import KINDS, class_of, glossary
from analyzers.spelling.scripts import is_cyrillic
from api.finding.holdings import Holdings, Name, Type, filed_as
from api.finding.phrases import agrees, is_personal
from api.finding.words import LONGEST_RUN, Text, Word
from api.matching.rounds import Task

_LONGEST = 20
_LONGEST_FOREIGN = 9
_ADJECTIVES = 3
_ADJECTIVE_ENDINGS = ("й", "ая", "ое", "ые", "ие", "го", "му", "м", "ую", "х", "ми", "яя", "ее", "юю")
_BEGINNING = 4
_UNTELLING = ("имени", "n", "no", "номер")


def held_names(text: Text, holdings: Holdings) -> Task[list[tuple[int, int, Type]]]:
    """From any two words that one record has, as far as its words go."""
    starts, pairs = [], []
    for at, word in enumerate(text.words[:-1]):
        if not (word.minor or word.initial) and word.link != "-" and text.words[at + 1].link and is_cyrillic(word.text):
            for type in _types_starting(text, at):
                second = next(islice(_telling_words(text, at), 1, None), None)
                if second and type in holdings.types and _may_go_on(text, at, second, type):
                    starts.append((at, type))
                    pairs.append((type, word.text, text.words[second].text))
    answers = zip(starts, (yield from holdings.names_with(pairs)), strict=True)
    return [(at, end, type) for (at, type), names in answers if names for end in _ends(text, at, type, names)]


def _types_starting(text: Text, at: int) -> Iterator[Type]:
    word, following = text.words[at : at + 2]
    if word.capital or text.careless:
        if not word.sense.nominal or is_personal(text, at):
            return
        yield "place"
    elif word.term and following.capital:
        yield "place"
    named = word.capital or text.careless
    if following.marked and following.sense.place:
        named = word.sense.nominal and not word.sense.animate  # `сборная Англии`, but not `президент России`
    if named or _leads_to_a_kind(text, at):
        yield "organisation"


def _may_go_on(text: Text, start: int, second: int, type: Type) -> bool:
    first, word = text.words[start], text.words[second]
    if type == "place" and not (text.careless or word.capital or word.term or first.sense.adjective):
        return False
    return word.capital or word.number or word.sense.nominal


@read_once
def _beginnings_of_kinds() -> frozenset[str]:
    kinds = [word for word, word_class in glossary().headwords.items() if word_class in KINDS]
    return frozenset(form[:_BEGINNING] for word in kinds for form in case_forms(word))


def is_a_kind(word: Word) -> bool:
    """Of body: `университета`."""
    return word.text[:_BEGINNING] in _beginnings_of_kinds() and class_of(word.text) in KINDS


def _leads_to_a_kind(text: Text, start: int) -> bool:
    """`палаты`, or `московского городского суда`."""
    for at in range(start, min(start + _ADJECTIVES + 1, len(text.words))):
        word = text.words[at]
        if is_a_kind(word):
            return all(agrees(adjective, word) for adjective in text.words[start:at])
        if not word.text.endswith(_ADJECTIVE_ENDINGS):
            break
    return False


def _telling_words(text: Text, start: int) -> Iterator[int]:
    """Up to the next punctuation."""
    yield start
    for at in range(start + 1, start + _LONGEST):
        if not text.linked(at):
            return
        word = text.words[at]
        shortened = word.initial or (text.linked(at + 1) and text.words[at + 1].link == ".")
        if not (word.minor or shortened or word.text in _UNTELLING):
            yield at


def _ends(text: Text, start: int, type: Type, names: list[Name]) -> Iterator[int]:
    first, said, has_kind = text.words[start], frozenset[str](), False
    for at in _telling_words(text, start):
        word = text.words[at]
        forms = filed_as(word.text, type)
        if not (names := [name for name in names if not forms.isdisjoint(name.words)]):
            return
        said |= forms
        has_kind |= is_a_kind(word) and (first.capital or text.careless or _precedes_a_quotation(text, at))
        following = text.words[at + 1] if text.linked(at + 1) else None
        unfinished = word.sense.adjective and following and not following.term and agrees(word, following)
        if at > start and not unfinished and (has_kind or first.quoted or any(one.needed <= said for one in names)):
            yield at + 1


def _precedes_a_quotation(text: Text, at: int) -> bool:
    return text.linked(at + 1) and text.words[at + 1].quoted


def foreign_bodies(text: Text) -> Iterator[tuple[int, int]]:
    """Their words are translated, so only the matcher can tell where such a name starts and ends."""
    for at, word in enumerate(text.words if text.foreign else ()):
        if not word.minor and class_of(word.text) == "kind":
            lasts = _edges(text, at, 1)
            for start in _edges(text, at, -1):
                yield from ((start, last + 1) for last in lasts if 0 < last - start < _LONGEST_FOREIGN)


def _edges(text: Text, at: int, step: int) -> list[int]:
    found = [at]
    while len(found) <= LONGEST_RUN and text.linked(at + max(step, 0)):
        at += step
        word = text.words[at]
        if word.nameable or (not word.minor and class_of(word.text)):
            found.append(at)
        elif not word.minor or step < 0 or at - found[-1] > 2:
            break
    return found
