"""The three ways in which libraries write authority records."""

from collections import Counter
from typing import Literal

from indexer.engines.base import Summary
from indexer.records.model import EntityType, Flavour

Convention = Literal["rusmarc", "rusmarc-maps", "marc21"]

_ENDINGS: dict[Flavour, dict[EntityType, str]] = {
    "rusmarc": {"place": "15", "person": "00", "organisation": "10", "other": "50"},
    "marc21": {"place": "51", "person": "00", "organisation": "10", "other": "50"},
}


def flavour_of(convention: Convention) -> Flavour:
    return "marc21" if convention == "marc21" else "rusmarc"


def convention_of(tag: str) -> Convention:
    """From a heading's tag."""
    return "rusmarc-maps" if tag == "219" else "marc21" if tag.startswith("1") else "rusmarc"


def heading_tag(convention: Convention, type: EntityType, *, event: bool = False) -> str:
    if convention == "marc21":
        return "111" if event else "1" + _ENDINGS["marc21"][type]
    return "219" if convention == "rusmarc-maps" and type == "place" else "2" + _ENDINGS["rusmarc"][type]


def usual_convention(summary: Summary, type: EntityType) -> Convention:
    """The convention of most records of the type, or else of most records."""
    endings = {by_type[type] for by_type in _ENDINGS.values()} | ({"19"} if type == "place" else set())
    tags = {tag: count for tag, count in summary.tags.items() if tag[1:] in endings} or summary.tags
    counts: Counter[Convention] = Counter()
    for tag, count in sorted(tags.items()):
        counts[convention_of(tag)] += count
    if counts["marc21"] > counts["rusmarc"] + counts["rusmarc-maps"]:
        return "marc21"
    return "rusmarc-maps" if counts["rusmarc-maps"] > counts["rusmarc"] else "rusmarc"
