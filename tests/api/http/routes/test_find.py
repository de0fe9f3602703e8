import json
import subprocess

import pytest

from tests.api.conftest import SVERKA, environment

TEXT = "😀 По Волге от Твери"


def test_every_way_of_asking_gives_the_same(cases_client, cases_db, run_sverka):
    found = cases_client.get("/find", params={"text": TEXT, "limit": 1}).json()
    assert [(one["start"], one["end"], one["text"]) for one in found["mentions"]] == [
        (5, 10, "Волге"),
        (14, 19, "Твери"),
    ]
    assert found["mentions"][1]["results"] == cases_client.get("/search?q=Твери&type=place&limit=1").json()["results"]
    assert cases_client.post("/find", json={"text": TEXT, "limit": 1}).json() == found
    assert cases_client.post("/find", data={"text": TEXT, "limit": 1}).json() == found
    assert cases_client.post("/find?limit=1", content=TEXT.encode()).json() == found
    assert json.loads(run_sverka("find", TEXT, "--limit", 1, "--json", "--db", cases_db).stdout) == found


def test_a_doubt_is_told_in_the_language(cases_client):
    (mention,) = cases_client.post("/find", json={"text": "Орел и решка", "language": "ru"}).json()["mentions"]
    assert mention["results"][0]["reasons"][-1] == {
        "code": "ordinary_word",
        "text": "здесь это может быть обычное слово",
    }


@pytest.mark.parametrize(
    ("request_", "status", "error"),
    [
        ({"json": {}}, 422, "text: Field required"),
        ({"json": {"text": "a", "year": 0}}, 422, "year: "),
        ({"json": ["a"]}, 400, "JSON object"),
        ({"content": b"{", "headers": {"Content-Type": "application/json"}}, 400, "not JSON"),
        ({"content": "Тверь".encode("cp1251")}, 400, "not in UTF-8"),
        ({"content": b"a" * 20_001}, 413, "the limit is 20,000"),
        ({"json": {"text": "a", "limit": 101}}, 413, "at most 100"),
    ],
)
def test_a_bad_request_is_told_why(open_client, local_db, request_, status, error):
    reply = open_client(local_db).post("/find", **request_)
    assert reply.status_code == status
    assert error in reply.json()["error"]


def test_the_command_reads_standard_input(local_db):
    def find(data):
        command = [*SVERKA, "find", "-", "--db", local_db]
        done = subprocess.run(command, input=data, capture_output=True, env=environment())
        return (done.stdout + done.stderr).decode()

    assert find("Виды\r\nТвери".encode("utf-16")).startswith("Твери  6–11\n")
    assert find("Тверь".encode("cp1251")) == "Error: Standard input is not in UTF-8: see byte 1\n"
