"""Named pieces of evidence, and the table in which each kind of name explains and weighs its own.

A row is: name | fitted weight | weight by judgement | how far fitting may move it from that | meaning.
Weights are log-odds; `python -m bench.training.weights` rewrites the fitted ones.
"""

from pathlib import Path

from analyzers.clock import read_once

Evidence = dict[str, float]


def table_path(kind: str) -> Path:
    return Path(__file__).parent / "kinds" / kind / "evidence.txt"


def table_rows(kind: str) -> list[list[str]]:
    lines = table_path(kind).read_text(encoding="utf-8").splitlines()
    return [line.split(" | ") for line in lines if line and not line.startswith("#")]


@read_once
def weights_of(kind: str) -> dict[str, float]:
    return {row[0]: float(row[1]) for row in table_rows(kind)}


def weigh(evidence: Evidence, weights: dict[str, float]) -> float:
    return sum([weights[piece] * value for piece, value in evidence.items()])
