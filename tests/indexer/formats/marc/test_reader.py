import gzip
import html
import io
import json
import sys

import pytest

from indexer.errors import InputError
from indexer.formats import files
from indexer.formats.marc.line_writer import line_form
from indexer.formats.marc.stored_form import pack
from indexer.formats.reader import is_marc, read_records
from tests.indexer.formats import samples
from tests.indexer.formats.samples import MARC21, RUSMARC, causes, fields_of, only, outcomes, packed, written

RECORDS = RUSMARC[:8] + MARC21[:2]
EXPECTED = [pack(record) for record in RECORDS]
LINES = written(RECORDS, "line").decode()
XML = written(RECORDS, "marcxml").decode()
ELEMENTS = [f"<record>{part.split('</record>')[0]}</record>" for part in XML.split("<record>")[1:]]
OBJECTS = json.loads(written(RECORDS, "json"))
ISO = written(RECORDS, "iso2709")

TEXTS = {
    "line form": LINES,
    "bars": LINES.replace("$", "|"),
    "carets": LINES.replace("$", "^"),
    "backslashes": LINES.replace("$", "\\"),
    "daggers": LINES.replace("$", " ‡"),
    "spaced": LINES.replace("$a", " $a ").replace("$h", " $h "),
    "real blanks": LINES.replace("#", " "),
    "bare leaders": LINES.replace("LDR ", ""),
    "no blank lines": LINES.replace("\n\n", "\n"),
    "double spaced": LINES.replace("\n", "\n\n"),
    "captions": "Примеры\n\n" + LINES.replace("\n\n", "\n\nПример записи\n"),
    "carriage returns": LINES.replace("\n", "\r"),
    "mrk": samples.mrk(RECORDS),
    "aleph": samples.aleph(RECORDS),
    "marcxml": XML,
    "prefix never bound": XML.replace("<", "<m:").replace("<m:/", "</m:").replace("<m:?", "<?"),
    "no root": "".join(ELEMENTS),
    "commented out": XML.replace("<record>", f"<!-- {ELEMENTS[0]} --><record>", 1),
    "oai": "<OAI-PMH>{}</OAI-PMH>".format(
        "".join(f"<record><header/><metadata>{element}</metadata></record>" for element in ELEMENTS)
    ),
    "sru strings": "<searchRetrieveResponse>{}</searchRetrieveResponse>".format(
        "".join(f"<record><recordData>{html.escape(element)}</recordData></record>" for element in ELEMENTS)
    ),
    "json": json.dumps(OBJECTS, indent=2, ensure_ascii=False),
    "json lines": "\n".join(map(json.dumps, OBJECTS)),
    "wrapped json": json.dumps({"total": 10, "records": [{"_id": "}", **one} for one in OBJECTS]}),
    "json with remarks": "// exported\n" + json.dumps(OBJECTS).replace("]}", "],}"),
}


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1251"])
def test_the_same_records_come_from_every_form(name, encoding):
    assert (
        packed(TEXTS[name].encode(encoding.replace("cp1251", "utf-8") if name == "daggers" else encoding)) == EXPECTED
    )


@pytest.mark.parametrize("data", [ISO, *(TEXTS[name].encode() for name in ("oai", "commented out", "json", "mrk"))])
def test_it_does_not_matter_where_a_chunk_ends(data, monkeypatch):
    for size in (211, 256, 307):
        monkeypatch.setattr(files, "CHUNK", size)
        assert packed(data) == EXPECTED


def test_irbis_records_get_the_leader_that_their_fields_call_for():
    assert packed(samples.irbis(RECORDS).encode("cp1251")) == EXPECTED
    read = only("#1: 7\n#200: ^AПушкин^BА. С.\n#610: поэты\n#4444: своё\n*****\n")
    assert fields_of(read.record)[1:] == [
        ("200", "  \x1faПушкин\x1fbА. С."),
        ("610", "  \x1faпоэты"),
        ("999", "  \x1f94444\x1faсвоё"),
    ]


def test_aleph_falls_back_on_the_system_number():
    read = only("000012345 FMT   L AU\n000012345 151   L $$aOulu\n")
    assert line_form(read.record).splitlines()[1:] == ["001 000012345", "FMT AU", "151 ##$aOulu"]


