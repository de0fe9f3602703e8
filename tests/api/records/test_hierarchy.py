from contextlib import closing

import pytest

from api.catalogue import Catalogue
from api.records.hierarchy import hierarchy
from indexer.errors import NotFoundError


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
