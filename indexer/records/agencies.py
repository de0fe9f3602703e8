"""Who made a record and whose number it bears: RUSMARC's 801, and MARC 21's 003 and 040."""

import re

from pymarc import Field, Record

from indexer.records.fields import make_field
from indexer.records.model import Flavour
from indexer.records.references import agency_of

UNKNOWN = "?"
"""Stands in a mandatory subfield that only the cataloguer can fill."""
UNKNOWN_COUNTRY = "XX"

_NAMES_ITS_FILE = re.compile(r"\([^()]*\)|https?://")
# An ISIL starts with its country. So does a MARC organisation code, but most can be taken for a state of the USA.
_COUNTRIES = {
    "Ru[A-Z].*|NLR|RSL|РНБ|РГБ": "RU",
    "Uk|Uk[A-Z].*": "GB",
    "Fr[A-Z].*|Abes|ABES|BnF|BNF": "FR",
    "Ca[A-Z]{2}.*": "CA",
    "Gy[A-Z].*|DNB": "DE",
    "DLC.*|DNLM|DNAL|DGPO|OCoLC": "US",
}


def country_of(agency: str) -> str:
    if re.match(r"[A-Z]{2}[-\\]", agency):
        return agency[:2]
    return next((country for codes, country in _COUNTRIES.items() if re.fullmatch(codes, agency)), "")


def home_country(agency: str) -> str:
    """Of the library that runs Sverka. RUSMARC is Russia's format, unless the library's code says otherwise."""
    return country_of(agency) or "RU"


def owner_of(record: Record, flavour: Flavour, agency: str = "") -> str:
    """Whose number the 001 is. `agency` is the library that holds the record.

    It comes before the one that first made the record, since a system renumbers the records that it copies.
    """
    stated = agency_of(record)
    if flavour == "marc21" or (stated and "/" not in stated):  # UNIMARC's 003 should be an address
        return stated or agency
    number = record.get("001")
    path = (number.data or "").upper().split("\\")[:-1] if number else []
    named = [(field, name) for field in record.get_fields("801") if (name := _known(field.get("b")))]
    issuers = (name for field, name in named if field.indicator2 == "3" or name.upper() in path)
    return next(issuers, "") or agency or next((name for field, name in named if not field.get("h")), "")


def with_owner(number: str, owner: str) -> str:
    """A number as MARC 21's $0 has it."""
    owner = re.sub(r"[()]", "", owner)
    return f"({owner}){number}" if number and owner and not _NAMES_ITS_FILE.match(number) else number


def complete_agencies(record: Record, flavour: Flavour, agency: str, day: str) -> None:
    """Add the mandatory fields and subfields that are missing, as made by `agency` on `day`."""
    tag = "801" if flavour == "rusmarc" else "040"
    if not record.get_fields(tag):
        record.fields.append(make_field(tag, " 0" if flavour == "rusmarc" else "  ", []))
    for field in record.get_fields(tag):
        if flavour == "rusmarc":
            name = _known(field.get("b")) or agency or UNKNOWN
            country = home_country(agency) if name in (agency, UNKNOWN) else country_of(name) or UNKNOWN_COUNTRY
            _fill(field, a=country, b=name, c=day)
        else:
            maker = _known(field.get("a"))
            _fill(field, a=agency or UNKNOWN, c=agency or maker or UNKNOWN)
    if flavour == "marc21" and agency and not agency_of(record):
        record.remove_fields("003")
        record.fields.append(Field("003", data=agency))
    for link in record.fields if flavour == "marc21" else ():
        if link.tag.startswith("5") or link.tag == "682":
            link.subfields = [
                one._replace(value=with_owner(one.value.strip(), agency_of(record))) if one.code == "0" else one
                for one in link.subfields
            ]
    record.fields.sort(key=lambda field: field.tag)


def unknown_agencies(record: Record, flavour: Flavour) -> list[str]:
    """What `complete_agencies` could not tell, such as `801 $b`."""
    marks = {"a": UNKNOWN_COUNTRY, "b": UNKNOWN} if flavour == "rusmarc" else {"a": UNKNOWN, "c": UNKNOWN}
    unknown = ["003"] if flavour == "marc21" and not agency_of(record) else []
    for field in record.get_fields("801" if flavour == "rusmarc" else "040"):
        unknown += [f"{field.tag} ${code}" for code, value in field.subfields if marks.get(code) == value]
    return list(dict.fromkeys(unknown))


def _known(name: str | None) -> str:
    return (name or "").strip(" " + UNKNOWN)


def _fill(field: Field, **values: str) -> None:
    for code, value in values.items():
        if not _known(field.get(code)):
            others = [subfield for subfield in field.subfields if subfield.code != code]
            field.subfields = others
            field.add_subfield(code, value, sum(other.code < code for other in others))
