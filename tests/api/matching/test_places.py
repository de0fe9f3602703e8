import pytest

from api.catalogue import Catalogue
from api.matching.kinds.place.absence import find_gaps
from api.matching.rounds import finish, side_by_side
from api.matching.types import Query
from tests.conftest import CASES, load_files, read_cases

ROWS = read_cases(CASES / "places" / "cases.tsv")


@pytest.fixture(scope="module")
def places_db(lasting_db):
    files = [CASES / name for name in ("rusmarc.txt", "marc21.txt", "places/records.txt")]
    return load_files(lasting_db(), files)


@pytest.fixture(scope="module")
def places(places_db):
    return Catalogue(places_db)


def places_in(*headings):
    return "".join(f"LDR 00000nz##a2200000n##4500\n001 p{at}\n151 ##$a{one}\n\n" for at, one in enumerate(headings))


def test_an_answer_does_not_depend_on_its_batch(places, places_db):
    queries = [Query(row["query"], (row["within"],) if row["within"] else ()) for row in ROWS[::5]]
    together = Catalogue(places_db).search_many(queries[::-1])[::-1]
    for query, answer in zip(queries, together, strict=True):
        assert [(one.id, one.score) for one in answer] == [(one.id, one.score) for one in places.search(query)]


def test_a_file_lacks_villages_unless_it_holds_the_commonest(load_text):
    def gaps(name):
        matcher = Catalogue(load_text(places_in(*[f"{name}, село (Участок{at} район)" for at in range(100)]))).matcher()
        return finish(side_by_side([find_gaps(matcher.lexicon, 500_000)], matcher.snapshot))[0]

    assert gaps("Ивановка").villages < gaps("Спрингфилд").villages == 1


def test_a_kingdom_of_the_past_does_not_rival_the_land_of_today(load_text):
    catalogue = Catalogue(load_text(places_in("Бавария", "Королевство Бавария")))
    first = catalogue.search(Query("Баварии"))[0]
    assert (first.id, first.match) == ("p0", True)


def test_a_region_that_the_file_lacks_is_no_slip_for_one_that_it_has(load_text):
    catalogue = Catalogue(load_text(places_in("Калиновка, село (Томская область)")))

    def agrees(region):
        return "agrees_region" in [one.code for one in catalogue.search(Query("Калиновка", (region,)))[0].reasons]

    assert agrees("Тмоская область")
    assert not agrees("Омская область")
