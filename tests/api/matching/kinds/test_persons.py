"""Each row of the case file stands for a kind of input. Its labels are model-labelled."""

from contextlib import closing

import pytest

from api.catalogue import Catalogue
from api.matching.types import Query
from tests.conftest import CASES, load_files, read_cases

FOLDER = CASES.parent / "persons"
ROWS = read_cases(FOLDER / "cases.tsv")


@pytest.fixture(scope="module")
def persons(lasting_db):
    opened = Catalogue(load_files(lasting_db(), [FOLDER / "records.txt"]))
    yield opened
    opened.close()


@pytest.mark.parametrize("row", ROWS, ids=[f"{row['query']} ({row['why']})" for row in ROWS])
def test_case(persons, row):
    results = persons.search(Query(row["query"]))
    shown = [(result.id, result.score, result.reason) for result in results[:3]]
    if row["first"]:
        assert results and results[0].id == row["first"], shown
    if row["auto"]:
        assert any(result.match for result in results) == (row["auto"] == "yes"), shown


def test_an_answer_does_not_depend_on_its_batch(persons):
    queries = [Query(row["query"]) for row in ROWS[::4]]
    assert persons.search_many(queries[::-1])[::-1] == [persons.search(query) for query in queries]


@pytest.mark.parametrize(("query", "meant"), [("Florey", "Флори"), ("Wittmann", "Виттман"), ("Vitmann", "Витман")])
def test_a_foreign_name_of_one_word_finds_its_transcription_among_many_like_it(new_db, tmp_path, query, meant):
    stems, endings = ["Флор", "Флер", "Фл", "Фар", "Витм", "Ватм", "Уитм", "Вирм"], ["а", "ен", "ис", "о", "ун", "ек"]
    names = [stem + ending for stem in stems for ending in endings] + [meant]
    path = tmp_path / "names.txt"
    records = [f"LDR 00000nz##a2200000n##4500\n001 n{at}\n100 1#$a{name}\n" for at, name in enumerate(names)]
    path.write_text("\n".join(records), encoding="utf-8")
    with closing(Catalogue(load_files(new_db(), [path]))) as catalogue:
        assert catalogue.search(Query(query))[0].entry.heading == meant
