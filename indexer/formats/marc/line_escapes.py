"""The signs that the line forms use for blanks and for characters that cannot stand as they are."""

import re

# MARCMaker's names. Any other character can be written by its number, as `{U+000A}`.
NAMES = {"$": "dollar", "{": "lcub", "}": "rcub", "\\": "bsol", "#": "num", " ": "blank"}

_SIGNS = {name: sign for sign, name in NAMES.items()} | {"copy": "©", "deg": "°", "pound": "£", "mlprime": "ʹ"}
_LETTERS = {"softsign": "ʹ", "hardsign": "ʺ", "lstrok": "ł", "Lstrok": "Ł", "ostrok": "ø", "Ostrok": "Ø"}
_ACCENTS = {
    **{"grave": "\u0300", "acute": "\u0301", "circ": "\u0302", "tilde": "\u0303", "macr": "\u0304", "breve": "\u0306"},
    **{"dot": "\u0307", "uml": "\u0308", "ring": "\u030a", "dblac": "\u030b", "caron": "\u030c", "dotb": "\u0323"},
    **{"cedil": "\u0327", "ogon": "\u0328", "llig": "\ufe20", "rlig": "\ufe21"},
}
_ACCENTED = re.compile(rf"((?:\{{(?:{'|'.join(_ACCENTS)})\}}){{1,4}})(\w)")
_MNEMONIC = re.compile(r"\{(?:U\+([0-9A-F]{4})|([A-Za-z]{2,10}))\}")

_FIXED_FIELDS = frozenset(["006", "007", "008"])
_CODED_FIELDS = frozenset(["105", "106", "120", "121", "154"])
_CONTROL_NUMBER = re.compile(r"[a-z]{1,3}[ #]{0,2}\d{8,10}[ #]?")
_GENERAL_DATA = re.compile(r"[\d #]{8}[\w #|-]*", re.ASCII)
_CODES = re.compile(r"[a-z\d #|]{1,12}")


def is_coded(tag: str, code: str, value: str) -> bool:
    """Whether the value is codes in fixed positions, where `#` stands for a blank. Elsewhere it is itself."""
    if tag in _FIXED_FIELDS or tag in _CODED_FIELDS:
        return True
    if tag in ("001", "010"):
        return bool(_CONTROL_NUMBER.fullmatch(value))
    if code == "1":  # an embedded field's tag and indicators
        return bool(re.fullmatch(r"(?!00)\d{3}[\d #]{2}", value))
    if code in ("5", "w", "7"):
        return bool(_CODES.fullmatch(value))
    return tag == "100" and code == "a" and bool(_GENERAL_DATA.fullmatch(value))


def spell(sign: str) -> str:
    return f"{{{NAMES.get(sign) or f'U+{ord(sign):04X}'}}}"


def unspell(text: str) -> str:
    if "{" not in text:
        return text
    text = _ACCENTED.sub(_accented, text)
    return _MNEMONIC.sub(_sign, text)


def _accented(found: re.Match[str]) -> str:
    """MARCMaker writes an accent before its letter, as MARC-8 does."""
    return found[2] + "".join(_ACCENTS[name] for name in found[1][1:-1].split("}{"))


def _sign(found: re.Match[str]) -> str:
    if found[1]:
        return chr(int(found[1], 16)).replace("\x1f", " ")
    return _SIGNS.get(found[2]) or _LETTERS.get(found[2]) or found[0]
