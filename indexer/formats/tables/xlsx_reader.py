"""The cells of an XLSX workbook, as text. openpyxl would hold every distinct string of it in memory."""

import posixpath
import re
import struct
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import chain, islice
from typing import IO
from xml.parsers import expat

from indexer.errors import InputError, LimitError
from indexer.formats import limits
from indexer.formats.files import Workbook, member_chunks
from indexer.formats.tables.headers import is_header_word
from indexer.messages import say

Attributes = dict[str, str]
Rows = Iterator[list[str]]


_SPAN = struct.Struct("<QI")
_MAX_ELEMENTS = 100_000
_COVER_ROWS = 10
_DATE_FORMAT_IDS = frozenset(map(str, [*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)]))
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|General', re.IGNORECASE)
_ESCAPED = re.compile(r"_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")


def read_sheet(workbook: Workbook, wanted: str | None) -> Rows:
    """The named sheet, or else the first visible one that is more than a cover note."""
    with open_book(workbook) as book:
        yield from book.rows(book.find(wanted) if wanted else book.main_sheet())


@contextmanager
def open_book(workbook: Workbook) -> Iterator["Book"]:
    with (
        tempfile.SpooledTemporaryFile(limits.MEGABYTE) as texts,
        tempfile.SpooledTemporaryFile(limits.MEGABYTE) as spans,
    ):
        yield Book(workbook, _SharedStrings(texts, spans))


class _SharedStrings:
    """On disk, since a million rows may have a million of them."""

    def __init__(self, texts: IO[bytes], spans: IO[bytes]) -> None:
        self._texts, self._spans = texts, spans
        self._size = self._count = 0

    def add(self, text: str) -> None:
        size = self._texts.write(text.encode())
        self._spans.write(_SPAN.pack(self._size, size))
        self._size += size
        self._count += 1

    def get(self, index: int) -> str:
        if not 0 <= index < self._count:
            raise ValueError(say("there is no shared string {}", index))
        self._spans.seek(index * _SPAN.size)
        start, size = _SPAN.unpack(self._spans.read(_SPAN.size))
        self._texts.seek(start)
        return self._texts.read(size).decode()


