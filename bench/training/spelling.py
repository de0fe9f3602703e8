"""Rebuilds the spelling tables in analyzers/tables: python -m bench.training.spelling NAME-PAIRS.tsv.gz"""

import argparse
import gzip
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from math import log
from pathlib import Path

import orjson

from analyzers.data import TABLES
from analyzers.spelling.channel import COST_UNIT, LONGEST_PIECE, Direction, Habit, contexts, table_name, windows
from analyzers.spelling.scripts import is_latin
from analyzers.text import tokens
from bench.training.alignment import Pair, align_all, turned_round
from bench.training.romanisations import generate

Aligned = tuple[str, tuple[str, ...]]

GENERATED = 170_000
MINORITY = 10
"""Each table also learns from one in this many of the other's pairs: files mix both kinds of name."""

_SMOOTHING = 3.0
"""How much of a context's mass each distinct piece leaves to the narrower context (Witten-Bell)."""
_LEAST_GAIN = {"romanised": 6.0, "transcribed": 1.2}
"""A context is kept if it explains its examples this much better, in nats, than the narrower one."""
_RAREST_LISTED = 8.0


def read_pairs(path: Path) -> list[Pair]:
    with gzip.open(path, "rt", encoding="utf-8") as file:
        sides = [[tokens(side) for side in line.rstrip("\n").split("\t")] for line in file]
    pairs = [(cyrillic[0].word, latin[0].spelt) for latin, cyrillic in sides if len(latin) == len(cyrillic) == 1]
    return [(cyrillic, latin) for cyrillic, latin in pairs if re.fullmatch("[а-я]+", cyrillic) and is_latin(latin)]


def estimate(examples: Sequence[Aligned], least_gain: float) -> dict[str, object]:
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for word, pieces in examples:
        for window, piece in zip(windows(word), pieces, strict=True):
            if len(piece) <= LONGEST_PIECE:
                for context in contexts(window):
                    counts[context][piece] += 1
    kept: dict[str, tuple[dict[str, float], float]] = {}
    for context in sorted(counts, key=len):
        seen = counts[context]
        total = seen.total()
        if len(context) == 1:
            kept[context] = ({piece: count / total for piece, count in seen.items() if count > 1 or total < 50}, 1.0)
            continue
        narrower = contexts({5: "", 4: "_", 3: "_", 2: "__"}[len(context)] + context + "__")
        chain = [one for one in (narrower[0][1:5], *narrower[2:]) if len(one) < len(context) and one in kept]
        (parent, parent_rest), plain = kept[chain[0]], kept[chain[-1]][0]
        rest = _SMOOTHING * len(seen) / (total + _SMOOTHING * len(seen))
        before = {piece: parent.get(piece, parent_rest * plain.get(piece, 1e-5)) for piece in {*parent, *seen}}
        after = {piece: (1 - rest) * seen[piece] / total + rest * chance for piece, chance in before.items()}
        if sum(count * log(after[piece] / before[piece]) for piece, count in seen.items()) >= least_gain:
            rest *= parent_rest
            listed = {
                piece: chance
                for piece, chance in after.items()
                if -log(chance) < _RAREST_LISTED and chance > 1.3 * rest * plain.get(piece, 0)
            }
            kept[context] = (listed, rest)
    table = {context: _row(*kept[context]) for context in sorted(kept)}
    return {"contexts": table, "typical": _typical_costs(examples[::5], kept)}


def _row(chances: dict[str, float], rest: float) -> str:
    best_first = sorted(chances.items(), key=lambda item: (-round(item[1], 9), item[0]))
    cells = [f"{piece},{round(-log(chance) / COST_UNIT)}" for piece, chance in best_first]
    return ",".join([str(round(-log(rest) / COST_UNIT)), *cells])


def _typical_costs(examples: Sequence[Aligned], kept: dict[str, tuple[dict[str, float], float]]) -> dict[str, float]:
    costs: dict[str, list[float]] = defaultdict(list)
    for word, pieces in examples:
        for window, piece in zip(windows(word), pieces, strict=True):
            chances = next((kept[context][0] for context in contexts(window) if context in kept), {})
            for letter in piece:
                costs[letter].append(-log(chances.get(piece, 1e-4)) / len(piece))
    return {letter: round(sum(seen) / len(seen), 2) for letter, seen in sorted(costs.items()) if len(seen) > 3}


def _write(habit: Habit, direction: Direction, examples: Sequence[Aligned]) -> None:
    path = TABLES / table_name(habit, direction)
    path.write_bytes(gzip.compress(orjson.dumps(estimate(examples, _LEAST_GAIN[habit])), mtime=0))
    print(f"{path.name}: {len(examples)} pairs, {path.stat().st_size // 1024} kB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pairs", type=Path, help="Latin, tab, Cyrillic; gzipped")
    pairs = read_pairs(parser.parse_args().pairs)
    transcribed = align_all(pairs)
    romanised = align_all(list(generate([cyrillic for cyrillic, _ in pairs], GENERATED, seed=1)))
    mixtures: dict[Habit, list[Aligned]] = {
        "romanised": romanised + transcribed[::MINORITY],
        "transcribed": transcribed + romanised[::MINORITY],
    }
    for habit, examples in mixtures.items():
        _write(habit, "latin", examples)
        _write(habit, "cyrillic", [turned_round(*example) for example in examples])


if __name__ == "__main__":
    main()
