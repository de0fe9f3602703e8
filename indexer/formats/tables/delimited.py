"""CSV, TSV and plain lines as people save them.

The `csv` module lets one stray quote swallow the rest of a file, and strips those of `"Заря" ООО`. Here a quote
counts only where it closes properly.
"""

import codecs
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

from indexer.errors import InputError, LimitError
from indexer.formats import limits
from indexer.formats.damage import Damaged
from indexer.formats.encodings.decoder import TABLE_ENCODINGS, Decoder, is_mostly_utf8, is_utf8
from indexer.formats.files import Source, other_kind, split_after
from indexer.formats.tables.headers import is_header_word

_DELIMITERS = "\t;,|"
_NO_DELIMITER = "\n"
_SAMPLE_LINES = 300
_LINE_END = re.compile(r"\r*\n|\r")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[\s;,]*', re.IGNORECASE)
_QUOTED_TEXT = re.compile(r'(?:[^"]++|"")*+')
_NUMBER = re.compile(r"\s*[-+]?\d+(?:\.\d+)?\s*")
_BINARY = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def read_delimited(source: Source, encoding: str | None) -> Iterator[tuple[list[str], str]]:
    """Each row, with the encoding that it was read in."""
    if kind := other_kind(source.head):
        raise InputError("{} is {}", source.name, kind)
    if len(_BINARY.findall(source.head.rstrip(b"\0"))) * 50 > len(source.head) + 100:
        raise InputError("{} is neither text nor any other form that Sverka reads", source.name)
    if re.match(rb"(?:\xef\xbb\xbf|\s)*+<(?:\?xml|!doctype|html|table)", source.head, re.IGNORECASE):
        raise InputError("{} is XML or HTML, not a table; save it as XLSX or CSV", source.name)
    text = _Text(source, encoding)
    lines = text.lines()
    sample = list(islice(lines, _SAMPLE_LINES))
    if sample and (hint := _EXCEL_HINT.fullmatch(sample[0])):
        delimiter, sample = hint[1], sample[1:]
    else:
        delimiter = _find_delimiter(sample)
    for number, row in enumerate(_Rows(chain(sample, lines), delimiter), 1):
        if len(row) > limits.MAX_COLUMNS:
            raise LimitError("{}, row {}: more than the limit of {:,} columns", source.name, number, limits.MAX_COLUMNS)
        yield row, text.encoding


class _Text:
    """Decodes a block of lines at a time: one line is too little to tell an encoding by."""

    def __init__(self, source: Source, encoding: str | None) -> None:
        self._source = source
        self._is_forced = bool(encoding) and not source.wide_encoding
        self._decoder = Decoder(source.head, "utf-8" if source.wide_encoding else encoding, TABLE_ENCODINGS)
        self._lines_read = 0
        self.encoding = ""

    def lines(self) -> Iterator[str]:
        for block in split_after(self._source.chunks, _whole_lines, self._source.name):
            lines = _LINE_END.split(self._decode(block).replace("\ufeff", "").rstrip("\x1a\0"))
            if not lines[-1]:
                lines.pop()
            self._lines_read += len(lines)
            yield from lines

    def _decode(self, block: bytes) -> str:
        block = block.removeprefix(codecs.BOM_UTF8)
        is_partly_utf8 = not self._is_forced and _is_partly_utf8(block)
        if not is_partly_utf8:
            with suppress(Damaged):
                return self._decode_part(block)
        parts = []
        for number, line in enumerate(block.splitlines(keepends=True), self._lines_read + 1):
            try:
                parts.append(self._decode_part(line))
            except Damaged as error:
                if self._is_forced or not is_mostly_utf8(line):
                    raise InputError("{}, line {}: {}", self._source.name, number, error) from None
                parts.append(line.decode(errors="replace"))  # a letter cut in two stays in sight, and the row is kept
        return "".join(parts)

    def _decode_part(self, data: bytes) -> str:
        text, encoding = self._decoder.decode(data)
        self.encoding = self._source.wide_encoding or encoding
        return text


def _whole_lines(data: bytes) -> list[bytes]:
    end = data.rfind(b"\n") + 1 or data.rstrip(b"\r").rfind(b"\r") + 1
    return [data[:end], data[end:]] if end else [data]


