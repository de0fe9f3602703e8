"""Latitude and longitude, from coded fields (034, 123) and from the words of a note (680, 330)."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pymarc import Field

Point = tuple[float, float]

_DECIMAL = re.compile(r"[+-]?[0-9]{1,3}\.[0-9]+")
_CODED = re.compile(r"([NSEWnsew+-]?)\s*(\d{1,7})([.,]\d+)?")
_NUMBER = r"(\d{1,3}(?:[.,]\d+)?)"
_ANGLE = (
    rf"{_NUMBER}\s*(?:град\w*\.?|°)\s*"
    rf"(?:{_NUMBER}\s*(?:мин\w*\.?|['′’])\s*)?"
    rf"(?:{_NUMBER}\s*(?:сек\w*\.?|[\"″”]|'')\s*)?"
)
_WORDED = re.compile(
    rf"{_ANGLE}([сcю](?=\.?\s*ш)|[NS]\b)(?:\.?\s*ш\.?)?[\s,;]*{_ANGLE}([вbз](?=\.?\s*д)|[EW]\b)(?:\.?\s*д\.?)?",
    re.IGNORECASE,
)


def from_coded(field: Field) -> Point | None:
    """The centre of the box that the field gives."""
    values = dict(field.subfields)
    if field.tag == "034" and "z" in values:  # on another planet
        return None
    for west_code, east_code, north_code, south_code in ("qrst", "defg") if field.tag == "123" else ("defg",):
        west = degrees(values.get(west_code) or values.get(east_code))
        north = degrees(values.get(north_code) or values.get(south_code))
        if west is None or north is None:
            continue
        east = west if values.get(east_code) == values.get(west_code) else degrees(values.get(east_code))
        south = north if values.get(south_code) == values.get(north_code) else degrees(values.get(south_code))
        if east is not None and east != west:
            crosses_date_line = west - east > 180
            west = (west + east) / 2 + (180 if crosses_date_line else 0)
            west = round(west - 360 if crosses_date_line and west > 180 else west, 6)
        if south is not None and south != north:
            north = round((north + south) / 2, 6)
        return _on_earth(north, west)
    return None


def from_words(text: str) -> tuple[Point | None, str]:
    """The point in `56 град. 18 мин. С.Ш., 38 град. 8 мин. В.Д.`, and the rest of the text."""
    found = _WORDED.search(text)
    if not found:
        return None, text
    groups = found.groups("0")
    latitude = _sexagesimal(*groups[0:3]) * (-1 if groups[3] in "юЮsS" else 1)
    longitude = _sexagesimal(*groups[4:7]) * (-1 if groups[7] in "зЗwW" else 1)
    return _on_earth(latitude, longitude), (text[: found.start()] + text[found.end() :]).strip(" ,;.")


def degrees(text: str | None) -> float | None:
    """Read `E0373700`, `E037.6167`, `+037.6167` or `E03737.00`."""
    if text and _DECIMAL.fullmatch(text):
        return float(text)
    found = _CODED.fullmatch(text.strip()) if text else None
    if not found:
        return None
    sign, digits, fraction = found.groups("")
    if len(digits) <= 3:
        value = float(digits + fraction.replace(",", "."))
    elif len(digits) <= 5:
        value = _sexagesimal(digits[:-2], digits[-2:] + fraction, "0")
    else:
        value = _sexagesimal(digits[:-4], digits[-4:-2], digits[-2:] + fraction)
    return -value if sign and sign in "SWsw-" else value


def to_coded(angle: float, hemispheres: str) -> str:
    """An angle as `E0373700`; `hemispheres` holds the letters for positive and for negative."""
    minutes, seconds = divmod(round(abs(angle) * 3600), 60)
    return f"{hemispheres[angle < 0]}{minutes // 60:03}{minutes % 60:02}{seconds:02}"


def _sexagesimal(*units: str) -> float:
    return round(sum(float(unit.replace(",", ".")) / 60.0**power for power, unit in enumerate(units)), 6)


def _on_earth(latitude: float, longitude: float) -> Point | None:
    return (latitude, longitude) if abs(latitude) <= 90 and abs(longitude) <= 180 else None
