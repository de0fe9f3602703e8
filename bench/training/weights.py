"""Fits one kind's evidence.txt on the open query sets: python -m bench.training.weights place

The model is a choice among a query's candidates and "not in the file", fitted by Newton's method, with each weight
tied to the value that judgement gave it. Candidates are gathered under the last fit, so fit twice after a large change.
"""

import argparse
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from api.matching.evidence import table_path, table_rows
from api.matching.matcher import find_candidates
from api.matching.rounds import finish, side_by_side
from bench.query_sets import QuerySet, open_set, set_names

Vector = NDArray[np.float64]

SETS: dict[str, dict[str, float]] = {
    "place": {
        "places-*": 1,
        "news-places": 1,
        "sparse/places-*": 1,
        "sparse/news-places": 1,
        "tiny/places-*": 0.5,
        "namesakes/places-*": 0.05,  # at more, no village of a sparse file would match on its name alone
    },
    "person": {
        "persons-*": 1,
        "news-persons": 1,
        "names-*": 1,
        "sparse/news-persons": 1,
        "sparse/names-*": 0.2,
        "sparse/persons-*": 0.5,
        "tiny/persons-*": 0.5,
    },
    "body": {
        "bodies-*": 1,
        "news-organisations": 1,
        "sparse/news-organisations": 1,
        "tiny/bodies-*": 0.5,
    },
}
"""For each kind, the sets that it is fitted on and how much each query of them counts."""

_MORE_ABSENT = 0.1
"""Each query counts again, this much, with its right record taken away: real lists miss a file more often."""
_ONE_NAME_MANY_RECORDS = "names-"
"""But not those of this file, which holds a name's other transcriptions as records of their own."""
_WRONG_LABELS = 0.003
"""A label that no candidate can explain must not drag the weights far."""


class Choice(NamedTuple):
    evidence: Vector
    """A row for each candidate, and a last row of zeros for "not in the file"."""
    counts: Vector
    right: Vector
    weight: float


def choices(query_set: QuerySet, pieces: list[str], weight: float) -> Iterator[Choice]:
    column = {piece: at for at, piece in enumerate(pieces)}
    matcher = query_set.catalogue.matcher()
    for _, query, truth, acceptable in query_set.examples:
        inquiry = matcher.inquiry(query)
        (found,) = finish(side_by_side([inquiry.budget.charge(find_candidates(inquiry))], matcher.snapshot))
        if not found:
            continue
        evidence, right = np.zeros((len(found) + 1, len(pieces))), np.zeros(len(found) + 1)
        fetched = any(one.entry.id == truth and one.count == 1 for one in found)
        for number, one in enumerate(found):
            for piece, value in one.pieces():
                evidence[number, column[piece]] += value
            if fetched:
                right[number] = one.entry.id == truth and one.count == 1
            else:
                right[number] = one.count > 1 and one.entry.id in acceptable
        right[-1] = not right.any()
        counts = np.array([*(one.count for one in found), 1.0])
        yield Choice(evidence, counts, right, weight)
        if fetched and not query_set.name.startswith(_ONE_NAME_MANY_RECORDS):
            others = right == 0
            absent = np.append(np.zeros(int(others.sum()) - 1), 1.0)
            yield Choice(evidence[others], counts[others], absent, weight * _MORE_ABSENT)


def fit(examples: Iterable[Choice], prior: Vector, spreads: Vector) -> Vector:
    rows, counts, right, importance = zip(*examples, strict=True)
    sizes = np.array([len(one) for one in right])
    starts = np.cumsum(sizes) - sizes
    evidence, count, is_right = np.concatenate(rows), np.concatenate(counts), np.concatenate(right)

    def by_query(values: Vector) -> Vector:
        return np.add.reduceat(values, starts)

    weights = prior.copy()
    for _ in range(40):
        scores = evidence @ weights
        chances = count * np.exp(scores - np.repeat(np.maximum.reduceat(scores, starts), sizes))
        chances /= np.repeat(by_query(chances), sizes)
        of_right = by_query(chances * is_right) + 1e-300
        trust = np.array(importance) * of_right / (of_right + _WRONG_LABELS / sizes)
        trusted = np.repeat(trust, sizes) * chances
        means = by_query(evidence * chances[:, None])
        gradient = (trusted * (is_right / np.repeat(of_right, sizes) - 1)) @ evidence + (prior - weights) / spreads**2
        curvature = (evidence.T * trusted) @ evidence - (means.T * trust) @ means + np.diag(1 / spreads**2)
        step = np.linalg.solve(curvature, gradient)
        weights += step / max(1.0, float(np.abs(step).max()))
        if np.abs(step).max() < 0.003:
            break
    return weights


def _write(kind: str, weights: dict[str, float]) -> None:
    rows = [line.split(" | ") for line in table_path(kind).read_text(encoding="utf-8").splitlines()]
    rows = [[row[0], f"{weights[row[0]]:.2f}", *row[2:]] if row[0] in weights else row for row in rows]
    table_path(kind).write_text("".join(" | ".join(row) + "\n" for row in rows), encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=SETS)
    parser.add_argument("--half", type=int, choices=(0, 1), help="fit on this half of each set, to test on the other")
    options = parser.parse_args()
    rows = table_rows(options.kind)
    pieces = [row[0] for row in rows]
    examples = (
        choice
        for pattern, weight in SETS[options.kind].items()
        for name in set_names(pattern)
        for choice in choices(open_set(name, options.half), pieces, weight)
    )
    prior, spreads = (np.array([float(row[at]) for row in rows]) for at in (2, 3))
    _write(options.kind, dict(zip(pieces, fit(examples, prior, spreads).tolist(), strict=True)))


if __name__ == "__main__":
    main()
