"""The outlines that a half-typed word may stand for, each with its cost."""

from collections import defaultdict
from functools import lru_cache

from analyzers.spelling.prefixes import ALPHABET, CYRILLIC, LATIN, LONGEST_EDGE, known_letters, outline
from analyzers.spelling.scripts import is_latin
from api.suggest import costs

Readings = dict[str, int]

MOST_READINGS = 12
_DEAREST_READING = costs.UNUSUAL_SPELLING + costs.SPLIT_SPELLING
_LONGEST_SPELLING = max(map(len, LATIN))
_LETTERS = (*ALPHABET, *(CYRILLIC[letter][0] for letter in "яющц"))
_BEFORE_H = "zksc"


def _unfinished_spellings() -> dict[str, set[str]]:
    found = defaultdict(set)
    for spelling, outlines in LATIN.items():
        for end in range(1, len(spelling)):
            found[spelling[:end]].add(outlines[0])
    return dict(found)


_UNFINISHED = _unfinished_spellings()


def _joined(start: str, end: str) -> str:
    """Two outlines as one, in which no letter is doubled."""
    return start + end[1:] if start[-1:] == end[:1] and not end[:1].isdigit() else start + end


def _cheapest(found: Readings) -> list[tuple[str, int]]:
    return sorted(found.items(), key=lambda item: (item[1], item[0]))[:MOST_READINGS]


@lru_cache(maxsize=2048)
def readings(word: str) -> Readings:
    """Cheapest first. The usual reading is free, unless the word is only a soft sign and has none."""
    usual = outline(word)
    if not is_latin(word):
        return {usual: 0} if usual else {}
    letters = known_letters(word)
    reached: list[Readings] = [{"": 0}, *({} for _ in letters)]

    def reach(end: int, reading: str, cost: int) -> None:
        if cost < reached[end].get(reading, _DEAREST_READING + 1):
            reached[end][reading] = cost

    for start in range(len(letters)):
        ends = range(min(len(letters), start + _LONGEST_SPELLING), start, -1)
        spellings = [letters[start:end] for end in ends if letters[start:end] in LATIN] or [letters[start]]
        for so_far, cost in _cheapest(reached[start]):
            for spelling in spellings:
                for position, piece in enumerate(LATIN.get(spelling, (spelling,))):
                    step = costs.UNUSUAL_SPELLING + position - 1 if position else 0
                    step += 0 if spelling == spellings[0] else costs.SPLIT_SPELLING
                    reach(start + len(spelling), _joined(so_far, piece), cost + step)
            for piece in _UNFINISHED.get(letters[start:], ()):
                reach(len(letters), _joined(so_far, piece), cost + costs.UNFINISHED_SPELLING)
    reached[-1][usual] = 0
    # Dropping a silent letter would leave a reading that says less than was typed: `Kh` is not just `к`.
    return {
        reading: cost
        for reading, cost in _cheapest(reached[-1])
        if reading and (reading == usual or not usual.startswith(reading))
    }


def slips(word: str, within: int) -> Readings:
    """The outlines of the word with one letter changed, added, dropped or swapped, among its first `within` letters."""
    found: set[str] = set()
    for at in range(min(len(word), within, LONGEST_EDGE)):
        before, here, after = word[:at], word[at:], word[at + 1 :]
        mended = [before + after, before + after[:1] + here[0] + after[1:]]
        if is_latin(word):
            # One wrong key may have broken a digraph, which changes two letters of the outline.
            mended += [before + letter + rest for letter in _BEFORE_H for rest in (here, after) if rest[:1] == "h"]
            mended += [before + "h" + rest for rest in (here, after) if before and before[-1] in _BEFORE_H]
        # A slip that brings like letters together would shorten the outline twice: `вевол` is not `вол`.
        shortest = len(outline(word)) - max(1, len(outline(here[0])))
        found.update([each for each in map(outline, mended) if len(each) >= shortest])
        start = outline(before)
        # Any other last letter would only give what dropping it gives.
        for end in (outline(here), outline(after)) if after else (outline(here),):
            changed = [_joined(_joined(start, letter), end) for letter in _LETTERS]
            found.update([each for each in changed if len(each) >= shortest])
    return dict.fromkeys(sorted(filter(None, found)), costs.TYPO)
