"""The XML parts of a workbook's archive, read in flat memory and within the limits, and how they name cells."""

import posixpath
import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from xml.parsers import expat

from indexer.errors import InputError, LimitError
from indexer.formats import limits
from indexer.formats.files import Workbook, member_chunks
from indexer.formats.tables.workbook import Merge

Attributes = dict[str, str]

_MAX_ELEMENTS = 100_000


def relationships(workbook: Workbook, path: str) -> dict[str, tuple[str, str]]:
    """For each id, the kind and the path of a part that this one refers to."""
    folder, name = posixpath.split(path)
    listing = f"{folder}/_rels/{name}.rels"
    paths = {one.lower(): one for one in workbook.archive.namelist()} if workbook.archive else {}
    found = {}
    for _, attributes in elements(workbook, listing, "Relationship") if listing.lower() in paths else ():
        target = posixpath.normpath(posixpath.join("/", folder, attributes.get("Target", ""))).lstrip("/")
        # 1C writes SharedStrings.xml, and refers to it in small letters.
        found[attributes.get("Id", "")] = (
            attributes.get("Type", "").rpartition("/")[2],
            paths.get(target.lower(), target),
        )
    return found


def elements(workbook: Workbook, path: str, *names: str) -> list[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []

    def end(name: str, attributes: Attributes, _: str) -> None:
        if name in names and len(found) < _MAX_ELEMENTS:
            found.append((name, attributes))

    for _ in parse_part(workbook, path, end):
        pass
    return found


def parse_part(workbook: Workbook, path: str, end: Callable[[str, Attributes, str], None]) -> Iterator[None]:
    """Calls `end` after each element, with the text since the last tag, and pauses now and then."""
    name, archive, budget = workbook.name, workbook.archive, workbook.budget
    assert archive
    opened: list[Attributes] = []
    texts: list[str] = []
    unfinished = 0

    def on_start(_: str, attributes: Attributes) -> None:
        opened.append(attributes)
        texts.clear()
        if len(opened) > limits.MAX_NESTING:
            raise LimitError("{} nests its XML deeper than the limit of {}", name, limits.MAX_NESTING)

    def on_end(tag: str) -> None:
        nonlocal unfinished
        end(tag.rpartition(":")[2], opened.pop(), "".join(texts))
        texts.clear()
        unfinished = 0

    def on_doctype(*_: object) -> None:
        raise InputError("{} has a DTD, whose XML entities are never expanded; save it again from Excel", name)

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = on_start, on_end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = texts.append, on_doctype
    try:
        for chunk in member_chunks(archive, archive.getinfo(path), name, budget):
            # Small steps, because a few bytes can stand for a row of 16,384 cells.
            for start in range(0, len(chunk), 8192):
                parser.Parse(chunk[start : start + 8192])
                yield
            unfinished += len(chunk)
            if unfinished > limits.MAX_RECORD_BYTES:
                raise LimitError("{} has a cell that cannot be read: {}", name, limits.too_large())
        parser.Parse(b"", True)
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise InputError("{} is a damaged workbook: {}: {}", name, path, error) from None
    yield


def column_index(place: str) -> int:
    """From 0, of a cell such as `B7`."""
    return _index(place.rstrip("0123456789"))


@lru_cache(maxsize=1024)
def _index(letters: str) -> int:
    number = 0
    for letter in letters[:4].upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def corners(reference: str) -> Merge:
    """Of a range such as `A2:C3`; all -1 for any other text."""
    found = re.fullmatch(r"([A-Z]{1,3})(\d{1,7})(?::([A-Z]{1,3})(\d{1,7}))?", reference.replace("$", ""))
    if not found:
        return -1, -1, -1, -1
    return int(found[2]) - 1, _index(found[1]), int(found[4] or found[2]) - 1, _index(found[3] or found[1])
