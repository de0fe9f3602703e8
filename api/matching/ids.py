"""A query that is a record's id."""

import re
from dataclasses import replace

from api.matching import history
from api.matching.explaining import reason
from api.matching.rounds import Task
from api.matching.types import Query, Result
from indexer import keys
from indexer.engines.base import Find, Get
from indexer.entry import Entry

_ID = re.compile(r"(?!\d{1,4}$)(?:[^\s,]*[\d\\:_][^\s,]*|[a-z]{1,3} +\d+)")
_WORD_OR_SMALL_NUMBER = re.compile(r"[a-z0-9.-]+")
_EVEN_ODDS = 50.0


def is_surely_an_id(text: str) -> bool:
    """If a record has it as its id, that record is meant."""
    return _ID.fullmatch(text.strip()) is not None


def find_by_id(query: Query) -> Task[list[Result]]:
    """By the full id; failing that, by the 001 in any case and from any source."""
    text = query.text.strip()
    exact, loose = yield [Get([text]), Find([[keys.control_number_key(text)]], query.limit + 1)]
    entries: list[Entry] = [
        entry
        for entry in exact or loose
        if query.type in (None, entry.type) and (not query.inside or query.inside in entry.ancestors)
    ]
    results = []
    for entry in entries[: query.limit]:
        current = yield from history.replacement(entry)
        reasons = [reason("id", query.language)]
        if current is not entry:
            reasons.append(reason("replaces", query.language, entry.heading))
        usable = current.status in ("established", "provisional")
        if not usable:
            reasons.append(reason(current.status, query.language))
        score, sure = round(100 / len(entries), 1), usable and len(entries) == 1
        results.append(Result(current, score, sure, entry.forms[0].text, "heading", True, False, tuple(reasons)))
    return results


def with_id_as_a_guess(query: Query, by_name: list[Result]) -> Task[list[Result]]:
    """An id that is also a word or a small number yields to a name that fits, and is never a match."""
    if (by_name and by_name[0].score >= _EVEN_ODDS) or not _WORD_OR_SMALL_NUMBER.fullmatch(query.text.strip()):
        return by_name
    by_id = yield from find_by_id(query)
    if len(by_id) != 1:
        return by_name
    rest = [replace(one, score=round(one.score / 2, 1), match=False) for one in by_name if one.id != by_id[0].id]
    return [replace(by_id[0], match=False, score=_EVEN_ODDS), *rest][: query.limit]
