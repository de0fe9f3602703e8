"""A first look at an upload: what it is, and what would be taken from which column."""

from dataclasses import asdict
from pathlib import Path

from api.lists.choices import Choices
from api.lists.jobs.upload import open_upload
from api.lists.source import Source
from api.lists.tables.columns import values_below
from api.lists.tables.source import Table
from indexer.engines.store import Json

EXAMPLES = 3
LONGEST_TEXT = 100


def inspect(job: Json, upload: Path) -> Json:
    with open_upload(job, upload) as source:
        return _preview(source, Choices(**job["choices"]))


def _preview(source: Source, choices: Choices) -> Json:
    if not isinstance(source, Table):
        return {"kind": source.kind, "sheet": None, "sheets": [], "columns": [], "choices": asdict(choices)}
    layout = source.layout
    columns = [
        {
            "number": number,
            "name": name[:LONGEST_TEXT],
            "examples": [value[:LONGEST_TEXT] for value in values_below(source.head, layout.header, number)[:EXAMPLES]],
        }
        for number, name in enumerate(layout.names, 1)
    ]
    return {
        "kind": source.kind,
        "sheet": source.sheet,
        "sheets": source.sheets,
        "columns": columns,
        "choices": asdict(layout.applied_to(choices)),
    }