class Book:
    def __init__(self, workbook: Workbook, strings: _SharedStrings) -> None:
        self._workbook, self._strings = workbook, strings
        targets, parts = {}, {}
        for _, attributes in self._elements("xl/_rels/workbook.xml.rels", "Relationship"):
            path = posixpath.normpath(posixpath.join("/xl", attributes.get("Target", ""))).lstrip("/")
            kind = attributes.get("Type", "").rpartition("/")[2]
            parts[kind] = path
            if kind == "worksheet":
                targets[attributes.get("Id")] = path
        self._paths: dict[str, str] = {}
        self.visible_sheets: list[str] = []
        self._epoch = datetime(1899, 12, 30)
        for name, attributes in self._elements("xl/workbook.xml", "sheet", "workbookPr"):
            relation = next((value for key, value in attributes.items() if key.endswith(":id")), "")
            if name == "workbookPr" and attributes.get("date1904") in ("1", "true"):
                self._epoch = datetime(1904, 1, 1)
            elif relation in targets:
                self._paths[attributes.get("name", "")] = targets[relation]
                if attributes.get("state", "visible") == "visible":
                    self.visible_sheets.append(attributes.get("name", ""))
        if not self.visible_sheets:
            raise InputError("{} has no sheet to read", workbook.name)
        self._formats = self._read_formats(parts["styles"]) if "styles" in parts else {}
        if "sharedStrings" in parts:
            self._read_strings(parts["sharedStrings"])

    def find(self, wanted: str) -> str:
        numbered = {str(number): name for number, name in enumerate(self.visible_sheets, 1)}
        names = numbered | {name.strip().casefold(): name for name in self._paths}
        if wanted.strip().casefold() not in names:
            raise InputError(
                "{} has no sheet {!r}; it has {}", self._workbook.name, wanted, ", ".join(self.visible_sheets)
            )
        return names[wanted.strip().casefold()]

    def main_sheet(self) -> str:
        if len(self.visible_sheets) == 1:
            return self.visible_sheets[0]
        sizes = {}
        for sheet in self.visible_sheets:
            rows = list(islice(filter(None, self.rows(sheet)), _COVER_ROWS))
            if len(rows) == _COVER_ROWS or (len(rows) > 1 and any(map(is_header_word, chain(*rows)))):
                return sheet
            sizes[sheet] = sum(map(len, rows))
        return max(sizes, key=sizes.__getitem__)

    def rows(self, sheet: str) -> Rows:
        """Without the empty rows and cells at the end, which formatting alone brings into the file."""
        done: list[tuple[int, list[str]]] = []
        row: dict[int, str] = {}
        cell = _Text()
        number = last = size = 0
        column = -1

        def end(name: str, attributes: Attributes, text: str) -> None:
            nonlocal number, column, size
            if name == "c":
                column = _column_index(attributes["r"].rstrip("0123456789")) if "r" in attributes else column + 1
                if not 0 <= column < limits.MAX_COLUMNS:
                    raise ValueError(say("a cell is past the limit of {:,} columns", limits.MAX_COLUMNS))
                if value := self._value(attributes, *cell.take()):
                    row[column] = value
                    size += len(value)
                    if size > limits.MAX_RECORD_BYTES:
                        raise LimitError("{}, the row after {}: {}", self._workbook.name, number, limits.too_large())
            elif name == "row":
                number, column, size = int(attributes.get("r") or number + 1), -1, 0
                if number > limits.MAX_ROWS:
                    raise ValueError(say("it has more than {:,} rows", limits.MAX_ROWS))
                if row:
                    done.append((number, [row.get(index, "") for index in range(max(row) + 1)]))
                    row.clear()
            else:
                cell.add(name, text)

        for _ in self._parse(self._paths[sheet], end):
            for filled, cells in done:
                yield from ([] for _ in range(last + 1, filled))
                yield cells
                last = max(last, filled)
            done.clear()

    def _value(self, attributes: Attributes, text: str, formula: str) -> str:
        kind = attributes.get("t", "n")
        if not text:
            return f"={formula}" if formula and kind != "str" else ""  # one that was never worked out
        if kind == "s":
            return self._strings.get(int(text))
        if kind == "b":
            return "TRUE" if text == "1" else "FALSE"
        if kind == "n":
            with suppress(ValueError, OverflowError):
                return self._number(text, self._formats.get(attributes.get("s", "0"), ""))
        return text

    def _number(self, text: str, number_format: str) -> str:
        if number_format == "date":
            moment = self._epoch + timedelta(seconds=round(float(text) * 86_400))
            return str(moment.time()) if float(text) < 1 else str(moment).removesuffix(" 00:00:00")
        # Excel stores 17 digits, and shows at most 15.
        digits = text if text.isdigit() else f"{float(text):.15g}"
        return digits.zfill(len(number_format)) if digits.isdigit() else digits

    def _read_formats(self, path: str) -> dict[str, str]:
        """For the styles that change what a number means: `date`, or the zeros that it is padded with."""
        codes, styles, formats = {}, [], {}
        for name, attributes in self._elements(path, "numFmt", "xf", "cellStyleXfs", "cellXfs"):
            if name == "numFmt":
                codes[attributes.get("numFmtId")] = attributes.get("formatCode", "")[:255]
            elif name == "xf":
                styles.append(attributes.get("numFmtId"))
            elif name == "cellStyleXfs":
                styles.clear()
            else:
                break
        for index, format_id in enumerate(styles):
            code = codes.get(format_id, "")
            if re.search("[dmyh]", _LITERAL_IN_FORMAT.sub("", code), re.I) if code else format_id in _DATE_FORMAT_IDS:
                formats[str(index)] = "date"
            elif not code.strip("0"):
                formats[str(index)] = code
        return formats

    def _read_strings(self, path: str) -> None:
        item = _Text()

        def end(name: str, _: Attributes, text: str) -> None:
            if name == "si":
                self._strings.add(item.take()[0])
            else:
                item.add(name, text)

        for _ in self._parse(path, end):
            pass

    def _elements(self, path: str, *names: str) -> list[tuple[str, Attributes]]:
        found: list[tuple[str, Attributes]] = []

        def end(name: str, attributes: Attributes, _: str) -> None:
            if name in names and len(found) < _MAX_ELEMENTS:
                found.append((name, attributes))

        for _ in self._parse(path, end):
            pass
        return found

    def _parse(self, path: str, end: Callable[[str, Attributes, str], None]) -> Iterator[None]:
        """Calls `end` after each element, with the text since the last tag, and pauses now and then."""
        name, archive, budget = self._workbook.name, self._workbook.archive, self._workbook.budget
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


class _Text:
    """A cell's or a shared string's text, which may come in several runs."""

    def __init__(self) -> None:
        self._text = self._formula = ""
        self._before_last = 0

    def add(self, name: str, text: str) -> None:
        if name in ("t", "v"):
            self._before_last = len(self._text)
            self._text += text
            if len(self._text) > limits.MAX_RECORD_BYTES:
                raise ValueError(say("a cell cannot be read: {}", limits.too_large()))
        elif name == "rPh":  # its run was a guide to pronunciation
            self._text = self._text[: self._before_last]
        elif name == "f":
            self._formula = text

    def take(self) -> tuple[str, str]:
        text, formula = self._text, self._formula
        self._text = self._formula = ""
        return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text, formula


@lru_cache(maxsize=1024)
def _column_index(letters: str) -> int:
    number = 0
    for letter in letters[:4].upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1
