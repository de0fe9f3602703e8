"""Expansions and synonyms, and what real search engines make of them."""

import ctypes
import json
import os
import re
import uuid
from ctypes.util import find_library
from xml.etree import ElementTree

import httpx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

from api.cli.main import app
from api.records.clauses import clause, on_one_line
from indexer.errors import InputError
from tests.api.conftest import client_of
from tests.conftest import load_files

SYNONYMS = os.environ.get("SVERKA_TEST_SYNONYMS", "").rstrip("/")
"""An Elasticsearch with the analysis module, which its test distribution lacks."""
ODD = 'A "b" OR c\\ * => #d, e?'
RECORDS = {
    "region": ["215 ##$aТверская область", "415 ##$5a$aКалининская область"],
    "tver": ["215 ##$aТверь, город", "415 ##$aTver", "515 ##$3kalinin$5a$aКалинин, город", "515 ##$3region$5g"],
    "kalinin": ["215 ##$aКалинин, город", "415 ##$aKalinin"],
    "rzhev": ["215 ##$aРжев, город", "415 ##$aРжева Володимерова", "515 ##$3region$5g"],
    "kirov-1": ["215 ##$aКиров, город (Кировская область)", "415 ##$5a$aВятка", "415 ##$5a$aХлынов"],
    "kirov-2": ["215 ##$aКиров, город (Калужская область)", "415 ##$5a$aПесочня"],
    "union": ["215 ##$aЧехословакия", "415 ##$aЧССР", "515 ##$3cz$5b$aЧехия", "515 ##$3sk$5b$aСловакия"],
    "cz": ["215 ##$aЧехия"],
    "sk": ["215 ##$aСловакия"],
    "gorky": ["200 #1$aГорький$gМаксим", "500 #1$3peshkov$5f$aПешков$gАлексей Максимович"],
    "peshkov": ["200 #1$aПешков$gАлексей Максимович"],
    "odd": ["210 02$aСтранное общество", f"410 02$a{ODD}", "410 02$a***"],
}
DELETED = "LDR 00000dx###2200000###450#\n001 old\n215 ##$aРжевск, город\n835 ##$bРжев, город\n"


@pytest.fixture(scope="module")
def db(lasting_db, tmp_path_factory):
    path = tmp_path_factory.mktemp("expansion") / "records.txt"
    records = ["\n".join([f"001 {id}", *fields, ""]) for id, fields in RECORDS.items()]
    path.write_text("\n".join([*records, DELETED]).replace("$5g\n", "$5g$aТверская область\n"), "utf-8")
    return load_files(lasting_db(), [path])


@pytest.fixture(scope="module")
def get(db):
    with client_of(db) as client:
        yield lambda **parameters: client.get("/expand", params=parameters)


def sverka(db, *arguments):
    return CliRunner().invoke(app, [*arguments, "--db", db], catch_exceptions=False)


def test_a_record_is_sought_under_every_name_that_it_has_had(get, db):
    found = get(id="tver").json()
    assert (found["heading"], found["variants"], found["later"]) == ("Тверь, город", ["Tver"], [])
    assert [period["id"] for period in found["earlier"]] == ["kalinin"]
    assert (found["names"], found["ids"]) == (["Тверь", "Tver", "Калинин", "Kalinin"], ["tver", "kalinin"])
    assert found == get(q="в Твери").json() == json.loads(sverka(db, "expand", "tver", "--json").stdout)
    assert sverka(db, "expand", "Twer").stdout.split() == found["names"]
    assert [period["id"] for period in get(id="kalinin").json()["later"]] == ["tver"]


@pytest.mark.parametrize(
    ("id", "names"),
    [
        ("gorky", ["Горький, Максим", "Пешков, Алексей Максимович"]),
        ("old", ["Ржев", "Ржева Володимерова", "Ржевск"]),
        ("cz", ["Чехия", "Чехословакия", "ЧССР"]),
    ],
)
def test_links_are_followed(get, id, names):
    assert get(id=id).json()["names"] == names


def test_a_doubtful_name_stands_as_typed(get, db):
    found = get(q="Киров").json()
    assert (found["id"], found["cql"]) == (None, '("Киров")')
    assert {one["id"] for one in found["candidates"]} == {"kirov-1", "kirov-2"}
    assert "[kirov-2]" in sverka(db, "expand", "Киров").stderr
    assert get(q="Киров", within="Калужская обл.").json()["names"] == ["Киров", "Песочня"]


def test_places_inside_come_on_request_and_by_the_page(get, db):
    assert get(id="region").json()["inside"] is None
    first, second, past = (get(id="region", inside=True, limit=1, offset=at).json()["inside"] for at in range(3))
    assert [(page["total"], page["next"]) for page in (first, second, past)] == [(2, 1), (2, None), (2, None)]
    assert [item["id"] for page in (first, second, past) for item in page["items"]] == ["rzhev", "tver"]
    reply = get(id="region", inside=True, limit=1, offset=1, format="lucene", field="s", id_field="id")
    assert reply.headers["x-total-count"] == "2"
    assert reply.text == (
        '(s:"Тверская область" OR s:"Калининская область" OR s:"Тверь" OR s:"Tver" OR s:"Калинин" OR s:"Kalinin"'
        ' OR id:"region" OR id:"tver" OR id:"kalinin")'
    )
    assert "--offset 1" in sverka(db, "expand", "--id", "region", "--inside", "--limit", "1").stderr


