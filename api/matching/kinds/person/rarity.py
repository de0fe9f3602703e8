"""How likely it is that someone whom the file lacks bears a name as well."""

from math import log1p

from analyzers.clock import read_once
from analyzers.data import items, rows
from analyzers.names.declension import masculines
from analyzers.names.forenames import forenames_of
from api.matching.kinds.person.spellings import plain

_WORTH_OF_THE_TABLES = 3000
"""In records. A smaller file says less about which names are common than the tables do."""
_RARE_SURNAME, _RARE_FORENAME = 3e-5, 1e-3
"""Shares of all persons, below which a name is as good as unique."""
_KNOWN_FORENAME = 5e-3


@read_once
def _common_surnames() -> dict[str, float]:
    table = rows("comparing/surnames.txt")
    return {plain(name.lower()): float(share) / 1000 for share, names in table for name in items(names)}


def commonness_of_surname(word: str, bearers: int, records: int) -> float:
    """0 for a surname that no one else has; about 5 for Иванов, in a file of any size."""
    known = max(_common_surnames().get(plain(name), 0.0) for name in (word, *masculines(word)))
    return log1p(_share(bearers, records, known) / _RARE_SURNAME)


def commonness_of_forename(word: str, bearers: int, records: int) -> float:
    return log1p(_share(bearers, records, _KNOWN_FORENAME * bool(forenames_of(word))) / _RARE_FORENAME)


def _share(bearers: int, records: int, known: float) -> float:
    return (max(bearers - 1, 0) + known * _WORTH_OF_THE_TABLES) / (records + _WORTH_OF_THE_TABLES)
