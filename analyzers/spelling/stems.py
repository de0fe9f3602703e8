"""One stem for all the words of a family, in any script: `экономика`, `экономического`, `ekonomiki`.

Bodies are named in ordinary words, whose case and part of speech change from one wording to the next.
"""

import re
from functools import lru_cache

from analyzers.spelling.scripts import in_ascii
from analyzers.spelling.sounds import blurred, skeleton, sound

_CASE_ENDING = re.compile("(?<=...)(?:[oe]go|[oe]mu|[ai]mi|[ai]h|[aeio]m|[oe]v|[aeiou]+)$")
_SUFFIXES = re.compile("(?:[aeiou]|[aeio]m|[oe]v|sk|i[kq]|[ei]n|(?<=c)k|(?<=[^aeiou])n)+$")
_PATRONYMIC = ("oviq", "eviq")
_VOWELS = frozenset("aeiou")
_SHORTEST = 3
_ALTERNATIONS = {"j": "g", "q": "k", "c": "t"}
_ENGLISH_SUFFIX = re.compile("(?<=....)(?:ical|ics?|ique|isch.?.?|ies|ian|al|(?<=[^s])s)$")
_ENGLISH_SPELLINGS = [
    (re.compile(letters), russian)
    for letters, russian in (
        ("tion(?:al|s)?$", "ts"),
        ("c(?=[eiy])", "ts"),
        ("ch", "kh"),
        ("c", "k"),
        ("x", "ks"),
        ("qu", "kv"),
        ("(?<=[ae])u", "v"),
        ("[ao]e", "e"),
        ("rh", "r"),
        ("(?<=.)j(?=[aeiou])", "dzh"),
    )
]
_BEGINNING = 6
_SHORTEST_MISSPELT = 4


@lru_cache(maxsize=16384)
def stem(word: str) -> str:
    if word.isdigit():
        return word
    spoken = sound(word) or word
    bare = uninflected(spoken)
    suffixes = None if bare.endswith(_PATRONYMIC) else _SUFFIXES.search(bare, _SHORTEST)
    bare = bare[: suffixes.start()] if suffixes else bare
    if _VOWELS.isdisjoint(bare):
        return spoken  # an acronym has no ending
    return bare[:-1] + _ALTERNATIONS.get(bare[-1], bare[-1])


def uninflected(spoken: str) -> str:
    return _CASE_ENDING.sub("", spoken)


def cognate_stem(word: str) -> str:
    """The stem that an English, German or French word of Latin or Greek origin would have in Russian."""
    word = _ENGLISH_SUFFIX.sub("", in_ascii(word))
    for letters, russian in _ENGLISH_SPELLINGS:
        word = letters.sub(russian, word)
    return stem(word) if word else ""


def stem_key(text: str, scope: str) -> str:
    """Held by the stems that sound nearly the same. `scope` is the letter of the vocabulary."""
    return f"b{scope}:{text if text.isdigit() else blurred(text)}"


def stem_keys(text: str, scope: str) -> list[str]:
    """Shared by stems that are one slip apart, begin alike, or differ only in their vowels."""
    keys = [stem_key(text, scope)]
    if len(text) >= _SHORTEST_MISSPELT and text.isalpha():
        whole = blurred(text)
        keys += [f"d{scope}:{whole[:at]}{whole[at + 1 :]}" for at in range(len(whole) + 1)]
        keys += [f"k{scope}:{skeleton(text)}", f"s{scope}:{whole[:_BEGINNING]}"]
    return list(dict.fromkeys(keys))
