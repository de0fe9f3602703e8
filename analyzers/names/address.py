"""Frees a place's name from the postal address or the imprint that it stands in."""

import re
from functools import lru_cache
from typing import NamedTuple

from analyzers.clock import read_once
from analyzers.data import items, rows
from analyzers.grammar.terms import find_terms
from analyzers.text import words

_NO_PLACE = re.compile(
    r"[\[(\s]*(?:б[. ] ?м|б/м|s[. ] ?l|o\. ?o|n\. ?p|без места(?: изд\w*)?|sine loco|ohne ort|no place|sans lieu"
    r"|место издания не\s?\w+|place of publication not identified)\.?\s*(?:$|[\]):,;]|и\.|и г\.|б\.|s\.)",
    re.IGNORECASE,
)
_YEAR = r",\s*\[?\d{4}\]?\.?"
_A_PRESS = r"(?=.*(?i:\bизд|издат|\bтип\.|типогр|press|verlag|publish))"
_PUBLISHER = re.compile(rf"(?:(?<=[.\]])\s*:| :|:{_A_PRESS}).*?(?=(?:{_YEAR})?$)|:[^:]*(?={_YEAR}$)")
_EXTENT = re.compile(r"(?<=\d{4})\]?\. ?[-–—] .*")
_AND_OTHERS = re.compile(r"\s*\[(?:и др|и т\. ?д|etc)\.?\]")
_TOWN = re.compile(r"(?:^|(?<=[;,\[])|(?<=\.[-–—]))(\s*(?:г\. ?)?)([^;,\[\]]+?)\s*(?=$|[;,?\]]|(?<=^.\.)[-–—]\w\.$)")
_ON = r"[нНn] ?[/\\] ?|[нn]\. ?(?=\w\.?\s*(?:$|[,:;]))"
_ON_A_RIVER = re.compile(rf"(?<=\w\w)[ -](?:{_ON})([А-ЯЁA-Z])(?:([^\W\d_]+)|\.?)")
_STREET = re.compile(r"(?<=[a-z]) St\b\.?(?=\s*(?:$|,|\d))")
_POSTCODE = re.compile(r"(?:индекс:? )?(?<![\w№-])(?<!№ )\d{5,6}(?![\w-]| ?км)", re.IGNORECASE)
_NUMBER = r"\d{1,4}(?: ?[^\W\d_](?![^\W\d_]))?(?:[/-]\d{1,4}[^\W\d_]?)*"
_PREMISES = (
    r"(?:д|дом|вл|влад|владение|зд|здание|к|кор|корп|корпус|с|стр|строение|кв|квартира|оф|офис|пом|помещ|помещение|ком"
    r"|комн|комната|каб|кабинет|ауд|эт|этаж|под|подъезд|а/я|d|dom|korp|str|kv|apt|bld|bldg|building|office|house|room)"
    rf"\.?\s*(?:№\s*)?{_NUMBER}|(?:лит|литер|литера|корп|корпус)\.?\s*[^\W\d_]|\d{{1,2}}(?:-?й)? (?:этаж|подъезд)"
)
_HOUSE = re.compile(
    rf"(?:(?P<comma>\s*,\s*)|\s+|(?<=\.))(?:(?P<bare>(?!\d{{4}}){_NUMBER})|{_PREMISES})"
    rf"(?P<more>(?:[\s,]*(?:{_PREMISES}))*)\.?\s*(?=$|[,;(])",
    re.IGNORECASE,
)
_HAS_DIGIT = re.compile(r"\d")


class Address(NamedTuple):
    text: str
    """Empty where the source says that it knows no place."""
    before_house: str = ""
    """The text up to the number of a house, if it had one."""
    is_imprint: bool = False
    """It stands where a book names its place of publication."""


@lru_cache(maxsize=512)
def read_address(text: str) -> Address:
    """`М. : Наука, 1985` gives `г. Москва, 1985`; `191186, Невский пр., д. 28` gives `Невский пр.`."""
    if _NO_PLACE.match(text):
        return Address("")
    place = _EXTENT.sub("", text)
    if ":" in place:
        place = _PUBLISHER.sub("", place, count=1) or place
    is_imprint = place != text or text.startswith("[")
    text = _STREET.sub(" street", place)
    if "." in text or "/" in text or "\\" in text or is_imprint:
        text = with_rivers(_TOWN.sub(_town_in_full, _AND_OTHERS.sub("", text)))
    return _without_house(text)._replace(is_imprint=is_imprint)


def _without_house(text: str) -> Address:
    if not _HAS_DIGIT.search(text):
        return Address(text)
    if any(map(str.isalpha, rest := _POSTCODE.sub(",", text))) and rest != text:
        text = re.sub(r"\s*,[\s,]*", ", ", rest).strip(" ,")
    for house in _HOUSE.finditer(text):
        before = text[: house.start()]
        if _is_a_house(house, before):
            return Address(before + text[house.end() :], before)
    return Address(text)


def with_rivers(text: str) -> str:
    """`Славянск н/К` gives `Славянск-на-К.`."""
    return _ON_A_RIVER.sub(lambda found: f"-{'na' if found[1].isascii() else 'на'}-{found[1]}{found[2] or '.'}", text)


def _key(abbreviation: str) -> str:
    return re.sub(r"[\s.-]", "", abbreviation.lower())


@read_once
def _towns() -> dict[str, str]:
    return {_key(short): town for town, forms in rows("comparing/imprints.txt") for short in items(forms)}


def town_of(abbreviation: str) -> str | None:
    return _towns().get(_key(abbreviation))


def _town_in_full(found: re.Match[str]) -> str:
    short = found[2]
    town = town_of(short)
    # A letter is a town only with its stop, and not after a comma: `Толстой, Л.`
    if not town or (len(_key(short)) == 1 and (not short.endswith(".") or "," in found.string[: found.start()])):
        return found[0]
    return f"{'; ' if found.string[: found.start()].endswith(('-', '–', '—')) else ' ' * bool(found.start())}г. {town}"


def _is_a_house(house: re.Match[str], before: str) -> bool:
    """A bare number may belong to the name: `Отделение 2`, `Томск, 7`."""
    name = words(before.rpartition(",")[2])
    spans = find_terms(name)
    if len(name) <= sum(span.end - span.start for span in spans):
        return False
    on_a_street = any(term.kind == "street" for span in spans for term in span.terms)
    return (
        on_a_street or not house["bare"] or bool(house["more"] or (house["comma"] and ("," in before or "." in before)))
    )
