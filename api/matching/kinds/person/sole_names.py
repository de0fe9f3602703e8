"""A name of one word has only its spelling to go by, so that is weighed more finely."""

from functools import lru_cache

from analyzers.spelling.channel import channel
from analyzers.spelling.likeness import WORST
from analyzers.spelling.scripts import in_ascii, is_cyrillic
from api.matching.evidence import Evidence
from api.matching.kinds.person.alignment import Alignment

_OF_FULL_NAMES = ("not_plain", "surname_spelling", "other_consonants", "romanised", "length")
_UNLIKELY = 25.0
_FAR_BEHIND = 3.0


def weigh_sole_name(evidence: Evidence, found: Alignment) -> None:
    asked, word = found.name.words[0], found.words[0]
    evidence["sole_name_as_written"] = is_cyrillic(asked.word) or not is_cyrillic(word)
    if evidence["sole_name_as_written"]:
        return
    evidence["sole_name"] = 1
    for piece in _OF_FULL_NAMES:
        evidence["sole_" + piece] = evidence.pop(piece, 0.0)
    there, back = channel("transcribed", "latin"), channel("transcribed", "cyrillic")
    latin = asked.spellings[0].text
    known = latin if there.knows(latin) else in_ascii(latin)
    typical = there.typical(known)
    evidence["sole_transcribed"] = min(there.cost(word, known, typical + WORST) - typical, WORST)
    evidence["sole_back"] = min(
        back.cost(latin, word, _UNLIKELY), back.cost(in_ascii(latin), word, _UNLIKELY) + 2, _UNLIKELY
    )
    evidence["sole_behind"] = min(evidence["sole_back"] - _least_cost(known), _FAR_BEHIND)


@lru_cache(maxsize=256)
def _least_cost(latin: str) -> float:
    return min([cost for _, cost in channel("transcribed", "cyrillic").likeliest(latin, 1)], default=0.0)
