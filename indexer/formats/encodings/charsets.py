"""MARC-8 and ISO 5426, the library character sets that write an accent before its letter.

pymarc's converter turns what it does not know into blanks, so only its tables are used.
"""

import re
import unicodedata
from functools import cache

Table = dict[int, tuple[str, bool]]
"""For each code without its high bit: the text, and whether it is an accent."""

_ASCII, _ANSEL, _EAST_ASIAN = 0x42, 0x45, 0x31
_ESCAPE = re.compile(rb"\x1b(?:\$?([(,)-])!?|\$|(?=[gbps]))([0-~])")
_REFERENCE = re.compile(r"&#x([0-9A-Fa-f]{4,5});")
_NON_SORTING_AND_JOINERS = {0x88: "\x98", 0x89: "\x9c", 0x8D: "\u200d", 0x8E: "\u200c"}

# Rows A0 to F0; a blank is a code that is not assigned.
_ISO_5426_ROWS = (
    " ¡„£$¥†§′‘“«♭©℗®",
    "ʻʼ‚   ‡·″’”»♯ʹʺ¿",
    "\u0309\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0308\u030a\u0315\u0313\u030b\u031b\u030c",
    "\u0327\u031c\u0326\u0328\u0325\u032e\u0323\u0324\u0332\u0333\u0329\u032d \ufe20\ufe21\ufe23",
    " ÆĐ   Ĳ ŁØŒ Þ   ",
    " æđð ıĳ łøœßþ   ",
)
_ISO_5426: Table = {
    code: (sign, bool(unicodedata.combining(sign)))
    for code, sign in enumerate("".join(_ISO_5426_ROWS), 0x20)
    if sign != " "
}


def decode_marc8(data: bytes) -> str:
    text = _decode(data, "marc-8", _marc8_table(_ANSEL))
    # What MARC-8 has no code for is written as a character reference.
    return unicodedata.normalize("NFC", _REFERENCE.sub(lambda found: _referred(found[1]) or found[0], text))


def decode_iso5426(data: bytes) -> str:
    return unicodedata.normalize("NFC", _decode(data, "iso5426", _ISO_5426))


def _referred(digits: str) -> str:
    code = int(digits, 16)
    return chr(code) if code >= 0xA0 and not 0xD800 <= code <= 0xDFFF else ""


@cache
def _marc8_table(final: int) -> Table:
    from pymarc.marc8_mapping import CODESETS

    codes = CODESETS.get(_ASCII if final == ord("s") else final, {})
    return {code & 0x7F7F7F: (chr(point), bool(accent)) for code, (point, accent) in codes.items()}


def _decode(data: bytes, name: str, default_upper: Table) -> str:
    default_lower = _marc8_table(_ASCII)
    lower, upper = default_lower, default_upper
    east_asian = _marc8_table(_EAST_ASIAN) if b"\x1b$" in data else None
    text: list[str] = []
    accents: list[str] = []
    position = 0
    while position < len(data):
        code, size = data[position], 1
        if escape := code == 0x1B and _ESCAPE.match(data, position):
            table = _marc8_table(escape[2][0])
            lower, upper = (lower, table) if escape[1] in (b")", b"-") else (table, upper)
            position = escape.end()
            continue
        found: tuple[str, bool] | None
        if code <= 0x20:
            if code == 0x1B or (accents and code != 0x20):
                break
            found = chr(code), False
            if code in b"\x1e\r\n":
                lower, upper = default_lower, default_upper
            elif code == 0x1F:
                lower = default_lower
        elif code in _NON_SORTING_AND_JOINERS:
            found = _NON_SORTING_AND_JOINERS[code], False
        elif 0x80 <= code <= 0xA0:
            break
        elif (table := lower if code < 0x80 else upper) is east_asian:
            found, size = table.get(int.from_bytes(data[position : position + 3]) & 0x7F7F7F), 3
        else:
            found = table.get(code & 0x7F)
        if not found:
            break
        if found[1]:
            accents.append(found[0])
        else:
            text += [found[0], *accents]
            accents.clear()
        position += size
    if position < len(data) or accents:
        position = min(position, len(data) - 1)
        raise UnicodeDecodeError(name, data, position, position + 1, "no such character")
    return "".join(text)
