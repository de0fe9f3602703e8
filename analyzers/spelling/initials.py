"""Initials and words cut short."""

from functools import lru_cache

from analyzers.spelling.scripts import in_ascii, in_latin_letters, in_russian_letters, is_cyrillic
from analyzers.spelling.sounds import sound

# The Cyrillic letters with which a name may begin, given its first Latin letter.
_PAIRS = """
    a:аэо b:б c:кцчсш d:д e:еэию f:ф g:гджх h:хгаэ i:ийеюяа j:йждюяеих k:кх l:л m:м n:н o:о p:пф q:к r:р s:сшщз t:тцчф
    u:ую v:вф w:ву x:кх y:йюяеиы z:зжц
"""
_CYRILLIC_FOR = dict(pair.split(":") for pair in _PAIRS.split())


@lru_cache(maxsize=1024)
def counterparts(letter: str) -> frozenset[str]:
    """The letter, and those of the other script that the same name could begin with."""
    if is_cyrillic(letter):
        russian = in_russian_letters(letter)[:1] or letter
        return frozenset([russian, *(latin for latin, cyrillic in _CYRILLIC_FOR.items() if russian in cyrillic)])
    plain = in_ascii(in_latin_letters(letter))[:1]
    return frozenset([letter, plain, *_CYRILLIC_FOR.get(plain, "")]) - {""}


def begins(word: str, start: str) -> bool:
    """Whether `start` is the word's initial or its first few letters, in either script."""
    if len(start) >= len(word) + (is_cyrillic(word) != is_cyrillic(start)) or word.isdigit():
        return False
    if is_cyrillic(word) == is_cyrillic(start) and word.startswith(start):
        return True
    if len(start) == 1:
        return not counterparts(start).isdisjoint([word[0], in_russian_letters(word[0])])
    return (is_cyrillic(word) != is_cyrillic(start)) and sound(word).startswith(sound(start) or start)
