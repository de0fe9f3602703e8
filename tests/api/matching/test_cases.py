"""Each row of the case files stands for a kind of input. Their labels are model-labelled."""

import pytest

from api.matching.types import Query
from tests.conftest import CASES, read_cases

ROWS = read_cases(CASES / "cases.tsv") + read_cases(CASES / "more-cases.tsv")


@pytest.mark.parametrize("row", ROWS, ids=[f"{row['query']} ({row['why']})" for row in ROWS])
def test_case(catalogue, row):
    within = (row["within"],) if row["within"] else ()
    results = catalogue.search(Query(row["query"], within, year=int(row["year"]) if row["year"] else None))
    shown = [(result.id, result.score, result.reason) for result in results[:3]]
    if row["first"]:
        assert results and results[0].id in row["first"].split(";"), shown
    if row["auto"]:
        assert any(result.match for result in results) == (row["auto"] == "yes"), shown
    assert row["first"] or row["auto"]
    assert all(result.reason for result in results)
