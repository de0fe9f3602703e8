"""A name of one word has only its spelling to go by, so that is weighed more finely."""

from analyzers.spelling.channel import channel
from analyzers.spelling.likeness import WORST, romanisation_cost
from analyzers.spelling.scripts import in_ascii, is_cyrillic
from api.matching.evidence import Evidence
from api.matching.kinds.person.alignment import Alignment

_OF_FULL_NAMES = ("not_plain", "surname_spelling", "other_consonants", "romanised", "length")


def weigh_sole_name(evidence: Evidence, found: Alignment) -> None:
    asked, word = found.name.words[0], found.words[0]
    evidence["sole_name_as_written"] = is_cyrillic(asked.word) or not is_cyrillic(word)
    if evidence["sole_name_as_written"]:
        return
    evidence["sole_name"] = 1
    for piece in _OF_FULL_NAMES:
        evidence["sole_" + piece] = evidence.pop(piece, 0.0)
    latin = asked.spellings[0].text
    back = channel("transcribed", "cyrillic")
    evidence["sole_transcribed"] = min(romanisation_cost(latin, word, "transcribed"), WORST)
    evidence["sole_back"] = min(back.cost(latin, word, 25), back.cost(in_ascii(latin), word, 25) + 2, 25)
