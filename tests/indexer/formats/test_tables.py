import csv
import datetime
import gzip
import io

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indexer.errors import InputError
from indexer.formats.tables import xlsx_writer
from indexer.formats.tables.reader import read_rows
from indexer.formats.tables.writer import open_table
from tests.conftest import CASES
from tests.indexer.formats.samples import unzipped, workbook, zipped

EXCHANGE = CASES.parent / "exchange"
ROWS = [["Список мест"], [], ["Название", "Регион", "Широта"], ["Брест, город", "Франция", "48,39"], ["Орёл", "", ""]]


@pytest.fixture(scope="module")
def rows_of(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "list"

    def read(data, **options):
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return list(read_rows(path, **options))

    return read


def saved(rows, form):
    out = io.BytesIO()
    with open_table(out, form) as table:
        for row in rows:
            table.write(row)
    return out.getvalue()


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251", "cp866", "koi8-r", "mac-cyrillic"])
def test_tables_as_people_save_them(rows_of, delimiter, encoding):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(ROWS)
    assert rows_of(text.getvalue().encode(encoding)) == ROWS


@pytest.mark.parametrize(
    "lines",
    [
        ["Пушкин, А. С.", "Толстой, Л. Н."],
        ["Минск, город", "Тверская, область"],
        ["Название", "Брест, город, Франция", "Нерль, река, Россия"],
        ["Сылва (Шалинский район; Свердловская область)"],
        ['"Заря" ООО', '"Восход', "Москва", 'Совхоз "Путь"!'],
        ["Москва", "Тверь", "Иваново,Тверская"],
    ],
)
def test_plain_lines_stay_whole(rows_of, lines):
    assert rows_of("\n".join(lines)) == [[line] for line in lines]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("name, region\nБрест, Франция", [["name", " region"], ["Брест", " Франция"]]),
        ("Ока;56,3;43,9\nЦна;54,5;42,1", [["Ока", "56,3", "43,9"], ["Цна", "54,5", "42,1"]]),
        ("sep=;\na,b;c", [["a,b", "c"]]),
        ('"Пушкин, А."\r\r\n"ООО ""Заря"""\r\r\n', [["Пушкин, А."], ['ООО "Заря"']]),
        ('id,name\n1,"Заря\n2,"a\r\nb"\n3,c', [["id", "name"], ["1", '"Заря'], ["2", "a\nb"], ["3", "c"]]),
        ("name;region\nОка\nЦна\nДон", [["name", "region"], ["Ока"], ["Цна"], ["Дон"]]),
    ],
)
def test_delimiters_and_quotes(rows_of, text, rows):
    assert rows_of(text) == rows


def test_encodings_may_show_late_or_change(rows_of):
    assert rows_of(b"Moscow\n" * 30_000 + "Тверь\n".encode("cp1251"))[-1] == ["Тверь"]
    assert rows_of("Москва\n".encode() + "Тверь\n".encode("cp1251")) == [["Москва"], ["Тверь"]]
    assert rows_of(gzip.compress("München\nOrléans".encode("cp1252"))) == [["München"], ["Orléans"]]
    assert rows_of("Łódź\nPlzeň\nGdańsk".encode("cp1250")) == [["Łódź"], ["Plzeň"], ["Gdańsk"]]
    with pytest.raises(InputError, match="line 2: the byte 0xD2"):
        rows_of("name\nТверь".encode("cp1251"), encoding="utf-8")


def test_a_workbook_is_read_as_it_looks(rows_of):
    book = openpyxl.Workbook()
    book.active["B2"], book.active["C2"], book.active["A4"] = "Ока", 0.1 + 0.2, datetime.date(1950, 5, 1)
    book.active["B4"], book.active["C4"], book.active["D4"] = 7, True, "=1+1"
    book.active["B4"].number_format = book.active["F9"].number_format = "000"
    out = io.BytesIO()
    book.save(out)
    assert rows_of(out.getvalue()) == [[], ["", "Ока", "0.3"], [], ["1950-05-01", "007", "TRUE", "=1+1"]]


