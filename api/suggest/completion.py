"""From cheap readings of the input to costly ones, stopping once the list is good enough."""

from collections.abc import Sequence
from itertools import chain

from analyzers.spelling.keyboard import other_layout
from analyzers.spelling.prefixes import LONGEST_EDGE, first_key, later_key, outline
from api.catalogue import Catalogue
from api.matching.limits import MAX_QUERY_LENGTH
from api.matching.matcher import Matcher
from api.suggest import costs, lookups, rewording
from api.suggest.bodies import BodyName
from api.suggest.fit import Fit, best_fit
from api.suggest.readings import slips
from api.suggest.rows import Suggestion, make_rows
from api.suggest.typed import Piece, Typed, read_typed
from indexer.engines.base import Find
from indexer.entry import Entry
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
"""With this many plain fits, no typo is suspected, and no other case or spelling."""
ACRONYM_HOLDERS = 60


class Candidates:
    """The best fit so far of each record found."""

    def __init__(self, matcher: Matcher, type: EntityType | None, limit: int) -> None:
        self.snapshot = matcher.snapshot
        self.equivalents = matcher.lexicon.equivalents
        self.types = {one for one, count in self.snapshot.summary.types.items() if count and type in (None, one)}
        self.limit = limit
        self.only = [[type_key(type)]] if type else []
        self.fits: dict[str, Fit] = {}

    def _fetch(self, finds: Sequence[Find]) -> list[Entry]:
        requests = [Find([*find.groups, *self.only], find.limit) for find in finds if all(find.groups)]
        return list({entry.id: entry for answer in self.snapshot.run(requests) for entry in answer}.values())

    def _keep(self, entry: Entry, typed: Typed) -> None:
        if entry.status == "deleted" and not any(link.kind == "replacement" for link in entry.relations):
            return
        fit = best_fit(entry, typed)
        if fit and (entry.id not in self.fits or fit[:2] < self.fits[entry.id][:2]):
            self.fits[entry.id] = fit

    def add(self, typed: Typed, finds: Sequence[Find]) -> None:
        for entry in self._fetch(finds):
            self._keep(entry, typed)

    def add_in_other_words(self, typed: Typed) -> None:
        guessing = len(self.fits) < ENOUGH
        if other := rewording.reworded(typed, self.equivalents, persons="person" in self.types, guessing=guessing):
            self.add(other, lookups.by_other_words(other, self.limit))
        for name in rewording.renamed(typed, self.equivalents):
            self.add(name, [lookups.by_whole_name(name, self.limit)])

    def add_as_a_body(self, typed: Typed, text: str) -> None:
        few = len(self.fits) < ENOUGH
        if "organisation" not in self.types or not (few or sum(map(str.isupper, text)) > 1):
            return
        name, only = BodyName(text, typed, self.equivalents), [type_key("organisation")]
        if few and name.typed and name.is_reworded:
            self.add(name.typed, [Find([*lookups.in_any_order(name.typed.pieces), only], 2 * self.limit)])
        if acronym := name.acronym(in_small_letters=few):
            before = len(self.fits)
            for loose in (False, True):
                groups = [acronym.keys(loose), *lookups.in_any_order(acronym.others)[:2], only]
                for entry, spelt_out in acronym.spelt_out(self._fetch([Find(groups, ACRONYM_HOLDERS)])):
                    self._keep(entry, spelt_out)
                if len(self.fits) > before or not few:
                    break

    def add_without_other_words(self, typed: Typed, text: str) -> None:
        """For an input that fits nothing as a whole."""
        person = rewording.bare_person(typed, text) if "person" in self.types else None
        for name in chain([person] if person else [], rewording.endings(typed)):
            if not lookups.is_vague(name):
                self.add(name, lookups.by_name(name, self.limit))
                self.add_in_other_words(name)
                if len(name.pieces) == 1:
                    self.add_as_a_body(name, name.anchor.written)
            if self.fits:
                break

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
    # A short list is the top of the usual one, not the outcome of a narrower search.
    candidates = Candidates(catalogue.matcher(), type, max(limit, DEFAULT_LIMIT))
    snapshot = candidates.snapshot
    typed = read_typed(prefix)
    if typed:
        candidates.add_as_typed(typed)
        if not lookups.is_vague(typed):
            candidates.add_in_other_words(typed)
        candidates.add_as_a_body(typed, prefix)
    if not candidates.has_prominent():
        plain_fits = sum(fit.as_spelt for fit in candidates.fits.values())
        swapped = read_typed(other_layout(prefix), costs.LATIN_LAYOUT if prefix.isascii() else costs.CYRILLIC_LAYOUT)
        if swapped and _is_worth_a_guess(swapped, LETTERS_FOR_LAYOUT) and snapshot.find(*lookups.any_at_all(swapped)):
            candidates.add_as_typed(swapped)
        if typed and _is_worth_a_guess(typed, LETTERS_FOR_TYPO) and plain_fits < ENOUGH:
            candidates.add_with_typo(typed)
    if typed and not candidates.fits and len(typed.pieces) > 1:
        candidates.add_without_other_words(typed, prefix)
    return make_rows(snapshot, sorted(candidates.fits.values(), key=lambda fit: fit[:5]), limit)
