"""The year of a birth or a death, from a date as people and spreadsheets write it."""

import re
from datetime import date, timedelta

from analyzers.grammar.dates import LATEST_YEAR

_MONTH = (
    r"(?:янв|фев|мар|апр|ма[йяе]|июн|июл|авг|сен|окт|ноя|дек|січ|лют|бер|кві|тра|чер|лип|сер|вер|жов|лис|гру"
    r"|jan|f[eé][bv]|m[aä]r|a[pv]r|ma[yi]|jui?[nl]|aug|aoû|sep|o[ck]t|nov|d[eé][cz])[^\W\d]*+"
)
_BEFORE_CHRIST = re.compile(
    r"до\s*(?:н\.?\s*э|нашей эры|р\.?\s*х)\.?"
    r"|(?<![a-z])(?:b\.?\s?c\.?(?:e\.?)?|v\.\s*chr\.?|av\.\s*j\.?-?c\.?)(?![a-z])"
)
_BIRTH_WORDS = r"г\.?\s*р|года? рождения|р|род|родил(?:ся|ась)|b|born|geb"
_DEATH_WORDS = r"ум|умер(?:ла)?|сконч|d|died|gest"
_BIRTH = re.compile(rf"(?<![^\W\d])(?:{_BIRTH_WORDS})(?![^\W\d])|\*")
_DEATH = re.compile(rf"(?<![^\W\d])(?:{_DEATH_WORDS})(?![^\W\d])|†")
_SAYS_NOTHING = re.compile(
    rf"(?<![^\W\d])(?:{_BIRTH_WORDS}|{_DEATH_WORDS}|(?:по )?(?:ст|нов|н)\.?\s*ст(?:илю)?"
    r"|н\.?\s*э|a\.?\s?d|ce|гг?|год[ау]?"
    r"|в(?= \d)|ок|около|примерно|прибл|ca?|circa|about|approx(?:imately)?|um|vers|in|on|of|the)(?![^\W\d])\.?"
    r"|(?<=\d)(?:st|nd|rd|th|-?го|-?е(?= \w{3,} \d))\b|[~≈?*†\[\]()]"
)
_TIME = re.compile(r"[t ]\s*\d\d?:\d\d(?::\d\d(?:\.\d+)?)?\s*(?:z|[ap]m|[+-]\d\d:?\d\d)?$|\[utc\]$")
_OTHER_STYLE = rf"(?<=[\w.])\s*[(\[]\s*\d\d?(?:\.\d\d?|\s*{_MONTH}\.?)?\s*[)\]]"
_DAY = r"(?:[0-2]?\d|3[01])"
_GAP = r"[\s.,/-]+"
_DATES = [
    r"(\d{1,4})(?:[.,]0+)?",
    r"(\d{4})(?:0\d|1[0-2])(?:[0-2]\d|3[01])",
    rf"(\d{{3,4}}){_GAP}(?:0?\d|1[0-2]|{_MONTH})(?:{_GAP}{_DAY})?",
    rf"(?:{_DAY}{_GAP})?(?:0?\d|1[0-2]|[ivx]{{1,4}}){_GAP}(\d{{3,4}})",
    rf"(?:0?\d|1[0-2]){_GAP}{_DAY}{_GAP}(\d{{3,4}})",
    rf"(?:{_DAY}[\s./-]*)?{_MONTH}[\s.,/-]*(?:{_DAY}{_GAP})?(\d{{3,4}})",
]
_SHORT_YEAR = rf"{_DAY}\s+{_MONTH}\s+(\d\d?)"
_DAY_COUNT = re.compile(r"(\d{4,5})(?:[.,]\d+)?")
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-"))
_STILL_ALIVE = re.compile(r"[\s?.…]*|(?:по )?(?:н\.?\s*в|наст\w*\.? вр\w*)\.?|present|now")
_DIGITS_LEFT_OUT = re.compile(r"\W*(?:1\d|20)(?:\d[?.]|[?.]{2})\W*")
_LONGEST = 100
LONGEST_LIFE = 125


def _plain(text: str) -> str:
    return " ".join(text.lower().translate(_DASHES).split())


def read_year(text: str) -> int | None:
    """Negative before Christ. None for what gives no one year: `10.10.75`, `XIX в.`, `после 1917`, `1883-1945`."""
    if len(text) > _LONGEST or _DIGITS_LEFT_OUT.fullmatch(text):
        return None
    text, eras = _BEFORE_CHRIST.subn(" ", _plain(text))
    text = re.sub(_OTHER_STYLE, " ", _TIME.sub("", _TIME.sub("", text)))
    text = " ".join(_SAYS_NOTHING.sub(" ", text).split()).strip(" .,")
    sign = -1 if eras or re.match(r"-\d", text) else 1
    text = re.sub(r"^[+-](?=\d)|(?<=^\d)[ .,'](?=\d{3}(?:$|e\+03$))", "", text).removesuffix("e+03")
    for pattern in [*_DATES, _SHORT_YEAR] if eras else _DATES:
        if (found := re.fullmatch(pattern, text)) and 0 < int(found[1]) <= (LATEST_YEAR if sign > 0 else 9999):
            return sign * int(found[1])
    if sign > 0 and (found := _DAY_COUNT.fullmatch(text)) and int(found[1]) > LATEST_YEAR:
        year = (_SPREADSHEET_EPOCH + timedelta(int(found[1]))).year
        # Four digits are as likely a slip in a year (`2883`) as a day in 1905-1927.
        return year if len(found[1]) == 5 and year <= date.today().year else None
    return None


def read_life(text: str) -> tuple[int | None, int | None] | None:
    """The years of birth and death in `1883-1945`, `1950-`, `ум. 1606` or `384-322 до н. э.`; None if unreadable."""
    if len(text) > _LONGEST:
        return None
    text = _plain(text).strip("()[] ")
    for dash in re.finditer(r"-|[,;] (?=ум|d|†)", text):
        first, last = text[: dash.start()].strip(), text[dash.end() :].strip()
        born, died = read_year(first), read_year(last)
        if (born is None and first.strip("?.… ")) or (died is None and not _STILL_ALIVE.fullmatch(last)):
            continue
        if born and died and died < 0 < born:
            born = -born  # one `до н. э.` serves both years
        if (born or died) and (born is None or died is None or 0 <= died - born <= LONGEST_LIFE):
            return born, died
    year = read_year(text)
    if year is None:
        return None
    rest = _BEFORE_CHRIST.sub("", text)
    return (None, year) if _DEATH.search(rest) and not _BIRTH.search(rest) else (year, None)
