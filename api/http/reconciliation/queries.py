"""Reads one query of a batch, taking every shape that clients send."""

import json
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import starmap
from typing import Any, NamedTuple

from analyzers.identifiers import scheme_named
from api.http.reconciliation.manifest import TYPES
from api.matching.properties import in_scheme, read_particulars, unreadable
from api.matching.types import Note, Query
from indexer.errors import InputError, LimitError
from indexer.records.model import EntityType

DEFAULT_LIMIT = 10
MAX_PROPERTY_VALUES = 50
TYPE_NAMES: dict[str, EntityType] = {"organization": "organisation", **{str(name): name for name in TYPES}}
WITHIN = ("within", "parents")
COORDINATES = ("coordinates", "latitude", "longitude")
SINGLE_VALUED = ("year", "born", "died", *COORDINATES)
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
        raise InputError("Unknown type {!r}; the types are {}.", min(unknown)[:50], ", ".join(TYPES))
    if strictness == "all" and len(types) > 1:
        raise InputError("No record has more than one type.")
    return types


def property_values(properties: Any) -> Iterator[tuple[str, Any]]:
    """Each property's name with each of its values, but for the empty cells."""
    for item in as_list(properties):
        name, values = (text_of(item.get("pid")).strip(), item.get("v")) if isinstance(item, dict) else ("", item)
        for value in as_list(values):
            if value is not None and not (isinstance(value, str) and not value.strip()):
                yield name, value


def read_coordinates(values: dict[str, str]) -> tuple[float, float] | None:
    text = values.get("coordinates") or f"{values.get('latitude', '')} {values.get('longitude', '')}"
    numbers = [float(number.replace(",", ".")) for number in NUMBER.findall(text)]
    if len(numbers) == 2 and abs(numbers[0]) <= 90 and abs(numbers[1]) <= 180:
        return numbers[0], numbers[1]
    return None


class Properties:
    """Sorts the properties of a query, and notes each one that cannot be used."""

    def __init__(self) -> None:
        self.within: list[str] = []
        self.references: list[Reference] = []
        self._identifiers: list[str] = []
        self._single: dict[str, str] = {}
        self._ignored: list[Note] = []

    def add(self, pid: str, value: Any) -> None:
        name = pid.lower()
        cell = Reference(text_of(value.get("id")), text_of(value.get("name"))) if isinstance(value, dict) else None
        text = (cell.name or cell.id if cell else text_of(value)).strip()
        is_identifier = name == "identifier" or bool(scheme_named(name))
        if not is_identifier and name not in (*WITHIN, *SINGLE_VALUED):
            self._ignored.append(("unknown_property", f"“{pid[:60]}”"))
        elif not text:
            self._ignored.append(unreadable(name, json.dumps(value)))
        elif is_identifier:
            self._identifiers += in_scheme(cell.id if cell and cell.id else text, scheme_named(name))
        elif name in WITHIN and cell:
            self.references.append(cell)
        elif name in WITHIN:
            self.within.append(text)
        elif self._single.setdefault(name, text) != text:
            self._ignored.append(("second_value", f"{name}={text[:60]}"))

    def added_to(self, query: Query) -> Query:
        single = self._single
        if not (single or self._identifiers or self._ignored):
            return query
        found = YEAR.search(single.get("year", ""))
        year, coordinates = int(found[0]) or None if found else None, read_coordinates(single)
        born, died, identifiers, unread = read_particulars(
            single.get("born", ""), single.get("died", ""), self._identifiers
        )
        unused = [*([] if year else ["year"]), *([] if coordinates else COORDINATES)]
        unread += tuple((name, single[name]) for name in unused if name in single)
        ignored = (*self._ignored, *starmap(unreadable, unread))
        return replace(
            query, year=year, coordinates=coordinates, born=born, died=died, identifiers=identifiers, ignored=ignored
        )


def read_query(raw: Any, most_results: int) -> Asked:
    if isinstance(raw, str):
        raw = {"query": raw}
    if not isinstance(raw, dict):
        raise InputError('A query must be an object, such as {"query": "Tver"}.')
    given = Properties()
    for count, (name, value) in enumerate(property_values(raw.get("properties"))):
        if count == MAX_PROPERTY_VALUES:
            raise LimitError("A query may have at most {} property values.", MAX_PROPERTY_VALUES)
        given.add(name, value)
    types = read_types(raw.get("type"), raw.get("type_strict"))
    limit = min(read_count(raw.get("limit"), DEFAULT_LIMIT), most_results)
    query = Query(
        text_of(raw.get("query")),
        within=tuple(given.within),
        type=next(iter(types)) if len(types) == 1 else None,
        limit=most_results if len(types) > 1 else limit,
    )
    return Asked(given.added_to(query), types if len(types) > 1 else frozenset(), limit, tuple(given.references))
