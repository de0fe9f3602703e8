"""The titles are model-written and model-labelled. Each stands for a kind."""

from contextlib import closing

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from api.catalogue import Catalogue
from api.finding.types import MAX_TEXT_LENGTH
from api.matching.rounds import finish
from api.matching.types import Query
from indexer.errors import LimitError
from tests.conftest import CASES, load_files, read_cases

FILES = [CASES / name for name in ("rusmarc.txt", "marc21.txt", "harder.txt")]
TITLES = [*read_cases(CASES / "titles-texts.tsv"), *read_cases(CASES / "more-titles-texts.tsv")]
BEYOND_THE_MATCHER = {"Восхождение на Эверест", "Round the Cape of Good Hope"}
"""A search for the name alone finds nothing either. They still must not be matched wrongly."""
VILLAGES = ["План", "Правда", "Победа", "Орел", "Новая Жизнь", "Кушнер", "Украина", "Мга", "Путино", "Карта"]


@pytest.fixture(scope="module")
def titles(lasting_db):
    with closing(Catalogue(load_files(lasting_db(), FILES))) as catalogue:
        yield catalogue


@pytest.fixture(scope="module")
def villages(lasting_db, tmp_path_factory):
    headings = [*(f"{name}, деревня (Тверская область)" for name in VILLAGES), "Тверь, город", "Тверская область"]
    path = tmp_path_factory.mktemp("villages") / "records.txt"
    path.write_text(
        "".join(f"001 {one.split(',')[0].replace(' ', '-')}\n215 ##$a{one}\n\n" for one in headings), "utf-8"
    )
    with closing(Catalogue(load_files(lasting_db(), [path]))) as catalogue:
        yield catalogue


def named(catalogue, text, **more):
    """The first record of each name, with a question mark unless it is a match."""
    return [one.results[0].id + "?" * (not one.results[0].match) for one in catalogue.find(Query(text, **more))]


@pytest.mark.parametrize("case", TITLES, ids=[case["text"] for case in TITLES])
def test_a_title_gives_its_records_and_no_wrong_match(titles, case):
    required, found = set(case["required"].split("|")) - {""}, named(titles, case["text"])
    assert {one for one in found if not one.endswith("?")} <= required.union(case["allowed"].split("|"))
    if case["text"] not in BEYOND_THE_MATCHER:
        assert required <= {one.rstrip("?") for one in found}


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Киев : Наукова думка, 1980", ["kiev"]),
        ("Работа на Красноярском алюминиевом заводе", ["krasnoyarsk?"]),
        ("Радиостанция «Говорит Москва» и её слушатели", ["moscow?"]),
        ("Как жила и о чём писала в те годы Софья Андреевна", ["tolstaya?"]),
        ("Норвежские народные сказки в пересказе для детей младшего школьного возраста", ["norway?"]),
    ],
)
def test_what_the_sentence_makes_of_a_name(titles, text, names):
    assert named(titles, text) == names


def test_most_of_those_are_sure(titles):
    sure = [one in named(titles, case["text"]) for case in TITLES for one in case["required"].split("|") if one]
    assert sum(sure) >= 0.8 * len(sure)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("План города Твери с окрестностями", ["города Твери"]),
        ("Очерки истории Томского политехнического университета", ["Томского политехнического университета"]),
        ("Переписка Л. Н. Толстого и Чехова А. П.", ["Л. Н. Толстого", "Чехова А. П."]),
        ("Планъ  Санктъ\u2011Петербурга", ["Санктъ\u2011Петербурга"]),
        ("𝔸 😀 ﬁ Ѣ Каза\u0301нь,\r\nЯро\u00adславль", ["Каза\u0301нь", "Яро\u00adславль"]),
        ("М. ; Л. : Наука, 1965", ["М.", "Л."]),
        ("Chekhov's letters", ["Chekhov"]),
        ("См. https://example.org/Тверь", []),
        ("Белоголовый орел и другие хищные птицы", []),
    ],
)
def test_offsets_are_those_of_the_text_as_sent(titles, text, names):
    mentions = titles.find(Query(text))
    assert [text[one.start : one.end] for one in mentions] == [one.text for one in mentions] == names


@pytest.mark.parametrize(
    ("text", "more", "expected"),
    [
        ("Карта Петербурга", {"year": 1950}, ["leningrad"]),
        ("Ленинград и Санкт-Петербург, 1991 год", {}, ["leningrad", "spb"]),
        ("Ленинград в 1900-2000 годах", {}, ["leningrad"]),
        ("Ленинград : Искусство, 2005", {}, ["leningrad"]),
        ("Виды Бреста", {"within": ("Франция",)}, ["brest-fr"]),
        ("Виды Твери", {"within": ("Франция",)}, ["tver"]),
        ("А. Толстой в 1930 году", {}, ["tolstoy-an?"]),
        ("Лев Толстой и его время: письма Толстого", {}, ["tolstoy-ln", "tolstoy-ln?"]),
        ("А. П. Чехов в Москве", {"type": "place"}, ["moscow"]),
        ("Виды Твери", {"threshold": 100}, ["tver?"]),
    ],
)
def test_context(titles, text, more, expected):
    assert named(titles, text, **more) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("План города Твери", ["Тверь"]),
        ("Правда о победе", []),
        ("новая жизнь старых вещей", []),
        ("Plan und Karte", []),
        ("Вчера на заседании совета директоров выступил с докладом Кушнер.", []),
        ("История Украины", []),
        ("Вестник МГУ", []),
        ("Орел и решка", []),
        ("Лето в Путино", ["Путино?"]),
        ("История деревни Победа Тверской области", ["Победа", "Тверская-область"]),
    ],
)
def test_a_village_with_a_common_name_needs_the_text_to_say_so(villages, text, expected):
    assert named(villages, text) == expected


def test_a_batch_answers_as_single_texts_do_and_shares_its_round_trips(titles, monkeypatch):
    queries = [Query(case["text"]) for case in TITLES]
    with closing(Catalogue(titles.engine.location)) as fresh:
        snapshot, trips = fresh.snapshot(), []
        answers = snapshot.answers
        monkeypatch.setattr(snapshot, "answers", lambda asked: (trips.extend(asked[:1]), answers(asked))[1])
        assert finish(fresh.finding(queries)) == [titles.find(query) for query in queries]
    assert 0 < len(trips) < 60


def test_the_limit_on_length(titles):
    text = ("Виды Твери и Казани. " * 1000)[:MAX_TEXT_LENGTH]
    assert len(titles.find(Query(text))) == text.count("Твери") + text.count("Казани")
    with pytest.raises(LimitError, match="20,001 characters; the limit is 20,000"):
        titles.find(Query(text + "."))


PIECES = sorted({word for case in TITLES for word in case["text"].split()})


@settings(max_examples=150)
@given(
    st.lists(st.sampled_from(PIECES) | st.sampled_from(list(' -.,(«"№;\n')) | st.text(max_size=3), max_size=14),
    st.sampled_from(["", " "]),
)
def test_any_text_gives_ordered_names_that_do_not_overlap(titles, pieces, between):
    text, done = between.join(pieces), 0
    for mention in titles.find(Query(text, limit=2)):
        assert done <= mention.start < mention.end <= len(text)
        assert 1 <= len(mention.results) <= 2
        done = mention.end
