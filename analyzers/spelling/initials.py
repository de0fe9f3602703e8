"""Initials and words cut short."""

from functools import lru_cache

from analyzers.spelling.scripts import in_ascii, in_latin_letters, in_russian_letters, is_cyrillic
from analyzers.spelling.sounds import sound

# The Cyrillic letters with which a name may begin, given its first Latin letter: the usual ones, then the rare.
_PAIRS = """
    a:а:эо b:б: c:кцчсш:х d:д: e:еэ:июай f:ф: g:гдж:х h:хг:аэоуиею i:ийеюя:а j:йждюяеих: k:кх: l:л: m:м: n:н: o:о:уэ
    p:пф: q:к:ц r:р: s:сшщз: t:тцч:ф u:ую:а v:в:фб w:ву: x:кх:сш y:йюяеиы: z:зжц:ч
"""
_ROWS = [row.split(":") for row in _PAIRS.split()]
_CYRILLIC_FOR = {latin: usual + rare for latin, usual, rare in _ROWS}
_RARE = frozenset(pair for latin, _, rare in _ROWS for one in rare for pair in (latin + one, one + latin))


@lru_cache(maxsize=1024)
def counterparts(letter: str) -> frozenset[str]:
    """The letter, and those of the other script that the same name could begin with."""
    if is_cyrillic(letter):
        russian = in_russian_letters(letter)[:1] or letter
        return frozenset([russian, *(latin for latin, cyrillic in _CYRILLIC_FOR.items() if russian in cyrillic)])
    plain = in_ascii(in_latin_letters(letter))[:1]
    return frozenset([letter, plain, *_CYRILLIC_FOR.get(plain, "")]) - {""}


def begins_oddly(word: str, start: str) -> bool:
    """Of an initial that begins a word only in some languages: `A.` for `Эндрю`, but never for `Эдуард`."""
    return len(start) == 1 and start + word[0] in _RARE


def begins(word: str, start: str) -> bool:
    """Whether `start` is the word's initial or its first few letters, in either script."""
    if len(start) >= len(word) + (is_cyrillic(word) != is_cyrillic(start)) or word.isdigit():
        return False
    if is_cyrillic(word) == is_cyrillic(start) and word.startswith(start):
        return True
    if len(start) == 1:
        return not counterparts(start).isdisjoint([word[0], in_russian_letters(word[0])])
    return (is_cyrillic(word) != is_cyrillic(start)) and sound(word).startswith(sound(start) or start)
