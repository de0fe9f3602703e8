"""Acronyms of letters and of syllables, for a whole name or a part: `ТГУ`, `ВолгГТУ`, `РАНХиГС`, `TsNIIMash`."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz.distance import LCSseq

from analyzers.names.body_words import Word
from analyzers.spelling.scripts import in_ascii, in_russian_letters, is_cyrillic

_LATIN = """shch:щ sh:ш ch:ч zh:ж kh:х ts:ц yu:ю ya:я ju:ю ja:я a:а b:б c:ц d:д e:е f:ф g:г h:х i:и j:ж k:к l:л m:м n:н
    o:о p:п q:к r:р s:с t:т u:у v:в w:в x:х y:ы z:з"""
_CYRILLIC_FOR = dict(pair.split(":") for pair in _LATIN.split())
_LATIN_LETTER = re.compile("|".join(_CYRILLIC_FOR), re.IGNORECASE)
_FOLDED = str.maketrans("эЭёЁ", "еЕеЕ")
_CASE_ENDING = re.compile("(?<=[А-Я]{3})(?:а|у|е|ом|ы)$")
_OTHER_READINGS = (("(?<=.)S(?=[A-Z]{0,2}[UAI]$)", "G"), ("sch", "shch"), ("ch", "kh"), ("Sh", "SKh"))
"""The English initial of `государственный`, and looser romanisations."""
_LONGEST_KEY = 7
_LONGEST_SYLLABLE = 6

# What makes a way of spelling an acronym out less likely, in nats.
_SYLLABLE = 1.0
_SYLLABLE_IN_CAPITALS = 1.5
_SMALL_INITIAL = 1.0
_INNER_LETTER = 2.5
_FORMER_KIND = 2.5
_ONCE_INSTITUTES = ("университет", "академи")
"""These often keep the acronym that they had as institutes."""
_SKIPPED = {"minor": 0.0, "initial": 0.1, "honour": 0.2, "status": 0.8, "scope": 1.0}
_SKIPPED_OTHER = 2.0
_LEFT_OUT_OF_NAME = 0.7
_DEAREST = 6.5


class Spelling(NamedTuple):
    """How an acronym is made of a name's words."""

    oddness: float
    words: tuple[int, ...]


@lru_cache(maxsize=16384)
def letters(written: str) -> str:
    """In Cyrillic, with its capitals kept."""
    written = "".join(filter(str.isalnum, written))
    if is_cyrillic(written.lower()):
        return in_russian_letters(written).translate(_FOLDED)

    def cyrillic(found: re.Match[str]) -> str:
        letter = _CYRILLIC_FOR[found[0].lower()]
        return letter.upper() if found[0][0].isupper() else letter

    return _LATIN_LETTER.sub(cyrillic, written if written.isascii() else in_ascii(written.lower()).replace("'", ""))


def spellings(written: str) -> list[str]:
    """The Cyrillic acronyms that a word may be."""
    found = [letters(written)]
    if written.isascii():
        # Letters that only look like a digraph.
        found += ["".join(map(letters, written)) if written.isupper() else found[0]]
        found += [letters(re.sub(latin, other, written)) for latin, other in _OTHER_READINGS]
    else:
        found += [_CASE_ENDING.sub("", found[0]) if not written.istitle() else found[0].removesuffix("а")]
    return list(dict.fromkeys(found))


def initials(words: Sequence[Word]) -> str:
    return "".join([letters(word.text)[:1] for word in words])


def index_keys(words: Sequence[Word]) -> list[str]:
    """For the name and for its parent: the beginnings of their initials, with any one left out, and first syllables."""
    keys = []
    for parts in (("name", "quoted", "unit"), ("parent",)):
        own = [word for word in words if word.part in parts and word.role not in ("minor", "number", "initial")]
        if len(own) < 2:
            continue
        whole = [word for word in own if not word.follows or word.token.word == word.text or len(word.token.word) < 6]
        for first in dict.fromkeys([initials(own), initials(whole)]):
            keys += [f"z:{first[:length]}" for length in range(2, min(len(first), _LONGEST_KEY) + 1)]
            if 3 < len(first) <= _LONGEST_KEY + 1:
                keys += [f"z:{first[:at]}{first[at + 1 :]}" for at in range(len(first) - 1)]
        keys.append(f"zs:{letters(own[0].text)[:3]}{initials(own[1:2])}")
    return keys


