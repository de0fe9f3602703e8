"""Counts the two costly errors of `sverka check` on query sets with right answers.

python -m bench.check_outcomes DB ../shared/bench/queries/places-lists.tsv ... [--every N] [--errors]
"""

import argparse
import csv
from collections import Counter
from contextlib import closing
from pathlib import Path

from api.catalogue import Catalogue
from api.cataloguing.check.answer import Answer
from api.cataloguing.check.question import Question
from api.cataloguing.check.verdict import check


def verdict(answer: Answer, acceptable: list[str]) -> str:
    if answer.record:
        return "right record" if answer.record.result.id in acceptable else "WRONG record"
    if answer.outcome == "similar":
        return "look at these"
    return "WRONGLY new" if acceptable else "rightly new"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("db")
    parser.add_argument("sets", nargs="+", type=Path)
    parser.add_argument("--every", type=int, default=1, help="take every Nth query")
    parser.add_argument("--errors", action="store_true", help="list the errors")
    options = parser.parse_args()
    with closing(Catalogue(options.db)) as catalogue:
        for path in options.sets:
            with path.open(encoding="utf-8", newline="") as file:
                rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))[:: options.every]
            counts: Counter[str] = Counter()
            for row in rows:
                within = (row["within"],) if row["within"] else ()
                answer = check(catalogue, Question(row["query"], type=row["type"], within=within))  # type: ignore[arg-type]
                found = verdict(answer, row["acceptable"].replace("|", " ").split())
                counts[found] += 1
                if options.errors and found.startswith("WRONG"):
                    print(f"  {found}: {row['query']} [{row['within']}] -> {answer.heading}")
            print(f"{path.stem}: {len(rows)} queries;", ", ".join(f"{name} {n}" for name, n in sorted(counts.items())))


if __name__ == "__main__":
    main()
