"""Latitudes and longitudes as people type them into cells."""

import re
import unicodedata

from indexer.formats.damage import Damaged
from indexer.messages import N_

_NUMBER = r"\d{1,3}(?:[.,]\d+)?"
_SIDE = r"[nsew](?![a-z])|[сcю]\.? ?ш\.?|[вз]\.? ?д\.?"
_ANGLE = re.compile(
    rf"(?P<before>[nsew])? ?(?P<sign>[-+])? ?(?P<degrees>{_NUMBER}(?:e[-+]\d\d?)?)(?P<last_sign>-$)? ?(?:°|град\w*\.?)?"
    rf"(?:(?<!\d)[ :]?(?P<minutes>{_NUMBER}) ?(?:['′’]|мин\w*\.?)?|[ :](?P<bare_minutes>\d\d?)(?=[ :]|$))?"
    rf"(?:(?:(?<!\d) ?|[ :])(?P<seconds>{_NUMBER}) ?(?:[\"″”]|''|′′|сек\w*\.?)?)? ?(?P<after>{_SIDE})?"
)
_SEPARATORS = (r"\s*[;/|]\s*", r",\s+", r"(?<=[nsшд.]),?\s*(?=\d)", r"\s+(?=[ew]\s?\d)", r"\s+", ",")
_LONGEST = 100


def read_angle(text: str, name: str) -> float:
    """`name` is `latitude` or `longitude`."""
    angle = _angle(_plain(text), name)
    if angle is None:
        raise Damaged(N_("«{}» is not a latitude") if name == "latitude" else N_("«{}» is not a longitude"), text[:40])
    return angle


def read_point(text: str) -> tuple[float, float]:
    """Latitude first, unless hemispheres or `POINT(x y)` say otherwise."""
    plain = _plain(text)
    is_well_known = plain.startswith("point")
    plain = plain.removeprefix("point").strip(" ()[]")
    for separator in _SEPARATORS:
        halves = re.split(separator, plain)
        if len(halves) != 2 or re.fullmatch(r"-?\d+,\d+", plain):  # that is one number, with a decimal comma
            continue
        orders = [halves[::-1]] if is_well_known else [halves, halves[::-1]] if re.search("[nsш]", plain) else [halves]
        for first, second in orders:
            latitude, longitude = _angle(first, "latitude"), _angle(second, "longitude")
            if latitude is not None and longitude is not None:
                return latitude, longitude
    raise Damaged("«{}» is not a latitude and a longitude", text[:40])


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", text[:_LONGEST].replace("º", "°"))
    return " ".join(text.lower().replace("−", "-").replace("–", "-").split())


def _angle(text: str, name: str) -> float | None:
    found = _ANGLE.fullmatch(text)
    if not found:
        return None
    units = [found["degrees"], found["minutes"] or found["bare_minutes"], found["seconds"]]
    degrees, minutes, seconds = (float((unit or "0").replace(",", ".")) for unit in units)
    side = (found["before"] or found["after"] or "")[:1]
    sides, limit = ("nсcsю", 90) if name == "latitude" else ("eвwз", 180)
    angle = degrees + minutes / 60 + seconds / 3600
    if side not in sides or max(minutes, seconds) >= 60 or angle > limit or (units[2] and not units[1]):
        return None
    return -angle if "-" in (found["sign"], found["last_sign"]) or side in ("s", "ю", "w", "з") else angle
