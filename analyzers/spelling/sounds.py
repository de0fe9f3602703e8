"""Script-neutral spellings of a word, from fine to coarse. They find candidates; they never score them.

In a sound `j` is ж, `q` is ч, `w` is ш or щ, `c` is ц and `h` is х.
"""

import re
from functools import lru_cache

from analyzers.spelling.scripts import in_ascii, in_latin_letters, in_russian_letters, is_cyrillic

_FROM_CYRILLIC = bytes.maketrans("абвгдежзийклмнопрстуфхцчшщыэюя".encode("cp1251"), b"abvgdejziiklmnoprstufhcqwwieua")
_SIGNS = "ъь".encode("cp1251")
_LATIN_PIECES = """
    schtsch:w chtch:w shtch:w shch:w stsch:w sjtsj:w szcz:w shh:w šč:w štš:w şç:w tsch:q tch:q tsj:q tsh:q tš:q sch:w
    ch:q cz:q sh:w sz:w sj:w zh:j zj:j kh:h ph:f th:t ck:ck ou:u gh:g tz:c
    š:w ş:w ŝ:w ś:s č:q ç:q ć:q ž:j ż:j ţ:c đ:dj ğ:g x:h w:v q:k y:i j:i
"""
_FROM_LATIN = dict(piece.split(":") for piece in _LATIN_PIECES.split())
_LATIN_PIECE = re.compile("|".join(sorted(_FROM_LATIN, key=len, reverse=True)))
_GLIDE = re.compile("i+(?=[aeou])")
_DOUBLE = re.compile(r"([a-z])(?=\1)")
_BLURRED = bytes.maketrans(b"zcjqwghfo", b"ssssskkve")
_UNVOICED = bytes.maketrans(b"bd", b"pt")
_UNKNOWN = re.compile("[^a-z0-9 ]")

_CASE_ENDING = re.compile("(?<=...)(?:[oe]go|ago|[oe]mu|[ai]mi|[ai]h|[aeiou]m|[ai]s)$")
_ADJECTIVE = re.compile("(?<=..)(?:s|(?<=c))k(?:[aeiou]*|ogo|ago|omu?|imi?|ih|as)$")
_ENDING = re.compile("(?<=..)(?:[oe]go|ago|[oe]mu|[ai]mi|[ai]h|[aeio]m|[ai]s|[oe]i|oe|[aeiou])$")
_ADJECTIVE_GLIDE = re.compile("(?<=..)(?:[aeiou]*i|(?<=q)e)$")
_LABIAL_L = re.compile("(?<=[vbpm])l$")
_LINKING_SUFFIX = re.compile("(?<=..)(?:[oe]v|[aeiou]?[aei]n|qan)$")
_FLEETING_VOWEL = re.compile("(?<=[^aeiou])[eo](?=[^aeiou]$)")
_ALTERNATIONS = str.maketrans("jzwqc", "gghkk")


def _letter_by_letter(text: str) -> str:
    if is_cyrillic(text):
        # As bytes, since that is ten times as fast and every word of a load comes here a dozen times.
        russian = in_russian_letters(text).encode("cp1251", "ignore")
        text = russian.translate(_FROM_CYRILLIC, _SIGNS).decode("ascii", "ignore")
    else:
        text = _LATIN_PIECE.sub(lambda piece: _FROM_LATIN[piece[0]], text)
    if not text.isascii():
        text = " ".join(map(in_ascii, text.split(" ")))
    text = _UNKNOWN.sub("", text).replace("ts", "c").replace("wq", "w")
    return _GLIDE.sub("", text)


def sounds(text: str) -> str:
    """The sounds of normalised words of one script, separated by blanks."""
    return _DOUBLE.sub("", _letter_by_letter(text))


@lru_cache(maxsize=16384)
def sound(word: str) -> str:
    """The same for `Ярославль`, `Jaroslawl` and `Iaroslavl`."""
    return sounds(word if is_cyrillic(word) else in_latin_letters(word))


def blurred_sounds(words: list[str]) -> list[str]:
    """Of several words of one script, in one pass. Those that have no sound are left out."""
    return blurred(_letter_by_letter(" ".join(words))).split()


def blurred(sound: str) -> str:
    """Without the differences that romanisations lose most often: among sibilants, among velars, of е and ё."""
    return _DOUBLE.sub("", sound.encode().translate(_BLURRED).decode())


def skeleton(sound: str) -> str:
    """The consonants alone, voiced or not."""
    return _DOUBLE.sub("", sound.encode().translate(_BLURRED).translate(_UNVOICED, b"aeiu").decode())


def is_adjective(sound: str) -> bool:
    """Whether it is shaped like an adjective made from a name, such as `Тверской`."""
    return not sound.endswith("k") and _ADJECTIVE.search(sound) is not None


def stem(sound: str) -> str:
    """Without its ending, and without the suffix that makes it an adjective."""
    bare = _ADJECTIVE.sub("", sound)
    return _ADJECTIVE_GLIDE.sub("", bare) if bare != sound else _ENDING.sub("", sound)


@lru_cache(maxsize=4096)
def roots(sound: str) -> frozenset[str]:
    """What a word shares with its other cases and genders, and a noun with its adjective: `Калуга`, `калужской`."""
    bare = _ADJECTIVE.sub("", sound)
    if bare == sound:
        stems = {sound.rstrip("aeiou"), _CASE_ENDING.sub("", sound).rstrip("aeiou"), _LABIAL_L.sub("", sound)}
        if len(sound) > 3:
            stems.add(_FLEETING_VOWEL.sub("", sound))
    else:
        # The suffix swallows a final т or с: `ташкентский`, `одесский`.
        swallowed = bare[:-1] + "t" if bare.endswith("c") else bare + "s"
        bare = _ADJECTIVE_GLIDE.sub("", bare)
        stems = {bare, _LINKING_SUFFIX.sub("", bare), _FLEETING_VOWEL.sub("", bare)}
        if not bare.endswith(("ov", "ev", "in")):
            stems.add(swallowed)
    return frozenset([one[:-1] + one[-1].translate(_ALTERNATIONS) for one in stems if len(one) > 1] or [sound])
