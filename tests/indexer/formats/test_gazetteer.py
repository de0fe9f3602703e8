import csv
import io

import pytest

from indexer.formats.damage import Damaged
from indexer.formats.marc.line_writer import line_form
from indexer.formats.marc.stored_form import pack
from indexer.formats.tables.coordinates import read_point
from indexer.formats.tables.writer import open_table
from indexer.records.parse import parse_authority
from tests.indexer.formats.samples import DATA, MARC21, RUSMARC, causes, only, outcomes, packed, workbook

GAZETTEER = (DATA / "formats" / "gazetteer.csv").read_bytes()
ROWS = list(csv.reader(GAZETTEER.decode().splitlines()))


def authority(text):
    return parse_authority(only(text).record)


def test_rows_become_authority_records():
    found = {one.id: one for one in (parse_authority(read.record) for read in outcomes(GAZETTEER))}
    town = found["4"]
    assert (town.type, town.heading.name, town.heading.term) == ("place", "Сергиев Посад", "город")
    assert [variant.name.display for variant in town.variants] == ["Загорск", "Sergiyev Posad"]
    assert (town.coordinates, found["7"].coordinates) == ((56.3, 38.133333), (-54.8, -68.3))
    assert [(link.kind, link.name.display, link.id) for link in town.links + found["5"].links] == [
        ("broader", "Московская область", "3"),
        ("broader", "Московская область", ""),
    ]


def test_a_russian_spreadsheet_gives_the_same_records():
    header = ["Код", "Наименование", "Тип", "Входит в", "Другие названия", "Широта, °", "Долгота (град.)"]
    rows = [["Справочник мест"], [], header, *ROWS[1:3], [], header, *ROWS[3:], ["Итого", "6"]]
    text = io.StringIO()
    csv.writer(text, delimiter=";").writerows([[cell.replace(".", ",") for cell in row] for row in rows])
    assert packed(text.getvalue().encode("cp1251")) == packed(GAZETTEER)
    numbers = [[float(cell) if cell[-1:].isdigit() else cell for cell in row] for row in rows]
    assert packed(workbook({"О файле": [["2020"]], "Места": numbers})) == packed(GAZETTEER)


def test_an_export_is_read_from_its_marc_column():
    out = io.BytesIO()
    with open_table(out, "csv") as table:
        table.write(["id", "heading", "marc"])
        for record in RUSMARC + MARC21:
            table.write([record["001"].data, "", line_form(record).rstrip("\n")])
    assert packed(out.getvalue()) == [pack(record) for record in RUSMARC + MARC21]


@pytest.mark.parametrize(
    ("text", "heading"),
    [
        ("id;name;term\n1;Брест (Франция);Город", "Брест, город (Франция)"),
        ("id;name;term\n1;Баренцево море;море", "Баренцево море"),
        (
            "id;name;район;область\n1;Сылва;Шалинский район;Свердловская обл.",
            "Сылва (Свердловская обл., Шалинский район)",
        ),
        ("id;heading;name;term\n1;Ока, река (Сибирь);Ока;река", "Ока, река (Сибирь)"),
    ],
)
def test_headings(text, heading):
    assert authority(text).heading.display == heading


def test_other_columns():
    assert authority("id;name;type\n1;Пушкин, Александр;person").type == "person"
    assert authority("id;name;status\n1;Ока;deleted").status == "deleted"
    found = authority("id;name;former names;Население\n1;Тверь;Калинин;400000")
    assert (found.variants[0].name.name, found.notes) == ("Калинин", ("Население: 400000",))


def test_commas_part_variants_unless_the_table_has_another_separator():
    def variants(text):
        return [variant.name.display for variant in parse_authority(outcomes(text.encode())[0].record).variants]

    table = "id;name;variants\n1;Орёл;Орел, город, Oryol\n"
    assert variants(table) == ["Орел, город", "Oryol"]
    assert variants(table + "2;Тверь;Tver | Калинин") == ["Орел, город, Oryol"]


def test_made_ids_tell_homonyms_apart_and_do_not_depend_on_order():
    rows = ["Брест;Франция", "Брест;Беларусь"]
    first, second = (packed("\n".join(["name;parent", *order]).encode()) for order in (rows, rows[::-1]))
    assert first == second[::-1]
    assert first[0].split("\x1e")[1] != first[1].split("\x1e")[1]


def test_bad_rows_are_rejected_by_number():
    assert causes("Места\nid,name,lat,lon\n1,,,\n2,Ока,95,40\n3,Брест,город,48,4\n4,Цна,н/д,\n".encode()) == [
        (3, "it has no name"),
        (4, "«95» is not a latitude"),
        (5, "«4» is past the header's last column; a cell may need quotes"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "56.3, -38.5",
        "56,3; −38,5",
        "56,3 -38,5",
        "56.3,-38.5",
        "POINT(-38.5 56.3)",
        "56°18′N 38°30′W",
        "56°18'00\"N, 38°30'00\"W",
        "38.5 W; 56.3 N",
        "N56 18 W38 30",
        "5.63E+01 / -3.85E+01",
        "56 град. 18 мин. С.Ш., 38 град. 30 мин. З.Д.",
    ],
)
def test_coordinates(text):
    assert read_point(text) == pytest.approx((56.3, -38.5))


@pytest.mark.parametrize("text", ["56,3", "91, 10", "56°61′N 38°E", "56N 38N", "north"])
def test_what_are_not_coordinates(text):
    with pytest.raises(Damaged):
        read_point(text)
