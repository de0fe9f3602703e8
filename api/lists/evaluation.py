"""Measures matching on a list of right answers."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from api.catalogue import Catalogue, check_query
from api.lists.tables.cells import read_coordinates
from api.matching.properties import with_particulars
from api.matching.types import Query, Result
from indexer.batches import batches
from indexer.errors import InputError
from indexer.formats.tables.reader import read_rows
from indexer.records.model import ENTITY_TYPES

SHOWN = 5
BANDS = (0, 10, 30, 50, 70, 90, 95, 99)
"""Where the rows of the calibration table begin."""

_BATCH = 50
_HEADER_WITHIN = 20
_PROPERTIES = ("within", "year", "born", "died", "identifier")
_COLUMNS = {
    "query": ("query", "name", "запрос", "название"),
    "truth": ("truth", "id", "ответ", "идентификатор"),
    "acceptable": ("acceptable", "first"),
    "within": ("within", "context", "контекст"),
    "type": ("type", "тип"),
    "year": ("year", "год"),
    "born": ("born", "год рождения", "дата рождения", "годы жизни"),
    "died": ("died", "год смерти", "дата смерти"),
    "identifier": ("identifier", "внешний идентификатор"),
    "latitude": ("latitude", "широта"),
    "longitude": ("longitude", "долгота"),
    "property": ("property", "свойство"),
}


class Example(NamedTuple):
    row: int
    query: Query
    truth: str
    """Empty where no record is right, or where the list does not say which of the acceptable ones is."""
    acceptable: frozenset[str]


@dataclass
class Evaluation:
    queries: int = 0
    answerable: int = 0
    first: int = 0
    listed: int = 0
    auto: int = 0
    auto_right: int = 0
    unique: int = 0
    unique_auto: int = 0
    bands: dict[int, list[float]] = field(default_factory=lambda: {band: [0, 0.0, 0] for band in BANDS})
    """For each: how many first results, the sum of their scores, how many were right."""
    misses: list[dict[str, Any]] = field(default_factory=list)
    unknown_ids: list[str] = field(default_factory=list)
    """Right answers that the database does not hold."""

    def add(self, example: Example, results: Sequence[Result]) -> None:
        best = results[0] if results else None
        hit = best is not None and best.id in example.acceptable
        right = best is not None and best.id == example.truth
        matched = best is not None and best.match
        self.queries += 1
        self.answerable += bool(example.acceptable)
        self.first += hit
        self.listed += any(result.id in example.acceptable for result in results)
        self.auto += matched
        self.auto_right += matched and right
        self.unique += len(example.acceptable) == 1
        self.unique_auto += matched and right and len(example.acceptable) == 1
        if best and (example.truth or not example.acceptable):
            band = self.bands[max(start for start in BANDS if start <= best.score)]
            band[:] = band[0] + 1, band[1] + best.score, band[2] + right
        if (example.acceptable and not hit) or (matched and not right):
            self.misses.append(
                {
                    "row": example.row,
                    "query": example.query.text,
                    "within": "; ".join(example.query.within),
                    "expected": [example.truth] if example.truth else sorted(example.acceptable),
                    "found": best.as_json() if best else None,
                }
            )

    def as_json(self) -> dict[str, Any]:
        return {
            "queries": self.queries,
            "top1": _percent(self.first, self.answerable),
            "top5": _percent(self.listed, self.answerable),
            "auto_precision": _percent(self.auto_right, self.auto),
            "auto_coverage": _percent(self.unique_auto, self.unique),
            "auto": self.auto,
            "auto_wrong": self.auto - self.auto_right,
            "calibration": [
                {
                    "from": start,
                    "results": count,
                    "mean_score": round(total / count, 1),
                    "right": _percent(right, count),
                }
                for start, (count, total, right) in self.bands.items()
                if count
            ],
            "unknown_ids": self.unknown_ids,
            "misses": self.misses,
        }


def _percent(part: float, whole: float) -> float | None:
    return round(100 * part / whole, 1) if whole else None


def evaluate(catalogue: Catalogue, examples: Iterable[Example]) -> Evaluation:
    evaluation = Evaluation()
    for batch in batches(examples, _BATCH):
        expected = sorted({example.truth for example in batch if example.truth})
        held = {entry.id for entry in catalogue.snapshot().get(expected)}
        evaluation.unknown_ids += [record_id for record_id in expected if record_id not in held]
        # A remembered decision would be measured against itself.
        found = catalogue.search_many([one.query for one in batch], remembering=False)
        for example, results in zip(batch, found, strict=True):
            evaluation.add(example, results)
    return evaluation


def read_examples(path: Path, encoding: str | None = None) -> Iterator[Example]:
    rows = enumerate(read_rows(path, encoding=encoding), 1)
    columns = _find_header(path, rows)
    for number, row in rows:
        cells = {name: row[at].strip() for name, at in columns.items() if at < len(row)}
        if (cells.get("query") or cells.get("identifier")) and any(map(str.isalnum, "".join(row))):
            try:
                yield _example(number, cells)
            except InputError as error:
                raise InputError("{}, row {}: {}", path, number, error) from error


def _find_header(path: Path, rows: Iterator[tuple[int, list[str]]]) -> dict[str, int]:
    for number, row in rows:
        titles = [cell.strip().lower() for cell in row]
        columns = {
            name: titles.index(title) for name, known in _COLUMNS.items() for title in known[::-1] if title in titles
        }
        if "query" in columns and ("truth" in columns or "acceptable" in columns):
            return columns
        if number >= _HEADER_WITHIN:
            break
    raise InputError("{} needs a header row with the columns `query` and `id` (the right record, or empty)", path)


def _example(number: int, cells: dict[str, str]) -> Example:
    if cells.get("property"):
        name, _, value = map(str.strip, cells["property"].partition("="))
        if name not in _PROPERTIES:
            raise InputError("the property “{}” is not one of {}", name, ", ".join(_PROPERTIES))
        cells[name] = value
    named, year = cells.get("type", "").lower(), re.sub(r"[.,]0+$", "", cells.get("year", ""))
    kind = named if named in ENTITY_TYPES else None
    if named and not kind:
        raise InputError("the type “{}” is not one of {}", named, ", ".join(ENTITY_TYPES))
    if year and not (year.isdecimal() and len(year) <= 4):
        raise InputError("“{}” is not a year", year)
    within = (cells["within"],) if cells.get("within") else ()
    degrees = cells.get("latitude", ""), cells.get("longitude", "")
    point = read_coordinates(*degrees) if all(degrees) else None
    query = Query(cells.get("query", ""), within, kind, int(year) if year else None, SHOWN, point)
    query = with_particulars(query, cells.get("born", ""), cells.get("died", ""), [cells.get("identifier", "")])
    check_query(query)
    truth = cells.get("truth", "")
    listed = cells.get("acceptable", "").replace(";", "|").split("|")
    acceptable = frozenset(filter(None, map(str.strip, [truth, *listed])))
    if "truth" not in cells and len(acceptable) == 1:
        (truth,) = acceptable
    return Example(number, query, truth, acceptable)
