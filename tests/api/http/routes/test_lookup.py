import io
from urllib.parse import quote

import pymarc
import pytest

from api.http.routes.records import RecordView, negotiate
from api.http.routes.search import SearchResult

ODD_IDS = ["RU\\NLR\\AUTH\\1", "ark:/12148/cb1", "n  79021", "a+b&c", "50%", "ends/", "кот?#"]


def place(record_id, heading):
    return f"LDR 00000nz##a2200000n##4500\n001 {record_id}\n151 ##$a{heading}\n\n"


def first(client, **parameters):
    return client.get("/search", params=parameters).json()["results"][0]


def test_a_result_has_just_the_fields_that_openapi_describes(cases_client):
    result = first(cases_client, q="Nischni Nowgorod")
    assert result["id"] == "nnovgorod"
    assert SearchResult(**result).model_dump() == result


def test_each_parameter_reaches_the_matcher(cases_client):
    assert first(cases_client, q="Бостон", within="США")["id"] == "boston-us"
    assert first(cases_client, q="Бостон", within="Великобритания")["id"] == "boston-uk"
    assert first(cases_client, q="Санкт-Петербург", year=1950)["id"] == "leningrad"
    assert first(cases_client, q="Бостон", threshold=100)["match"] is False
    assert first(cases_client, q="Загорск", language="ru")["reason"] != first(cases_client, q="Загорск")["reason"]
    assert len(cases_client.get("/search?q=Бостон&limit=1").json()["results"]) == 1
    assert all(found["type"] == "person" for found in cases_client.get("/search?q=Тверь&type=person").json()["results"])
    assert first(cases_client, q="Переславль", inside="yar-obl")["id"] == "pereslavl"
    assert cases_client.get("/search?q=Тверь&inside=yar-obl").json()["results"] == []
    assert cases_client.get("/search?q=Тверь&inside=nowhere").status_code == 404


@pytest.mark.parametrize(
    ("query", "status", "word"),
    [
        ("", 422, "q"),
        ("q=a&year=then", 422, "year"),
        ("q=a&type=river", 422, "type"),
        ("q=a&threshold=nan", 422, "threshold"),
        ("q=a&limit=101", 413, "100"),
        ("q=" + "a" * 20_000, 413, "limit"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_refusal_names_its_cause(cases_client, query, status, word):
    reply = cases_client.get(f"/search?{query}")
    assert reply.status_code == status
    assert word in reply.json()["error"]


def test_the_view_of_a_record(cases_client):
    view = cases_client.get("/records/sergiev-posad").json()
    assert RecordView(**view).model_dump() == view
    assert view["name"]["term"] == "город"
    assert [(form["heading"], form["kind"]) for form in view["variants"]] == [
        ("Загорск, город", "earlier"),
        ("Сергиев, город", "earlier"),
    ]
    assert [period["attested"] for period in view["history"]][:2] == [1926, 1939]
    assert view["coordinates"] == pytest.approx({"latitude": 56.3, "longitude": 38.1333}, abs=0.001)
    assert view["romanisations"]["ALA-LC"].startswith("Sergiev Posad")
    assert "001 sergiev-posad" in view["marc"]


def test_the_view_places_a_record_in_the_hierarchy(cases_client):
    view = cases_client.get("/records/pereslavl-d").json()
    assert [parent["id"] for parent in view["parents"]] == ["yar-obl"]
    assert [ancestor["id"] for ancestor in view["ancestors"]] == ["yar-obl", "russia"]
    assert view["children"] == 1


def test_other_forms_by_parameter_and_by_accept(cases_client):
    binary = cases_client.get("/records/tver?format=iso2709")
    assert pymarc.Record(binary.content, force_utf8=True)["215"]["a"] == "Тверь, город"
    xml = cases_client.get("/records/tver?as=marc21", headers={"Accept": "application/marcxml+xml"})
    assert pymarc.parse_xml_to_array(io.BytesIO(xml.content))[0]["151"]["a"] == "Тверь, город"
    skos = cases_client.get("/records/tver", headers={"Accept": "application/ld+json"})
    assert "http://localhost/records/tver" in skos.text
    assert any(line.startswith("151") for line in cases_client.get("/record?id=tver&as=marc21").json()["marc"])


@pytest.mark.parametrize(
    ("accept", "form"),
    [
        ("", "view"),
        ("text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", "view"),
        ("application/json, text/plain, */*", "view"),
        ("*/*, text/csv", "csv"),
        ("application/marc;q=0.2, application/ld+json;q=0.7", "skos"),
        ("text/csv;q=0, text/plain;q=x", "view"),
    ],
)
def test_negotiation(accept, form):
    assert negotiate(accept) == form


def test_odd_ids_survive_paths_parameters_and_openrefines_links(load_text, open_client):
    client = open_client(load_text("".join(place(record_id, "Тверь") for record_id in ODD_IDS)))
    for record_id in ODD_IDS:
        assert client.get("/records/" + quote(record_id, safe="")).json()["id"] == record_id
        assert client.get("/record", params={"id": record_id}).json()["id"] == record_id
    for record_id in ODD_IDS[:-1]:
        as_encode_uri_leaves_it = quote(record_id, safe="/:+&")
        assert client.get(f"/reconcile/preview?id={as_encode_uri_leaves_it}").status_code == 200


def test_an_unknown_record_is_404(cases_client):
    reply = cases_client.get("/records/nowhere")
    assert reply.status_code == 404
    assert "nowhere" in reply.json()["error"]


def test_health_follows_the_database(new_db, open_client):
    from tests.conftest import CASES, load_files

    db = new_db()
    client = open_client(db)
    assert client.get("/health").status_code == 503
    assert client.post("/reconcile", data={"queries": '{"q": {"query": "Тверь"}}'}).status_code == 503
    assert "sverka_ready 0.0" in client.get("/metrics").text
    load_files(db, [CASES / "marc21.txt"])
    assert client.get("/health").json()["records"] == (CASES / "marc21.txt").read_text("utf-8").count("\n001 ")


def test_the_docs_need_no_outside_host(local_db, open_client):
    client = open_client(local_db)
    page = client.get("/docs").text
    assert "http://" not in page and "https://" not in page
    assert client.get("/docs/static/swagger-ui-bundle.js").status_code == 200
    assert "SearchResult" in client.get("/openapi.json").json()["components"]["schemas"]
