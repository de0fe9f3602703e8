"""What a file may hold. Each limit is well above what libraries really export."""

from indexer.messages import say

MEGABYTE = 1024 * 1024

MAX_RECORD_BYTES = 4 * MEGABYTE
"""One record in any form, or one row of a table. ISO 2709 itself stops at 99,999 bytes."""

MAX_NESTING = 64
"""Levels of XML elements or JSON objects."""

MAX_EXPANSION = 500
"""How many times its own size an archive or a workbook may unpack to. MARCXML packs about 30 to 1."""

FREE_EXPANSION_BYTES = 32 * MEGABYTE
"""So much may be unpacked whatever the ratio."""

MAX_ARCHIVE_DEPTH = 3
"""Archives inside one another. A workbook counts as one."""

MAX_ARCHIVE_MEMBERS = 100_000

MAX_ROWS, MAX_COLUMNS = 1_048_576, 16_384
"""Of a sheet: as many as Excel has."""

MAX_UNSTREAMED_BYTES, MAX_UNSTREAMED_CELLS = 200 * MEGABYTE, 20_000_000
"""Of an XLS or ODS workbook, which is read whole. The cells are those of the rectangle that a sheet fills."""


def too_large() -> str:
    return say("it is larger than the limit of {} MB", MAX_RECORD_BYTES // MEGABYTE)
