"""From cheap readings of the input to costly ones, stopping once the list is good enough."""

from itertools import chain

from analyzers.spelling.keyboard import other_layout
from analyzers.spelling.prefixes import LONGEST_EDGE, first_key, later_key, outline
from api.catalogue import Catalogue
from api.matching.limits import MAX_QUERY_LENGTH
from api.suggest import costs, lookups, rewording
from api.suggest.bodies import BodyName
from api.suggest.candidates import Candidates
from api.suggest.readings import slips
from api.suggest.rows import Suggestion, make_rows
from api.suggest.typed import Piece, Typed, read_typed
from indexer.engines.base import Find
from indexer.errors import LimitError
from indexer.keys import type_key
from indexer.records.model import EntityType

DEFAULT_LIMIT = 10
MOST_SUGGESTIONS = 100

LETTERS_FOR_LAYOUT = 2
LETTERS_FOR_TYPO = 4
LETTERS_PAST_DOUBT = 9
"""So many letters do not fit a record by accident."""
SHORTEST_MENDED_WORD = 3
ENOUGH = 5
"""With this many plain fits, no typo is suspected, and no other case or spelling."""
ACRONYM_HOLDERS = 60


def suggest(
    catalogue: Catalogue, prefix: str, *, type: EntityType | None = None, limit: int = DEFAULT_LIMIT
) -> list[Suggestion]:
    if len(prefix) > MAX_QUERY_LENGTH:
        raise LimitError("The text is longer than the limit of {} characters.", MAX_QUERY_LENGTH)
    if limit > MOST_SUGGESTIONS:
        raise LimitError("limit: at most {} suggestions can be asked for.", MOST_SUGGESTIONS)
    # A short list is the top of the usual one, not the outcome of a narrower search.
    found = Candidates(catalogue.matcher(), type, max(limit, DEFAULT_LIMIT))
    typed = read_typed(prefix)
    if typed:
        _as_typed(found, typed)
        _as_a_body(found, typed, prefix)
        _in_other_words(found, typed)
    if not found.has_prominent() and not (typed and _is_past_doubt(found, typed)):
        plain_fits = sum(fit.as_spelt for fit in found.fits.values())
        if prefix.isascii() or not plain_fits:
            _in_the_other_layout(found, prefix)
        if typed and _is_worth_a_guess(typed, LETTERS_FOR_TYPO) and plain_fits < ENOUGH:
            _with_a_typo(found, typed)
    if typed and not found.fits and len(typed.pieces) > 1:
        _without_other_words(found, typed, prefix)
    return make_rows(found.snapshot, sorted(found.fits.values(), key=lambda fit: fit[:5]), limit)


def _is_past_doubt(found: Candidates, typed: Typed) -> bool:
    if len(typed.pieces) > 1 and (len(found.fits) >= found.limit or typed.pieces[-1].word.isdigit()):
        return bool(found.fits)
    return bool(found.fits) and sum(len(piece.word) for piece in typed.name) >= LETTERS_PAST_DOUBT


def _is_wanting(found: Candidates, typed: Typed) -> bool:
    return len(found.fits) < ENOUGH and not _is_past_doubt(found, typed)


def _is_worth_a_guess(typed: Typed, letters: int) -> bool:
    return typed.letters >= letters and not lookups.is_vague(typed)


def _as_typed(found: Candidates, typed: Typed) -> None:
    several = len(typed.pieces) > 1
    # Where few records have all the words, in whatever order, there are no more to be found by order.
    crowded = not several or found.add(typed, [Find(lookups.in_any_order(typed.pieces), found.limit)]) >= found.limit
    found.add(typed, lookups.by_name(typed, found.limit, crowded))
    if several and len(found.fits) < (found.limit if len(typed.name) < 3 else 1):
        _in_context(found, typed)
    if literal := typed.term_as_name():
        _in_context(found, literal)


def _in_context(found: Candidates, typed: Typed) -> None:
    pieces = lookups.context_pieces(typed)
    words = found.snapshot.run([lookups.context_words(piece) for piece in pieces]) if pieces else []
    found.add(typed, lookups.by_context(typed, list(zip(pieces, words, strict=True)), found.limit))


def _in_other_words(found: Candidates, typed: Typed) -> None:
    if lookups.is_vague(typed):
        return
    # A body's other words are its stems.
    if found.types != {"organisation"} and (len(typed.name) < 3 or not found.fits):
        other = rewording.reworded(typed, found.equivalents, "person" in found.types, _is_wanting(found, typed))
        if other:
            found.add(other, lookups.by_other_words(other, found.limit))
    for name in rewording.renamed(typed, found.equivalents):
        found.add(name, [lookups.by_whole_name(name, found.limit)])


