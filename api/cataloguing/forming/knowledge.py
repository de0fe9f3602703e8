"""What the heading rules take for granted, read from `knowledge.txt`."""

from pathlib import Path

from analyzers.data import items
from analyzers.grammar.known_places import centres
from analyzers.text import words


def plain(text: str) -> str:
    return " ".join(words(text))


def _sections() -> dict[str, list[str]]:
    sections: dict[str, list[str]] = {}
    rows: list[str] = []
    for line in Path(__file__).with_suffix(".txt").read_text(encoding="utf-8").splitlines():
        if line.startswith("["):
            rows = sections[line.strip("[]")] = []
        elif line and not line.startswith("#"):
            rows += items(line)
    return sections


_SECTIONS = _sections()


def _set(section: str) -> frozenset[str]:
    return frozenset(map(plain, _SECTIONS[section]))


def _map(section: str) -> dict[str, str]:
    return {plain(key): value for key, _, value in (item.partition("=") for item in _SECTIONS[section])}


STATES = _map("states")
NOUN_NAMES = _map("noun names")
DIVISIBLE_REGIONS = _set("divisible regions")
REGIONAL_CENTRES = centres("region")
CAPITALS = centres("country")
COUNTRIES = frozenset(plain(name) for names in (*CAPITALS.values(), *STATES.values()) for name in names.split("/"))
ADJECTIVES = _map("abbreviated adjectives")
STATE_BODIES = _set("state bodies")
EVENTS = _set("events")
