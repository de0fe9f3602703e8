"""The records found so far for one input."""

from collections.abc import Sequence

from api.matching.matcher import Matcher
from api.suggest.fit import Fit, best_fit
from api.suggest.typed import Typed
from indexer.engines.base import Find
from indexer.entry import Entry
from indexer.keys import type_key
from indexer.prominence import PROMINENT
from indexer.records.model import EntityType


class Candidates:
    """The best fit so far of each record found."""

    def __init__(self, matcher: Matcher, type: EntityType | None, limit: int) -> None:
        self.snapshot = matcher.snapshot
        self.equivalents = matcher.lexicon.equivalents
        self.types = {one for one, count in self.snapshot.summary.types.items() if count and type in (None, one)}
        self.limit = limit
        self.only = [[type_key(type)]] if type else []
        self.fits: dict[str, Fit] = {}

    def fetch(self, finds: Sequence[Find]) -> list[Entry]:
        requests = [Find([*find.groups, *self.only], find.limit) for find in finds if all(find.groups)]
        return list({entry.id: entry for answer in self.snapshot.answers(requests) for entry in answer}.values())

    def keep(self, entry: Entry, typed: Typed) -> None:
        if entry.status == "deleted" and not any(link.kind == "replacement" for link in entry.relations):
            return
        known = self.fits.get(entry.id)
        fit = None if known and known.typed is typed else best_fit(entry, typed)
        if fit and (not known or fit[:2] < known[:2]):
            self.fits[entry.id] = fit

    def add(self, typed: Typed, finds: Sequence[Find]) -> int:
        """Returns how many records were fetched, whether or not they fit."""
        entries = self.fetch(finds)
        for entry in entries:
            self.keep(entry, typed)
        return len(entries)

    def has_prominent(self) -> bool:
        """Whether a well-known record fits about as typed."""
        return any(-fit.cost >= PROMINENT for fit in self.fits.values())
