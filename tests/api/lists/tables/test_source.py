import csv
import io
import os
import signal
import subprocess
import sys
import time

import openpyxl
import pytest

from api.lists.batches import BATCH, BATCHES_AHEAD, Database, answer_parts
from api.lists.source import Item, Part
from api.lists.tables.source import RowQuestion
from api.matching.types import Query
from indexer.errors import DatabaseError, InputError

ADDED = ["id", "heading", "score", "verdict", "reason", "runners_up"]
COMMAND = [sys.executable, "-m", "api.cli", "reconcile"]


def verdicts(rows):
    return [(row[-3], row[-6]) for row in rows]


def test_every_row_and_column_is_kept_in_order(reconcile):
    text = "Список мест\r\n\r\n№;Название;Страна\r\n1;Бостон;США\r\n\r\n2;;США\r\n3;Загорск;;лишняя\r\n4;Щщщхрю\r\n"
    rows = reconcile(text.encode("cp1251"))
    assert [row[:4] for row in rows] == [
        ["Список мест", "", "", ""],
        ["", "", "", ""],
        ["№", "Название", "Страна", ""],
        ["1", "Бостон", "США", ""],
        ["", "", "", ""],
        ["2", "", "США", ""],
        ["3", "Загорск", "", "лишняя"],
        ["4", "Щщщхрю", "", ""],
    ]
    assert rows[2][4:] == ADDED
    assert verdicts(rows[3:]) == [
        ("match", "boston-us"),
        ("", ""),
        ("empty", ""),
        ("match", "sergiev-posad"),
        ("none", ""),
    ]
    assert "Context: column 3 “Страна”" in reconcile.said
    assert "4 rows: match 2 (50%), none 1 (25%), empty 1 (25%)" in reconcile.said


def test_plain_lines_get_a_header_and_homonyms_a_runner_up(reconcile):
    header, boston, tver = reconcile("Бостон\nTver\n", name="list.txt")
    assert header == ["name", *ADDED]
    assert boston[4] == "doubtful"
    assert {boston[1], "boston-us" if "[boston-us]" in boston[6] else "boston-uk"} == {"boston-us", "boston-uk"}
    assert tver[:3] == ["Tver", "tver", "Тверь, город"]


def test_type_year_and_coordinate_columns_tell_homonyms_apart(reconcile):
    rows = reconcile("name;type;year;lat;lon\nСылва;река;;;\nСылва;с.;;;\nСанкт-Петербург;;1950;;\nНерль;;;57,1;37,7\n")
    assert [row[-6] for row in rows[1:]] == ["sylva-river", "sylva", "leningrad", "nerl-volga"]


def test_fixed_values_and_forenames(reconcile):
    assert verdicts(reconcile("Брест\n", "--within", "Франция")[1:]) == [("match", "brest-fr")]
    assert reconcile("Санкт-Петербург\n", "--year", 1920)[1][-6] == "petrograd"
    assert verdicts(reconcile("Тверь\n", "--type", "person")[1:]) == [("none", "")]
    assert verdicts(reconcile("Фамилия;Имя;Отчество\nТолстой;Алексей;Николаевич\n")[1:]) == [("match", "tolstoy-an")]


def test_bad_rows_get_a_verdict_and_a_reason(reconcile):
    rows = reconcile(f"name,year\n{'я' * 5000},\nТверь,давно\nТверь,н/д\n", "--year-column", "year")
    assert verdicts(rows[1:]) == [("error", ""), ("doubtful", "tver"), ("match", "tver")]
    assert "could not be looked up" in rows[1][-2]
    assert "the year “давно” cannot be read" in rows[2][-2]


def test_added_columns_never_take_an_existing_name(reconcile):
    assert reconcile("ID,name\n1,Тверь\n")[0] == ["ID", "name", *(f"sverka_{name}" for name in ADDED)]


