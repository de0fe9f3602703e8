"""Which script a word is in, and how it reads in Russian or in Latin letters."""

import re
import unicodedata
from functools import lru_cache

_CYRILLIC = re.compile("[\u0400-\u052f]")
_LATIN = re.compile("[a-z\u00c0-\u024f\u1e00-\u1eff]")
_NOT_RUSSIAN = re.compile("[\u0450-\u052f]")

_LATIN_TWINS, _CYRILLIC_TWINS = "aeopcxykbmthiăĕçÿëj", "аеорсхуквмтніӑӗҫӳеј"
_AS_CYRILLIC = str.maketrans(_LATIN_TWINS, _CYRILLIC_TWINS)
_AS_LATIN = str.maketrans("аеорсхуквмтніјѕ", "aeopcxykbmthijs")

# Each letter of the other Cyrillic alphabets: as Russian writes it, and as its own language romanises it.
_NATIONAL = """
    і:и:i ї:и:i є:е:ye ґ:г:g ў:в:u ј:й:j љ:ль:lj њ:нь:nj ђ:дж:dj ћ:ч:ć џ:дж:dž ѓ:г:gj ќ:к:kj ѕ:дз:dz
    ә:а:ä ғ:г:gh қ:к:q ң:н:n ө:о:ö ұ:у:u ү:у:ü һ:х:h җ:ж:j ҙ:з:z ҡ:к:q ҫ:с:s ӑ:а:a ӗ:е:e ӳ:у:ü ҕ:г:gh ҥ:н:ng
    ӧ:о:ö ӱ:у:ü ӓ:а:ä ӹ:ы:y ӝ:ж:zh ӟ:з:z ӥ:и:i ӵ:ч:ch ӕ:а:a ҷ:дж:j ҳ:х:h ӣ:и:i ӯ:у:u ӏ:: ӌ:ч:j ӈ:н:ng ҹ:дж:j
"""
_NATIONAL_ROWS = [row.split(":") for row in _NATIONAL.split()]
_TO_RUSSIAN = str.maketrans({letter: russian for letter, russian, _ in _NATIONAL_ROWS})
_RUSSIAN_IN_LATIN = "a b v g d e zh z i y k l m n o p r s t u f kh ts ch sh shch - y - e yu ya"
_TO_LATIN = str.maketrans(
    {chr(ord("а") + at): latin.strip("-") for at, latin in enumerate(_RUSSIAN_IN_LATIN.split())}
    | {letter: latin for letter, _, latin in _NATIONAL_ROWS}
)
_TRANSLITERATE_PACKS = (
    (re.compile("[\u0370-\u03ff\u1f00-\u1fff]"), "el"),
    (re.compile("[\u0530-\u058f]"), "hy"),
    (re.compile("[\u10a0-\u10ff]"), "ka"),
    (re.compile("[ѓќѕ]"), "mk"),
    (re.compile("[јљњђћџ]"), "sr"),
)
# What those tables, which go letter by letter, read otherwise than the languages do.
_DIGRAPHS = {
    "el": "ου:u αυ:av ευ:ev μπ:b γκ:g ντ:d για:ya γιε:ye γιο:yo γιu:yu ς:s β:v η:i χ:kh ξ:ks",
    "hy": "ու:u եւ:ev և:ev ո:o է:e յ:y թ:t խ:kh ժ:zh ճ:ch ջ:dzh ց:ts փ:p ք:k ւ:v",
    "ka": "ქ:k ყ:k ც:ts ჭ:ch ჯ:dzh",
}


def is_cyrillic(word: str) -> bool:
    return "\u0400" <= word[:1] <= "\u052f"


def is_latin(word: str) -> bool:
    return _LATIN.match(word) is not None


def has_national_letters(word: str) -> bool:
    """Whether a Cyrillic word has letters that Russian lacks."""
    return _NOT_RUSSIAN.search(word) is not None


def mixes_scripts(word: str) -> bool:
    lower = word.lower()
    return bool(_CYRILLIC.search(lower) and _LATIN.search(lower))


def in_one_script(word: str) -> str:
    """Mend a lower-case word in which look-alike letters of the other script were typed."""
    if not mixes_scripts(word):
        return word
    cyrillic, latin = word.translate(_AS_CYRILLIC), word.translate(_AS_LATIN)
    whole_cyrillic, whole_latin = not _LATIN.search(cyrillic), not _CYRILLIC.search(latin)
    if whole_cyrillic == whole_latin:
        return latin if len(_LATIN.findall(word)) > 2 * len(_CYRILLIC.findall(word)) else cyrillic
    return cyrillic if whole_cyrillic else latin


def cyrillic_twin(text: str) -> str | None:
    """The Cyrillic that a text wholly of Latin look-alikes shows: `MOCKBA`."""
    twin = text.lower().translate(_AS_CYRILLIC)
    return twin if _LATIN.search(text.lower()) and not _LATIN.search(twin) else None


def in_russian_letters(word: str) -> str:
    return word.translate(_TO_RUSSIAN) if has_national_letters(word) else word


def without_marks(word: str) -> str:
    return "".join([letter for letter in unicodedata.normalize("NFD", word) if not unicodedata.combining(letter)])


def in_ascii(word: str) -> str:
    if word.isascii():
        return word
    from unidecode import unidecode

    return re.sub("[^a-z0-9']", "", unidecode(word.replace("ə", "a")).lower())


@lru_cache(maxsize=2048)
def in_latin_letters(word: str) -> str:
    """A word of any script as its own language would plainly romanise it."""
    if is_latin(word) or word.isascii():
        return word
    for letters, language in _TRANSLITERATE_PACKS:
        if letters.search(word):
            from transliterate import translit

            word = without_marks(word) if language == "el" else word
            for pair in _DIGRAPHS.get(language, "").split():
                digraph, _, latin = pair.partition(":")
                word = word.replace(digraph, latin)
            word = str(translit(word, language, reversed=True)).lower()
            break
    word = word.translate(_TO_LATIN)
    return "".join([letter if is_latin(letter) else in_ascii(letter) for letter in word])
