import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from api.cli.main import app

CASES = Path(__file__).parents[2] / "data" / "cases"
NO_ID = "\nLDR 00000nz##a2200000n##4500\n151 ##$aТула\n"


@pytest.fixture
def sverka(new_db, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    db = new_db()

    def run(*arguments, **options):
        result = CliRunner().invoke(app, [*map(str, arguments), "--db", db], catch_exceptions=False, **options)
        assert result.exit_code == 0, result.output
        return result

    return run


def test_index_ends_with_counts_and_info_repeats_them(sverka):
    printed = sverka("index", CASES / "rusmarc.txt", CASES / "marc21.txt").stdout
    assert "100 added" in printed
    assert "holds 100 records: place 78, person 13, organisation 9." in printed
    assert "9 unchanged" in sverka("index", CASES / "marc21.txt").stdout
    assert "holds 100 records" in sverka("rebuild").stdout
    assert "place 78, person 13, organisation 9" in sverka("info").stdout
    facts = json.loads(sverka("info", "--json").stdout)
    assert (facts["records"], facts["format"], facts["current"]) == (100, 2, True)
    assert not list(Path().iterdir())


def test_rejects_go_to_a_file_and_their_causes_to_standard_error(sverka):
    Path("in.txt").write_text((CASES / "marc21.txt").read_text(encoding="utf-8") + NO_ID, encoding="utf-8")
    result = sverka("index", "in.txt")
    assert "Rejected: in.txt, record 10: «Тула» has no id (001)" in result.stderr
    assert "9 added, 1 rejected" in result.stdout
    assert Path("in.txt.rejects").read_text(encoding="utf-8").strip() == NO_ID.strip()

    report = json.loads(sverka("index", "in.txt", "--source", "rsl", "--rejects", "bad.txt", "--json").stdout)
    assert (report["added"], report["rejects"], report["problems"][0]["record"]) == (9, ["bad.txt"], 10)
    assert report["database"]["sources"] == {"": 9, "rsl": 9}


def test_index_and_usage_read_standard_input(sverka):
    records = "LDR 00000nz##a2200000n##4500\n001 1\n151 ##$aТула\n".encode("koi8-r")
    assert "1 added" in sverka("index", "-", "--encoding", "koi8-r", input=records).stdout
    assert json.loads(sverka("show", "1", "--json").stdout)["heading"] == "Тула"
    report = json.loads(sverka("usage", "-", "--json", input="id,count\n1,40\n2,3\n").stdout)
    assert report == {"counted": 1, "changed": 1, "unknown": ["2"]}
