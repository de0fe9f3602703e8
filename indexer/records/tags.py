"""What the tags of headings mean in each flavour."""

from __future__ import annotations

from typing import TYPE_CHECKING

from indexer.records.model import EntityType, Flavour

if TYPE_CHECKING:
    from pymarc import Field

# A heading, its references and the fields that cite it share their last two digits.
TYPE_BY_ENDING: dict[Flavour, dict[str, EntityType]] = {
    "rusmarc": {"00": "person", "10": "organisation", "15": "place", "19": "place", "60": "place"},
    "marc21": {"00": "person", "10": "organisation", "11": "organisation", "51": "place"},
}

# ...but for these fields of bibliographic records.
CITING_ENDINGS: dict[Flavour, dict[str, str]] = {
    "rusmarc": {
        **dict.fromkeys(["600", "701", "702", "703"], "00"),
        **dict.fromkeys(["601", "711", "712", "713"], "10"),
        **dict.fromkeys(["602", "721", "722"], "20"),
        "604": "40",
        "605": "30",
        "606": "50",
        "607": "15",
        "608": "80",
        "610": "50",
    },
    "marc21": {},
}

HEADING_ENDINGS: dict[Flavour, frozenset[str]] = {
    "rusmarc": frozenset("00 10 15 16 17 19 20 23 29 30 31 32 35 40 41 42 43 45 50 60 80".split()),  # noqa: SIM905
    "marc21": frozenset("00 10 11 30 47 48 50 51 55 62 80 81 82 85".split()),  # noqa: SIM905
}

NAME_TITLE_ENDINGS = frozenset({"40", "41", "42", "43", "45"})
"""RUSMARC's headings of a work under its author."""

SUBDIVISION_CODES: dict[Flavour, frozenset[str]] = {"rusmarc": frozenset("xyzj"), "marc21": frozenset("xyzv")}
PERIOD_CODE: dict[Flavour, str] = {"rusmarc": "z", "marc21": "y"}


def ending_of(tag: str, flavour: Flavour) -> str:
    return CITING_ENDINGS[flavour].get(tag) or tag[1:]


def type_of(tag: str, flavour: Flavour) -> EntityType:
    """What a heading, a reference or a citing field with this tag names."""
    return TYPE_BY_ENDING[flavour].get(ending_of(tag, flavour), "other")


def field_type(field: Field, flavour: Flavour) -> EntityType:
    """As `type_of`, but MARC 21 gives families, and works under their authors, the tags of persons and bodies."""
    entity_type = type_of(field.tag, flavour)
    is_family = flavour == "marc21" and entity_type == "person" and field.indicator1 == "3"
    return "other" if entity_type != "place" and (is_family or field.get("t")) else entity_type
