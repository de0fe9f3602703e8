"""What the years of a life say for and against a record."""

from analyzers.names.life import UNDATED, Life, heading_life
from api.matching.evidence import Evidence

_LONGEST_LIFE = 110
_SHORTEST_LIFE = 10
_CALENDARS_APART = 1
_ROUGHLY = 10


def weigh_dates(evidence: Evidence, asked: list[Life], year: int | None, dates: str) -> None:
    """`asked` are the dates in the query's text and those given beside it; `year` is when the name was used."""
    held = heading_life(dates)
    if held == UNDATED:
        if asked:
            evidence["dates_unstated"] = 1
        return
    verdicts = [verdict for life in asked for verdict in _verdicts(life, held)]
    for piece in ("dates_conflict", "dates_agree"):
        if piece in verdicts:
            evidence[piece] = 1
            break
    if "dates_near" in verdicts and "dates_conflict" not in verdicts:
        evidence["dates_agree"] = evidence["dates_near"] = 1
    if year is not None:
        start, end = _span(held)
        if year < start:
            evidence["dates_conflict"] = 1
        elif year <= end:
            evidence["alive_then"] = 1


def _verdicts(asked: Life, held: Life) -> list[str]:
    leeway = _ROUGHLY if asked.rough or held.rough else _CALENDARS_APART
    pairs = [(one, other) for one, other in ((asked.born, held.born), (asked.died, held.died)) if one and other]
    for lone, life in ((asked.either, held), (held.either, asked)):
        ends = [end for end in (life.born, life.died, life.either) if end]
        if lone and ends:
            nearest = min(ends, key=lambda end: _apart(lone, end))
            # It may also be the end of the life that the other side does not give.
            lived = (lone - nearest) * (1 if life.born else -1)
            if len(ends) > 1 or life.either or not _SHORTEST_LIFE < lived < _LONGEST_LIFE:
                pairs.append((lone, nearest))
    apart = [_apart(one, other) for one, other in pairs]
    if apart:
        return ["dates_conflict" if years > leeway else "dates_near" if years else "dates_agree" for years in apart]
    (start, end), (held_start, held_end) = _span(asked), _span(held)
    if start > held_end or held_start > end or any(_died_before_birth(*two) for two in ((asked, held), (held, asked))):
        return ["dates_conflict"]
    return ["dates_agree"] if asked.active and held.active else []


def _apart(one: int, other: int) -> int:
    """People leave out `до н. э.`."""
    return abs(abs(one) - abs(other))


def _died_before_birth(one: Life, other: Life) -> bool:
    return bool(one.born and other.died and not 0 <= other.died - one.born <= _LONGEST_LIFE)


def _span(life: Life) -> tuple[int, int]:
    """The years in which the person may have been alive."""
    if life.born or life.died:
        return life.born or (life.died or 0) - _LONGEST_LIFE, life.died or (life.born or 0) + _LONGEST_LIFE
    start, end = life.active or (life.either or 0, life.either or 0)
    margin = _LONGEST_LIFE if life.either else _LONGEST_LIFE // 2
    return start - margin, end + margin
