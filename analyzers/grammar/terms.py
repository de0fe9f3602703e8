"""Generic terms (город, озеро, ОАО) in any case, abbreviation, romanisation or language of the table."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from analyzers.data import items, rows
from analyzers.grammar.inflection import case_forms
from analyzers.spelling.scripts import is_cyrillic
from analyzers.spelling.sounds import sound
from analyzers.text import words

Likeness = Literal["same", "family", "class", "different"]


class Term(NamedTuple):
    name: str
    """As a heading writes it."""
    key: str
    """As the index writes it: one normalised word."""
    kind: str
    family: str
    prominence: int


class TermSpan(NamedTuple):
    start: int
    end: int
    terms: tuple[Term, ...]
    """Several where an abbreviation is ambiguous; the likeliest first."""
    abbreviated: bool


TERMS: dict[str, Term] = {}
_PHRASES: dict[tuple[str, ...], tuple[Term, ...]] = {}
_ABBREVIATIONS: set[tuple[str, ...]] = set()
_LEMMAS: dict[str, str] = {}
_LEMMAS_BY_SOUND: dict[str, str] = {}
_SHORTEST_ROMANISED = 4
_NAMES_NOT_TERMS = frozenset(["горе", "горы", "горов", "селы", "сели", "селым", "мора", "мори", "мору", "пика"])


def _load() -> None:
    phrases: list[tuple[list[str], Term, bool]] = []
    for name, kind, family, prominence, abbreviations, others in rows("terms.txt"):
        term = Term(name, "_".join(words(name)), kind, family, int(prominence))
        TERMS[term.key] = term
        phrases += [(words(phrase), term, False) for phrase in (name, *items(others))]
        phrases += [(phrase.split(), term, True) for phrase in items(abbreviations)]
    # Headwords first, so that `станции` in a longer term is filed under `станция`.
    for phrase, _, abbreviated in sorted(phrases, key=lambda row: len(row[0])):
        for word in phrase:
            if not abbreviated and is_cyrillic(word) and len(word) > 2 and word not in _LEMMAS and word != "при":
                for gender in _genders(word):
                    for form in _real_forms(gender):
                        _LEMMAS.setdefault(form, word)
                if len(sound(word)) >= _SHORTEST_ROMANISED:
                    _LEMMAS_BY_SOUND.setdefault(sound(word), word)
    _LEMMAS_BY_SOUND.update({sound(form): _LEMMAS[form] for form in ("области", "района", "городе", "республики")})
    for phrase, term, abbreviated in phrases:
        key = tuple(_LEMMAS.get(word, word) for word in phrase)
        if term not in _PHRASES.get(key, ()):
            _PHRASES[key] = (*_PHRASES.get(key, ()), term)
        if abbreviated:
            _ABBREVIATIONS.add(key)


def _genders(word: str) -> list[str]:
    if len(word) < 6 or not word.endswith(("ый", "ий", "ой", "ая", "ое")):
        return [word]
    return [word[:-2] + ending for ending in ("ый", "ий", "ой", "ая", "ое")]


def _real_forms(word: str) -> set[str]:
    """Without those that are far more often surnames and villages: `Краев`, `Горе`."""
    return {form for form in case_forms(word) if not form.endswith(("ев", "ів", "ові", "еві"))} - _NAMES_NOT_TERMS


_load()
_FIRST_WORDS = frozenset(phrase[0] for phrase in _PHRASES)
_LONGEST = max(map(len, _PHRASES))


@lru_cache(maxsize=4096)
def _lemma(word: str) -> str:
    if is_cyrillic(word) or word in _FIRST_WORDS:
        return _LEMMAS.get(word, word)
    return _LEMMAS_BY_SOUND.get(sound(word), word)


def find_terms(name: Sequence[str], *, legal: bool = False) -> list[TermSpan]:
    """The longest terms among normalised words, left to right: those of places, or else legal forms."""
    lemmas = tuple(map(_lemma, name))
    spans: list[TermSpan] = []
    if _FIRST_WORDS.isdisjoint(lemmas):
        return spans
    for start, lemma in enumerate(lemmas):
        if lemma not in _FIRST_WORDS or (spans and start < spans[-1].end):
            continue
        for end in range(min(len(lemmas), start + _LONGEST), start, -1):
            phrase = lemmas[start:end]
            if phrase in _PHRASES:
                terms = tuple([term for term in _PHRASES[phrase] if (term.kind == "legal") == legal])
                if terms:
                    spans.append(TermSpan(start, end, terms, phrase in _ABBREVIATIONS))
                    break
    return spans


def term_of(text: str) -> Term | None:
    """The term of a place that the whole text stands for: `оз.`, `Lake` and `озера` all give `озеро`."""
    name = words(text)
    spans = find_terms(name)
    return spans[0].terms[0] if spans and spans[0].end - spans[0].start == len(name) else None


def likeness(one: Term, other: Term) -> Likeness:
    if one is other:
        return "same"
    if one.kind != other.kind:
        return "different"
    if one.family == other.family or "any" in (one.family, other.family):
        return "family"
    # A village may have become a town, but no river becomes a lake.
    return "class" if one.kind in ("settlement", "legal") else "different"