def _is_partly_utf8(block: bytes) -> bool:
    """As when two lists were joined, or a row was pasted from elsewhere."""
    if is_utf8(block):
        return False
    lines = [line for line in block.splitlines() if not line.isascii()]
    return sum(map(is_utf8, lines)) > len(lines) // 200


class _Rows:
    def __init__(self, lines: Iterable[str], delimiter: str) -> None:
        self._lines = iter(lines)
        self._ahead: deque[str] = deque()
        self._delimiter = delimiter
        self._opening = re.compile(r' *"')
        self._closing = re.compile(rf'" *(?={re.escape(delimiter)}|\Z)')

    def __iter__(self) -> Iterator[list[str]]:
        while (line := self._next_line()) is not None:
            yield self._cells(line) if '"' in line else line.split(self._delimiter) if line else []

    def _next_line(self) -> str | None:
        return self._ahead.popleft() if self._ahead else next(self._lines, None)

    def _cells(self, line: str) -> list[str]:
        cells: list[str] = []
        position = 0
        while position <= len(line) and len(cells) <= limits.MAX_COLUMNS:
            opening = self._opening.match(line, position)
            if opening and (quoted := self._quoted(line, opening.end())):
                cell, line, end = quoted
            else:
                end = line.find(self._delimiter, position)
                end = len(line) if end < 0 else end
                cell = line[position:end]
            cells.append(cell)
            position = end + 1
        return cells

    def _quoted(self, line: str, start: int) -> tuple[str, str, int] | None:
        """The cell's text, the line in which it ends, and where."""
        parts: list[str] = []
        taken: list[str] = []
        size = 0
        while True:
            found = _QUOTED_TEXT.match(line, start)
            end = found.end() if found else start
            parts.append(line[start:end])
            if closing := self._closing.match(line, end):
                return "\n".join(parts).replace('""', '"'), line, closing.end()
            size += end - start + 16
            if end < len(line) or size > limits.MAX_RECORD_BYTES or (following := self._next_line()) is None:
                self._ahead.extendleft(reversed(taken))
                return None
            taken.append(following)
            line, start = following, 0


def _find_delimiter(lines: list[str]) -> str:
    fits = {delimiter: _fit(lines, delimiter) for delimiter in _DELIMITERS}
    best = max(fits, key=fits.__getitem__)
    return best if fits[best] >= 0.5 else _NO_DELIMITER


def _fit(lines: list[str], delimiter: str) -> float:
    """Roughly the share of rows that the delimiter cuts into the same columns; more where it finds a header."""
    rows = [row for row in _Rows(lines, delimiter) if "".join(row).strip() and not row[0].startswith("#")]
    cut = [row for row in rows if len(row) > 1]
    if not cut:
        return 0.0
    width, count = Counter(map(len, cut)).most_common(1)[0]
    share = (count + 0.6 * (len(cut) - count)) / len(rows)
    header = next((row for row in rows[:20] if any(map(is_header_word, row))), [])
    if len(header) > 1 and sum(map(is_header_word, header)) > (delimiter == "," and _is_spaced([header])):
        return share + 1
    if delimiter == "\t":
        return share + 0.4  # a tab is never punctuation
    if len(header) == 1 and delimiter == ",":
        has_titles_below = any(len(row) > 1 and any(map(is_header_word, row)) for row in rows[:20])
        if not has_titles_below and _is_spaced(cut):
            return 0.0
    # `Сылва (Шалинский район; Свердловская область)` and `Пушкин, А. С.` are one name each.
    broken = sum(any(cell.count("(") != cell.count(")") or cell.count('"') % 2 for cell in row) for row in cut)
    if broken * 2 > len(cut):
        return 0.0
    if delimiter == "," and _is_spaced(cut):
        columns = zip(*(row for row in cut if len(row) == width), strict=True)
        has_numbers = any(sum(bool(_NUMBER.fullmatch(cell)) for cell in column) * 2 > count for column in columns)
        return share if width > 2 and share > 0.9 and has_numbers else 0.0
    return share


def _is_spaced(rows: list[list[str]]) -> bool:
    """Whether the delimiter is followed by a blank, as punctuation is."""
    cells = [cell for row in rows for cell in row[1:]]
    return sum(cell.startswith(" ") for cell in cells) * 2 > len(cells)
