"""Fits api/matching/weights.json on the open query sets: python -m bench.training.weights QUERIES DATABASES

DATABASES is a folder that holds the loaded `places`, `news` and `names`. The model is a choice among a query's
candidates and "not in the file", fitted by Newton's method, with each weight tied to its value in priors.txt.
"""

import argparse
import csv
import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from api.catalogue import Catalogue
from api.matching.matcher import Search
from api.matching.rounds import finish, side_by_side
from api.matching.scoring import WEIGHTS_FILE
from api.matching.types import Query

KINDS = ("place", "person", "organisation")
Vector = NDArray[np.float64]

_ROWS = [
    line.split(" | ")
    for line in (Path(__file__).parent / "priors.txt").read_text(encoding="utf-8").splitlines()
    if not line.startswith("#")
]
PIECES = [row[0] for row in _ROWS]
_COLUMN = {piece: column for column, piece in enumerate(PIECES)}
_SPREADS = np.array([float(row[4]) for row in _ROWS])
_MORE_ABSENT = 0.1
"""Each query counts again, this much, with its right record taken away: real lists miss a file more often."""
_WRONG_LABELS = 0.003
"""A label that no candidate can explain must not drag the weights far."""


class Choice(NamedTuple):
    evidence: Vector
    """A row for each candidate, and a last row of zeros for "not in the file"."""
    counts: Vector
    right: Vector
    weight: float = 1.0


def priors(kind: str) -> Vector:
    return np.array([float(row[1 + KINDS.index(kind)]) for row in _ROWS])


def choices(queries: Path, databases: Path, half: int | None) -> Iterator[tuple[str, Choice]]:
    for path in sorted(queries.glob("*-*.tsv")):
        matcher = Catalogue(str(databases / path.stem.partition("-")[0])).matcher()
        with path.open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
        for row in rows if half is None else rows[half::2]:
            query = Query(row["query"], (row["within"],) if row["within"] else (), row["type"], limit=5)  # type: ignore[arg-type]
            search = Search(matcher, query)
            (found,) = finish(side_by_side([search.budget.charge(search.candidates())], matcher.snapshot))
            evidence, right = np.zeros((len(found) + 1, len(PIECES))), np.zeros(len(found) + 1)
            fetched = any(one.entry.id == row["truth"] and one.count == 1 for one in found)
            for number, one in enumerate(found):
                for piece, value in (*one.name.evidence.items(), *one.evidence.items()):
                    evidence[number, _COLUMN[piece]] += value
                if fetched:
                    right[number] = one.entry.id == row["truth"] and one.count == 1
                else:
                    right[number] = one.count > 1 and one.entry.id in row["acceptable"].split("|")
            right[-1] = not right.any()
            counts = np.array([*(one.count for one in found), 1.0])
            yield row["type"], Choice(evidence, counts, right)
            if fetched:
                others = right == 0
                absent = np.append(np.zeros(int(others.sum()) - 1), 1.0)
                yield row["type"], Choice(evidence[others], counts[others], absent, _MORE_ABSENT)


def fit(examples: list[Choice], prior: Vector) -> Vector:
    weights = prior.copy()
    for _ in range(30):
        gradient = (prior - weights) / _SPREADS**2
        curvature = np.diag(1 / _SPREADS**2)
        for evidence, counts, right, weight in examples:
            scores = evidence @ weights
            chances = counts * np.exp(scores - scores.max())
            chances /= chances.sum()
            of_right = float(chances @ right) + 1e-300
            trust = weight * of_right / (of_right + _WRONG_LABELS / len(right))
            mean = chances @ evidence
            gradient += trust * ((chances * right) @ evidence / of_right - mean)
            curvature += trust * ((evidence.T * chances) @ evidence - np.outer(mean, mean))
        step = np.linalg.solve(curvature, gradient)
        weights += step / max(1.0, float(np.abs(step).max()))
        if np.abs(step).max() < 0.003:
            break
    return weights


def _write(weights: dict[str, Vector]) -> None:
    table = {kind: dict(zip(PIECES, weights[kind].round(2).tolist(), strict=True)) for kind in KINDS}
    WEIGHTS_FILE.write_text(json.dumps(table, indent=1) + "\n", encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("queries", type=Path)
    parser.add_argument("databases", type=Path)
    parser.add_argument("--half", type=int, choices=(0, 1), help="fit on every other row, to test on the rest")
    options = parser.parse_args()
    # Candidates are gathered under the priors, so that the result does not depend on the last fit.
    _write({kind: priors(kind) for kind in KINDS})
    examples = list(choices(options.queries, options.databases, options.half))
    _write({kind: fit([choice for of, choice in examples if of == kind], priors(kind)) for kind in KINDS})


if __name__ == "__main__":
    main()
