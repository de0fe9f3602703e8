"""Reads one query of a batch, taking every shape that clients send."""

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from api.http.reconciliation.manifest import TYPES
from api.matching.types import Query
from indexer.errors import InputError, LimitError
from indexer.records.model import EntityType

DEFAULT_LIMIT = 10
MAX_PROPERTY_VALUES = 50
TYPE_NAMES: dict[str, EntityType] = {"organization": "organisation", **{str(name): name for name in TYPES}}
YEAR = re.compile(r"(?<![\d.])\d{3,4}(?!\d)|(?<=\d\.)\d{4}(?!\d)", re.ASCII)
NUMBER = re.compile(r"-?\d+(?:[.,]\d+)?", re.ASCII)


class Reference(NamedTuple):
    """A cell that is already reconciled, with us or with another service."""

    id: str
    name: str


class Asked(NamedTuple):
    query: Query
    types: frozenset[EntityType]
    """Where several are allowed; the matcher itself takes only one."""
    limit: int
    references: tuple[Reference, ...]
    """Further values of `within`."""


def text_of(value: Any) -> str:
    """A scalar as text, fit to encode; a spreadsheet's 40.0 is 40."""
    if isinstance(value, str):
        return value.encode(errors="replace").decode()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value) if isinstance(value, int | float) and not isinstance(value, bool) else ""


def as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def read_count(value: Any, default: int) -> int:
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        return default
    return int(number) if math.isfinite(number) and number >= 1 else default


def read_types(value: Any, strictness: Any = "any") -> frozenset[EntityType]:
    names = {text_of(item.get("id") if isinstance(item, dict) else item).strip().lower() for item in as_list(value)}
    names.discard("")
    types = frozenset(TYPE_NAMES[name] for name in names if name in TYPE_NAMES)
    unknown = names - TYPE_NAMES.keys()
    if unknown and (strictness == "all" or (not types and strictness != "should")):
        raise InputError(f"Unknown type {min(unknown)[:50]!r}; the types are {', '.join(TYPES)}.")
    if strictness == "all" and len(types) > 1:
        raise InputError("No record has more than one type.")
    return types


def property_values(properties: Any) -> Iterator[tuple[str, Any]]:
    for item in as_list(properties):
        if isinstance(item, dict):
            name = text_of(item.get("pid"))
            yield from ((name, value) for value in as_list(item.get("v")))


def read_coordinates(values: dict[str, str]) -> tuple[float, float] | None:
    text = values.get("coordinates") or f"{values.get('latitude', '')} {values.get('longitude', '')}"
    numbers = [float(number.replace(",", ".")) for number in NUMBER.findall(text)]
    if len(numbers) == 2 and abs(numbers[0]) <= 90 and abs(numbers[1]) <= 180:
        return numbers[0], numbers[1]
    return None


def read_query(raw: Any, most_results: int) -> Asked:
    if isinstance(raw, str):
        raw = {"query": raw}
    if not isinstance(raw, dict):
        raise InputError('A query must be an object, such as {"query": "Tver"}.')
    within: list[str] = []
    references: list[Reference] = []
    others: dict[str, str] = {}
    for count, (name, value) in enumerate(property_values(raw.get("properties"))):
        if count == MAX_PROPERTY_VALUES:
            raise LimitError(f"A query may have at most {MAX_PROPERTY_VALUES} property values.")
        if name in ("within", "parents"):
            if isinstance(value, dict):
                references.append(Reference(text_of(value.get("id")), text_of(value.get("name"))))
            elif text := text_of(value).strip():
                within.append(text)
        elif text := text_of(value.get("name") or value.get("id") if isinstance(value, dict) else value):
            others.setdefault(name, text)

    types = read_types(raw.get("type"), raw.get("type_strict"))
    limit = min(read_count(raw.get("limit"), DEFAULT_LIMIT), most_results)
    year = YEAR.search(others.get("year", ""))
    query = Query(
        text_of(raw.get("query")),
        within=tuple(within),
        type=next(iter(types)) if len(types) == 1 else None,
        year=int(year[0]) or None if year else None,
        limit=most_results if len(types) > 1 else limit,
        coordinates=read_coordinates(others) if others else None,
    )
    return Asked(query, types if len(types) > 1 else frozenset(), limit, tuple(references))
