import pytest

from indexer.errors import InputError
from indexer.loading.usage import read_usage


@pytest.mark.parametrize(
    "table",
    [
        "007,1200\nRU\\1,3\n",
        "id, count\n007, 1200\nRU\\1, 3\n",
        "id,count\n007,1000\nRU\\1,3\n007,200\n",
        "Использование за год\n\nid;count\n007;1 200\nRU\\1;3,0\n",
        "heading\tcount\tid\nТверь\t1,200\t007\nРжев\t3\tRU\\1\n",
    ],
)
def test_tables_as_people_save_them(tmp_path, table):
    (tmp_path / "usage.csv").write_text(table, encoding="cp1251")
    assert read_usage(tmp_path / "usage.csv") == {"007": 1200, "RU\\1": 3}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("a,1\nb,many\n", "row 2: the count of b"),
        ("id,count\na,-1\n", "row 2: the count of a"),
        ("id,count\na,many\nb,2\n", "row 2: the count of a"),
        ("a,1\nb,2.5\n", "row 2: the count of b"),
        ("a,1\n,2\n", "row 2: there is a count but no id"),
        ("Тверь\nРжев\n", "two columns"),
    ],
)
def test_what_is_no_count_is_refused_by_row(tmp_path, table, message):
    (tmp_path / "usage.csv").write_text(table, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        read_usage(tmp_path / "usage.csv")


def test_a_count_may_have_an_exponent(tmp_path):
    path = tmp_path / "counts.csv"
    path.write_text("id;count\na;1.2E+03\nb;3,7E+01\n", encoding="utf-8")
    assert read_usage(path) == {"a": 1200, "b": 37}
