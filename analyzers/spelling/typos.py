"""What it costs, in nats, to explain one word as a misspelling of another in the same script."""

from rapidfuzz.distance import OSA, Levenshtein

from analyzers.spelling.channel import UNREACHABLE
from analyzers.spelling.keyboard import NEIGHBOURS

_SOUND_ALIKE = "ао еи иы ий еэ ея ья ъь зс шщ дт бп гк гх вф жш цс ую ая ое аэ iy ij ck sz vw ae ei ao ou"
_ALIKE = frozenset(pair for both in _SOUND_ALIKE.split() for pair in (both, both[::-1]))
_SILENT = "ьъйh"

DOUBLED_OR_SILENT = 3.8
HEARD_WRONG = 4.6
SWAPPED = 5.0
LEFT_OUT = 5.2
NEXT_KEY = 6.0
ANY_KEY = 7.8
_SHORT_WORD = 1.2
"""Added for each letter by which a word is shorter than five: short words are one slip from many others."""


def typo_cost(typed: str, word: str) -> float:
    distance = OSA.distance(typed, word, score_cutoff=3)
    if distance > (min(len(typed), len(word)) + 1) // 3 or distance > 3:
        return UNREACHABLE
    edits = [(edit.tag, edit.src_pos, edit.dest_pos) for edit in Levenshtein.editops(word, typed)]
    cost = _SHORT_WORD * max(0, 5 - max(len(word), len(typed)))
    if len(edits) > distance:
        return cost + SWAPPED + ANY_KEY * (distance - 1)
    for kind, in_word, in_typed in edits:
        if kind == "replace":
            pair = word[in_word] + typed[in_typed]
            cost += HEARD_WRONG if pair in _ALIKE else NEXT_KEY if pair in NEIGHBOURS else ANY_KEY
        else:
            longer, at = (word, in_word) if kind == "delete" else (typed, in_typed)
            letter, beside = longer[at], longer[max(at - 1, 0) : at] + longer[at + 1 : at + 2]
            if letter in beside or letter in _SILENT:
                cost += DOUBLED_OR_SILENT
            elif kind == "delete":
                cost += LEFT_OUT
            else:
                cost += NEXT_KEY if any(letter + other in NEIGHBOURS for other in beside) else ANY_KEY
    return cost
