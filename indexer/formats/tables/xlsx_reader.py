"""The cells of an XLSX workbook, as text, in flat memory.

openpyxl holds every distinct string in memory. calamine holds every cell, and gives no formats, so `007` would be `7`.
"""

import re
import struct
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

from indexer.errors import LimitError
from indexer.formats import limits
from indexer.formats.files import Workbook, member_chunks
from indexer.formats.tables.numbers import Calendar, meaning_of_format, text_of, value_of
from indexer.formats.tables.parts import Attributes, column_index, corners, elements, parse_part, relationships
from indexer.formats.tables.workbook import Book, Merge, Rows
from indexer.messages import say

_SPAN = struct.Struct("<QI")
_ESCAPED = re.compile(r"_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")
_MERGED = re.compile(rb"mergeCell\s[^<>]{0,100}?ref\s*=\s*[\"']([\w:$]{2,30})[\"']")


@contextmanager
def open_xlsx(workbook: Workbook) -> Iterator["XlsxBook"]:
    with (
        tempfile.SpooledTemporaryFile(limits.MEGABYTE) as texts,
        tempfile.SpooledTemporaryFile(limits.MEGABYTE) as spans,
    ):
        yield XlsxBook(workbook, _SharedStrings(texts, spans))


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


class XlsxBook(Book):
    def __init__(self, workbook: Workbook, strings: _SharedStrings) -> None:
        self.workbook, self._strings = workbook, strings
        related = relationships(workbook, "xl/workbook.xml")
        self.paths: dict[str, str] = {}
        visible = []
        self._calendar: Calendar = "excel"
        for name, attributes in elements(workbook, "xl/workbook.xml", "sheet", "workbookPr", "fileVersion"):
            relation = next((value for key, value in attributes.items() if key.endswith(":id")), "")
            kind, path = related.get(relation, ("", ""))
            if attributes.get("date1904") in ("1", "true"):
                self._calendar = "1904"
            elif name == "fileVersion" and attributes.get("appName") == "Calc":
                self._calendar = "libreoffice"
            elif kind == "worksheet":
                self.paths[attributes.get("name", "")] = path
                visible += [attributes.get("name", "")] if attributes.get("state", "visible") == "visible" else []
        super().__init__(workbook.name, self.paths, visible)
        parts = dict(related.values())
        self._formats = self._read_formats(parts["styles"]) if "styles" in parts else {}
        if "sharedStrings" in parts:
            self._read_strings(parts["sharedStrings"])

    def merges(self, sheet: str) -> Iterator[Merge]:
        """They are listed after the cells, which are too many to parse twice."""
        archive, rest = self.workbook.archive, b""
        if archive and self.paths[sheet] in archive.NameToInfo:
            for chunk in member_chunks(archive, archive.getinfo(self.paths[sheet]), self.name, self.workbook.budget):
                whole, _, rest = (rest[-200:] + chunk).rpartition(b"<")
                yield from (corners(reference.decode()) for reference in _MERGED.findall(whole))

    def stored_rows(self, sheet: str) -> Rows:
        done: list[tuple[int, list[str]]] = []
        row: dict[int, str] = {}
        cell = _Text()
        number = last = size = 0
        column = -1

        def end(name: str, attributes: Attributes, text: str) -> None:
            nonlocal number, column, size
            if name == "c":
                column = column_index(attributes["r"]) if "r" in attributes else column + 1
                if not 0 <= column < limits.MAX_COLUMNS:
                    raise ValueError(say("a cell is past the limit of {:,} columns", limits.MAX_COLUMNS))
                if value := self._value(attributes, *cell.take()):
                    row[column] = value
                    size += len(value)
                    if size > limits.MAX_RECORD_BYTES:
                        raise LimitError("{}, the row after {}: {}", self.name, number, limits.too_large())
            elif name == "row":
                number, column, size = int(attributes.get("r") or number + 1), -1, 0
                if number > limits.MAX_ROWS:
                    raise ValueError(say("it has more than {:,} rows", limits.MAX_ROWS))
                if row:
                    done.append((number, [row.get(index, "") for index in range(max(row) + 1)]))
                    row.clear()
            else:
                cell.add(name, text)

        for _ in parse_part(self.workbook, self.paths[sheet], end):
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
        if kind == "d":
            return text.replace("T", " ").removesuffix("Z").removesuffix(".000").removesuffix(" 00:00:00")
        if kind == "n":
            with suppress(ValueError, OverflowError):
                number, meaning = (
                    int(text) if text.isdigit() else float(text),
                    self._formats.get(attributes.get("s", "0"), ""),
                )
                return text_of(value_of(number, meaning, self._calendar) if meaning else number)
        return text

    def _read_formats(self, path: str) -> dict[str, str]:
        """What each style makes of a number."""
        codes, styles = {}, []
        for name, attributes in elements(self.workbook, path, "numFmt", "xf", "cellStyleXfs", "cellXfs"):
            if name == "numFmt":
                codes[attributes.get("numFmtId")] = attributes.get("formatCode", "")
            elif name == "xf":
                styles.append(attributes.get("numFmtId"))
            elif name == "cellStyleXfs":
                styles.clear()
            else:
                break
        numbers = [int(number) if number and number.isdecimal() else 0 for number in styles]
        return {str(index): meaning_of_format(n, codes.get(str(n), "")) for index, n in enumerate(numbers)}

    def _read_strings(self, path: str) -> None:
        item = _Text()

        def end(name: str, _: Attributes, text: str) -> None:
            if name == "si":
                self._strings.add(item.take()[0])
            else:
                item.add(name, text)

        for _ in parse_part(self.workbook, path, end):
            pass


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
