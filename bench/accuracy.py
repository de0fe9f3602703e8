"""The benchmark's accuracy figures, without a server: python -m bench.accuracy 'persons-*' 'sparse/places-*'"""

import argparse
from collections import defaultdict
from statistics import mean
from time import process_time
from typing import Any

from api.lists.evaluation import evaluate
from bench.query_sets import open_set, set_names


def _print_misses(misses: list[dict[str, Any]], headings: dict[str, str]) -> None:
    for miss in misses:
        found = miss["found"]
        wanted = "; ".join(headings.get(one, one) for one in miss["expected"]) or "no match"
        got = (
            f"{found['heading']} {found['score']}{' AUTO' * found['match']} ({found['reason']})" if found else "nothing"
        )
        print(f"  {miss['query']} [{miss['within']}] want {wanted}, got {got}")


def _print_summary(pattern: str, sets: list[dict[str, Any]], calibration: bool) -> None:
    auto, wrong = (sum(one[figure] for one in sets) for figure in ("auto", "auto_wrong"))
    top1, coverage = (mean(one[figure] or 0 for one in sets) for figure in ("top1", "auto_coverage"))
    right = 100 - 100 * wrong / max(auto, 1)
    print(f"{pattern}: mean top-1 {top1:.1f}; {right:.2f}% of {auto} right, at mean coverage {coverage:.1f}")
    bands = defaultdict(list)
    for band in (band for one in sets for band in one["calibration"] if calibration):
        bands[band["from"]].append(band)
    for start, some in sorted(bands.items()):
        count = sum(band["results"] for band in some)
        score, right = (sum(band[key] * band["results"] for band in some) / count for key in ("mean_score", "right"))
        print(f"  from {start}: {count} first results, mean score {score:.1f}, right {right:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="+")
    parser.add_argument("--half", type=int, choices=(0, 1), help="only this half of each set")
    parser.add_argument("--misses", type=int, default=0, help="print this many misses of each set")
    parser.add_argument("--wrong", action="store_true", help="count only wrong automatic matches as misses")
    parser.add_argument("--calibration", action="store_true")
    options = parser.parse_args()
    for pattern in options.patterns:
        sets = []
        for name in set_names(pattern):
            _, catalogue, examples = open_set(name, options.half)
            snapshot, start = catalogue.snapshot(), process_time()
            figures = evaluate(catalogue, examples).as_json()
            speed = len(examples) / (process_time() - start)
            shown = ", ".join(f"{key} {value}" for key, value in figures.items() if not isinstance(value, list))
            print(f"{name}: {shown}, {speed:.0f} a second", flush=True)
            misses = [one for one in figures["misses"] if not options.wrong or (one["found"] or {}).get("match")]
            misses = misses[: options.misses]
            wanted = snapshot.get([one for miss in misses for one in miss["expected"]])
            _print_misses(misses, {entry.id: entry.heading for entry in wanted})
            sets.append(figures)
        _print_summary(pattern, sets, options.calibration)


if __name__ == "__main__":
    main()
