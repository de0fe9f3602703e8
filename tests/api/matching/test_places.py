"""Each row of the case file stands for a kind of input. The rows are model-labelled."""

import pytest

from api.catalogue import Catalogue
from api.matching.types import Query
from tests.conftest import CASES, load_files, read_cases

ROWS = read_cases(CASES / "places" / "cases.tsv")


@pytest.fixture(scope="module")
def places(lasting_db):
    files = [CASES / name for name in ("rusmarc.txt", "marc21.txt", "places/records.txt")]
    return Catalogue(load_files(lasting_db(), files))


def fault(places, row):
    results = places.search(Query(row["query"], (row["within"],) if row["within"] else ()))
    is_first = not row["first"] or (results and results[0].id in row["first"].split(";"))
    is_matched = not row["auto"] or any(result.match for result in results) == (row["auto"] == "yes")
    return None if is_first and is_matched else (row["query"], [(one.id, one.score, one.reason) for one in results[:2]])


@pytest.mark.parametrize("kind", dict.fromkeys(row["why"] for row in ROWS))
def test_a_kind_of_input(places, kind):
    rows = [row for row in ROWS if row["why"] == kind]
    assert all(row["first"] or row["auto"] for row in rows)
    assert [found for row in rows if (found := fault(places, row))] == []
