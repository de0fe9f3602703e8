import json

from typer.testing import CliRunner

from api.cli.main import app
from api.lists.evaluation import read_examples

GOLD = """Проверка;;
query;within;id
Nischni Nowgorod;;nnovgorod
Бостон;США;boston-us
Тверь;;kazan
Атлантида;;
Гиперборея;;lost
"""


def test_figures_and_misses(cases_db, tmp_path):
    gold = tmp_path / "gold.csv"
    gold.write_text(GOLD, encoding="cp1251")
    report = json.loads(CliRunner().invoke(app, ["evaluate", str(gold), "--db", cases_db, "--json"]).stdout)
    assert (report["queries"], report["top1"], report["auto"], report["auto_wrong"]) == (5, 50.0, 3, 1)
    assert (report["auto_precision"], report["auto_coverage"], report["unknown_ids"]) == (66.7, 50.0, ["lost"])
    assert [miss["row"] for miss in report["misses"]] == [5, 7]
    printed = CliRunner().invoke(app, ["evaluate", str(gold), "--db", cases_db]).stdout
    assert "row 5: Тверь: expected kazan, got Тверь, город [tver]" in printed


def test_a_table_without_the_columns_is_refused(cases_db, tmp_path):
    gold = tmp_path / "gold.csv"
    gold.write_text("a,b\nТверь,tver\n", encoding="utf-8")
    assert "`query` and `id`" in str(CliRunner().invoke(app, ["evaluate", str(gold), "--db", cases_db]).exception)


def test_a_year_may_be_saved_as_a_decimal_and_a_rule_is_no_query(tmp_path):
    gold = tmp_path / "gold.csv"
    gold.write_text("query,year,id\n---,---,---\nКалинин,1950.0,tver\n", encoding="utf-8")
    assert [(example.query.year, example.truth) for example in read_examples(gold)] == [(1950, "tver")]
