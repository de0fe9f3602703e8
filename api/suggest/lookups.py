"""The requests that bring candidates. Each has a small limit, so the work does not grow with the file."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice, product

from analyzers.grammar.terms import find_terms
from analyzers.names.roles import FUNCTION_WORDS
from analyzers.spelling.prefixes import context_key, first_key, later_key, opening_key, term_key, whole_key
from api.suggest.readings import MOST_READINGS
from api.suggest.typed import Piece, Typed
from indexer.engines.base import Find, Near, Word
from indexer.keys import word_key

MOST_GROUPS = 4
"""Of a longer input, only this many words are looked up; the others are checked against the records found."""
MOST_CONTEXT_WORDS = 40
_READINGS_AMONG_MANY = 5
"""Of each word, where there are three or more: every key costs a look-up."""
_SHORT_WORD = 2
_MOST_SHORT_WORDS = 2


def _keys(key: Callable[[str], str], readings: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(map(key, readings)))


def _anywhere(piece: Piece, most: int = MOST_READINGS) -> list[str]:
    readings = [*islice(piece.readings, most), *piece.added]
    stems = [word_key("organisation", one) for one in sorted(piece.stems)]
    return _keys(first_key, readings) + _keys(later_key, readings) + stems


def _telling(pieces: Sequence[Piece]) -> list[Piece]:
    """The longest distinct words. Many short ones would have the engine walk long lists that seldom meet."""
    longest = sorted({piece.word: piece for piece in pieces}.values(), key=lambda piece: -len(piece.word))
    return longest[:_MOST_SHORT_WORDS] + [
        piece for piece in longest[_MOST_SHORT_WORDS:MOST_GROUPS] if len(piece.word) > _SHORT_WORD
    ]


def is_vague(typed: Typed) -> bool:
    """So many short words fit something however they are misread, and each reading costs as much as the first."""
    return sum(len(piece.word) <= _SHORT_WORD and not piece.terms for piece in typed.pieces) > _MOST_SHORT_WORDS


def _whole(pieces: Sequence[Piece]) -> list[str]:
    spellings = islice(product(*[piece.readings for piece in pieces]), 2 * MOST_READINGS)
    return list(map(whole_key, spellings))


def _from_the_start(pieces: Sequence[Piece], limit: int) -> list[Find]:
    first, *others = pieces
    rest = [_keys(later_key, piece.readings) for piece in _telling(others)]
    # The usual reading is asked for apart, so that the others cannot crowd it out.
    usual, *unusual = _keys(first_key, first.readings)
    return [Find([_whole(pieces)], limit), Find([[usual], *rest], 2 * limit), Find([unusual, *rest], limit)]


def any_at_all(typed: Typed) -> Find:
    return Find([_anywhere(typed.anchor)], 1)


def by_name(typed: Typed, limit: int, crowded: bool) -> list[Find]:
    """Taking every word to be in the name; then taking terms to stand apart from it."""
    pieces = typed.pieces
    finds = _from_the_start(pieces, limit) if crowded else [Find([_whole(pieces)], limit)] if len(pieces) < 4 else []
    if len(pieces) == 1:
        readings = pieces[0].readings
        return [*finds, Find([_keys(opening_key, readings)], limit), Find([_keys(later_key, readings)], limit)]
    name = typed.name
    if len(name) < len(pieces):
        finds += _from_the_start(name, limit)[:2]
        kinds = list(dict.fromkeys(term_key(term.key) for piece in pieces for term in piece.terms))
        finds.append(Find([kinds, _whole(name)], limit))
        finds.append(Find([kinds, *map(_anywhere, _telling(name))], limit))
    return finds


def by_other_words(typed: Typed, limit: int) -> list[Find]:
    """The added readings are asked for apart, so that the plain ones cannot crowd them out."""
    name = typed.name
    if len(name) == 1:
        added = name[0].added
        whole = [*_keys(opening_key, added), *[whole_key([one]) for one in added]]
        begun = [one for one in added if one not in name[0].whole]
        return [Find([whole], limit), Find([_keys(later_key, added) + _keys(first_key, begun)], limit)]
    telling = _telling(name)
    added_only = [_keys(first_key, one.added) + _keys(later_key, one.added) or _anywhere(one) for one in telling]
    return [Find(in_any_order(name), 2 * limit), *[Find(added_only, limit)] * (len(name) == 2)]


def by_whole_name(typed: Typed, limit: int) -> Find:
    usual = [next(iter(piece.readings)) for piece in typed.pieces]
    terms = [span for span in find_terms([piece.word for piece in typed.pieces]) if span.end - span.start < len(usual)]
    return Find([[whole_key(usual), *[whole_key(usual[: one.start] + usual[one.end :]) for one in terms]]], limit)


def in_any_order(pieces: Sequence[Piece]) -> list[list[str]]:
    return [_anywhere(piece, MOST_READINGS if len(pieces) < 3 else _READINGS_AMONG_MANY) for piece in _telling(pieces)]


def context_pieces(typed: Typed) -> list[Piece]:
    """The words that may be either in the name or in a place around it, and can be looked up."""
    return _telling(
        [
            piece
            for piece in typed.pieces
            if piece is not typed.anchor
            and not piece.terms
            and piece.word not in FUNCTION_WORDS
            and len(piece.word) > 1
            and not piece.word.isdigit()
        ]
    )


def context_words(piece: Piece) -> Near:
    return Near(_keys(context_key, piece.readings))


def by_context(typed: Typed, meanings: Sequence[tuple[Piece, Sequence[Word]]], limit: int) -> list[Find]:
    """`meanings` gives the words of the context vocabulary that each of the `context_pieces` begins."""
    groups = []
    for piece, found in meanings:
        commonest = sorted(found, key=lambda word: (-word.records, word.text))[:MOST_CONTEXT_WORDS]
        groups.append(_anywhere(piece) + [word_key("context", word.text) for word in commonest])
    anchor = typed.anchor
    whole = _whole([anchor]) + _keys(opening_key, anchor.readings)
    finds = [Find([whole, *groups], 2 * limit), Find([_anywhere(anchor), *groups], 2 * limit)]
    if 0 < len(groups) == min(len(typed.pieces) - 1, MOST_GROUPS) and not any(found for _, found in meanings):
        finds = []  # that would only be the search by name again
    # A half-typed term, a date or a title is under no key. So: without the last word, and by the name alone.
    finished = [group for group, (piece, _) in zip(groups, meanings, strict=True) if not piece.last]
    if 0 < len(finished) < len(groups):
        finds.append(Find([whole, *finished], limit))
    if groups:
        usual = [next(iter(piece.readings)) for piece in typed.pieces]
        finds.append(Find([whole], limit))
        finds.append(Find([[whole_key(usual[:count]) for count in range(2, len(usual))]], limit))
    return finds


def in_their_places(typed: Typed, but: Piece | None = None) -> list[list[str]]:
    """The first word as the first of a name, and the others as later ones."""
    name = typed.name
    return [
        _keys(first_key if piece is name[0] else later_key, piece.readings)
        for piece in name[:MOST_GROUPS]
        if piece is not but
    ]
