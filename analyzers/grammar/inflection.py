"""Russian and Ukrainian case forms: by rule for any word, by dictionary for the irregular ones."""

from functools import lru_cache
from typing import Any

from analyzers.clock import read_once
from analyzers.data import rows
from analyzers.spelling.scripts import is_cyrillic

_VOWELS = "аеиоуыэюяіїє"
_CONSONANTS = "бвгджзклмнпрстфхцчшщ"
_LETTER_CLASSES = {"C": _CONSONANTS, "V": _VOWELS, "*": _CONSONANTS + _VOWELS + "ьй"}
_UKRAINIAN_LETTERS = frozenset("іїєґ")
_SHORTEST_STEM = 2

_DECLENSIONS = [
    (_LETTER_CLASSES.get(before, before), base, [ending.strip() for ending in endings.split(",")])
    for before, base, endings in rows("declensions.txt")
]
_BY_ENDING: dict[str, list[tuple[str, str]]] = {}
for _before, _base, _endings in _DECLENSIONS:
    for _ending in _endings:
        _BY_ENDING.setdefault(_ending, []).append((_before, _base))


@lru_cache(maxsize=2048)
def bases(word: str) -> frozenset[str]:
    """Every name of which the word could be a case form, whether or not such a name exists."""
    found = set()
    for cut in range(max(len(word) - 4, _SHORTEST_STEM), len(word) + 1):
        stem = word[:cut]
        for before, base in _BY_ENDING.get(word[cut:], ()):
            if stem[-1] in before:
                found.add(stem + base)
                if base in ("", "ь"):
                    found.update(restored + base for restored in _with_stem_vowel(stem))
                elif cut == len(word) and stem[-2:] in ("ок", "ек"):
                    found.add(stem[:-2] + "к" + base)
    return frozenset(found - {word})


def _with_stem_vowel(stem: str) -> list[str]:
    """The vowel that declension drops or changes: `Орла`, `Ельца`, `Львова` from Ukrainian `Львів`."""
    start, before, last = stem[:-2], stem[-2], stem[-1]
    if before in _CONSONANTS and last in "клцнрвт":
        return [start + before + "е" + last, start + before + "о" + last]
    if before in "ьй":
        return [start + "е" + last]
    if before in "оеє" and last in "влн":
        return [start + ("ї" if before == "є" else "і") + last]
    return []


def case_forms(name: str) -> set[str]:
    """The name and what the rules make of it; a few of the forms will not be real."""
    forms = {name}
    for before, base, endings in _DECLENSIONS:
        stem = name.removesuffix(base)
        if name.endswith(base) and len(stem) >= _SHORTEST_STEM and stem[-1] in before:
            if not base and stem.endswith(("ок", "ец")):
                stem = stem[:-2] + stem[-1]
            forms.update(stem + ending for ending in endings)
    return forms


@read_once
def _dictionary(language: str) -> Any:
    from pymorphy3 import MorphAnalyzer
    from pymorphy3.units import DictionaryAnalyzer

    return MorphAnalyzer(lang=language, units=[DictionaryAnalyzer()], probability_estimator_cls=None)


def load_dictionary() -> None:
    """Pay for the Russian dictionary now, so that no query does."""
    _dictionary("ru")


@lru_cache(maxsize=2048)
def _headwords(word: str) -> frozenset[str]:
    if not is_cyrillic(word):
        return frozenset()
    language = "uk" if _UKRAINIAN_LETTERS.intersection(word) else "ru"
    return frozenset([parse.normal_form.replace("ё", "е") for parse in _dictionary(language).parse(word)])


def parses(word: str) -> list[tuple[str, frozenset[str]]]:
    """The Russian headwords that the word is a form of, each with its OpenCorpora grammemes, such as `Geox`."""
    found = _dictionary("ru").parse(word) if is_cyrillic(word) else ()
    return [(one.normal_form.replace("ё", "е"), one.tag.grammemes) for one in found]


@lru_cache(maxsize=4096)
def dictionary_tags(word: str) -> frozenset[tuple[str, str]]:
    return frozenset([(lemma, tag) for lemma, tags in parses(word) for tag in tags])


def lemmas(word: str) -> frozenset[str]:
    """The dictionary's other headwords for a form, such as `человек` for `людей`."""
    return _headwords(word) - {word}


def is_real_word(word: str) -> bool:
    """Whether the dictionary, which holds the better-known names too, has it."""
    return bool(_headwords(word))