@pytest.mark.parametrize(
    ("number", "number_format", "text"),
    [
        (1.5, "[h]:mm:ss", "36:00:00"),
        (0.0625, "[mm]:ss", "1:30:00"),
        (-0.25, "[h]:mm", "-6:00:00"),
        (0.5, "h:mm", "12:00:00"),
        (1, "dd.mm.yyyy", "1900-01-01"),
        (59, "dd.mm.yyyy", "1900-02-28"),
        (61, "dd.mm.yyyy", "1900-03-01"),
        (-26044, "dd.mm.yyyy", "1828-09-09"),
        (43898.75, "dd.mm.yyyy h:mm", "2020-03-08 18:00:00"),
    ],
)
def test_durations_and_early_dates(rows_of, number, number_format, text):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = number
    book.active["A1"].number_format = number_format
    book.save(out)
    assert rows_of(out.getvalue()) == [[text]]


@pytest.mark.parametrize("name", ["moments.xlsx", "moments.xls", "moments.ods"])
def test_dates_as_libreoffice_saves_them(name):
    moments = ["1828-09-09", "1900-01-15", "1950-05-01", "2020-03-08 18:00:00", "12:30:00", "36:00:00"]
    assert list(read_rows(EXCHANGE / name)) == [[moment] for moment in moments]


@pytest.mark.parametrize("name", ["workbook.xlsx", "workbook.xls", "workbook.ods"])
def test_merged_cells_are_filled_down(name):
    assert [row[:4] for row in read_rows(EXCHANGE / name)][2:] == [
        ["США", "Бостон", "3", "2021-01-15"],
        ["Великобритания", "Лондон", "7", "2019-11-02"],
        ["Великобритания", "Бостон", "1", "2022-06-30"],
    ]


def test_a_merge_fills_no_empty_row_and_nothing_beside_or_below_it(rows_of):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in [["1", "a"], [], ["2"], ["3"]]:
        book.active.append(row)
    book.active.merge_cells("B1:C3")
    book.save(out)
    assert rows_of(out.getvalue()) == [["1", "a"], [], ["2", "a"], ["3"]]


def test_sheets(rows_of):
    data = workbook({"Обложка": [["Отчёт"]], "Места": [["name"], ["Ока"]], "Ещё": [["name"], ["Цна"], ["Дон"]]})
    assert rows_of(data) == [["name"], ["Ока"]]
    assert rows_of(data, sheet="ещё") == rows_of(data, sheet="3") == [["name"], ["Цна"], ["Дон"]]
    with pytest.raises(InputError, match="it has Обложка, Места, Ещё"):
        rows_of(data, sheet="Нет")


def test_rich_text_and_entities_in_a_workbook(rows_of):
    parts = unzipped(saved([["X"]], "xlsx"))
    path, plain = "xl/worksheets/sheet1.xml", b"<t>X</t>"
    rich = parts[path].replace(plain, b"<r><t>To</t></r><r><rPr><b/></rPr><t>kyo</t></r><rPh><t>x</t></rPh>")
    assert rows_of(zipped({**parts, path: rich})) == [["Tokyo"]]
    with pytest.raises(InputError, match="never expanded"):
        rows_of(zipped({**parts, path: b'<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>'}))


def test_no_cell_becomes_a_formula():
    risky, safe = ["=1+1", "+7 495", "-A1", "@SUM(A1)", " =1", "\t=1"], ["-33.9", "-", "007", "Ока", "<r>&</r>", "{=1}"]
    text = saved([risky + safe], "csv").decode()
    assert text[0] == "\ufeff"
    assert list(csv.reader([text[1:]])) == [[f"'{cell}" for cell in risky] + safe]
    (cells,) = openpyxl.load_workbook(io.BytesIO(saved([[*risky, *safe, 99.5]], "xlsx"))).active
    assert [(cell.value, cell.data_type) for cell in cells] == [*((text, "s") for text in risky + safe), (99.5, "n")]


@settings(max_examples=40)
@given(st.lists(st.lists(st.lists(st.sampled_from([*'я ,;"\n\t<&\x0b', "_x0041_"])).map("".join), max_size=3)))
def test_written_tables_read_back(rows_of, cells):
    rows = [["id", "name", "term"], *([f"a{cell}" for cell in row] for row in cells if row)]
    for form in ("csv", "tsv", "xlsx"):
        assert rows_of(saved(rows, form)) == rows


def test_rows_past_the_end_of_a_sheet_go_on_in_the_next(monkeypatch):
    monkeypatch.setattr(xlsx_writer, "MAX_ROWS", 2)
    book = openpyxl.load_workbook(io.BytesIO(saved([["a"], ["b"], ["c"]], "xlsx")))
    assert [list(sheet.values) for sheet in book] == [[("a",), ("b",)], [("c",)]]