@pytest.mark.parametrize(
    ("parameters", "status"),
    [
        ({}, 400),
        ({"q": " ?"}, 400),
        ({"q": "Тверь", "id": "tver"}, 400),
        ({"id": "nowhere"}, 404),
        ({"id": "tver", "field": "a = b or c"}, 400),
        ({"id": "tver", "format": "cql", "id_field": "OR"}, 400),
        ({"id": "tver", "inside": True, "limit": 501}, 413),
    ],
)
def test_refusals(get, parameters, status):
    reply = get(**parameters)
    assert (reply.status_code, list(reply.json())) == (status, ["error"])


def test_the_command_wants_something_to_expand(db):
    with pytest.raises(InputError):
        sverka(db, "expand")


@given(st.lists(st.text('а" \\*?^()\nor', min_size=1), min_size=1, max_size=3), st.sampled_from(["cql", "lucene"]))
def test_a_name_never_leaves_its_quotation_marks(names, syntax):
    letters, read, quoted = iter(clause(syntax, names)), [], False
    for letter in letters:
        if letter == '"':
            quoted = not quoted
            read += [""] * quoted
        elif quoted:
            assert syntax == "lucene" or letter not in "*?^"
            read[-1] += next(letters) if letter == "\\" else letter
    assert read == list(map(on_one_line, names))


@pytest.mark.skipif(not find_library("yaz"), reason="the YAZ library is missing")
def test_yaz_reads_the_cql_clause(get):
    yaz, xml = ctypes.CDLL(find_library("yaz")), ctypes.create_string_buffer(4096)
    yaz.cql_parser_create.restype = yaz.cql_parser_result.restype = ctypes.c_void_p
    parser = ctypes.c_void_p(yaz.cql_parser_create())
    assert yaz.cql_parser_string(parser, get(id="odd", format="cql", field="dc.subject").content) == 0
    yaz.cql_to_xml_buf(ctypes.c_void_p(yaz.cql_parser_result(parser)), xml, len(xml))
    tree = ElementTree.fromstring(xml.value)
    assert [index.text for index in tree.iter("index")] == ["dc.subject"] * 2
    assert [re.sub(r"\\(.)", r"\1", term.text) for term in tree.iter("term")] == ["Странное общество", ODD]


def test_synonyms_leave_out_what_homonyms_share(db):
    done = sverka(db, "export", "--format", "synonyms")
    assert done.stdout.splitlines() == [
        "Тверская область, Калининская область",
        "Калинин, Kalinin, Тверь, Tver",
        "Ржев, Ржева Володимерова",
        "Вятка, Хлынов",
        "Чехословакия, ЧССР",
        'Странное общество, A "b" OR c\\\\ * =\\> \\#d\\, e?',
    ]
    assert "homonyms: 1" in done.stderr
    assert sverka(db, "export", "--format", "synonyms", "--id", "kirov-1").stdout == "Вятка, Хлынов\n"


def test_a_search_engine_loads_the_synonyms_and_reads_the_lucene_clause(db, get):
    if not SYNONYMS:
        pytest.skip("SVERKA_TEST_SYNONYMS is not set")
    rules = sverka(db, "export", "--format", "synonyms").stdout.splitlines()
    analysis = {
        "filter": {"names": {"type": "synonym_graph", "synonyms": rules, "lenient": False}},
        "analyzer": {"with_names": {"tokenizer": "standard", "filter": ["lowercase", "names"]}},
    }
    fields = {"title": {"type": "text", "analyzer": "standard", "search_analyzer": "with_names"}, "s": {"type": "text"}}
    books = ["Калинин на карте", "Киров", "Хлынов", ODD, "c", "Странное общество"]
    with httpx.Client(base_url=f"{SYNONYMS}/sverka-test-{uuid.uuid4().hex[:12]}", timeout=60) as books_index:

        def found(query):
            hits = books_index.post("/_search", json={"query": query}).raise_for_status().json()["hits"]["hits"]
            return {hit["_source"]["title"] for hit in hits}

        made = books_index.put("", json={"settings": {"analysis": analysis}, "mappings": {"properties": fields}})
        assert made.status_code == 200, made.text
        try:
            for book in books:
                books_index.post("/_doc?refresh=true", json={"title": book, "s": book}).raise_for_status()
            assert found({"match_phrase": {"title": "Тверь"}}) == {"Калинин на карте"}
            assert found({"match_phrase": {"title": "Вятка"}}) == {"Хлынов"}
            assert found({"match_phrase": {"title": "странное общество"}}) == {ODD, "Странное общество"}
            lucene = get(id="odd", format="lucene", field="s").text
            assert found({"query_string": {"query": lucene}}) == {ODD, "Странное общество"}
        finally:
            books_index.delete("")
