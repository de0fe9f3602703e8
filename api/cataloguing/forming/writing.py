"""How sources write names: words, capitals, brackets and periods."""

import re

from analyzers.text import tokens, words
from indexer.records.punctuation import clean, is_dates, split_outside_brackets, split_qualifiers, trim

_GLUED = re.compile(r"(?<=[^\W\d]\.)(?=[^\W\d_]|[«\"])")
_CONTRACTED = re.compile(r"[а-яё]{1,3}-[а-яё]{1,3}\.?", re.IGNORECASE)
_BRACKET = re.compile(r"\s*\(((?:[^()]|\([^()]*\))*)\)")
_CENTURY = r"(?:[IVXХ]+|\d\d?(?:-?[йм])?)"
_PERIOD = re.compile(
    rf",? (?:во? )?({_CENTURY}(?: ?[-–—] ?{_CENTURY})? ?(?:вв?\.?|век(?:а|е|ах)?)(?: до н\. ?э\.?)?"
    r"|\d{3,4} ?[-–—] ?(?:\d{3,4})?(?: ?гг?\.?)?)$"
)
_UNITS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
_SMALL_WORDS = re.compile(r"(?<=[ -])(?:На|Над|Под|При|В|И|Де|Фон|Ван|Им|Имени)(?=[ -]|(?<=Им)\.)")


def split_words(text: str) -> list[str]:
    """Words as written, with `г.Минск` taken apart and `р-н` written out."""
    found = _GLUED.sub(" ", text).split()
    return [_written_out(word) if _CONTRACTED.fullmatch(word) else word for word in found]


def _written_out(word: str) -> str:
    parts = tokens(word)
    if len(parts) != 1:
        return word
    return capital(parts[0].written) if word[0].isupper() else parts[0].written


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def proper(text: str) -> str:
    """Capitals for a name that was typed all in one case. Short capitals are taken for an acronym."""
    if text.islower() or (text.isupper() and max(map(len, re.findall(r"\w+", text))) > 5):
        titled = re.sub(r"(?<![\w'’])(?<!\d-)(?!км\b)[^\W\d][\w'’]*", lambda word: word[0].capitalize(), text)
        return _SMALL_WORDS.sub(lambda word: word[0].lower(), titled)
    return text


def take_brackets(text: str) -> tuple[str, list[str], str]:
    """The text without its brackets and closing period; the items in the brackets; and the dates."""
    text = trim(clean(text))
    items: list[str] = []
    dates = ""
    for inside in _BRACKET.findall(text):
        if period := _PERIOD.fullmatch(" " + inside):
            dates = period[1]
            continue
        qualifiers, found = split_qualifiers(inside)
        items += qualifiers
        dates = dates or found
    text = _BRACKET.sub("", text).strip() or text
    if not dates and (period := _PERIOD.search(text)):
        text, dates = text[: period.start()], period[1]
    pieces = split_outside_brackets(text, ",")
    if not dates and len(pieces) > 1 and is_dates(pieces[-1]):
        text, dates = ", ".join(pieces[:-1]), pieces[-1]
    return text, items, dates


def period(dates: str, *, roman: bool) -> str:
    """Centuries in Roman numerals for maps and in Arabic for subjects; years joined by a dash."""
    centuries = re.fullmatch(rf"({_CENTURY})(?: ?[-–—] ?({_CENTURY}))? ?(?:век\w*|вв?\.?)( до н.*)?", dates)
    if not centuries:
        return re.sub(r" ?гг?\.?$", "", re.sub(r"(?<=\d) ?[-–—] ?", "–", dates))
    numbers = [words(f"в {written} в")[1] for written in centuries.groups()[:2] if written]
    if not all(map(str.isdigit, numbers)):
        return dates
    if roman:
        numbers = ["X" * (int(number) // 10) + _UNITS[int(number) % 10] for number in numbers]
    return "–".join(numbers) + (" вв." if len(numbers) > 1 else " в.") + (" до н. э." if centuries[3] else "")
