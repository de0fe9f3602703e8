"""The years of a person's life, as headings and people write them."""

import re
from functools import lru_cache
from typing import NamedTuple

from analyzers.clock import read_once
from analyzers.grammar.dates import LATEST_YEAR, heading_dates

_MONTH = (
    r"(?:янв|фев|мар|апр|ма[йя]|июн|июл|авг|сен|окт|ноя|дек|jan|feb|fév|mar|mär|apr|avr|ma[iy]|ju[nli]|aug|aoû|sep|o[ck]t"
    r"|nov|d[eé][cz])[^\W\d]{0,6}\.?"
)
_DAY_FIRST = rf"\d\d?[./]\d\d?[./]|\d\d?-\d\d-(?=\d{{4}})|\d\d?\.? {_MONTH},? |(?:{_MONTH}) \d\d?, "
_DAY_LAST = rf"(?<=\d{{4}})(?:-[01]\d-[0-3]\d| {_MONTH} \d\d?)(?!\d)"
_ABOUT = r"(?:(?:ок|около|прибл|ca|circa|(?-i:c)|approximately|um|vers|до|после|не ранее|не позднее)\.? ?)"
_ERA = r"(?: ?(?:до н\. ?э\b\.?|до р\. ?х\b\.?|b\.? ?c\b\.?(?:e\b\.?)?|v\. ?chr\b\.?|av\. ?j\.-c\b\.?))"
_OUR_ERA = r"(?: ?(?:н\. ?э|a\.? ?d)\b\.?)"
_YEAR_WORD = r"(?: ?(?:(?-i:гг?)\b(?!\.? ?р\b)\.?|год(?:а|у|ы|ах)?\b(?! рожд)))"
_DATE = rf"{_ABOUT}?(?:{_DAY_FIRST})?(?<!\d)\d{{1,4}}(?!\w(?<!г))(?:{_DAY_LAST})?(?:/\d{{1,4}})?\??{_YEAR_WORD}?{_ERA}?"
_BORN = r"(?:род\.?|родил(?:ся|ась)|(?-i:[рb])\.|(?-i:г\. ?р)\.?|год рождения:?|born|geb\.|née? en|\*)"
_DIED = r"(?:ум\.?|умер(?:ла)?|(?-i:d)\.|died|gest\.|morte? en|[†+])"
_ACTIVE = r"(?:fl\.|active)"
_BORN_AFTER = r"(?:г\.? ?р\b\.?|г\. ?рожд\w*\.?|года рожд\w*\.?)"
_CENTURY = r"(?:(?-i:[IVXХ]+)|\d\d?(?:th|st|nd|rd|-?й)?)"
_LIFE = (
    rf"(?<![^\W\d_])(?:(?P<century>{_CENTURY}(?: ?- ?{_CENTURY})? ?(?:(?-i:вв?)\b\.?|век\w*|cent\w*\.?){_ERA}?)"
    rf"|(?:(?P<born>{_BORN})|(?P<died>{_DIED})|(?P<active>{_ACTIVE})) ?(?:в |in )?"
    rf"(?P<marked>{_DATE}(?: ?- ?\d{{3,4}})?)"
    rf"|(?P<birth>{_DATE}) ?{_BORN_AFTER}"
    rf"|(?P<start>{_DATE}|\?) ?- ?(?:(?P<end>{_DATE})|\?|\.{{3,}})?"
    rf"|(?<!\w)- ?(?P<death>{_DATE})"
    rf"|(?P<bare>{_DATE})){_OUR_ERA}?"
)
_DAYS = re.compile(f"{_DAY_FIRST}|{_DAY_LAST}", re.IGNORECASE)
_BEFORE_OUR_ERA = re.compile(_ERA, re.IGNORECASE)
_ROUGH = re.compile(rf"{_ABOUT}\d|\d\?|\d{{3}}/", re.IGNORECASE)
_NUMBER = re.compile(r"\d+")
_MAY_BE_DATED = re.compile(r"\d|[IVXХ] ?в")
_DASHES = str.maketrans("–—−", "---")
_EARLIEST_BARE_YEAR = 100
"""A smaller number that stands alone is a ruler's."""


class Life(NamedTuple):
    """Years before the common era are negative."""

    born: int | None = None
    died: int | None = None
    either: int | None = None
    """A year that stands alone, and may be that of birth or of death."""
    active: tuple[int, int] | None = None
    """A century, or the years in which the person is known to have worked."""
    rough: bool = False
    called_so: bool = False
    """A word such as `род.` or `г. р.` says that the years are a life's."""


UNDATED = Life()


@read_once
def _life_pattern() -> re.Pattern[str]:
    """Slow to compile, and few queries need it."""
    return re.compile(_LIFE, re.IGNORECASE)


def take_life(text: str) -> tuple[str, Life, str]:
    """The text with a comma in place of its dates; the dates; and the dates as a heading writes them."""
    if not _MAY_BE_DATED.search(text):
        return text, UNDATED, ""
    life, written = UNDATED, ""

    def take(found: re.Match[str]) -> str:
        nonlocal life, written
        more = _read(found)
        if more == UNDATED:
            return found[0]
        life = Life._make([old or new for old, new in zip(life, more, strict=True)])
        written = found[0]
        return ","

    rest = _life_pattern().sub(take, text.translate(_DASHES))
    if (life.born or life.died) and not life.rough and min(life.born or 1, life.died or 1) > 0:
        written = f"{life.born or '?'}-{life.died or '?' * written.endswith('?')}"
    return rest, life, re.sub(r" ?гг?\.?$", "", written)


@lru_cache(maxsize=4096)
def heading_life(dates: str) -> Life:
    return take_life(dates)[1]


def _read(found: re.Match[str]) -> Life:
    ancient = _BEFORE_OUR_ERA.search(found[0]) is not None
    rough = _ROUGH.search(found[0]) is not None
    if found["century"]:
        dates = heading_dates(found["century"])
        if not dates:
            return UNDATED
        return Life(active=(-dates.span[1], -dates.span[0]) if ancient else dates.span)
    if found["active"]:
        years = [int(year) for year in _NUMBER.findall(_DAYS.sub("", found["marked"]))]
        return Life(active=(min(years), max(years)))
    born = _year(found["birth"] or found["start"] or (found["born"] and found["marked"]), ancient)
    died = _year(found["end"] or found["death"] or (found["died"] and found["marked"]), ancient)
    either = _year(found["bare"], ancient)
    if born and died:
        if ancient and not _BEFORE_OUR_ERA.search(found["end"]):
            died = -died  # `63 до н. э. - 14`
        elif 0 < died < 100 < born:
            died += born // 100 * 100 + 100 * (died < born % 100)  # `1799-37`
    elif 0 < (born or died or either or 0) < _EARLIEST_BARE_YEAR and not found["marked"] and "?" not in found[0]:
        return UNDATED
    return (
        Life(born, died, either, None, rough, bool(found["birth"] or found["marked"]))
        if born or died or either
        else UNDATED
    )


def _year(date: str | None, ancient: bool) -> int | None:
    found = _NUMBER.search(_DAYS.sub("", date or ""))
    if not found or not 0 < int(found[0]) <= (9999 if ancient else LATEST_YEAR):
        return None
    return -int(found[0]) if ancient else int(found[0])
