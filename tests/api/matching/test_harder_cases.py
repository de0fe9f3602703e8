"""Each row of the case files stands for a kind of input. The rows are model-labelled."""

import pytest

from api.catalogue import Catalogue
from api.matching.properties import with_particulars
from api.matching.types import Query
from tests.conftest import CASES, load_files, read_cases

SETS = {
    "harder": ("harder.tsv", ["harder.txt"]),
    "bodies": ("bodies/cases.tsv", ["harder.txt", "bodies/records.txt"]),
    "places": ("places/cases.tsv", ["places/records.txt"]),
}
"""The cases, and the records that they need besides the usual ones."""
ROWS = {name: read_cases(CASES / cases) for name, (cases, _) in SETS.items()}


@pytest.fixture(scope="module")
def catalogues(lasting_db):
    files = {name: [CASES / one for one in ("rusmarc.txt", "marc21.txt", *own)] for name, (_, own) in SETS.items()}
    return {name: Catalogue(load_files(lasting_db(), own)) for name, own in files.items()}


def fault(catalogue, row):
    name, _, value = row.get("property", "").partition("=")
    given = {"born": "", "died": "", "identifier": "", "within": row.get("within", ""), name: value}
    query = Query(row["query"], (given["within"],) if given["within"] else ())
    results = catalogue.search(with_particulars(query, given["born"], given["died"], [given["identifier"]]))
    is_first = not row["first"] or (results and results[0].id in row["first"].split(";"))
    is_matched = not row["auto"] or any(result.match for result in results) == (row["auto"] == "yes")
    return None if is_first and is_matched else (row["query"], [(one.id, one.score, one.reason) for one in results[:2]])


@pytest.mark.parametrize(("name", "kind"), dict.fromkeys((name, row["why"]) for name in SETS for row in ROWS[name]))
def test_a_kind_of_input(catalogues, name, kind):
    rows = [row for row in ROWS[name] if row["why"] == kind]
    assert all(row["first"] or row["auto"] for row in rows)
    assert not (faults := [found for row in rows if (found := fault(catalogues[name], row))]), "\n".join(
        map(str, faults)
    )


@pytest.mark.parametrize("name", SETS)
def test_every_heading_is_exactly_its_own_record(catalogues, name):
    entries = [one for one in catalogues[name].snapshot().scan() if one.status == "established"]
    answers = catalogues[name].search_many([Query(one.heading, type=one.type) for one in entries])
    found = {one.id for results in answers for one in results if one.exact}
    assert len(entries) > 100
    assert [one.heading for one in entries if one.id not in found] == []


@pytest.mark.parametrize("type", ["place", "person", "organisation"])
@pytest.mark.parametrize("text", ["ТОКМ", "КНР", "школа ҧ", "634050 Ԓ School", "Ъ Чехов", "Chekhov ' Anton"])
def test_odd_input_is_answered_with_records_of_the_type_asked(catalogues, text, type):
    assert {one.type for one in catalogues["harder"].search(Query(text, type=type))} <= {type}
