"""What a workbook's number means under its cell's format, and how a value is written as text."""

import re
from datetime import date, datetime, time, timedelta
from typing import Literal

Value = str | float | date | time | timedelta
Calendar = Literal["excel", "libreoffice", "1904"]

_BUILT_IN = {
    **dict.fromkeys([*range(14, 18), 22, *range(27, 37), *range(50, 59)], "date"),
    **dict.fromkeys([*range(18, 22), 45, 47], "time"),
    46: "duration",
}
_ELAPSED = re.compile(r"\[(?:h+|m+|s+)\]", re.IGNORECASE)
_LITERAL = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|General', re.IGNORECASE)


def meaning_of_format(number: int, code: str) -> str:
    """`date`, `time`, `duration`, the zeros that a number is padded with, or nothing."""
    letters = set(_LITERAL.sub("", code[:255]).lower())
    if _ELAPSED.search(code[:255]):
        return "duration"
    if letters & set("dmyh"):
        return "time" if letters & set("hs") and not letters & set("dy") else "date"
    return "" if code.strip("0") else code[:255] or _BUILT_IN.get(number, "")


def value_of(number: float, meaning: str, calendar: Calendar) -> Value:
    if not meaning.isalpha():
        digits = text_of(number)
        return digits.zfill(len(meaning)) if digits.isdigit() and len(digits) < len(meaning) else number
    try:
        elapsed = timedelta(seconds=round(number * 86_400))
        if meaning == "duration":
            return elapsed
        moment = (datetime(1904, 1, 1) if calendar == "1904" else datetime(1899, 12, 30)) + elapsed
    except (OverflowError, ValueError):
        return number
    if 0 <= number < 1 and (meaning == "time" or calendar == "excel"):
        return moment.time()
    moment += timedelta(days=calendar == "excel" and 0 < number < 60)  # Excel counts a 29 February 1900
    return moment if moment.time() != time() else moment.date()


def text_of(value: Value) -> str:
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, float):
        return f"{value:.15g}"  # Excel stores 17 digits, and shows at most 15
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        return f"{'-' * (value < timedelta())}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value).removesuffix(" 00:00:00") if isinstance(value, datetime) else str(value)
