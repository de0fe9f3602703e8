"""What Sverka writes, as judged by others: the Perl libraries of Koha, and MARC::Schema."""

import io
import json
import os
import shutil
import subprocess
from pathlib import Path

import pymarc
import pytest
from typer.testing import CliRunner

from api.cli.main import app
from api.sample import sample_files
from indexer.errors import InputError
from indexer.formats.marc.outcomes import Read
from indexer.formats.marc.writer import write_records
from indexer.formats.reader import read_bytes, read_records
from indexer.records.convert import convert
from indexer.records.parse import NotAuthority
from tests.conftest import CASES, load_files

EXCHANGE = CASES.parent / "exchange"
ACCENTED = "001 k1\n100 ##$a20200101arusy50      ca0\n215 ##$aОрли\u0306 Orléans, Қостанай\n801 #0$aRU$bNLR$c20200101\n"


@pytest.fixture(scope="module")
def judge():
    modules = ["-MMARC::File::XML", "-MMARC::Schema", "-e1"]
    if not shutil.which("perl") or subprocess.run(["perl", *modules], capture_output=True).returncode:
        (pytest.fail if os.environ.get("SVERKA_TEST_REQUIRE") else pytest.skip)("needs MARC::File::XML, MARC::Schema")

    def run(path, flavour):
        command = ["perl", Path(__file__).with_name("judge_marc.pl"), flavour, path]
        return [json.loads(line) for line in subprocess.check_output(command, timeout=200).splitlines()]

    return run


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exchange")
    (folder / "accented.txt").write_text(ACCENTED, "utf-8")
    files = [EXCHANGE / "declared-cp1251.mrc", EXCHANGE / "name-title.txt", folder / "accented.txt"]
    return load_files(str(folder / "db"), files)


def sverka(db, *arguments):
    return CliRunner().invoke(app, [*map(str, arguments), "--db", db], catch_exceptions=False)


def test_the_judge_finds_fault(judge, tmp_path):
    assert "Тверь" not in judge(EXCHANGE / "declared-cp1251.mrc", "rusmarc")[0]["xml"]
    (read,) = read_bytes(b"LDR 00000nz##a2200000n##4500\n001 1\n100 7#$aOne$aTwo\n", "record")
    (tmp_path / "bad.mrc").write_bytes(read.record.as_marc())
    assert len(judge(tmp_path / "bad.mrc", "marc21")[0]["problems"]) == 2


def test_koha_reads_what_was_loaded_in_cp1251(judge, db, tmp_path):
    sverka(db, "export", "--id", "r1", "-o", tmp_path / "out.mrc")
    (verdict,) = judge(tmp_path / "out.mrc", "rusmarc")
    assert "Тверь, город" in verdict["xml"] and not verdict["problems"]
    assert "arusy50######ca0" in sverka(db, "show", "r1", "--marc").stdout


def values(record):
    return [value for field in record.fields for _, value in field.subfields]


def check_conversions(judge, paths, flavour, out):
    records = []
    for read in (read for path in paths for read in read_records(path) if isinstance(read, Read)):
        try:
            converted, _ = convert(read.record, flavour, "RU-Tv")
        except NotAuthority:
            continue
        records += [converted] * (converted is not read.record)
    with out.open("wb") as file:
        write_records(records, file, "iso2709")
    for record, verdict in zip(records, judge(out, flavour), strict=True):
        assert verdict["problems"] == [], str(record)
        assert values(pymarc.parse_xml_to_array(io.StringIO(verdict["xml"]))[0]) == values(record)
        if flavour == "rusmarc":
            assert {tuple(code for code, _ in field.subfields) for field in record.get_fields("801")} == {tuple("abc")}
        else:
            assert record["003"].data and record["040"]["a"] and record["040"]["c"]
            assert all(link[0] == "(" or "://" in link for field in record for link in field.get_subfields("0"))
    return len(records)


@pytest.mark.parametrize("flavour", ["marc21", "rusmarc"])
def test_converted_samples_pass(judge, tmp_path, flavour):
    paths = [*sample_files(), CASES / "rusmarc.txt", CASES / "marc21.txt", EXCHANGE / "name-title.txt"]
    assert check_conversions(judge, paths, flavour, tmp_path / "out.mrc") > 50


@pytest.mark.parametrize(("flavour", "folders"), [("marc21", "unimarc-*/*"), ("rusmarc", "marc21-*/*")])
def test_converted_real_records_pass(judge, shared, tmp_path, flavour, folders):
    assert check_conversions(judge, sorted((shared / "marc").glob(folders)), flavour, tmp_path / "out.mrc") > 1000


