import csv
import gzip
import io
import json

import pytest
from typer.testing import CliRunner

from api.catalogue import Catalogue
from api.cli.main import app
from api.cli.outputs import open_output
from api.records.export import render_record
from indexer.engines import open_engine
from indexer.errors import InputError, NotFoundError
from indexer.formats.marc.stored_form import unpack
from indexer.formats.reader import read_bytes, read_records
from indexer.loading import load


def export(db, *arguments):
    return CliRunner().invoke(app, ["export", "--db", db, *map(str, arguments)], catch_exceptions=False)


def ids(db, *arguments):
    return [line[4:] for line in export(db, *arguments).stdout.splitlines() if line.startswith("001 ")]


def load_into(db, *files, **options):
    engine = open_engine(db)
    try:
        load(engine, files, **options)
    finally:
        engine.close()
    return db


def content(record):
    """Everything but the leader's lengths and its note of the encoding, which belong to the file."""
    return str(record.leader)[5:9], record.as_dict()["fields"]


def contents(db):
    engine = open_engine(db)
    try:
        return {stored.id: content(unpack(stored.marc)) for stored in engine.snapshot().scan_stored()}
    finally:
        engine.close()


@pytest.mark.parametrize("name", ["out.mrc", "out.xml", "out.json", "out.csv", "out.txt.gz"])
def test_export_then_load_gives_the_same_records(cases_db, new_db, tmp_path, name):
    export(cases_db, "-o", tmp_path / name)
    assert contents(load_into(new_db(), tmp_path / name, strict=True)) == contents(cases_db)


def test_real_records_survive_every_form(shared, new_db, tmp_path):
    folders = ["unimarc-idref", "marc21-folio", "marc21-gnd", "marc21-aleph"]
    db = load_into(new_db(), *(path for name in folders for path in sorted((shared / "marc" / name).iterdir())))
    expected = list(contents(db).values())
    assert len(expected) > 1000
    for name in ["out.mrc", "out.xml", "out.json", "out.csv", "out.txt"]:
        export(db, "-o", tmp_path / name)
        assert [content(read.record) for read in read_records(tmp_path / name)] == expected


def test_selections(cases_db):
    assert ids(cases_db, "--id", "usa", "--id", "russia", "--id", "usa") == ["usa", "russia"]
    assert ids(cases_db, "--id", "usa", "--id", "chekhov", "--type", "person") == ["chekhov"]
    assert len(ids(cases_db, "--type", "organisation")) == 9
    inside = ["rostov", "pereslavl-d", "pereslavl", "nerl-volga", "nerl-klyazma"]
    assert ids(cases_db, "--within", "yar-obl") == ids(cases_db, "--within", "Ярославская обл.") == inside
    assert ids(cases_db, "--within", "yar-obl", "--id", "usa", "--id", "pereslavl") == ["pereslavl"]


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (["--id", "nobody"], NotFoundError, "nobody"),
        (["--source", "nowhere"], InputError, "nowhere"),
        (["--within", "Бостон"], InputError, "boston-uk"),
    ],
)
def test_a_failed_export_leaves_the_old_file(cases_db, tmp_path, arguments, error, message):
    out = tmp_path / "out.mrc"
    out.write_text("last week's")
    with pytest.raises(error, match=message):
        export(cases_db, "-o", out, *arguments)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["last week's"]


def test_an_interrupted_export_leaves_the_old_file(tmp_path):
    out = tmp_path / "out.mrc.gz"
    with open_output(out) as file:
        file.write(b"good")
    with pytest.raises(KeyboardInterrupt), open_output(out) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert [gzip.decompress(path.read_bytes()) for path in tmp_path.iterdir()] == [b"good"]


def test_bad_outputs_are_named(cases_db, tmp_path):
    with pytest.raises(InputError, match="--format"):
        export(cases_db, "-o", tmp_path / "out.doc")
    with pytest.raises(InputError, match=r"out\.mrc was not written"):
        export(cases_db, "-o", tmp_path / "missing" / "out.mrc")


def test_conversion_reports_what_it_left_out(cases_db):
    result = export(cases_db, "--as", "marc21", "--id", "cheboksary", "--id", "yar-obl")
    assert "451 ##$aШупашкар" in result.stdout
    assert "2 records, 1 converted" in result.stderr
    assert "415 $8" in result.stderr


def test_sources_that_share_ids(new_db, tmp_path):
    file = tmp_path / "records.txt"
    file.write_text("001 1\n215 ##$aРоссия\n\n001 2\n215 ##$aТверь\n515 ##$31$5g$aРФ\n", encoding="utf-8")
    db = load_into(load_into(new_db(), file, source="a"), file, source="b")
    assert ids(db, "--source", "b") == ["1", "2"]
    assert "--full-ids" in export(db).stderr
    assert "repeats" not in export(db, "--full-ids", "-o", tmp_path / "all.xml").stderr
    copy = Catalogue(load_into(new_db(), tmp_path / "all.xml"))
    try:
        assert [copy.entry(f"{source}:2").parents for source in "ab"] == [("a:1",), ("b:1",)]
    finally:
        copy.close()


@pytest.mark.parametrize("form", ["iso2709", "marcxml", "json", "csv", "line"])
def test_one_record_in_every_form(catalogue, form):
    content, _ = render_record(catalogue.record("boston-us"), form, flavour="marc21")
    (read,) = read_bytes(content, "record.csv" if form == "csv" else "record")
    assert read.record["151"]["a"] == "Бостон, город (США)"


def test_csv_columns(catalogue):
    content, _ = render_record(catalogue.record("nerl-volga"), "csv")
    (row,) = csv.DictReader(io.StringIO(content.decode("utf-8-sig")))
    assert (row["name"], row["term"], row["parent"], row["latitude"]) == ("Нерль", "река", "yar-obl", "57.1")


def test_skos(catalogue):
    def concept(record_id):
        content, media_type = render_record(catalogue.record(record_id), "skos", base_url="https://lib.example/s")
        assert media_type == "application/ld+json"
        return json.loads(content)

    records = "https://lib.example/s/records/"
    nerl = concept("nerl-volga")
    assert nerl["broader"] == [records + "yar-obl", {"prefLabel": "Тверская, область (Россия)"}]
    assert nerl["altLabel"] == ["Нерль Волжская, река"]
    assert all(key in nerl["@context"] for key in nerl if not key.startswith("@"))
    assert concept("RU\\TEST\\AUTH\\44755")["@id"] == records + "RU%5CTEST%5CAUTH%5C44755"
    assert (concept("tuva")["deprecated"], concept("tuva")["isReplacedBy"]) == (True, [records + "tyva"])
