"""Cuts an address or a description of whereabouts into the places that it names."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from analyzers.grammar.directions import leading_direction
from analyzers.grammar.terms import Term, TermSpan, find_terms
from analyzers.names.address import read_address
from analyzers.names.roles import FUNCTION_WORDS
from analyzers.text import Token, tokens

_USUALLY_LAST = frozenset(["район", "область", "край", "округ", "уезд", "губерния", "сельсовет", "волость"])
_ALSO_PREPOSITIONS = frozenset(["у", "о"])


class Chunk(NamedTuple):
    name: tuple[Token, ...]
    terms: tuple[Term, ...]
    """What its term may stand for; empty if it has none."""

    @property
    def text(self) -> str:
        return written(self.name)


def written(found: Sequence[Token]) -> str:
    text = ""
    for token in found:
        text += (
            ("-" if token.hyphenated else " ")
            + token.written
            + ("." if token.dotted and token.word[:5] == token.word else "")
        )
    return text[1:]


def segments(found: Sequence[Token]) -> list[list[Token]]:
    """The runs between commas, brackets and sentence ends."""
    runs: list[list[Token]] = []
    for token in found:
        if token.after_break or not runs:
            runs.append([])
        runs[-1].append(token)
    return runs


def term_spans(found: Sequence[Token], *, legal: bool = False) -> list[TermSpan]:
    """Like `find_terms`, but punctuation can show that a letter is no term: `С.-Петербург`, `им. С. М. Кирова`."""
    spans = find_terms([token.word for token in found], legal=legal)
    return [span for span in spans if not (span.abbreviated and _is_not_a_term(found, span))]


def _is_not_a_term(found: Sequence[Token], span: TermSpan) -> bool:
    first = found[span.start]
    if first.hyphenated or (span.end < len(found) and found[span.end].hyphenated):
        return True
    if len(first.word) > 1:
        # `Frankfurt an der Oder` is no village.
        return first.word in FUNCTION_WORDS and not first.dotted and span.start > 0 and span.end < len(found)
    return (span.start > 0 and first.written.isupper() and not first.after_break and span.end < len(found)) or (
        first.word in _ALSO_PREPOSITIONS and not first.dotted
    )


def chunks(found: Sequence[Token]) -> list[Chunk]:
    result: list[Chunk] = []
    for run in segments(found):
        new = _chunks_of_run(run)
        if named := [chunk for chunk in new if chunk.name]:
            result += named
        elif result and not result[-1].terms:
            result[-1] = Chunk(result[-1].name, new[0].terms)  # `Томск, город`
        elif new[0].terms and not term_spans(run)[-1].abbreviated:
            result.append(Chunk((run[-1],), ()))  # a village called `Селище` or `Мыс`
    return result


@lru_cache(maxsize=512)
def chunks_of_text(text: str) -> list[Chunk]:
    return chunks(tokens(read_address(text).text))


def _chunks_of_run(run: Sequence[Token]) -> list[Chunk]:
    side = leading_direction([token.word for token in _named(run)])
    if side and side.length < len(_named(run)) and run[0].written.islower():
        run = _named(run)[side.length :]  # what is in the north of a region is in the region
    result: list[Chunk] = []
    open_terms: tuple[Term, ...] = ()
    at = 0
    spans = [span for span in term_spans(run) if not _is_inside_a_name(run, span)]
    for number, span in enumerate(spans):
        before = _named(run[at : span.start])
        at = span.end
        is_last = at == len(run) or (number + 1 < len(spans) and spans[number + 1].start == at)
        follows_name = is_last or span.terms[0].key in _USUALLY_LAST or _ends_as_adjective(before)
        if open_terms and before:
            # In `поселения Юрлинское Юрлинского района` the two terms share the words between them.
            cut = max(start for start, token in enumerate(before) if not token.hyphenated or start == 0)
            if not follows_name or (cut == 0 and not is_last and span.terms[0].key not in _USUALLY_LAST):
                cut = len(before)
            if cut:
                result.append(Chunk(before[:cut], open_terms))
            before = before[cut:]
        if before and follows_name:
            result.append(Chunk(before, span.terms))
            open_terms = ()
        else:
            result += [Chunk(before, ())] if before else []
            open_terms = span.terms
    rest = _named(run[at:])
    if rest or not result:
        result.append(Chunk(rest, open_terms))
    return result


def _is_inside_a_name(run: Sequence[Token], span: TermSpan) -> bool:
    """As in `Соединенные Штаты Америки`."""
    if span.abbreviated or span.start == 0 or span.end == len(run):
        return False
    return run[span.start].written.istitle() and run[span.start - 1].word.endswith(("ные", "ных", "ное", "ного"))


def _ends_as_adjective(name: Sequence[Token]) -> bool:
    return bool(name) and name[-1].word.endswith(("ская", "ской", "ский", "ского", "цкий", "цкого", "skaya"))


def _named(found: Sequence[Token]) -> tuple[Token, ...]:
    return tuple([token for token in found if token.word not in FUNCTION_WORDS])
