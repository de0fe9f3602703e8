"""Type-ahead keys: the beginnings of a name's words, in a spelling that does not depend on the script.

That spelling, the outline, is a reduced Russian alphabet. Unlike a sound, it never depends on the end of the word, so
the outline of a half-typed word begins the outline of the whole. A record is filed under one outline for each word;
the other ways to read Latin letters are tried on the query's side.
"""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

from unidecode import unidecode

LONGEST_EDGE = 12
"""Letters past this many are checked against the records found, not looked up."""

ALPHABET = "абвгдежзиклмнопрстуфхчш"


def _table(text: str) -> dict[str, tuple[str, ...]]:
    """Read `spelling,spelling=outline|outline` items."""
    items = (item.split("=") for item in text.split())
    return {spelling: tuple(outlines.split("|")) for spellings, outlines in items for spelling in spellings.split(",")}


CYRILLIC = _table("""
    й,ы,і,ї,ј,ѵ,ӣ=и э,ё,є,ѣ,ӗ=е я=иа ю=иу щ=шч ц=тс ь,ъ= ґ,ғ,ѓ=г ў,ү,ұ,ӳ,ӯ=у қ,ҡ,ќ=к ң,њ,ҥ=н ә,ӑ=а ө,ӧ=о
    һ,ҳ=х җ=ж ҙ=з ҫ=с ҕ=г ѳ=ф љ=л ћ,ҷ=ч ђ,џ,ѕ=дж
""")

LATIN = _table("""
    a=а b=б c=к|тс|с|ч d=д e=е f=ф g=г|ж|дж h=х|г| i=и j=и|ж|дж|х| k=к l=л m=м n=н o=о p=п q=к r=р s=с|з|ш t=т u=у|иу
    v=в|ф w=в|у x=кс|х y=и| z=з|тс|ж
    zh,ž,ż,ź=ж kh=х ch=ч|х|ш|к sh,š,ś,ş,ș=ш sch=ш|шч|ж tch,tsch,tsj,tš,č,ć=ч cz=ч|тс sz=ш|с rz=рз|ж sj=си|ш zj=зи|ж
    shch,schtsch,chtch,szcz,shh,ŝ=шч ts,ţ,ț=тс tz=тс|тз ph=ф th=т|ф gh=г ck=к qu=кв|к dj=дж|ди dsch=дж
    ou=оу|у oe=ое|у|е oo=о|у ee=е|и ye,je=е|ие ie=ие|е|и yo,jo,io=ио|е gu=гу|г
    â=а|иа û=у|иу ü=у|иу ö=о|е ä=а|е|иа ç=с|ч ł=л ı=и ß=с ğ=г ë=е
""")
"""How Latin letters may be read, the usual way first."""

_TO_OUTLINE = str.maketrans({letter: outlines[0] for letter, outlines in CYRILLIC.items()})
_LATIN_SPELLING = re.compile("|".join(sorted(LATIN, key=len, reverse=True)))
_NOT_OUTLINE = re.compile(f"[^{ALPHABET}0-9]")
_UNKNOWN = re.compile(f"[^{ALPHABET}0-9{''.join(sorted(set(''.join(LATIN))))}]")
_DOUBLED = re.compile(r"(\D)(?=\1)")


def _plain(unknown: re.Match[str]) -> str:
    base = unicodedata.normalize("NFD", unknown[0])[0].translate(_TO_OUTLINE)
    return re.sub("[^a-z0-9]", "", unidecode(unknown[0]).lower()) if _UNKNOWN.match(base) else base


def known_letters(word: str) -> str:
    """The word in letters of the outline and of the Latin table alone."""
    return _UNKNOWN.sub(_plain, word.translate(_TO_OUTLINE))


def undoubled(letters: str) -> str:
    return _DOUBLED.sub("", letters)


@lru_cache(maxsize=1 << 14)
def outline(word: str) -> str:
    """A normalised word, read the usual way."""
    letters = word.translate(_TO_OUTLINE)
    if _NOT_OUTLINE.search(letters):
        letters = _LATIN_SPELLING.sub(lambda spelling: LATIN[spelling[0]][0], known_letters(word))
    return undoubled(letters)


def first_key(beginning: str) -> str:
    """Held by the records with a name whose first word begins so."""
    return "ya:" + beginning[:LONGEST_EDGE]


def later_key(beginning: str) -> str:
    """Held by the records with a name in which any other word begins so."""
    return "yb:" + beginning[:LONGEST_EDGE]


def whole_key(outlines: Iterable[str]) -> str:
    """Held by the records with just this name, however it is divided into words."""
    return "ye:" + "".join(outlines)[: 5 * LONGEST_EDGE]


def opening_key(word_outline: str) -> str:
    """Held by the records with a longer name of which this is the whole first word, such as a surname."""
    return "yo:" + word_outline[: 2 * LONGEST_EDGE]


def term_key(term: str) -> str:
    """Held by the places of that kind."""
    return "yt:" + term


def context_key(beginning: str) -> str:
    """Held by the words of the context vocabulary that begin so."""
    return "yc:" + beginning[:LONGEST_EDGE]


def prefix_keys(name: Sequence[str]) -> list[str]:
    """The type-ahead keys of a name, given its normalised words."""
    outlines = list(map(outline, name))
    keys = [whole_key(outlines)]
    if len(outlines) > 1:
        keys.append(opening_key(outlines[0]))
    for position, letters in enumerate(outlines):
        key = later_key(letters) if position else first_key(letters)
        keys += [key[:end] for end in range(key.index(":") + 2, len(key) + 1)]
    return keys


def context_keys(word: str) -> list[str]:
    """The type-ahead keys of a word of the context vocabulary. One letter would select too many words."""
    letters = outline(word)[:LONGEST_EDGE]
    return [context_key(letters[:end]) for end in range(2, len(letters) + 1)]
