"""How likely it is that the query means a place which the file lacks, judged by the file and the name.

Every score is a log-odds against that answer, so these pieces lower a record's score by as much as they raise it.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import log, log1p, log10

from analyzers.grammar.derivation import is_ordinary, suffix_of
from analyzers.names.place import PlaceName
from analyzers.spelling.scripts import is_cyrillic
from api.matching.evidence import Evidence
from api.matching.kinds.place.name import NameMatch
from api.matching.lexicon import Similar

_ALL_VILLAGES = 160_000
"""About as many as Russia has. A file with fewer places must lack some."""
_ALWAYS_LACKING = 0.06
_ALL_TOWNS = 10_000
"""A file with fewer places than this lacks towns and regions too."""
_DEAREST = 8.0


@lru_cache(maxsize=16)
def gaps(places: int) -> tuple[float, float]:
    """How much a file of this size lacks: of villages, from 0 to 1; of towns, in powers of ten."""
    lacking = max(1 - places / _ALL_VILLAGES, _ALWAYS_LACKING)
    return 1 - log(lacking) / log(_ALWAYS_LACKING), min(max(log10(_ALL_TOWNS / max(places, 1)), 0.0), 1.7)


class Absence:
    """For one reading of a query."""

    def __init__(self, place: PlaceName, similar: Sequence[Similar], places: int) -> None:
        self._villages, self._towns = gaps(places)
        telling = [one for one, role in zip(similar, place.roles, strict=True) if role == "core" and one.words]
        self._crowd = log(min([len(one.words) for one in telling], default=1))
        self._similar = similar
        self._is_russian = is_cyrillic(place.words[0].word)
        self._like_a_village = any(suffix_of(token.word) for token in place.core)

    def of_name(self, name: Evidence) -> Evidence:
        """A near miss is likelier another real name where the file lacks more, and where names lie close together."""
        villages, towns = self._villages, self._towns
        found: Evidence = {}
        odd = min(max(name.get("romanisation", 0.0), 0.0), _DEAREST)
        changed = min(name.get("typo", 0.0) + name.get("ending", 0.0) + name.get("spelling", 0.0), _DEAREST)
        if odd or changed:
            miss = (odd + changed) / _DEAREST
            found = {
                "near_miss_of_short_name": -miss * min(name["length"], 0.0),
                "near_miss_among_many": odd / _DEAREST * self._crowd,
                "slip_among_many": changed / _DEAREST * self._crowd,
                "near_miss_like_a_village": miss * self._like_a_village,
                "sparse_romanisation": villages * odd,
                "sparse_misspelling": villages * changed,
                "small_file_near_miss": towns * miss,
            }
        if villages:
            found["sparse_other_suffix"] = villages * name.get("other_suffix", 0.0)
            found["sparse_variant"] = villages * name.get("variant", 0.0) * self._like_a_village
            found["sparse_incomplete"] = villages * ("complete" not in name)
            found["small_file_adjective"] = towns * bool(name.get("adjective") and not name.get("known_place"))
        return found

    def of_record(self, evidence: Evidence, name: NameMatch, is_village: bool, is_placed: bool) -> None:
        """A village's namesake may be missing, unless the query says where; and villages are named after towns."""
        villages, said = self._villages, name.evidence
        if not villages or "agrees_district" in evidence:
            return
        where = "_placed" if is_placed else ""
        if len(name.pairs) == 1 and (similar := self._similar[name.pairs[0].asked]).matches:
            # A name that the file has twice is one that the country has many times.
            closest = next(iter(similar.matches))
            if held := similar.words.get(name.form.words):
                piece = "sparse_common_name" + where if is_village else "sparse_common_town"
                evidence[piece] = villages * log(held.records)
            if closest not in name.own.words:
                evidence["sparse_closer_name"] = villages * log1p(similar.words[closest].records)
        if is_village:
            evidence["sparse_village" + where] = villages
            evidence["sparse_short_name" + where] = -villages * said["length"]
            if not is_placed:
                evidence["sparse_common_root"] = villages * self._crowd
                evidence["sparse_ordinary_name"] = villages * is_ordinary(name.form.words)
        elif said.get("typo") or (said.get("ending") and self._is_russian):
            evidence["sparse_misspelt_town"] = villages * (not said.get("term_same"))
