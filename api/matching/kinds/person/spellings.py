"""The Russian names that a word in another language's spelling may stand for."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from analyzers.spelling.prefixes import outline
from analyzers.spelling.scripts import in_latin_letters, is_cyrillic, is_latin

Change = Literal["", "national_ending"]
Alphabet = Literal["", "greek", "belarusian"]
"""Alphabets that cannot write, or do not keep, many of the sounds of a Russian name."""


class Spelling(NamedTuple):
    text: str
    """In Latin or Cyrillic letters."""
    change: Change = ""


def _rules(change: Change, table: str) -> list[tuple[re.Pattern[str], str, Change]]:
    return [(re.compile(old), new, change) for old, _, new in (rule.partition(">") for rule in table.split())]


# Lithuanian and Latvian give every name an ending; Czech and Slovak give one to every woman.
_LATIN = [
    *_rules("national_ending", r"(?<=..[^aeiou])(?:[aiyu]|iu)s$> (?<=..[^sa])[sš]$> (?<=...)ov[aá](?<=á)$>"),
    *_rules("national_ending", r"(?<=...)ová$>a (?<=..[^aeiouk])a$>o (?<=.[nc]k)a$>o (?<=..[^aeiou])[aė]$>"),
    *_rules("", r"(?<=[oe]v)ov[aá]$>a (?<=in)ová$>a (?<=..[scz]k)[aá]$>aja (?<=..[^v])á$>aja"),
    *_rules("", r"[ao][ŭu]$>ov (?<=.[^aeiou])(?:e|ie|ye|je)[ŭu]$>ev (?<=..)off?$>ov (?<=..)eff?$>ev (?<=..)ine$>in"),
    *_rules("", r"(?<=[^aeiou])[oe](?:go|vo)$>ii ^h(?=.*[iy]an$)> tx>ch (?<=[aeou])ix|^x>sh"),
    *_rules("", r"(?<=..)e?au(?:lt|ld|[dtx])?$>o ^ie(.*)j>e\1zh"),
]
_GREEK = [
    *_rules("national_ending", r"(?<=...)s$> (?<=...)[oi]s$>"),
    *_rules("", r"(?<=[aeiou])d>nd (?<=[aeiou])d>nt (?<=[aeiou])b>mb (?<=[aeiou])b>mp (?<=[aeiou])g>ng"),
    *_rules("", r"(?<=[aeiou])g>nk tz>dzh ^ge>e (?<=[aeiou])ge>e"),
]
_GEORGIAN = [*_rules("", r"(?<=..[^aeiou])i$> f>p"), *_rules("", r"f(.*[^aeiou])i$>p\1")]
_ARMENIAN = _rules("", r"^h> ^o>vo (?<![kszc])h>g gh>kh gh>g")
_CYRILLIC = [
    *_rules("", r"ьо>е (?<=[тд])[ъа](?=р$)> ьо(.*)ъ(?=р$)>е\1 ъ>а ља>ля ња>ня љу>лю њу>ню [љ]о>ле њо>не"),
    *_rules("", r"[ао]ў$>ов [ея]ў$>ев ів$>ов [ії]в$>ев (?<=..[сц])ька$>кая (?<=..[сц])ка$>кая (?<=.нк)а$>о"),
]
_GREEK_LETTER, _GEORGIAN_LETTER = re.compile("[\u0370-\u03ff\u1f00-\u1fff]"), re.compile("[\u10a0-\u10ff]")
_BELARUSIAN = re.compile("[ўŭ]|і.*[ыэё]|[ыэё].*і|^аляксан|^aliaks|^alyaks|^uladz|^сярг|^siar[hg]|^рыгор|^мікал", re.I)

_GLIDE = re.compile("и(?=е)|(?<=[шчж])о|ио")
_FOLDS: dict[Alphabet, list[tuple[re.Pattern[str], str, Change]]] = {
    "greek": _rules("", r"[дт][жз]|ч>тс ш>с ж>з ф>в н[тд]>д м[пб]>б н[кг]>г ги(?=[аеоу])>и (?<=с)о>е (.)\1>\1"),
    "belarusian": _rules("", r"дз>д тс>т и?[аое]>а х>г (?<=а)у(?![аиу])>в ^у(?=л)>в (.)\1>\1"),
}


@lru_cache(maxsize=16384)
def plain(word: str) -> str:
    """The same for a Russian name and its plain romanisations, and for little else."""
    return _GLIDE.sub(lambda found: "" if found[0] == "и" else "е", outline(word))


def spellings(word: str, spelt: str) -> list[Spelling]:
    """The word itself first."""
    if is_cyrillic(word):
        text, rules = word, _CYRILLIC
    elif is_latin(word):
        text, rules = spelt, _LATIN
    else:
        text = in_latin_letters(word)
        rules = _GREEK if _GREEK_LETTER.match(word) else _GEORGIAN if _GEORGIAN_LETTER.match(word) else _ARMENIAN
    found = {text: Spelling(text)}
    for old, new, change in rules:
        if old.search(text) and (other := old.sub(new, text)):
            found.setdefault(other, Spelling(other, change))
    return list(found.values())


def alphabet_of(text: str) -> Alphabet:
    if text.isascii() and not text.startswith(("Al", "Ul", "Si")):
        return ""
    return "greek" if _GREEK_LETTER.search(text) else "belarusian" if _BELARUSIAN.search(text) else ""


def folded(word: str, alphabet: Alphabet) -> str:
    """What is left of a name when it has been through the alphabet."""
    letters = outline(word.replace("ў", "в"))
    for old, new, _ in _FOLDS[alphabet]:
        letters = old.sub(new, letters)
    return letters