@pytest.mark.parametrize("convention", ["rusmarc", "marc21"])
def test_a_draft_passes_and_names_its_agency(judge, db, tmp_path, convention):
    out = tmp_path / "draft.mrc"
    asked = ["д. Кукуево", "--within", "r1", "--convention", convention, "--agency", "RU-Tv"]
    sverka(db, "check", *asked, "-o", out)
    (verdict,), (read,) = judge(out, convention), read_records(out)
    assert "Кукуево" in verdict["xml"] and not verdict["problems"]
    if convention == "marc21":
        assert [read.record["003"].data, read.record["040"]["c"]] == ["RU-Tv", "RU-Tv"]
    else:
        assert [value for _, value in read.record["801"].subfields[:2]] == ["RU", "RU-Tv"]


def test_a_cataloguers_own_draft_has_its_agency_completed(db, tmp_path):
    (tmp_path / "own.txt").write_text("001 new\n215 ##$aКукуево, деревня\n801 #0$bNLR\n", "utf-8")
    sverka(db, "check", "--record", tmp_path / "own.txt", "-o", tmp_path / "out.mrc", "--encoding", "cp1251")
    (read,) = read_records(tmp_path / "out.mrc")
    assert (read.encoding, read.record["801"]["a"], len(read.record["801"]["c"])) == ("cp1251", "RU", 8)


def test_the_links_of_a_draft_say_whose_numbers_they_are(db, open_client):
    own = "001 new\n151 ##$aКукуево, деревня\n551 ##$wg$aТверь$0r1\n551 ##$aРоссия$0(DLC)n1\n".encode()
    draft = open_client(db).post("/check/draft?agency=RU-Tv&convention=marc21", content=own).text
    assert "$0(RU-Tv)r1" in draft and "$0(DLC)n1" in draft


def test_names_with_titles(db):
    result = sverka(db, "export", "--as", "marc21", "--id", "nt1", "--id", "nt2", "--id", "nt3")
    assert [line for line in result.stdout.splitlines() if line.startswith("1")] == [
        "100 1#$aТолстой, Л. Н.,$d1828-1910.$tВойна и мир",
        *["110 2#$aРоссийская академия наук.$tУстав"] * 2,
    ]
    (read, *_) = read_bytes(result.stdout_bytes, "records")
    assert convert(read.record, "rusmarc")[0]["240"].get_subfields("1") == ["200 1", "230  "]
    assert "003      in 3 records" in result.stderr and "--agency" in result.stderr
    assert "Warning" not in sverka(db, "export", "--as", "marc21", "--agency", "RU-Tv").stderr


@pytest.mark.parametrize("form", ["iso2709", "marcxml", "line"])
@pytest.mark.parametrize(("encoding", "code"), [("cp1251", "0189"), ("cp866", "0179"), ("koi8-r", "0199")])
def test_other_encodings_are_declared_and_their_losses_told(db, form, encoding, code):
    result = sverka(db, "export", "--id", "k1", "--format", form, "--encoding", encoding)
    assert "Орлй Orleans, Костанай".encode(encoding) in result.stdout_bytes
    (read,) = read_bytes(result.stdout_bytes, "record")
    assert (read.encoding, read.repairs, read.record["100"]["a"]) == (encoding, (), f"20200101arusy{code}    ca0")
    assert [line.strip() for line in result.stderr.splitlines()[2:]] == [
        "U+00E9 é by “e”: 1, first in the record k1",
        "U+049A Қ by “К”: 1, first in the record k1",
    ]


def test_marc21_in_cp1251_does_not_claim_unicode(db):
    written = sverka(db, "export", "--id", "r1", "--as", "marc21", "--format", "iso2709", "--encoding", "cp1251")
    assert written.stdout_bytes[9:10] == b" "
    with pytest.raises(InputError, match="json is always written in UTF-8"):
        sverka(db, "export", "--format", "json", "--encoding", "cp1251")


@pytest.mark.parametrize(("name", "declared"), [("Windows-1251", b"y0189"), ("UTF8", b"y50  "), ("IBM866", b"y0179")])
def test_an_encoding_goes_by_its_other_names(db, name, declared):
    assert declared in sverka(db, "export", "--id", "r1", "--format", "iso2709", "--encoding", name).stdout_bytes


def test_over_http(db, open_client):
    client = open_client(db, agency="RU-Tv")
    reply = client.get("/records/k1", params={"format": "iso2709", "encoding": "cp1251"})
    assert reply.headers["Sverka-Replaced-Characters"] == "U+00E9 U+049A" and b"y0189" in reply.content
    assert reply.headers["content-type"] == "application/marc; charset=windows-1251"
    assert "003 RU-Tv" in client.get("/records/nt1", params={"format": "line", "as": "marc21"}).text
    draft = client.get("/check/draft", params={"q": "д. Кукуево", "encoding": "cp1251"})
    assert "$bRU-Tv" in draft.text and "Кукуево".encode("cp1251") in draft.content
    anonymous = open_client(db)
    assert "040 $c" in anonymous.get("/records/nt1?as=marc21&format=line").headers["Sverka-Unknown-Data"]
    assert "040 $c" in anonymous.get("/records/nt1?as=marc21").json()["warnings"][0]
