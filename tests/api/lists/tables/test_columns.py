import pytest
from hypothesis import given
from hypothesis import strategies as st

from api.lists.choices import Choices
from api.lists.tables.columns import find_layout
from indexer.errors import InputError


def layout_of(text, **choices):
    rows = [line.split(";") for line in text.split("\n")]
    head = {number: row for number, row in enumerate(rows, 1) if any(row)}
    return find_layout(head, max(map(len, rows)), Choices(**choices))


@pytest.mark.parametrize(
    ("text", "header", "column"),
    [
        ("name\nМосква\nТверь", 1, 1),
        ("Москва\nТверь", 0, 1),
        ("Список городов России\nГород\nМосква", 2, 1),
        ("Города\n\nНазвание\nМосква", 3, 1),
        ("Список на 2024 год\nСоставлен;01.02.2024\n\n№;Населённый пункт;Область\n1;Сылва;Свердловская", 4, 2),
        ("Города\nid;Город;Регион\n1;Тверь;", 2, 2),
        ("1;Москва\n2;Тверь", 0, 2),
        ("Q649;Москва\nQ2288;Тверь", 0, 2),
        ("Nr;Ortschaft\n1;Moskau\n2;Twer", 1, 2),
        # Values that are also names of columns.
        ("Москва;город\nВолга;река\nСылва;село", 0, 1),
        ("город;Москва\nрека;Волга", 0, 2),
        ("Москва\nТверь\nМесто\nКазань", 0, 1),
        ("Ort;Region\nMoskau;Russland", 1, 1),
        ("Страна;Область\nРоссия;Тверская", 1, 2),
        ("Область;Наименование населенного пункта\nТверская;Ржев", 1, 2),
        ("region_name;city_name\nТверская;Ржев", 1, 2),
    ],
)
def test_finds_the_header_and_the_names(text, header, column):
    layout = layout_of(text)
    assert (layout.header, layout.column) == (header, column)


def test_finds_the_other_columns():
    layout = layout_of(
        "№;Название;Тип объекта;Район;Область;Год;Широта, °;Долгота, °\n1;Нерль;река;;Тверская;1950;57,1;37,7"
    )
    assert (layout.type_column, layout.within_columns, layout.year_column) == (3, [4, 5], 6)
    assert layout.coordinate_columns == [7, 8]


def test_a_column_whose_values_belie_its_name_is_not_used():
    layout = layout_of("name;type;year\nТверь;A;second\nРжев;B;third")
    assert (layout.type_column, layout.year_column) == (0, 0)


def test_only_larger_places_are_context():
    assert layout_of("Город;Область;Страна\nРжев;Тверская;Россия", column="область").within_columns == [3]


def test_a_surname_takes_forenames_and_no_town():
    layout = layout_of("Фамилия;Имя;Отчество;Город\nТолстой;Лев;Николаевич;Тула")
    assert (layout.column, layout.forename_columns, layout.within_columns, layout.type) == (1, [2, 3], [], "person")


def test_choices_overrule_detection():
    text = "Город;Область;Год\nРжев;Тверская;1950"
    layout = layout_of(text, within_columns=[0], year_column="0", type="any")
    assert (layout.within_columns, layout.year_column, layout.type) == ([], 0, None)
    assert layout_of(text, header=0).header == 0


def test_a_named_column_shows_where_the_header_is():
    layout = layout_of("Liste\nLand;Ortschaft\nRussland;Moskau", column="ortschaft")
    assert (layout.header, layout.column) == (2, 2)


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"column": "town"}, "no column “town”; the list has column 1 “name”"),
        ({"column": 9}, "no column “9”"),
        ({"column": 0}, "numbered from 1"),
        ({"column": "x"}, "several columns"),
        ({"header": 7}, "row 7 cannot be the header"),
        ({"coordinate_columns": [1, 2, 3]}, "one column, or two"),
    ],
)
def test_impossible_choices_are_explained(choices, message):
    with pytest.raises(InputError, match=message):
        layout_of("name;x;x\nТверь;1;2", **choices)


CELLS = st.sampled_from(
    ["", "name", "Город", "река", "1950", "Тверь", "lat", "lon", "56,1", "Фамилия", "Имя", "-", "²"]
)


@given(
    st.lists(st.lists(CELLS, min_size=1, max_size=5), min_size=1, max_size=6).filter(lambda rows: any(map(any, rows)))
)
def test_any_table_gets_a_layout_with_no_column_used_twice(rows):
    layout = layout_of("\n".join(map(";".join, rows)))
    used = [layout.column, *layout.forename_columns, *layout.within_columns, *layout.coordinate_columns]
    used += filter(None, [layout.type_column, layout.year_column])
    assert len(used) == len(set(used))
    assert all(1 <= column <= max(map(len, rows)) for column in used)
