"""Whether a record fits what was typed, and how well."""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from analyzers.grammar.terms import TERMS, Term, find_terms, likeness
from analyzers.spelling.prefixes import outline
from analyzers.text import words
from api.suggest import costs
from api.suggest.typed import Piece, Typed
from indexer.entry import Entry, Form

MOST_FORMS = 200
"""A record's further variants are not offered."""


class Fit(NamedTuple):
    """Sorts best first."""

    inexact: bool
    """False where the whole name was typed, and plainly. Such a record goes before any longer name."""
    cost: int
    """Less the record's rank."""
    length: int
    heading: str
    id: str
    entry: Entry
    form: Form
    typed: Typed
    as_spelt: bool


def best_fit(entry: Entry, typed: Typed) -> Fit | None:
    best = None
    for form in entry.forms[:MOST_FORMS]:
        found = _fit_form(entry, form, typed)
        if found is not None and (best is None or found < best[0]):
            best = found, form
    if best is None or (typed.exact_only and best[0][0]):
        return None
    (inexact, cost, spelling), form = best
    return Fit(inexact, cost - entry.rank, len(form.words), entry.heading, entry.id, entry, form, typed, not spelling)


def _fit_form(entry: Entry, form: Form, typed: Typed) -> tuple[bool, int, int] | None:
    """Whether the fit is inexact, its cost, and the part of that cost which is due to spelling."""
    name = form.words.split()
    free = dict(enumerate(name))
    whole: set[int] = set()
    spelling, other = typed.cost, 0 if form.kind in ("heading", "parallel") else costs.VARIANT
    other_kind = False
    for piece in typed.by_weight:
        for position, word in free.items():
            if found := piece.begins(word):
                spelling += found[0]
                if found[1] == len(outline(word)) and (piece.latin or len(word) <= len(piece.word) or found[0]):
                    whole.add(position)
                elif not piece.last:
                    other += costs.UNFINISHED_WORD
                del free[position]
                break
        else:
            if piece.stems and any(piece.begins(word) for word in name):  # two words may translate one
                other += costs.TRANSLATION
                continue
            cost = None if piece is typed.anchor else _cost_outside_name(piece, entry, form)
            if cost is None:
                return None if len(name) + len(typed.pieces) == 2 else _fit_respaced(name, typed, other)
            other += cost
            other_kind = other_kind or (bool(piece.terms) and cost >= costs.NO_TERM)
    if 0 in free:
        other += costs.LATER_WORD
    if len(whole) == len(name):
        return spelling > 0 or other_kind, spelling + other + costs.WHOLE_NAME, spelling
    return True, spelling + other + (costs.WHOLE_FIRST_WORD if 0 in whole else 0), spelling


def _fit_respaced(name: list[str], typed: Typed, cost: int) -> tuple[bool, int, int] | None:
    """The whole name, divided otherwise: `Устькут`, `Ново Сибирск`."""
    if "".join(map(outline, name)) != "".join([outline(piece.word) for piece in typed.pieces]):
        return None
    return True, typed.cost + cost + costs.UNUSUAL_SPELLING + costs.WHOLE_NAME, costs.UNUSUAL_SPELLING


@lru_cache(maxsize=4096)
def _words_of(label: str) -> list[str]:
    return label.replace("|", " ").replace("_", " ").split()


def _cost_outside_name(piece: Piece, entry: Entry, form: Form) -> int | None:
    """For a word that is not in the name: it may be the term, a place around, or a date."""
    own = f"{form.term} {entry.forms[0].term}".strip()
    as_term = _cost_as_term(piece, entry, _kinds(own, form.words)) if piece.terms else None
    if as_term is not None and (as_term <= costs.KINDRED_TERM or not piece.last):
        return as_term
    if any(map(piece.begins, _words_of(own))):
        return 0
    found = [fit[0] for label in entry.context for word in _words_of(label) if (fit := piece.begins(word))]
    if found:
        return costs.IN_CONTEXT + min(found)
    # The heading also holds dates, initials and small words, which nothing else here does.
    if any(map(piece.begins, _beyond_name(entry.heading, entry.forms[0].words))):
        return costs.IN_CONTEXT
    return as_term


def _cost_as_term(piece: Piece, entry: Entry, kinds: list[Term]) -> int | None:
    if entry.type == "person":
        return None
    likenesses = {likeness(term, kind) for term in piece.terms for kind in kinds}
    if "same" in likenesses:
        return 0
    around = [] if piece.leading else [label.partition("|")[2] for label in entry.context]
    if any(term.key in around for term in piece.terms):
        return costs.IN_CONTEXT
    if "family" in likenesses:
        return costs.KINDRED_TERM
    return costs.OTHER_TERM if kinds else costs.NO_TERM


@lru_cache(maxsize=4096)
def _kinds(terms: str, name: str) -> list[Term]:
    """What a record is: by its term, or else by a term in its name, as in `Баренцево море`."""
    apart = [TERMS[key] for key in terms.split() if key in TERMS]
    return apart or [span.terms[0] for span in find_terms(name.split())]


@lru_cache(maxsize=1024)
def _beyond_name(heading: str, name: str) -> list[str]:
    return list(Counter(words(heading)) - Counter(name.split()))
