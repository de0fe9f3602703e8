"""Whether a query's name could be that of the record which its identifier points at."""

import re
from collections.abc import Sequence
from enum import IntEnum

from analyzers.grammar.life_dates import read_life
from analyzers.spelling.initials import begins
from analyzers.spelling.likeness import compare
from analyzers.text import Token, tokens
from api.matching.types import Query, Result
from indexer.entry import Entry

_NO_NAME = re.compile(
    r"\W*(?:(?:автор|поэт|писатель|художник|она?(?: же)?|неизв\w*|нет|без имени"
    r"|author|poet|writer|artist|unknown|anon\w*|idem|n/a|nn)\b\W*)*",
    re.I,
)
_READABLE = re.compile(r"[\d\u0000-\u058f\u10a0-\u10ff\u1c90-\u1fff]")
"""Latin, Greek, Cyrillic, Armenian and Georgian."""
_SAME_WORD = ("exact", "romanised", "spelling")
_MOST_COST = 5.0
_LEAST_SCORE = 5.0
_EVEN_ODDS = 50.0
_YEARS_APART = 2
_ROUGH_YEARS_APART = 15


class Fit(IntEnum):
    CONTRADICTS = 0
    VAGUE = 1
    """It says too little to rule out a coincidence of numbers."""
    AGREES = 2


def name_fit(query: Query, entry: Entry, by_name: Sequence[Result]) -> Fit:
    """`by_name` is what the name finds on its own."""
    found = next((result for result in by_name if result.id == entry.id), None)
    if (found and found.conflict) or lived_at_another_time(query, entry):
        return Fit.CONTRADICTS
    if _NO_NAME.fullmatch(query.text):
        return Fit.VAGUE
    name = tokens(query.text)
    rivals = [result for result in by_name if result is not found]
    plausible = found is not None and found.score >= _LEAST_SCORE
    ways = (*_SAME_WORD, "inflection") if found else _SAME_WORD  # only the search can tell a case from a gender
    if any(_is_part_of(name, [*form.words.split(), *form.term.split()], entry, ways) for form in entry.forms):
        return Fit.AGREES if plausible or len(name) > 1 else Fit.VAGUE
    if found and plausible and all(reason.code != "extra_word" for reason in found.reasons):
        outdone = any(rival.match or (rival.exact and not rival.conflict and not found.exact) for rival in rivals)
        return Fit.CONTRADICTS if outdone else Fit.AGREES
    is_beyond_reading = not any(_READABLE.search(token.word) for token in name)
    return Fit.VAGUE if is_beyond_reading and all(rival.score < _EVEN_ODDS for rival in rivals) else Fit.CONTRADICTS


def lived_at_another_time(query: Query, entry: Entry) -> bool:
    if entry.type != "person" or (query.born is None and query.died is None):
        return False
    born, died = read_life(entry.dates) or (None, None)
    leeway = _ROUGH_YEARS_APART if re.search(r"ок|ca?\.|\?", entry.dates) else _YEARS_APART
    pairs = [(query.born, born), (query.died, died)]
    if any(asked and known and abs(asked - known) > leeway for asked, known in pairs):
        return True
    return any(start and end and start > end for start, end in [(query.born, died), (born, query.died)])


def _is_part_of(name: Sequence[Token], form: list[str], entry: Entry, ways: Sequence[str]) -> bool:
    """Each word and initial of the name stands for another word of the form, or is one of its years."""
    years = re.findall(r"\d+", entry.dates)
    for token in sorted(name, key=lambda token: -len(token.word)):
        word = next((word for word in form if _stands_for(token, word, ways)), None)
        if word:
            form.remove(word)
        elif token.word not in years:
            return False
    return True


def _stands_for(token: Token, word: str, ways: Sequence[str]) -> bool:
    if (token.dotted or len(token.word) == 1) and begins(word, token.word):
        return True
    likenesses = (compare(token.spelt, word, habit) for habit in ("romanised", "transcribed"))
    return any(way in ways and cost <= _MOST_COST for cost, way in likenesses)
