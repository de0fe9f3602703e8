"""The Russian and the English keyboard: the wrong layout, and neighbouring keys."""

from analyzers.spelling.scripts import is_cyrillic

_ENGLISH_ROWS = ("qwertyuiop[]", "asdfghjkl;'", "zxcvbnm,.")
_RUSSIAN_ROWS = ("йцукенгшщзхъ", "фывапролджэ", "ячсмитьбю")
_ENGLISH, _RUSSIAN = "".join(_ENGLISH_ROWS) + "`", "".join(_RUSSIAN_ROWS) + "ё"
_TO_RUSSIAN = str.maketrans(_ENGLISH + 'QWERTYUIOP{}ASDFGHJKL:"ZXCVBNM<>~' + "/?", _RUSSIAN + _RUSSIAN.upper() + ".,")
_TO_ENGLISH = str.maketrans(_RUSSIAN + _RUSSIAN.upper(), _ENGLISH + _ENGLISH.upper())


def other_layout(text: str) -> str:
    """What the same keys would have typed in the other layout."""
    return text.translate(_TO_ENGLISH if any(map(is_cyrillic, text)) else _TO_RUSSIAN)


def _neighbours(keyboard: tuple[str, ...]) -> set[str]:
    places = [(key, row, column) for row, keys in enumerate(keyboard) for column, key in enumerate(keys)]
    return {
        key + other
        for key, row, column in places
        for other, other_row, other_column in places
        if key != other and abs(row - other_row) <= 1 and abs(column - other_column) <= 1
    }


NEIGHBOURS = frozenset(_neighbours(_ENGLISH_ROWS) | _neighbours(_RUSSIAN_ROWS))
"""Pairs of letters on adjacent keys."""