def _as_a_body(found: Candidates, typed: Typed, text: str) -> None:
    wanting = _is_wanting(found, typed)
    has_capitals = any(piece.written[1:] != piece.written[1:].lower() for piece in typed.pieces)
    if "organisation" not in found.types or not (wanting or has_capitals):
        return
    name, only = BodyName(text, typed, found.equivalents), [type_key("organisation")]
    if wanting and name.typed:
        found.add(name.typed, [Find([*lookups.in_any_order(name.typed.pieces), only], 2 * found.limit)])
    if acronym := name.acronym(in_small_letters=_is_wanting(found, typed)):
        for loose in (False, True):
            groups = [acronym.keys(loose), *lookups.in_any_order(acronym.others)[:2], only]
            for entry, spelt_out in acronym.spelt_out(found.fetch([Find(groups, ACRONYM_HOLDERS)])):
                found.keep(entry, spelt_out)
            if found.fits:
                break


def _in_the_other_layout(found: Candidates, text: str) -> None:
    cost = costs.LATIN_LAYOUT if text.isascii() else costs.CYRILLIC_LAYOUT
    start = read_typed(other_layout(" ".join(text.split()[:2])))
    if start and found.snapshot.find(*lookups.any_at_all(start)):
        swapped = read_typed(other_layout(text), cost)
        if swapped and _is_worth_a_guess(swapped, LETTERS_FOR_LAYOUT):
            _as_typed(found, swapped)


def _with_a_typo(found: Candidates, typed: Typed) -> None:
    piece = _suspect(found, typed) if len(typed.name) <= lookups.MOST_GROUPS else None
    if not piece:
        return
    # The other words may leave so few records that the hundreds of keys of a slip need not be looked up.
    others, most = lookups.in_their_places(typed, piece), 2 * found.limit
    entries = found.fetch([Find(others, most)]) if others else []
    if others and not entries:
        return
    wider = typed.reading_also(piece, slips(piece.word, _letters_to_the_slip(found, typed, piece, others)))
    slipped = wider.pieces[typed.pieces.index(piece)]
    if not others or len(entries) == most:
        key = first_key if piece is typed.name[0] else later_key
        entries = found.fetch([Find([*others, list(dict.fromkeys(map(key, slipped.readings)))], most)])
    place = slice(1) if piece is typed.name[0] else slice(1, None)
    for entry in entries:
        if any(slipped.begins(word) for form in entry.forms for word in form.words.split()[place]):
            found.keep(entry, wider)


def _suspect(found: Candidates, typed: Typed) -> Piece | None:
    """The word that first stops being the beginning of any name. Failing such a word, it is the last of the name."""
    name, groups = typed.name, lookups.in_their_places(typed)
    suspect = None
    for count, piece in enumerate(name, 1):
        fits = count < len(name) or len(piece.word) < SHORTEST_MENDED_WORD
        fits = fits and bool(found.fetch([Find(groups[:count], 1)]))
        if len(piece.word) >= SHORTEST_MENDED_WORD or (not fits and len(piece.word) > 1):
            suspect = piece
        if not fits:
            break
    return suspect


def _letters_to_the_slip(found: Candidates, typed: Typed, piece: Piece, others: list[list[str]]) -> int:
    """A slip lies no further in than the first letter that no name has there, which spares most of the keys."""
    key = first_key if piece is typed.name[0] else later_key
    ends = range(1, min(len(piece.word), LONGEST_EDGE) + 1)
    probes = [Find([[key(outline(piece.word[:end]))], *others[:1], *found.only], 1) for end in ends]
    return (
        next((end for end, begun in zip(ends, found.snapshot.answers(probes), strict=True) if not begun), len(ends)) + 1
    )


def _without_other_words(found: Candidates, typed: Typed, text: str) -> None:
    """For an input that fits nothing as a whole."""
    person = rewording.bare_person(typed, text) if "person" in found.types else None
    for name in chain([person] if person else [], rewording.endings(typed)):
        if len(name.name) == 1:
            found.add(name, lookups.by_name(name, found.limit, crowded=True))
            _as_a_body(found, name, name.anchor.written)
            _in_other_words(found, name)
        elif not lookups.is_vague(name):
            name = rewording.reworded(name, found.equivalents, "person" in found.types, guessing=True) or name
            found.add(name, [Find(lookups.in_any_order(name.name), 2 * found.limit)])
        if found.fits:
            break
