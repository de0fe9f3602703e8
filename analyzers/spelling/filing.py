"""Russian filing order, as a key that sorts by code point."""

import re
import unicodedata
from functools import lru_cache

NAME_END = " "
"""Sorts below `WORD_BREAK`, so that `Иваново, село` stands before `Иваново Поле`."""
WORD_BREAK = "!"

# The letters of other Cyrillic alphabets follow the Russian letter that they follow at home.
_CYRILLIC = "аӑәӕбвгґѓғҕдђеӗєѣжҗӂзҙѕиіїйјкќқҡҟлљмнњңҥоөпрсҫтћуўӯӳүұфхҳһцчҷџшщъыьэюяѳѵ"
_LATIN = "abcdefghijklmnopqrstuvwxyz"
# Digits keep their own code points, below these; all other scripts keep theirs, above.
_CODES = [chr(code) for code in (*range(0x3A, 0x7F), *range(0xC0, 0x100))]
_LETTERS = dict(zip(_CYRILLIC + _LATIN, _CODES, strict=False))
_UNDECOMPOSABLE = dict(zip("æœøłđðħıþ", ("ae", "oe", "o", "l", "d", "d", "h", "i", "th"), strict=True))
_SILENT = "'’‘`´ʹʺʻʼ\x88\x89\x98\x9c"

_NAME_END = re.compile(r"(?<=[^\s,(])\s*(?:,(?!\d)|\()|(?<=\w{3})\.\s")
_NUMBER = re.compile(r"[0-9]+")
_NUMERAL = r"(?=[ivx])x{0,3}(?:ix|iv|v?i{0,3})(?<=[ivx])"
# A lone I or V may be an initial, so a numeral is one only inside a name, or before a Russian word.
_ROMAN = re.compile(rf"(?<=[^\s,.] ){_NUMERAL}(?=$|,| \()|\b{_NUMERAL}(?=(?:[-–][ivx]+)? [а-я])")
_ROMAN_LETTER = re.compile("[ivx]")
_ROMAN_VALUES = {"i": 1, "v": 5, "x": 10}


class _Weights(dict[int, str]):
    """What each lower-case character adds to a key, worked out when it is first met."""

    def __missing__(self, code: int) -> str:
        weight = self[code] = _weight(chr(code))
        return weight


def _weight(character: str) -> str:
    if character in _LETTERS:
        return _LETTERS[character]
    if character in _SILENT or unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return ""
    if character.isdecimal():
        return str(int(character))
    if not character.isalnum():
        return " "
    plain = _UNDECOMPOSABLE.get(character) or unicodedata.normalize("NFKD", character).casefold()
    return character if plain == character else "".join(map(_weight, plain))


_WEIGHTS = _Weights()


def _arabic(match: re.Match[str]) -> str:
    values = [_ROMAN_VALUES[letter] for letter in match[0]]
    following = [*values[1:], 0]
    return str(sum(-value if value < after else value for value, after in zip(values, following, strict=True)))


def _by_value(match: re.Match[str]) -> str:
    """Put the number of digits first, so that 9 sorts before 10."""
    digits = match[0].lstrip("0") or "0"
    return "9" * (len(digits) // 9) + str(len(digits) % 9) + digits


@lru_cache(maxsize=4096)  # neighbouring records share their terms and qualifiers
def _words_key(text: str) -> str:
    return _NUMBER.sub(_by_value, WORD_BREAK.join(text.translate(_WEIGHTS).split()))


def filing_key(text: str) -> str:
    """File word by word: numbers by value, then Cyrillic, Latin and other scripts, blind to case and diacritics."""
    text = unicodedata.normalize("NFC", text).lower()
    if _ROMAN_LETTER.search(text):
        text = _ROMAN.sub(_arabic, text)
    end = _NAME_END.search(text)
    if not end:
        return _words_key(text)
    return f"{_words_key(text[: end.start()])}{NAME_END}{_words_key(text[end.end() :])}".strip(NAME_END)