def test_a_workbook_in_and_out_with_no_formulas(reconcile, tmp_path):
    reconcile('name,note\nТверь,=1+1\n"=HYPERLINK(""x"")",007\n', "-o", tmp_path / "out.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert [cell.value for cell in sheet[2]][:3] == ["Тверь", "=1+1", "tver"]
    assert sheet["B3"].value == "007"
    assert sheet["E2"].value > 90
    assert all(cell.data_type != "f" for row in sheet for cell in row)
    again = reconcile((tmp_path / "out.xlsx").read_bytes(), name="again.xlsx")
    assert verdicts(again[1:2]) == [("match", "tver")]
    assert not any(cell.startswith("=") for row in again for cell in row)


def test_the_input_is_never_overwritten(reconcile, tmp_path):
    (tmp_path / "link.csv").symlink_to(tmp_path / "list.csv")
    with pytest.raises(InputError, match="never overwritten"):
        reconcile("Тверь\n", "-o", tmp_path / "link.csv")
    assert (tmp_path / "list.csv").read_text() == "Тверь\n"


def test_a_missing_database_ends_the_run(reconcile, tmp_path):
    with pytest.raises(DatabaseError):
        reconcile("Тверь\n", "-o", tmp_path / "out.csv", db=str(tmp_path / "none.db"))
    assert not (tmp_path / "out.csv").exists()


@pytest.mark.skipif(os.name != "posix", reason="signals")
def test_a_stopped_run_leaves_the_old_output(cases_db, tmp_path):
    (tmp_path / "list.txt").write_text("".join(f"Тверь {number}\n" for number in range(50_000)))
    (tmp_path / "out.csv").write_text("good")
    with subprocess.Popen([*COMMAND, tmp_path / "list.txt", "-o", tmp_path / "out.csv", "--db", cases_db]) as process:
        while not list(tmp_path.glob(".out*")) and process.poll() is None:
            time.sleep(0.02)
        process.terminate()
    assert process.returncode == 128 + signal.SIGTERM
    assert sorted(path.name for path in tmp_path.iterdir()) == ["list.txt", "out.csv"]
    assert (tmp_path / "out.csv").read_text() == "good"


def test_standard_input(cases_db):
    done = subprocess.run(
        [*COMMAND, "-", "--db", cases_db], input="Загорск\n".encode(), capture_output=True, check=True
    )
    assert b"sergiev-posad" in done.stdout


def test_processes_keep_the_order_and_read_only_a_little_ahead(catalogue, cases_db):
    names = {"Тверь": "tver", "Казань": "kazan", "Загорск": "sergiev-posad"}
    texts = list(names) * 1000
    read = 0

    def parts():
        nonlocal read
        for read, text in enumerate(texts, 1):
            yield Part([Item(read, text, "", [], RowQuestion([Query(text)], []))], None)

    found = []
    for _, [finding] in answer_parts(parts(), catalogue, Database(cases_db, 90), 2, lambda done: None):
        assert read - len(found) <= 2 * BATCHES_AHEAD * BATCH < len(texts)
        found.append(finding.accepted.id)
    assert found == [names[text] for text in texts]


def test_sheets_that_are_left_unread_are_named(reconcile, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Тверь"])
    book.create_sheet("Реки").append(["Казань"])
    book.save(tmp_path / "book.xlsx")
    rows = reconcile((tmp_path / "book.xlsx").read_bytes(), "--sheet", "2", name="two.xlsx")
    assert rows[1][:2] == ["Казань", "kazan"]
    assert "Sheet: “Реки”. Not read: “Sheet”" in reconcile.said


def test_a_result_is_reconciled_again_by_the_users_own_columns(reconcile):
    rows = reconcile("Город\nБостон\nТверь\n")
    for _ in range(2):
        out = io.StringIO()
        csv.writer(out).writerows(rows)
        rows = reconcile(out.getvalue())
        assert [row[-3] for row in rows[1:]] == ["doubtful", "match"]
        assert "Names: column 1" in reconcile.said


def test_a_heading_beside_a_verdict_of_the_users_own_is_looked_up(reconcile):
    assert reconcile("verdict,heading\nchecked,Тверь\n")[1][-6] == "tver"


@pytest.mark.parametrize("error", ["#N/A", "#REF!", "#ИМЯ?", "#ДЕЛ/0!"])
def test_a_formulas_error_is_not_looked_up(reconcile, error):
    assert reconcile(f"name\n{error}\n")[1][-3] == "error"


@pytest.mark.parametrize(
    "formula", ['=IF(B2="";"Тверь";B2)', '=B2&" Тверь"', '="г. "&B2', "=Тверь!A2", "=Города[@Имя]"]
)
def test_a_formula_with_no_value_is_not_looked_up(reconcile, formula):
    row = reconcile(f"name\tnote\n{formula}\tx\n")[1]
    assert row[-3] == "error" and "formula with no value" in row[-2]


def test_a_parallel_name_is_no_formula(reconcile):
    assert reconcile("name\n= Тверь\n")[1][-6] == "tver"


@pytest.mark.parametrize("years", ["1904,1860", "1860,1658", "1660,1904"])
def test_years_that_cannot_be_of_one_life_leave_a_doubt(reconcile, years):
    row = reconcile(f"name,born,died\nЧехов Антон Павлович,{years}\n")[1]
    assert (row[-6], row[-3]) == ("chekhov", "doubtful")
    assert "cannot be of one life" in row[-2]


@pytest.mark.parametrize("ending", ["xls", "xlsm", "xlsb", "ods"])
def test_csv_is_not_written_under_a_workbooks_name(reconcile, tmp_path, ending):
    with pytest.raises(InputError, match="cannot be written"):
        reconcile("name\nТверь\n", "-o", tmp_path / f"result.{ending}")
