from contextlib import closing

import pytest

from analyzers.spelling.filing import filing_key
from api.catalogue import Catalogue
from api.cataloguing.browse import browse
from api.cataloguing.hierarchy import hierarchy
from indexer.errors import InputError, NotFoundError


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


def test_parents_and_paged_children(catalogue):
    snapshot = catalogue.snapshot()
    town = hierarchy(snapshot, "pereslavl")
    assert [entry.id for entry in town.parents] == ["pereslavl-d"]
    assert [entry.id for entry in town.ancestors] == ["pereslavl-d", "yar-obl", "russia"]
    whole = hierarchy(snapshot, "russia")
    pages = [hierarchy(snapshot, "russia", offset=offset, limit=4) for offset in (0, 4, 400)]
    assert [child for page in pages for child in page.children] == whole.children
    assert (whole.children[0].heading, whole.total) == ("Башкирия", len(whole.children))
    with pytest.raises(NotFoundError):
        hierarchy(snapshot, "nowhere")


PETERSBURG = [("Петроград", 1914, 1924), ("Ленинград", 1924, 1991), ("Санкт–Петербург", 1991, None)]


@pytest.mark.parametrize(
    ("record_id", "names"),
    [
        ("spb", PETERSBURG),
        ("leningrad", PETERSBURG),
        ("petrograd", PETERSBURG),
        ("mariel", [("Марийская АССР", None, 1990), ("Марий Эл", 1990, None)]),
        ("sergiev-posad", [("Сергиев", None, None), ("Загорск", None, None), ("Сергиев Посад", None, None)]),
        ("austria", [("Австро-Венгрия", None, None), ("Австрия", None, None)]),
        ("kazan", []),
    ],
)
def test_history_of_names(catalogue, record_id, names):
    history = hierarchy(catalogue.snapshot(), record_id).history
    assert [(period.heading.partition(",")[0], period.since, period.until) for period in history] == names
    assert [period.id for period in history if period.current] == [record_id][: len(names)]


def test_history_ends_though_links_run_in_a_circle(load_text):
    ring = [("a", "Альфа", "b"), ("b", "Бета", "c"), ("c", "Гамма", "a")]
    db = load_text("\n".join(f"001 {id}\n215 ##$a{name}\n515 ##$3{later}$5b\n" for id, name, later in ring))
    with closing(Catalogue(db)) as catalogue:
        assert sorted(period.id for period in hierarchy(catalogue.snapshot(), "a").history) == ["a", "b", "c"]
