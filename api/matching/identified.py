"""Weighs a query's identifiers against what its name finds."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from analyzers.identifiers import Identifier, fold, read_identifier, read_identifiers, split_identifiers
from api.matching.explaining import reason
from api.matching.ids import Holder, Pointer, is_surely_an_id, look_up
from api.matching.limits import MAX_IDENTIFIERS
from api.matching.name_fit import Fit, lived_at_another_time, name_fit
from api.matching.rounds import Task, gather
from api.matching.types import Note, Query, Result
from indexer.entry import Entry
from indexer.errors import LimitError

ByName = Callable[[Query], Task[list[Result]]]

_WORD_OR_NUMBER = re.compile(r"[a-z0-9.-]+")
_EVEN_ODDS = 50.0
_CERTAIN = 100.0
_CONFIRMED = 99.0
"""The score of a number that might have been a coincidence, had the name not agreed."""
_LEFT_TO_THE_CONTRADICTED = 0.2
_NAMESAKES = 30


def answer(query: Query, threshold: float, by_name: ByName) -> Task[list[Result]]:
    """The results of a query, whether it is a name, an identifier or both."""
    results = yield from _results(query, threshold, by_name)
    if query.ignored:
        for result in results:
            _add_notes(result, query, query.ignored)
    return results


def _results(query: Query, threshold: float, by_name: ByName) -> Task[list[Result]]:
    text = query.text.strip()
    name, written = split_identifiers(text)
    pointers: list[Pointer] = []
    if is_surely_an_id(text) and len(written) < 2 and not (name and written):
        whole = yield from look_up(written[0] if written else read_identifier(text) or Identifier("", text), text)
        if whole.firm or written:
            name, written, pointers = "", [], [whole]
    if written or query.identifiers:
        pointers += yield from _look_up_all(written, query.identifiers)
    if not pointers:
        return (yield from _with_id_as_a_guess(query, (yield from by_name(query))))
    if name and name != text and not query.identifiers and not any(pointer.holders for pointer in pointers):
        literally = yield from by_name(query)
        if literally and all(fold(one.identifier.value) in fold(literally[0].matched) for one in pointers):
            return literally  # `Студия Q100` only looked like a name with an identifier
    named = replace(query, text=name, limit=max(query.limit, _NAMESAKES))
    found = (yield from by_name(named)) if name else []
    return _weigh(named, threshold, pointers, found)[: query.limit]


def _look_up_all(written: Sequence[Identifier], values: Sequence[str]) -> Task[list[Pointer]]:
    asked = dict.fromkeys(written, "")
    for value in values:
        read = read_identifiers(value)
        asked |= dict.fromkeys(read, value.strip() if len(read) == 1 else "")
    if len(asked) > MAX_IDENTIFIERS:
        raise LimitError("A query has {} identifiers; the limit is {}", len(asked), MAX_IDENTIFIERS)
    return gather([look_up(*one) for one in asked.items()])


def _with_id_as_a_guess(query: Query, by_name: list[Result]) -> Task[list[Result]]:
    """A word or a bare number that is also an identifier yields to a name that fits, and is never a match."""
    text = query.text.strip()
    if (by_name and by_name[0].score >= _EVEN_ODDS) or not _WORD_OR_NUMBER.fullmatch(text):
        return by_name
    pointer = yield from look_up(read_identifier(text) or Identifier("", text), text)
    pointer.firm = False
    if not any(_is_wanted(query, holder.entry) for holder in pointer.holders):
        return by_name
    return _undecided(query, [pointer], dict.fromkeys(_ids([pointer]), Fit.VAGUE), by_name)[: query.limit]


def _weigh(query: Query, threshold: float, pointers: Sequence[Pointer], by_name: list[Result]) -> list[Result]:
    holders = {holder.current.id: holder for pointer in pointers for holder in pointer.holders}
    fits = {id: _fit(query, holder, by_name) for id, holder in holders.items()}
    for pointer in pointers:
        if not pointer.binds:  # the same digits in some other scheme say nothing against the name
            pointer.holders = [holder for holder in pointer.holders if fits[holder.current.id]]
    pointed_at = _ids(pointers)
    possible = [id for id in pointed_at if fits[id] and not _objections(pointers, holders[id].current)]
    if len(possible) == 1:
        chosen = holders[possible[0]]
        own = [pointer for pointer in pointers if pointer.points_at(chosen.current)]
        alone = [pointer for pointer in own if len(pointer.holders) == 1]
        firm = any(pointer.firm for pointer in alone)
        name_matches = bool(by_name) and by_name[0].match and by_name[0].id == possible[0]
        if _is_wanted(query, chosen.entry) and (firm or name_matches or (alone and fits[possible[0]] == Fit.AGREES)):
            first = _pointed_at(query, pointers, chosen, fits[possible[0]], by_name)
            first.score = _CERTAIN if firm else max(_CONFIRMED, first.score)
            first.match = first.score >= threshold and chosen.current.status in ("established", "provisional")
            rest = [_by_name_alone(query, pointers, one, 0.0) for one in by_name if one.id != first.id]
            return [first, *rest]
    return _undecided(query, pointers, {id: fits[id] for id in pointed_at}, by_name)


def _undecided(query: Query, pointers: Sequence[Pointer], fits: dict[str, Fit], by_name: list[Result]) -> list[Result]:
    """The identifiers and the name share the odds. With no holder, the name decides unless it is contradicted."""
    holders = {holder.current.id: holder for pointer in pointers for holder in pointer.holders}
    wanted = [holder for holder in holders.values() if _is_wanted(query, holder.entry)]
    firm = any(pointer.firm for pointer in pointers)
    if firm and not query.text and len(wanted) == 1 < len(holders) and len(pointers) == 1:
        return _weigh(query, 0.0, [replace(pointers[0], holders=wanted)], by_name)  # the type tells them apart
    share = _CERTAIN if firm and not by_name and len(wanted) > 1 else _EVEN_ODDS
    results = []
    for holder in wanted:
        fit = fits[holder.current.id]
        result = _pointed_at(query, pointers, holder, fit, by_name)
        weight = 1.0 if fit or (firm and len(wanted) == 1) else _LEFT_TO_THE_CONTRADICTED
        result.score = round(weight * (share / len(wanted) + result.score * _LEFT_TO_THE_CONTRADICTED), 1)
        results.append(result)
    results += [
        _by_name_alone(query, pointers, one, 0.5 if holders else 1.0) for one in by_name if one.id not in holders
    ]
    results.sort(key=lambda result: -result.score)
    return results


def _ids(pointers: Sequence[Pointer]) -> list[str]:
    return list(dict.fromkeys(holder.current.id for pointer in pointers for holder in pointer.holders))


def _is_wanted(query: Query, entry: Entry) -> bool:
    return query.type in (None, entry.type) and (not query.inside or query.inside in entry.ancestors)


def _fit(query: Query, holder: Holder, by_name: Sequence[Result]) -> Fit:
    fit = name_fit(query, holder.current, by_name)
    return fit if holder.entry is holder.current else max(fit, name_fit(query, holder.entry, by_name))


def _objections(pointers: Sequence[Pointer], entry: Entry) -> list[Note]:
    notes: list[Note] = []
    for pointer in pointers:
        if other := pointer.other_number_of(entry):
            notes.append(("identifier_differs", str(other)))
        elif pointer.binds and not pointer.points_at(entry):
            notes.append(("identifier_of_another", str(pointer.identifier)))
    return notes


def _not_held(pointers: Sequence[Pointer]) -> list[Note]:
    unknown = [str(pointer.identifier)[:80] for pointer in pointers if not pointer.holders]
    return [("identifier_unknown", ", ".join(unknown[:3]) + ", …" * (len(unknown) > 3))] if unknown else []


def _pointed_at(
    query: Query, pointers: Sequence[Pointer], holder: Holder, fit: Fit, by_name: Sequence[Result]
) -> Result:
    """With the score that the name gave it."""
    entry = holder.current
    notes: list[Note] = []
    for pointer in pointers:
        for held in (one.held for one in pointer.holders if one.current.id == entry.id):
            code = "id" if held is None else "identifier_cancelled" if held.cancelled else "identifier"
            notes.append((code, str(held or "")))
            if len(pointer.holders) > 1:
                notes.append(("identifier_shared", str(pointer.identifier)))
            elif held and not pointer.firm and not held.cancelled and fit < Fit.AGREES:
                notes.append(("identifier_unclear", pointer.identifier.value))
    if holder.entry is not entry:
        notes.append(("replaces", holder.entry.heading))
    if entry.status in ("deleted", "explanatory"):
        notes.append((entry.status, ""))
    objections = _objections(pointers, entry)
    if not fit:
        objections.append(("dates_conflict" if lived_at_another_time(query, entry) else "identifier_not_name", ""))
    result = Result(entry, 0.0, False, holder.entry.forms[0].text, "heading", not query.text, bool(objections), ())
    _add_notes(result, query, [*notes, *objections, *_not_held(pointers)])
    if named := next((one for one in by_name if one.id == entry.id), None):
        result.score, result.exact = named.score, named.exact
        result.matched, result.matched_kind = named.matched, named.matched_kind
        result.reasons += tuple(one for one in named.reasons if one not in result.reasons and one.code != "rival")
    return result


def _by_name_alone(query: Query, pointers: Sequence[Pointer], result: Result, share: float) -> Result:
    objections = _objections(pointers, result.entry)
    if objections and share == 1.0:
        share = _LEFT_TO_THE_CONTRADICTED
    result.score = round(result.score * share, 1)
    result.match = result.match and share == 1.0
    if query.identifiers or any(pointer.identifier.scheme for pointer in pointers):  # else it was only a guess
        result.conflict = result.conflict or bool(objections)
        _add_notes(result, query, objections or _not_held(pointers))
    return result


def _add_notes(result: Result, query: Query, notes: Sequence[Note]) -> None:
    result.reasons += tuple(reason(code, query.language, detail) for code, detail in dict.fromkeys(notes))
