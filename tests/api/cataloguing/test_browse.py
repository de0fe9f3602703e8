import pytest

from analyzers.spelling.filing import filing_key
from api.cataloguing.browse import browse
from indexer.errors import InputError


def texts(page):
    return [line.text for line in page.lines]


def test_opens_at_any_point_both_ways(catalogue):
    assert texts(browse(catalogue, "моск", limit=2)) == ["Москва, город", "Москва, река"]
    assert texts(browse(catalogue, "Московская", backwards=True, limit=2)) == ["Москва, город", "Москва, река"]
    assert browse(catalogue, "Толстой Лев", limit=1).lines[0].entry.id == "tolstoy-ln"
    assert browse(catalogue, "Ш", type="person", limit=1).lines[0].entry.id == "tsvetaeva"


def test_pages_cover_the_list_once_in_either_direction(catalogue):
    whole = texts(browse(catalogue, limit=1000))
    assert len(whole) > 100
    assert whole == sorted(whole, key=filing_key)
    page = browse(catalogue, limit=7)
    assert page.previous is None
    forwards = texts(page)
    while page.next:
        page = browse(catalogue, cursor=page.next, limit=7)
        forwards += texts(page)
    page = browse(catalogue, backwards=True, limit=7)
    assert page.next is None
    backwards = texts(page)
    while page.previous:
        page = browse(catalogue, cursor=page.previous, limit=7)
        backwards = texts(page) + backwards
    assert forwards == backwards == whole


def test_references_and_explanations_stand_in_place(catalogue):
    def line(text):
        return browse(catalogue, text, limit=1).lines[0].as_json()

    assert (line("Горький")["kind"], line("Горький")["heading"]) == ("earlier", "Нижний Новгород, город")
    assert [(link["kind"], link["id"]) for link in line("Калининград")["see_also"]] == [("earlier", "koenigsberg")]
    assert [(link["kind"], link["id"]) for link in line("Тувинская")["see_also"]] == [("replacement", "tyva")]
    assert line("Королевство")["notes"] == ["Официальные названия государств ищите под их собственными именами."]


def test_bad_cursor(catalogue):
    for cursor in ("x", "ф", "AAAA", "____"):
        with pytest.raises(InputError, match="cursor"):
            browse(catalogue, cursor=cursor)
