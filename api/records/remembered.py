"""Remembered decisions as they stand against today's records: for showing, and as a table of right answers."""

from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO, Literal

from api.catalogue import Catalogue
from api.matching.rounds import finish, side_by_side
from api.workspace.remembered import Memory, query_json, successor
from indexer.batches import batches
from indexer.formats.tables.writer import open_table

Standing = Literal["holds", "replaced", "lapsed"]
TableFormat = Literal["csv", "tsv", "xlsx"]

COLUMNS = (
    *("query", "within", "type", "year", "born", "died", "identifier", "latitude", "longitude"),
    *("id", "heading", "decided_by", "decided_at"),
)


def described(catalogue: Catalogue, memories: Sequence[Memory]) -> Iterator[dict[str, Any]]:
    snapshot = catalogue.snapshot()
    for batch in batches(memories, 500):
        entries = iter(finish(side_by_side([successor(one.chosen) for one in batch if one.chosen], snapshot)))
        for memory in batch:
            then = memory.chosen
            now = next(entries) if then else None
            record = now or then
            yield {
                "decision": memory.key,
                **query_json(memory.query),
                "id": record and record.id,
                "heading": record and record.heading,
                "standing": "holds" if not then or (now and now.id == then.id) else "replaced" if now else "lapsed",
                "refused": [{"id": one.id, "heading": one.heading} for one in memory.refused],
                "by": memory.by,
                "at": memory.at,
                "list": memory.list_name,
            }


def write_table(catalogue: Catalogue, out: BinaryIO, form: TableFormat) -> int:
    """As `sverka evaluate` reads it. A lapsed decision has no right answer, and is left out."""
    written = 0
    with open_table(out, form) as table:
        table.write(COLUMNS)
        for one in described(catalogue, catalogue.workspace.remembered.listed()):
            if one["standing"] != "lapsed":
                years = (f"{-year} BC" if year and year < 0 else year for year in (one["born"], one["died"]))
                asked = [one["text"], "; ".join(one["within"]), one["type"], one["year"], *years]
                asked += ["; ".join(one["identifiers"]), *(one["coordinates"] or (None, None))]
                cells = [*asked, one["id"], one["heading"], one["by"], one["at"]]
                table.write(["" if cell is None else cell for cell in cells])
                written += 1
    return written