@pytest.mark.parametrize(
    ("line", "body"),
    [
        ("200 #1$aТолстой", " 1\x1faТолстой"),
        ("200  1$aТолстой", " 1\x1faТолстой"),
        ("200 1 $aТолстой", "1 \x1faТолстой"),
        ("200#1$aТолстой", " 1\x1faТолстой"),
        ("200\t_1\t$a Толстой", " 1\x1faТолстой"),
        ("200 $aТолстой", "  \x1faТолстой"),
        ("200 |1$aТолстой", "|1\x1faТолстой"),
        ("200 #1 Толстой $b Л. Н.", " 1\x1faТолстой\x1fbЛ. Н."),
        ("250 ##$aC# и US$ 5", "  \x1faC# и US$ 5"),
        ("519 0#\\3RU\\NLR\\AUTH\\44755\\aОка", "0 \x1f3RU\\NLR\\AUTH\\44755\x1faОка"),
        ("300 0#$aОснован в\n1703 году на\n120 островах", "0 \x1faОснован в 1703 году на 120 островах"),
        ("=200  \\1$aDvo{caron}r{acute}ak {dollar}", " 1\x1faDvor\u030ca\u0301k $"),
    ],
)
def test_fields_as_manuals_print_them(line, body):
    assert fields_of(only(f"LDR {samples.LEADER}\n001 1\n{line}\n").record)[1][1] == body


def test_records_with_no_leader_and_no_id_are_parted_by_blank_lines():
    reads = outcomes("219 0#$aОка\n419 0#$aOka\n\n219 0#$aЦна\n\n151 ##$aДон\n".encode())
    assert [len(read.record.fields) for read in reads] == [2, 1, 1]


def test_a_stray_line_is_not_added_to_a_heading():
    assert causes("001 1\n219 0#$aОка\nчто-то ещё\n\n001 2\n219 0#$aЦна\n".encode()) == [
        (1, "the line «что-то ещё» is not a field")
    ]


@pytest.mark.parametrize("form", samples.WRITTEN_FORMS)
def test_raw_bytes_are_slices_of_the_file(form):
    data = written(RECORDS, form)
    assert all(read.raw in data and packed(read.raw) == [pack(read.record)] for read in outcomes(data))


def test_archives():
    assert packed(gzip.compress(ISO) + gzip.compress(ISO)) == EXPECTED * 2
    members = {"a.mrc.gz": gzip.compress(ISO), "README.txt": "Read me", "__MACOSX/._a": "\0", "d/b.xml": XML}
    reads = outcomes(samples.zipped(members))
    assert [pack(read.record) for read in reads] == EXPECTED * 2
    assert (reads[-1].file, reads[-1].number) == ("file/d/b.xml", 10)


def test_standard_input_and_progress(monkeypatch):
    data, seen = gzip.compress(ISO), []
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert [read.file for read in read_records("-", progress=seen.append)] == ["standard input"] * 10
    assert seen[-1] == len(data)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\xef\xbb\xbf\n", "is empty"),
        (b"%PDF-1.7", "is a PDF"),
        (b"\xd0\xcf\x11\xe0....", "old Word"),
        (b"<html><body>404</body></html>", "no MARC records"),
        (b'<OAI-PMH><error code="badVerb"/></OAI-PMH>', "badVerb"),
        (b'{"a": 1}', "no MARC-in-JSON"),
        (bytes(range(256)) * 4, "neither text"),
        ("Москва\nТверь\n".encode(), "not in a form that Sverka reads"),
        (b"PK\x03\x04abc", "damaged or cut off"),
    ],
)
def test_other_files_are_named_for_what_they_are(data, message):
    with pytest.raises(InputError, match=message):
        outcomes(data)


def test_missing_files_and_folders(tmp_path):
    for path, message in ((tmp_path / "none", "no such file"), (tmp_path, "is a folder")):
        with pytest.raises(InputError, match=message):
            list(read_records(path))


@pytest.mark.parametrize(
    ("text", "expected"),
    [(LINES, True), (XML, True), ("101|Москва\n102|Тверь\n", False), ("[Москва]\n", False), ("100 лет\n", False)],
)
def test_marc_is_told_from_lists(text, expected, tmp_path):
    (tmp_path / "file").write_text(text, encoding="utf-8")
    assert is_marc(tmp_path / "file") is expected
