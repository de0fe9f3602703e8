"""Turns scores into probabilities, and says whether the best record is safe to accept."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import exp

from api.matching import history
from api.matching.explaining import reason
from api.matching.kinds.base import Candidate
from api.matching.rounds import Task
from api.matching.types import Query, Reason, Result
from indexer.entry import Entry

_NOT_WORTH_SHOWING = -14.0
_NOISE = 6.0
_FOLLOWED = 5
_HIGHEST_SCORE = 99.9
_NOT_A_PERSON = 4.0
"""In nats, against a place or a body where years of life are given. Not more: they may date a founding."""


@dataclass(slots=True)
class _Answer:
    entry: Entry
    candidate: Candidate
    probability: float
    notes: list[Reason] = field(default_factory=list)
    sure: bool = True


def decide(query: Query, candidates: Sequence[Candidate], threshold: float, whole: bool) -> Task[list[Result]]:
    """`whole` is false where the search was cut short."""
    if not candidates:
        return []
    candidates = [
        replace(one, score=one.score - _NOT_A_PERSON) if _cannot_have_lived(one.entry, query) else one
        for one in _level_the_types(candidates)
    ]
    top = max(0.0, *[candidate.score for candidate in candidates])
    total = exp(-top) + sum([candidate.count * exp(candidate.score - top) for candidate in candidates])
    shown = [one for one in candidates if one.count == 1 and one.score > _NOT_WORTH_SHOWING]
    shown.sort(key=lambda one: (-round(one.score, 9), -one.entry.rank, one.entry.id))
    if shown and shown[0].is_complete() and shown[0].score > 0:
        # Beside a record that has every word of the query, those that lack one are noise.
        shown = [one for one in shown if not one.has("extra_word") or one.score > shown[0].score - _NOISE]
    answers = [_Answer(one.entry, one, exp(one.score - top) / total) for one in shown[: query.limit + _FOLLOWED]]
    if any(answer.entry.relations for answer in answers):
        answers = yield from _follow_links(query, answers)
    results = [_result(answer, query) for answer in answers[: query.limit]]
    if results:
        first, best = results[0], answers[0]
        usable = first.entry.status in ("established", "provisional") and best.sure and whole
        tied = len(answers) > 1 and answers[1].probability > best.probability / 2
        first.match = usable and not tied and first.score >= threshold and _is_safe(best.candidate, shown, query)
        if tied and first.score >= 1:
            first.reasons += (reason("rival", query.language),)
        if not whole:
            first.reasons += (reason("cut_short", query.language),)
    return results


def _level_the_types(candidates: Sequence[Candidate]) -> Sequence[Candidate]:
    """Only places have ranks of their own, so being a town must not count against a poet of the same name."""
    best = max(candidates, key=lambda one: one.score)
    if not _has_namesake_of_another_type(best, candidates) or not (lead := best.lead_by_rank()):
        return candidates
    return [replace(one, score=one.score - lead) if one.entry.type == best.entry.type else one for one in candidates]


def _has_namesake_of_another_type(best: Candidate, rivals: Sequence[Candidate]) -> bool:
    return any(one.entry.type != best.entry.type and one.is_literal() for one in rivals)


def _cannot_have_lived(entry: Entry, query: Query) -> bool:
    """With no type, years of life say that a person is meant, and not the town or the ship named after one."""
    return bool(query.born or query.died) and query.type is None and entry.type != "person"


def _is_safe(best: Candidate, shown: Sequence[Candidate], query: Query) -> bool:
    if _cannot_have_lived(best.entry, query):
        return False
    rivals = [one for one in shown if not _cannot_have_lived(one.entry, query)]
    return best.is_safe(rivals) and not _has_namesake_of_another_type(best, rivals)


def _follow_links(query: Query, answers: list[_Answer]) -> Task[list[_Answer]]:
    """Move each answer's probability to the record that should be cited in its place."""
    language = query.language
    moved: dict[str, _Answer] = {}
    left_behind = []
    for number, answer in enumerate(answers):
        original = answer.entry
        if original.status == "deleted" and original.relations:
            answer.entry = yield from history.replacement(original)
            if answer.entry is not original:
                answer.notes.append(reason("replaces", language, original.heading))
        year = query.year if query.year is not None else answer.candidate.year_named()
        if year is not None and number < _FOLLOWED and history.is_renamed(answer.entry):
            then = yield from history.in_use(answer.entry, year)
            answer.notes.append(reason("in_use" if then else "in_use_unclear", language, year))
            answer.sure = then is not None
            if then and then.id != answer.entry.id:
                left_behind.append(_Answer(answer.entry, answer.candidate, 0.0))
                answer.notes.append(reason("renamed", language, answer.entry.heading))
                answer.entry = then
        if query.inside and query.inside not in answer.entry.ancestors:
            answer.entry, answer.notes, answer.sure = original, [], False
        if answer.entry.id in moved:
            moved[answer.entry.id].probability += answer.probability
        else:
            moved[answer.entry.id] = answer
    kept = [*moved.values(), *(answer for answer in left_behind if answer.entry.id not in moved)]
    return sorted(kept, key=lambda answer: -answer.probability)


def _result(answer: _Answer, query: Query) -> Result:
    candidate, entry = answer.candidate, answer.entry
    reasons = [reason(code, query.language, detail) for code, detail in dict.fromkeys(candidate.notes())] + answer.notes
    if entry is not candidate.entry:
        reasons = [one for one in reasons if one.code not in ("heading", "deleted")]
    if _cannot_have_lived(entry, query):
        reasons.append(reason("not_a_person", query.language))
    if entry.status == "explanatory":
        reasons.append(reason("explanatory", query.language))
    return Result(
        entry,
        min(round(100 * answer.probability, 1), _HIGHEST_SCORE),
        False,
        candidate.form.text,
        candidate.form.kind,
        candidate.is_exact(),
        candidate.conflicts(),
        tuple(reasons),
    )
