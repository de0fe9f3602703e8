import csv
import datetime
import html
import io
import random
import re
import shutil
import subprocess

import openpyxl
import pytest
import xlsxwriter

from api.lists.choices import Choices
from api.lists.output import open_writer
from api.lists.tables.source import Table
from api.lists.verdicts import Finding
from indexer.errors import InputError
from indexer.formats.tables.reader import read_rows
from tests.conftest import CASES, load_files
from tests.indexer.formats.samples import unzipped, workbook, zipped

EXCHANGE = CASES.parent / "exchange"
SHEET = "xl/worksheets/sheet1.xml"
ADDED = ["id", "heading", "score", "verdict", "reason", "runners_up"]


@pytest.fixture
def result_of(reconcile, tmp_path):
    def run(content, *options):
        reconcile(content, "-o", tmp_path / "result.xlsx", *options, name="book")
        return tmp_path / "result.xlsx"

    return run


def rich_workbook():
    """With what openpyxl would lose: a text box, a sparkline, and the values of formulas."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        sheet = book.add_worksheet("Города")
        sheet.merge_range("A1:M1", "Отчёт")
        columns = [{"header": name} for name in ("Город", "Книг", "Вдвое")]
        sheet.add_table("A2:C4", {"columns": columns, "data": [["Тверь", 2], ["Казань", 5]]})
        for row, value in ((3, 4), (4, 10)):
            sheet.write_formula(f"C{row}", f"=B{row}*2", None, value)
        sheet.write_blank("E3", None, book.add_format({"bg_color": "yellow"}))
        sheet.write_blank("P3", None, book.add_format({"bg_color": "red"}))
        sheet.set_column("C:XFD", None, None, {"hidden": True})
        sheet.write_comment("A3", "Проверить")
        sheet.insert_textbox("A8", "Надпись")
        sheet.add_sparkline("B6", {"range": "B3:B4"})
        chart = book.add_chart({"type": "bar"})
        chart.add_series({"values": "=Города!$B$3:$B$4"})
        sheet.insert_chart("A16", chart)
    return out.getvalue()


def test_her_workbook_comes_back_with_the_columns_added(result_of):
    book = openpyxl.load_workbook(result_of((EXCHANGE / "workbook.xlsx").read_bytes()))
    sheet = book["Список"]
    assert book.sheetnames == ["Список", "Примечания"]
    assert [cell.value for cell in sheet[1][6:]] == ADDED and sheet["G1"].font.b
    assert [cell.value for cell in sheet[3][:7]] == [
        *(None, "Бостон", 3, datetime.datetime(2021, 1, 15), "=C3*2", "б", "boston-us")
    ]
    assert (sheet["G5"].value, sheet["J5"].value, sheet["I5"].data_type) == ("boston-uk", "match", "n")
    assert sheet["B2"].hyperlink.target and sheet.column_dimensions["F"].hidden and len(sheet.merged_cells.ranges) == 2


@pytest.mark.filterwarnings("ignore:Sparkline")
def test_nothing_but_the_sheet_and_its_table_changes(result_of):
    content = rich_workbook()
    before = unzipped(content)
    path = result_of(content)
    after = unzipped(path.read_bytes())
    assert before.keys() == after.keys()
    assert {name for name in before if before[name] != after[name]} == {SHEET, "xl/tables/table1.xml"}
    assert after[SHEET].partition(b"</sheetData>")[2] == before[SHEET].partition(b"</sheetData>")[2]
    sheet = openpyxl.load_workbook(path, data_only=True).active
    assert [cell.value for cell in sheet[4][:4]] == ["Казань", 5, 10, "kazan"]
    (table,) = sheet.tables.values()
    assert (table.ref, table.autoFilter.ref, table.column_names[3:]) == ("A2:I4", "A2:I4", ADDED)
    assert [(one.min, one.max) for one in sheet.column_dimensions.values() if one.hidden] == [(3, 3), (10, 16384)]
    assert sheet["P3"].fill.fgColor.rgb == "FFFF0000"


def test_the_columns_go_past_blank_formulas_and_join_the_filter(result_of):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", ["Город", "Тверь"])
        sheet.write_formula("C2", '=""', None, "")
        sheet.autofilter("A1:A2")
    parts = unzipped(out.getvalue())
    parts[SHEET] = re.sub(rb'<c r="C2"[^>]*>', b'<c r="C2" t="str">', parts[SHEET])
    sheet = openpyxl.load_workbook(result_of(zipped(parts))).active
    assert (sheet["C2"].value, sheet["D2"].value, sheet.auto_filter.ref) == ('=""', "tver", "A1:I2")


def test_a_header_merged_over_two_rows_is_no_name(result_of):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in [["Город", "Книг"], [None, "всего"], ["Тверь", 2]]:
        book.active.append(row)
    book.active.merge_cells("A1:A2")
    book.save(out)
    assert [row[2:3] for row in read_rows(result_of(out.getvalue()))] == [[], ["id"], ["tver"]]


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda xml: re.sub(rb' r="\w+"', b"", xml),
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: xml.replace(b"<row", b"\r\n  <row").replace(b"<c ", b"\r\n<c\t").replace(b'"', b"'"),
        lambda xml: re.sub(r"<t>(.*?)</t>", r"<t><![CDATA[\1]]></t>", html.unescape(xml.decode())),
    ],
    ids=["no addresses", "prefixes", "indented", "cdata"],
)
def test_sheets_as_other_programs_write_them(result_of, reconcile, rewrite):
    parts = unzipped(workbook({"a": [["Город", "Книг"], ["Тверь", 1], ["Казань"]]}))
    sheet = openpyxl.load_workbook(result_of(zipped({**parts, SHEET: rewrite(parts[SHEET])}))).active
    assert [row[:3] for row in sheet.values] == [
        ("Город", "Книг", "id"),
        ("Тверь", 1, "tver"),
        ("Казань", None, "kazan"),
    ]
    assert "new workbook" not in reconcile.said


def test_a_heading_never_becomes_a_formula_or_markup(reconcile, new_db, tmp_path):
    (tmp_path / "records.txt").write_text("001 =1+1\n215 ##$a=Тверь <b> & _x0041_\n", "utf-8")
    db, out = load_files(new_db(), [tmp_path / "records.txt"]), tmp_path / "out.xlsx"
    reconcile(workbook({"a": [["Город"], ["Тверь b x0041"]]}), "-o", out, name="book", db=db)
    assert list(read_rows(out))[1][1:3] == ["=1+1", "=Тверь <b> & _x0041_"]
    assert [cell.data_type for cell in openpyxl.load_workbook(out).active[2][1:3]] == ["s", "s"]


@pytest.mark.parametrize("name", ["workbook.xls", "workbook.ods"])
def test_other_workbooks_keep_their_values_and_say_what_they_lose(result_of, reconcile, name):
    book = openpyxl.load_workbook(result_of((EXCHANGE / name).read_bytes()))
    assert book.sheetnames == ["Список", "Примечания"]
    assert [cell.value for cell in book.active[3][:7]] == [
        *(None, "Бостон", 3, datetime.datetime(2021, 1, 15), 6, "б", "boston-us")
    ]
    assert "no formulas, formatting or pictures" in reconcile.said


def test_macros_are_left_out_aloud(result_of, reconcile):
    parts = unzipped(workbook({"a": [["Город"], ["Тверь"]]}))
    types, plain = parts["[Content_Types].xml"], b"openxmlformats-officedocument.spreadsheetml.sheet.main"
    macros = {
        "[Content_Types].xml": types.replace(plain, b"ms-excel.sheet.macroEnabled.main"),
        "xl/vbaProject.bin": "x",
    }
    after = unzipped(result_of(zipped(parts | macros)).read_bytes())
    assert after.keys() == parts.keys() and after["[Content_Types].xml"] == types
    assert "macros are left out" in reconcile.said


def test_a_list_with_no_header_gets_a_new_workbook_and_is_told_so(result_of, reconcile):
    rows = list(read_rows(result_of(workbook({"a": [["Тверь"], ["Казань"]]}))))
    assert [row[:2] for row in rows] == [["name", "id"], ["Тверь", "tver"], ["Казань", "kazan"]]
    assert "new workbook" in reconcile.said and "no header row" in reconcile.said


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_opens_the_result(result_of, tmp_path):
    command = ["soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless", "--convert-to"]
    command += ["csv:Text - txt - csv (StarCalc):44,34,76", "--outdir", tmp_path, result_of(rich_workbook())]
    subprocess.run(command, check=True, capture_output=True, timeout=200)
    rows = list(csv.reader((tmp_path / "result.csv").read_text("utf-8").splitlines()))
    assert [row[:4] for row in rows[2:4]] == [["Тверь", "2", "4", "tver"], ["Казань", "5", "10", "kazan"]]


def test_a_damaged_sheet_is_refused_in_words_or_keeps_each_result_in_its_row(tmp_path):
    chance, parts, path = random.Random(17), unzipped(rich_workbook()), tmp_path / "book"
    written = 0
    for _ in range(120):
        pieces = re.split(rb'(?<=[">])', parts[SHEET])
        pieces[chance.randrange(len(pieces))] = chance.choice([b"", b'9"', b'x"', b'C2"', b"<!--<row>-->", b"<row/>"])
        path.write_bytes(zipped({**parts, SHEET: b"".join(pieces)}))
        out = io.BytesIO()
        try:
            table = Table(path, "book", Choices(), None, None)
            with open_writer(table, out, "xlsx", None, None, lambda notice: None) as write:
                for part in table.parts():
                    write(part, [Finding("none", f"for {item.text}") for item in part.items])
        except InputError:
            continue
        path.write_bytes(out.getvalue())
        for row in read_rows(path):
            assert all(cell[4:] in row for cell in row if cell.startswith("for "))
        written += 1
    assert written > 20
