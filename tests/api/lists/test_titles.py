import csv
import io
import time

import pytest
from typer.testing import CliRunner

from api.cli.main import app

BOOKS = """Автор;Заглавие;Место издания;Год издания
Иванов;По Волге от Твери до Казани;Москва;1990
Петров;Блокада Ленинграда;Москва;2005
Сидоров;Из Твери в Брест;Минск;2001
Кузнецов;Техника высшего пилотажа;Тверь;1999
"""


def rusmarc(title, *fields, kind="a", year=2005):
    return "\n".join(
        [
            f"LDR 00000n{kind}m0#2200000#i#450#",
            "001 b1",
            f"100 ##$a20200101d{year}####u##y0rusy50######ca",
            f"200 1#$a{title}",
            *fields,
            "",
        ]
    )


def proposals(rows):
    return [(row[7], row[-1]) for row in rows[1:] if row[-1]]


def test_a_column_of_titles_keeps_its_rows_and_gives_only_sure_ids(reconcile):
    head, *rows = reconcile(BOOKS, "--titles")
    assert head[4:] == ["id", "heading", "score", "verdict", "reason", "runners_up"]
    assert [(row[4], row[7]) for row in rows] == [
        ("volga | tver | kazan", "match"),
        ("leningrad", "match"),  # the year of the imprint is not the year covered
        ("tver", "doubtful"),
        ("", "none"),
    ]
    assert "[brest-fr]" in rows[2][9] and "[brest-by]" in rows[2][9]
    assert reconcile(BOOKS, "--titles", "--year-column", 4)[2][4] == "spb"


def test_a_reviewers_choice_joins_the_sure_names(open_client, local_db, tmp_path):
    client = open_client(local_db, work_folder=tmp_path)
    url = "/lists/" + client.post("/lists?name=books.csv", content=BOOKS.encode()).json()["job"]
    client.post(f"{url}/start", json={"titles": True}).raise_for_status()
    while (job := client.get(url).json())["state"] in ("queued", "running"):
        time.sleep(0.05)
    assert job["state"] == "done", job["error"]
    (row,) = client.get(f"{url}/rows?verdict=doubtful").json()["rows"]
    assert [(one["mention"], one["sure"]) for one in row["candidates"]] == [("Брест", False)] * 2 + [("Твери", True)]
    assert not row["can_remember"]
    client.put(f"{url}/rows/{row['row']}", json={"id": "brest-by"}).raise_for_status()
    text = client.get(f"{url}/download?format=csv").content.decode("utf-8-sig")
    assert "brest-by | tver" in list(csv.reader(io.StringIO(text), delimiter=text[5]))[3]


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        (rusmarc("План города Твери$fЛ. Н. Толстой"), ["607 ##$3tver$aТверь, город"]),
        (rusmarc("Очерки$eА. П. Чехов в Твери", "607 ##$aТверь, город$xИстория"), ["600 #1$3chekhov$aЧехов"]),
        (rusmarc("Виды Твери", "607 ##$3tver$aКалинин"), []),
        (rusmarc("Виды Бреста", "607 ##$aБрест, город (Франция)"), []),
        (rusmarc("История Томского политехнического университета"), ["601 02$3tpu$aТомский"]),
        (rusmarc("Блокада Ленинграда"), ["607 ##$3leningrad"]),
        (rusmarc("Санкт-Петербург в 1950 году"), ["607 ##$3leningrad"]),
        (rusmarc("Санкт-Петербург", "122 0#$ad1916"), ["607 ##$3petrograd"]),
        (rusmarc("Санкт-Петербург", "606 ##$aАрхитектура$z1930-1950"), ["607 ##$3leningrad"]),
        (rusmarc("План Ленинграда", kind="e"), ["607 ##$3spb"]),
        (rusmarc("Белоголовый орел"), []),
        (
            "LDR 00000nam#a2200000#a#4500\n001 m1\n045 0#$bd1950\n"
            "245 10$aSt. Petersburg :$bAnton Chekhov /$cLeo Tolstoy.\n",
            ["651 #4$aЛенинград", "600 14$aЧехов"],
        ),
    ],
)
def test_subjects_that_a_title_names_and_its_record_lacks(reconcile, record, expected):
    rows = reconcile(record, "--subjects", name="books.txt")
    assert rows[0][-1] == "field" and {len(row) for row in rows} == {len(rows[0])}
    fields = [field for _, field in proposals(rows)]
    assert len(fields) == len(expected) and all(map(str.startswith, fields, expected)), fields
    assert f"Subject headings proposed: {len(expected)}" in reconcile.said


def test_a_name_in_doubt_is_only_possible_and_no_proposal_enters_the_record(reconcile, tmp_path):
    record = rusmarc("Из Твери в Брест", "700 #1$aЧехов$bА. П.")
    rows = reconcile(record, "--subjects", "-o", "-", "-o", tmp_path / "with.txt", name="books.txt")
    assert [verdict for verdict, _ in proposals(rows)] == ["proposed", "possible", "possible"]
    reconcile(record, "-o", tmp_path / "without.txt", name="books.txt")
    assert (tmp_path / "with.txt").read_bytes() == (tmp_path / "without.txt").read_bytes() != record.encode()


@pytest.mark.parametrize(
    ("content", "flags", "error"),
    [
        (BOOKS, ["--subjects"], "use --titles"),
        (rusmarc("Тверь"), ["--titles"], "--titles is for lists"),
        (rusmarc("Тверь"), ["--subjects", "-o", "out.txt"], "only in the report"),
    ],
)
def test_a_flag_that_could_do_nothing_is_refused(local_db, tmp_path, monkeypatch, content, flags, error):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.txt").write_text(content, "utf-8")
    assert error in str(CliRunner().invoke(app, ["reconcile", "in.txt", "--db", local_db, *flags]).exception)
