"""The cases and genders of personal names. One person has no plural, so `Марков` is no form of `Марк`."""

import re
from functools import lru_cache

# What the name ends in after its stem, the stem's last letters, and the endings of the other cases.
_RULES = [
    ("", "[^аеиоуыэюяйь]", "а у ом ем е ові"),
    ("", "[ое]в|[иы]н", "ым им"),
    ("й", "[аеиоуыэюя]", "я ю ем е и"),
    ("ь", ".", "я ю ем е и ью"),
    ("а", ".", "ы и е у ой ою ей"),
    ("я", ".", "и е ю ей ею"),
    ("о", "[нь]к", "а у ом"),
    ("ий", "[^аеиоуыэюя]", "ого его ому ему им ом ем аго"),
    ("ый", ".", "ого ому ым ом аго"),
    ("ой", "[^аеиоуыэюя]", "ого ому ым им ом аго"),
    ("ая", "[^аеиоуыэюя]", "ой ую ей ою"),
    ("яя", ".", "ей юю"),
]
_BY_ENDING: dict[str, list[tuple[str, re.Pattern[str]]]] = {}
for _base, _before, _endings in _RULES:
    for _ending in _endings.split():
        _BY_ENDING.setdefault(_ending, []).append((_base, re.compile(f".(?:{_before})$")))

_FLEETING_VOWELS = [
    (re.compile(dropped), restored)
    for dropped, restored in (
        ("^льв$", "лев"),
        ("^павл$", "павел"),
        ("[ьй]([цк])$", r"е\1"),
        ("(?<=[^аеиоуыэюяьй])([цк])$", r"е\1"),
        ("(?<=[^аеиоуыэюяьй])к$", "ок"),
    )
]
_GENDERS = [
    (re.compile(feminine), masculine)
    for feminine, masculine in (
        ("(?<=..[ое]в)а$|(?<=..[иы]н)а$", ("",)),
        ("(?<=..)ая$", ("ий", "ой", "ый")),
        ("(?<=..[сц]к)а$|(?<=..[сц]ьк)а$", ("ий", "и")),
        ("(?<=..[oe][vw])[aá]$|(?<=..[iy]n)[aá]$", ("",)),
        ("(?<=..[scz]k)(?:a[yjiï]?a|á)$|(?<=..[scz]k)a$", ("y", "i", "ij")),
        ("(?<=...)a[yjiï]a$", ("oy", "y")),
    )
]


@lru_cache(maxsize=4096)
def nominatives(word: str) -> tuple[str, ...]:
    """Every name of which a Russian word could be another case, whether or not such a name exists."""
    found = []
    for cut in range(max(len(word) - 3, 2), len(word)):
        stem = word[:cut]
        for base, before in _BY_ENDING.get(word[cut:], ()):
            if before.search(stem):
                found.append(stem + base)
                if not base:
                    found += [rule.sub(vowel, stem) for rule, vowel in _FLEETING_VOWELS if rule.search(stem)]
    return tuple(dict.fromkeys(name for name in found if name != word))


@lru_cache(maxsize=4096)
def masculines(surname: str) -> tuple[str, ...]:
    """The man's forms of what is shaped like a Slavic woman's surname, in either script."""
    for feminine, endings in _GENDERS:
        if feminine.search(surname):
            return tuple(feminine.sub(ending, surname) for ending in endings)
    return ()


def feminine(surname: str) -> str:
    """The woman's form of a Russian man's surname; empty for one that has none."""
    if surname.endswith(("ов", "ев", "ин", "ын")):
        return surname + "а"
    return surname[:-2] + "ая" if surname.endswith(("кий", "ой", "ый")) else ""
