"""From cheap readings of the input to costly ones, stopping once the list is good enough."""

from collections.abc import Sequence

from analyzers.spelling.keyboard import other_layout
from analyzers.spelling.prefixes import LONGEST_EDGE, first_key, later_key, outline
from api.catalogue import Catalogue
from api.matching.limits import MAX_QUERY_LENGTH
from api.suggest import costs, lookups
from api.suggest.fit import Fit, best_fit
from api.suggest.readings import slips
from api.suggest.rows import Suggestion, make_rows
from api.suggest.typed import Piece, Typed, read_typed
from indexer.engines.base import Find, Snapshot
from indexer.errors import LimitError
from indexer.keys import type_key
from indexer.prominence import PROMINENT
from indexer.records.model import EntityType

DEFAULT_LIMIT = 10
MOST_SUGGESTIONS = 100

LETTERS_FOR_LAYOUT = 2
LETTERS_FOR_TYPO = 4
SHORTEST_MENDED_WORD = 3
ENOUGH = 5
"""With this many plain fits, no typo is suspected."""


class Candidates:
    """The best fit so far of each record found."""

    def __init__(self, snapshot: Snapshot, type: EntityType | None, limit: int) -> None:
        self.snapshot = snapshot
        self.limit = limit
        self.only = [[type_key(type)]] if type else []
        self.fits: dict[str, Fit] = {}

    def add(self, typed: Typed, finds: Sequence[Find]) -> None:
        requests = [Find([*find.groups, *self.only], find.limit) for find in finds if all(find.groups)]
        entries = {entry.id: entry for answer in self.snapshot.run(requests) for entry in answer}
        for entry in entries.values():
            if entry.status == "deleted" and not any(link.kind == "replacement" for link in entry.relations):
                continue
            fit = best_fit(entry, typed)
            if fit and (entry.id not in self.fits or fit[:2] < self.fits[entry.id][:2]):
                self.fits[entry.id] = fit

    def add_as_typed(self, typed: Typed) -> None:
        self.add(typed, lookups.by_name(typed, self.limit))
        if len(typed.pieces) > 1 and len(self.fits) < self.limit:
            self._add_in_context(typed)
        if literal := typed.term_as_name():
            self._add_in_context(literal)

    def _add_in_context(self, typed: Typed) -> None:
        pieces = lookups.context_pieces(typed)
        found = self.snapshot.run([lookups.context_words(piece) for piece in pieces]) if pieces else []
        self.add(typed, lookups.by_context(typed, list(zip(pieces, found, strict=True)), self.limit))

    def add_with_typo(self, typed: Typed) -> None:
        suspect = self._suspect(typed)
        if suspect:
            piece, within = suspect
            wider = typed.reading_also(piece, slips(piece.word, within))
            self.add(wider, [lookups.by_slip(wider, wider.pieces[typed.pieces.index(piece)], self.limit)])

    def _suspect(self, typed: Typed) -> tuple[Piece, int] | None:
        """The word that first stops being the beginning of any name, and how many letters in that happens.

        A slip lies no further in, which spares most of the keys. Failing such a word, it is the last of the name.
        """
        name = typed.name[: lookups.MOST_GROUPS]
        so_far = list(self.only)
        suspect = None
        for piece in name:
            key = first_key if piece is name[0] else later_key
            ends = range(1, min(len(piece.word), LONGEST_EDGE) + 1)
            probes = [Find([[key(outline(piece.word[:end]))], *so_far], 1) for end in ends]
            so_far.append([key(reading) for reading in piece.readings])
            *begun, whole = self.snapshot.run([*probes, Find(so_far, 1)])
            if len(piece.word) >= SHORTEST_MENDED_WORD or (not whole and len(piece.word) > 1):
                suspect = piece, max((end for end, found in zip(ends, begun, strict=True) if found), default=0) + 1
            if not whole:
                break
        return suspect

    def has_prominent(self) -> bool:
        """Whether a well-known record fits about as typed."""
        return any(-fit.cost >= PROMINENT for fit in self.fits.values())


def _is_worth_a_guess(typed: Typed, letters: int) -> bool:
    return typed.letters >= letters and not lookups.is_vague(typed)


def suggest(
    catalogue: Catalogue, prefix: str, *, type: EntityType | None = None, limit: int = DEFAULT_LIMIT
) -> list[Suggestion]:
    if len(prefix) > MAX_QUERY_LENGTH:
        raise LimitError("The text is longer than the limit of {} characters.", MAX_QUERY_LENGTH)
    if limit > MOST_SUGGESTIONS:
        raise LimitError("limit: at most {} suggestions can be asked for.", MOST_SUGGESTIONS)
    snapshot = catalogue.snapshot()
    # A short list is the top of the usual one, not the outcome of a narrower search.
    candidates = Candidates(snapshot, type, max(limit, DEFAULT_LIMIT))
    typed = read_typed(prefix)
    if typed:
        candidates.add_as_typed(typed)
    if not candidates.has_prominent():
        plain_fits = sum(fit.as_spelt for fit in candidates.fits.values())
        swapped = read_typed(other_layout(prefix), costs.LATIN_LAYOUT if prefix.isascii() else costs.CYRILLIC_LAYOUT)
        if swapped and _is_worth_a_guess(swapped, LETTERS_FOR_LAYOUT) and snapshot.find(*lookups.any_at_all(swapped)):
            candidates.add_as_typed(swapped)
        if typed and _is_worth_a_guess(typed, LETTERS_FOR_TYPO) and plain_fits < ENOUGH:
            candidates.add_with_typo(typed)
    return make_rows(snapshot, sorted(candidates.fits.values(), key=lambda fit: fit[:5]), limit)