def plain_keys(acronym: str) -> list[str]:
    """Held by the names of which it is just the initials."""
    capitals = "".join(filter(str.isupper, acronym))
    found = [capitals if len(capitals) > 1 else acronym, acronym.replace("и", "")]
    return [f"z:{one.lower()[:_LONGEST_KEY]}" for one in dict.fromkeys(found)]


def loose_keys(acronym: str) -> list[str]:
    """Held by the names of which it may take a syllable, or a letter from within a word."""
    lower = acronym.lower()
    capitals = "".join([letter for at, letter in enumerate(acronym) if letter.isupper() or acronym[at - 1].isupper()])
    found = [
        one[:start] + one[end:]
        for one in {lower, capitals.lower(), "".join(filter(str.isupper, acronym)).lower()}
        for start in range(1, min(len(one), _LONGEST_KEY + 1))
        for end in range(start + 1, min(start + _LONGEST_SYLLABLE, len(one)) + 1)
    ]
    keys = [f"z:{one[:_LONGEST_KEY]}" for one in found if len(one) > 2 and 2 * len(one) >= min(len(lower), 8)]
    return sorted({*keys, *(f"zs:{lower[:3]}{letter}" for letter in lower[3 : _LONGEST_SYLLABLE + 2])})


def may_be_made_of(acronym: str, text: str) -> bool:
    """A quick test of lower-case letters: all of the acronym's, but for a last `и`, stand in the text in order."""
    needed = acronym.removesuffix("и")
    return LCSseq.similarity(needed, text) == len(needed)


def spell_out(acronym: str, words: Sequence[Word], free: Sequence[int]) -> Spelling | None:
    """The likeliest way to make the acronym of two or more of the free words, in their order."""
    lower = acronym.lower()
    texts = [letters(words[at].text) for at in free]
    if not may_be_made_of(lower, "".join(texts)):
        return None
    marked = not acronym.isupper() and sum(map(str.isupper, acronym)) > 1
    best: tuple[float, Spelling | None] = (_DEAREST, None)
    reached: dict[tuple[int, int], float] = {}

    def extend(done: int, after: int, oddness: float, skipped: float, used: tuple[int, ...]) -> None:
        nonlocal best
        rank = oddness + skipped - _LEFT_OUT_OF_NAME * len(used)
        if rank >= reached.get((done, after), _DEAREST):
            return
        reached[done, after] = rank
        if done == len(lower):
            if len(used) > 1 and rank < best[0]:
                best = rank, Spelling(oddness, used)
            return
        for at in range(after, len(texts)):
            if oddness + skipped > _DEAREST:
                return
            word, text = words[free[at]], texts[at]
            if text[:1] == lower[done] and (used or word.role != "minor"):
                odd = oddness + _SMALL_INITIAL * (marked and acronym[done].islower() and word.role != "minor")
                odd += _SMALL_INITIAL * (word.part in ("dedication", "address", "form"))
                for length, cost in _pieces(acronym, lower, done, text, marked):
                    extend(done + length, at + 1, odd + cost, skipped, (*used, free[at]))
            elif len(used) > 1 and lower[done:] == "и" and word.text.startswith(_ONCE_INSTITUTES):
                extend(done + 1, at + 1, oddness + _FORMER_KIND, skipped, (*used, free[at]))
            if used and not (word.follows and len(word.token.word) > len(word.text)):
                skipped += _SKIPPED.get(word.role, _SKIPPED_OTHER) if word.part != "dedication" else 0.1

    extend(0, 0, 0.0, 0.0, ())
    return best[1]


def _pieces(acronym: str, lower: str, start: int, text: str, marked: bool) -> list[tuple[int, float]]:
    """How many of the acronym's letters a word can give, and at what cost."""
    found, inner, at = [(1, 0.0)], 0.0, 1
    for end in range(start + 1, len(lower)):
        following = text.find(lower[end], at)
        if following < 0 or (following > at and inner):
            break
        capital = acronym[end].isupper()
        inner += (_INNER_LETTER if capital or not marked else _SYLLABLE) * (following > at)
        at = following + 1
        if marked and not any(map(str.isupper, acronym[start + 1 : end + 1])):
            found.append((end + 1 - start, inner))
        else:
            found.append((end + 1 - start, inner or (_SYLLABLE_IN_CAPITALS if capital else _SYLLABLE / 2)))
    return found
