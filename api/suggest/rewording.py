"""The input in other words: translated, in the nominative, or without what surrounds the name."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from analyzers.grammar.equivalents import Equivalents
from analyzers.grammar.inflection import bases
from analyzers.names.person import read_person
from analyzers.names.roles import FUNCTION_WORDS
from analyzers.spelling.channel import channel
from analyzers.spelling.prefixes import outline
from analyzers.spelling.scripts import in_latin_letters, is_cyrillic
from api.suggest import costs, translations
from api.suggest.readings import Readings, readings
from api.suggest.typed import Piece, Typed

_SHORTEST_GUESSED = 4
_TRANSCRIPTIONS = 4
_MOST_REWORDED = 4
_MOST_NAMES = 3
_LONGEST_NAME_AT_THE_END = 3
_OF_DATES = frozenset(["в", "вв", "век", "века", "веке", "г", "гг", "год", "года", "году", "century"])


def reworded(typed: Typed, equivalents: Equivalents, persons: bool, guessing: bool) -> Typed | None:
    """With what else each word may stand for; None if that is nothing. Cases and foreign spellings are guesses."""
    if len(typed.name) > _MOST_REWORDED:
        return None
    pieces = []
    for piece in typed.pieces:
        if piece.latin and piece.word in FUNCTION_WORDS and len(piece.word) > 1 and piece is not typed.anchor:
            continue  # Russian has a case where English has `of`
        whole = _translations(piece.word, piece.last, equivalents, persons) if not piece.terms or piece.latin else {}
        begun: Readings = {}
        if guessing and len(piece.word) >= _SHORTEST_GUESSED and not piece.terms:
            if is_cyrillic(piece.word):
                whole = dict.fromkeys(map(outline, sorted(bases(piece.word))), costs.OTHER_CASE) | whole
            elif piece.word.isalpha():
                begun = dict.fromkeys(_transcriptions(piece.word, piece.last), costs.TRANSCRIBED)
        pieces.append(piece.meaning_also(begun, whole))
    return Typed(pieces, typed.cost) if any(piece.added for piece in pieces) else None


@lru_cache(maxsize=1024)
def _translations(word: str, last: bool, equivalents: Equivalents, persons: bool) -> Readings:
    found: Readings = {}
    for table in (translations.other_words(equivalents), *([translations.forenames()] if persons else ())):
        if last and not is_cyrillic(word):
            found |= dict.fromkeys(map(outline, table.look_up([word], True)), costs.UNFINISHED_TRANSLATION)
        found |= dict.fromkeys(map(outline, table.look_up([word], False)), costs.TRANSLATION)
    return found


@lru_cache(maxsize=1024)
def _transcriptions(word: str, last: bool) -> list[str]:
    """How Russian writes a foreign name. The last letter of an unfinished one depends on what is to come."""
    found = channel("transcribed", "cyrillic").likeliest(in_latin_letters(word), _TRANSCRIPTIONS)
    outlines = [outline(text) for text, _ in found]
    return [one[:-1] if last and len(one) > _SHORTEST_GUESSED else one for one in outlines if len(one) > 2]


def renamed(typed: Typed, equivalents: Equivalents) -> Iterator[Typed]:
    """The whole names that the input, with or without a term before it, translates or abbreviates."""
    table = translations.other_names(equivalents)
    start = typed.pieces.index(typed.anchor) + (typed.anchor.word == "the")
    for said in dict.fromkeys([tuple(piece.word for piece in typed.pieces[at:]) for at in (0, start)]):
        finished = table.look_up(said, False)
        for name in list(dict.fromkeys(finished + table.look_up(said, True)))[:_MOST_NAMES]:
            if not " ".join(name).startswith(" ".join(said)):
                cost = costs.TRANSLATION if name in finished else costs.UNFINISHED_TRANSLATION
                yield Typed([Piece(word, readings(word)) for word in name], typed.cost + cost)


def bare_person(typed: Typed, text: str) -> Typed | None:
    """Without titles, relators and the like, which the record may lack."""
    own = {word.word for word in read_person(text).words}
    pieces = [replace(piece, terms=()) for piece in typed.pieces if piece.word in own]
    is_a_name = any(len(piece.word) >= translations.SHORTEST_BEGINNING for piece in pieces)
    return Typed(pieces, costs.IN_CONTEXT) if is_a_name and len(pieces) < len(typed.pieces) else None


def endings(typed: Typed) -> Iterator[Typed]:
    """The last words of a longer query, the most first: `карта твери`. Its dates are passed over."""
    pieces = list(typed.pieces)
    if any(piece.word.isdigit() for piece in pieces[-2:]):
        while pieces and _is_of_dates(pieces[-1]):
            pieces.pop()
    for start in range(max(len(pieces) - _LONGEST_NAME_AT_THE_END, len(pieces) == len(typed.pieces)), len(pieces)):
        rest = pieces[start:]
        is_a_name = any(len(one.word) >= translations.SHORTEST_BEGINNING and not one.terms for one in rest)
        if is_a_name and rest[0].word not in FUNCTION_WORDS:
            yield Typed(rest, costs.AT_THE_END)


def _is_of_dates(piece: Piece) -> bool:
    return piece.word.isdigit() or any(word.startswith(piece.word) for word in _OF_DATES)
