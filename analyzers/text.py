"""Text into normalised words. Punctuation only ever separates; it is never syntax."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from analyzers.data import items, rows
from analyzers.spelling.scripts import in_one_script, is_cyrillic

MAX_WORD_LENGTH = 48

_INVISIBLE = re.compile("[\u00ad\u0080-\u009f\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff\u0360\u0361\ufe20-\ufe23]")
_STRESS = re.compile("(?<=[аеёиоуыэюяіїєАЕЁИОУЫЭЮЯІЇЄ])[\u0300\u0301]")
_LOOSE_MARKS = re.compile("[\u0300-\u036f\ud800-\udfff]")
_PUNCTUATION = str.maketrans(
    dict.fromkeys("ʹʼ’‘`´′ʻʾʿˈ", "'") | dict.fromkeys("‐‑‒–—―−", "-") | {"ʺ": "''", "″": "''", "”": '"', "№": " № "}
)
_OLD_LETTERS = str.maketrans(
    {"ё": "е", "ѐ": "е", "ѝ": "и", "ѣ": "е", "ѳ": "ф", "ѵ": "и", "ß": "ss", "ș": "ş", "ț": "ţ"}
)
# A quotation mark between Latin letters is the hard sign; a number may carry an ordinal's ending.
_TOKEN = re.compile(
    r"(\d+)(?:-?(?:[ыио]?й|а?я|ья|[ыо]?е|[ое]?го|о?му?|ы?х|у?ю|st|nd|rd|th|ya|y|e|er|ème)(?![^\W\d_]))?"
    r"""|([^\W\d_]+(?:(?:'{1,2}|(?<=[a-z])"(?=[a-z]))[^\W\d_]+)*'{0,2})""",
    re.IGNORECASE,
)
_PLAIN_RUSSIAN = re.compile("[А-ЯЁ]?[а-щы-яё]{3,40}(?: [А-ЯЁ]?[а-щы-яё]{3,40})*")
_ROMAN = re.compile("(X{0,3})(IX|IV|V?I{0,3})")
_ROMAN_UNITS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
_ROMAN_TWINS = str.maketrans("ХІ", "XI")
_BREAK = re.compile(r"[,;:()\[\]|\n\t]|\s/|/\s")
_CONTRACTIONS = {
    f"{start}-{short}": stem + full
    for start, stem, endings in rows("contractions.txt")
    for short, _, full in (ending.partition("=") for ending in items(endings))
}
_CONTRACTION = re.compile(r"(?<![\w-])[а-яё]{1,4}-[а-яё]{1,3}(?![\w-])", re.IGNORECASE)


class Token(NamedTuple):
    word: str
    """Lower case, with ё as е and no apostrophes; a number is in Arabic digits."""
    spelt: str
    """The same with its apostrophes, which in a romanisation stand for the soft and hard signs."""
    written: str
    dotted: bool = False
    hyphenated: bool = False
    """Joined to the word before."""
    after_break: bool = False
    """Follows a comma, a bracket or the end of a sentence."""
    bracketed: bool = False


def clean(text: str) -> str:
    """One encoding for each letter, dash and apostrophe; no ties, stress marks or invisible characters."""
    if text.isascii():
        return text.replace("`", "'")
    text = _INVISIBLE.sub("", text).translate(_PUNCTUATION)
    return _LOOSE_MARKS.sub("", unicodedata.normalize("NFKC", _STRESS.sub("", text)))


def tokens(text: str) -> list[Token]:
    text = clean(text)
    if "-" in text:
        text = _CONTRACTION.sub(lambda found: _CONTRACTIONS.get(found[0].lower(), found[0]), text)
    found: list[Token] = []
    end, bracketed = 0, False
    for match in _TOKEN.finditer(text):
        gap, end = text[end : match.start()], match.end()
        if gap != " " and ("(" in gap or ")" in gap):
            bracketed = gap.rfind("(") > gap.rfind(")")
        dotted = text[end : end + 1] == "."
        written = match[0]
        if match[1]:
            word = spelt = str(int(match[1][:MAX_WORD_LENGTH]))
        elif number := _roman_number(written, dotted, text, end):
            word = spelt = number
        else:
            word, spelt = _normalise(written)
        if word:
            ends_sentence = ". " in gap and bool(found) and len(found[-1].word) > 6
            after_break = gap != " " and (ends_sentence or _BREAK.search(gap) is not None)
            hyphenated = bool(found) and gap in ("-", ".-")
            found.append(Token(word, spelt, written, dotted, hyphenated, after_break, bracketed))
    return found


def words(text: str) -> list[str]:
    if _PLAIN_RUSSIAN.fullmatch(text):
        return text.lower().replace("ё", "е").split()
    return [token.word for token in tokens(text)]


@lru_cache(maxsize=4096)
def _normalise(written: str) -> tuple[str, str]:
    lower = "".join(filter(lambda letter: letter.isalpha() or letter in "'\"", written.lower()))
    spelt = in_one_script(lower.translate(_OLD_LETTERS))[:MAX_WORD_LENGTH].replace('"', "''")
    word = spelt.replace("'", "")
    if is_cyrillic(word):
        word = spelt = word.removesuffix("ъ") or word
    return word, spelt


def _roman_number(written: str, dotted: bool, text: str, end: int) -> str:
    if written[0] not in "IVXХІivx":
        return ""
    among_cyrillic = any(map(is_cyrillic, text[:end] + text[end : end + 3]))
    if not written.isupper() and not (written.islower() and among_cyrillic):
        return ""
    # `V.` is an initial, `Х` a farmstead; `Петр I.` ends a sentence.
    if len(written) == 1 and dotted and not (among_cyrillic and written.isascii()):
        return ""
    if written in ("Х", "І", "x") and not re.match(r"\s*(в\b|век|$)", text[end:]):
        return ""
    if end == len(written) and not text[end:].strip():
        return ""
    roman = _ROMAN.fullmatch(written.upper().translate(_ROMAN_TWINS))
    return str(10 * len(roman[1]) + _ROMAN_UNITS.index(roman[2])) if roman else ""
