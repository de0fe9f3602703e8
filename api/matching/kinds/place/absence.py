"""How likely it is that the query means a place which the file lacks, judged by the file and the name.

Every score is a log-odds against that answer, so these pieces lower a record's score by as much as they raise it.
"""

from collections.abc import Sequence
from math import log, log1p, log10
from typing import NamedTuple

from analyzers.grammar.derivation import is_ordinary, suffix_of
from analyzers.grammar.known_places import mentions
from analyzers.names.place import PlaceName
from analyzers.spelling.scripts import is_cyrillic
from analyzers.spelling.sounds import sound
from analyzers.spelling.word_keys import sound_key
from analyzers.text import words
from api.matching.evidence import Evidence
from api.matching.kinds.place.name import NameMatch
from api.matching.lexicon import Lexicon, Similar
from api.matching.rounds import Task
from indexer.keys import SCOPE_LETTERS

_ALL_VILLAGES = 160_000
"""About as many as Russia has."""
_COMMONEST = words(
    "Александровка Алексеевка Берёзовка Борок Горка Дубровка Заречье Ивановка Калиновка Каменка Лесной Михайловка "
    "Николаевка Никольское Новосёлки Октябрьский Ольховка Первомайский Покровка Сосновка"
)
_VILLAGES_TO_ONE = 35
"""One village in so many bears one of the commonest names, so these tell how many villages a file has."""
_ALWAYS_LACKING = 0.06
_ALL_TOWNS = 10_000
"""A file with fewer places than this lacks towns and regions too."""
_DEAREST = 8.0
_LONG_NAME = 10
_TERMS_OF_A_NAMESAKE = ("term_town_or_not", "term_urban", "term_of_village")


class Gaps(NamedTuple):
    """How much a file lacks."""

    villages: float
    """From 0 to 1."""
    towns: float
    """In powers of ten."""


def find_gaps(lexicon: Lexicon, places: int) -> Task[Gaps]:
    """Size alone would mislead: half a million foreign places leave every Russian village missing."""
    gaps: Gaps | None = lexicon.memory.get(Gaps)
    if gaps is None:
        found = yield from lexicon.words_by_keys(
            [sound_key(sound(name), SCOPE_LETTERS["place"]) for name in _COMMONEST]
        )
        bearers = sum([word.records for word in found if word.text in _COMMONEST])
        lacking = max(1 - min(places, bearers * _VILLAGES_TO_ONE) / _ALL_VILLAGES, _ALWAYS_LACKING)
        gaps = Gaps(1 - log(lacking) / log(_ALWAYS_LACKING), min(max(log10(_ALL_TOWNS / max(places, 1)), 0.0), 1.7))
        lexicon.memory.put(Gaps, gaps)
    return gaps


class Absence:
    """For one reading of a query."""

    def __init__(self, place: PlaceName, similar: Sequence[Similar], gaps: Gaps) -> None:
        self._villages, self._towns = gaps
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
            is_vouched_for = name.get("known_place") or name.get("adjective_of_area")
            found["small_file_adjective"] = towns * bool(name.get("adjective") and not is_vouched_for)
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
            is_a_feature = name.term is not None and name.term.kind in ("water", "land")  # its parts bear its name too
            if not is_a_feature and (held := similar.words.get(name.form.words)):
                piece = "sparse_common_name" + where if is_village else "sparse_common_town"
                evidence[piece] = villages * log(held.records)
            if closest not in name.own.words:
                evidence["sparse_closer_name"] = villages * log1p(similar.words[closest].records)
        if "elsewhere" in evidence:
            evidence["sparse_elsewhere"] = villages
        if not is_village and any(said.get(piece) for piece in _TERMS_OF_A_NAMESAKE):
            evidence["sparse_other_term"] = villages
        if is_village:
            evidence["sparse_village" + where] = villages
            evidence["sparse_short_name" + where] = -villages * said["length"]
            if not is_placed:
                evidence["sparse_common_root"] = villages * self._crowd
                evidence["sparse_ordinary_name"] = villages * is_ordinary(name.form.words)
        elif said.get("typo") or (said.get("ending") and self._is_russian):
            evidence["sparse_misspelt_town"] = villages * (not said.get("term_same") and not self._is_unique(name))

    def _is_unique(self, name: NameMatch) -> bool:
        """No village lies one slip from so long and well known a name: `Екатиринбург`."""
        own = name.form.words
        if len(own) < _LONG_NAME or self._like_a_village or name.evidence.get("ending"):
            return False
        return bool(mentions(tuple(own.split())))
