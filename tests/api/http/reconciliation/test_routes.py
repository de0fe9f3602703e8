import json
from urllib.parse import parse_qsl

import pytest
from hypothesis import given
from hypothesis import strategies as st
from jsonschema import Draft7Validator
from referencing import Registry
from referencing.jsonschema import DRAFT4, DRAFT7

from api.http.reconciliation.manifest import PROPERTIES
from api.http.reconciliation.queries import read_query
from api.http.reconciliation.transport import read_form
from api.http.settings import Limits

TWINS = """LDR 00000nz##a2200000n##4500
001 tver
151 ##$aТверская область

LDR 00000nz##a2200000n##4500
001 pskov
151 ##$aПсковская область

LDR 00000nz##a2200000n##4500
001 one
151 ##$aИваново
551 ##$wg$aТверская область

LDR 00000nz##a2200000n##4500
001 two
151 ##$aИваново
551 ##$wg$aПсковская область

LDR 00000nz##a2200000n##4500
001 markup
151 ##$a<img src=x onerror=alert(1)>
"""


def reconcile(client, **queries):
    reply = client.post("/reconcile", data={"queries": json.dumps(queries)})
    assert reply.status_code == 200
    return reply.json()


def best(client, text, **properties):
    query = {"query": text, "properties": [{"pid": name, "v": value} for name, value in properties.items()]}
    return reconcile(client, q=query)["q"]["result"][0]


def extend(client, ids, *properties):
    asked = [{"id": one} if isinstance(one, str) else one for one in properties]
    return client.post("/reconcile", data={"extend": json.dumps({"ids": ids, "properties": asked})}).json()


def test_every_reply_fits_the_published_schemas(cases_client, shared):
    schemas = {path.stem: json.loads(path.read_bytes()) for path in (shared / "reconciliation-schemas").glob("*.json")}
    swagger = DRAFT4.create_resource(schemas.pop("openapi"))
    registry = Registry().with_resources((schema["$id"], DRAFT7.create_resource(schema)) for schema in schemas.values())
    registry = registry.with_resource("http://swagger.io/v2/schema.json", swagger)
    replies = {
        "manifest": cases_client.get("/reconcile").json(),
        "reconciliation-result-batch": reconcile(cases_client, a={"query": "Бостон"}, b={"query": ""}, c=7),
        "suggest-entities-response": cases_client.get("/reconcile/suggest/entity?prefix=Тве").json(),
        "suggest-properties-response": cases_client.get("/reconcile/suggest/property?prefix=").json(),
        "suggest-types-response": cases_client.get("/reconcile/suggest/type?prefix=p").json(),
        "data-extension-property-proposal": cases_client.get("/reconcile/properties?type=place").json(),
        "data-extension-response": extend(cases_client, ["sergiev-posad", "spb", "pereslavl", "none"], *PROPERTIES),
    }
    for name, reply in replies.items():
        assert all(reply.values()), name
        Draft7Validator(schemas[name], registry=registry).validate(reply)


def test_every_link_in_the_manifest_works(cases_client):
    manifest = cases_client.get("/reconcile").json()
    links = [manifest[part]["url"].replace("{{id}}", "tver") for part in ("view", "preview")]
    links += [manifest["documentation"], manifest["identifierSpace"] + "tver"]
    for service in (*manifest["suggest"].values(), manifest["extend"]["propose_properties"]):
        links.append(service["service_url"] + service["service_path"] + "?prefix=t&spell=always&exact=false&type=")
    for kind, example in {"entity": "tver", "property": "within", "type": "place"}.items():
        service = manifest["suggest"][kind]
        links.append(service["service_url"] + service["flyout_service_path"].replace("${id}", example))
    assert {link: cases_client.get(link).status_code for link in links} == dict.fromkeys(links, 200)


def test_every_way_of_sending_a_batch(cases_client):
    form = {"queries": '{"q0": {"query": "Тверь"}}'}
    replies = [
        cases_client.get("/reconcile", params=form),
        cases_client.post("/reconcile/", data=form, follow_redirects=False),
        cases_client.post("/reconcile", files={"queries": (None, form["queries"])}),
    ]
    for reply in replies:
        found = reply.json()["q0"]["result"][0]
        assert (found["id"], found["match"], found["type"]) == ("tver", True, [{"id": "place", "name": "Place"}])


@pytest.mark.parametrize(
    "within",
    [
        "США",
        ["", "США"],
        {"id": "usa", "name": "США"},
        {"id": "usa"},
        [{"id": "Q30", "name": "США"}],
    ],
)
def test_within_in_every_shape(cases_client, within):
    found = best(cases_client, "Бостон", within=within)
    assert (found["id"], found["match"]) == ("boston-us", True)


@pytest.mark.parametrize("year", [1950, 1950.0, "1950", [1950], "1950-05-01T00:00Z", "01.05.1950", {"name": "1950 г."}])
def test_year_in_every_shape(cases_client, year):
    assert best(cases_client, "Санкт-Петербург", year=year)["id"] == "leningrad"


@pytest.mark.parametrize("values", [{"coordinates": "56,3; 38,1"}, {"latitude": 56.3, "longitude": "38.1"}])
def test_coordinates_in_every_shape(values):
    raw = {"query": "x", "properties": [{"pid": name, "v": value} for name, value in values.items()]}
    assert read_query(raw, 100).query.coordinates == (56.3, 38.1)


def test_types_and_limits(cases_client):
    found = reconcile(
        cases_client,
        one={"query": "Бостон", "type": "place", "type_strict": "should", "limit": 1},
        several={"query": "Бостон", "type": ["person", "place"], "limit": 1},
        others={"query": "Бостон", "type": ["person", "organization"]},
        unknown={"query": "Бостон", "type": "Q5"},
    )
    assert len(found["one"]["result"]) == len(found["several"]["result"]) == 1
    assert not any(result["id"].startswith("boston") for result in found["others"]["result"])
    assert found["unknown"]["result"] == [] and "q5" in found["unknown"]["error"]


def test_bad_queries_fail_alone(cases_client):
    bad = [None, [], 5, {}, {"query": None}, {"query": "я" * 5000}, {"query": "\ud800", "limit": float("nan")}]
    bad += [{"properties": [{"pid": "within", "v": "США"}]}, {"query": "", "properties": [1, {"pid": [], "v": {}}]}]
    found = reconcile(
        cases_client, **{f"q{number}": query for number, query in enumerate(bad)}, good={"query": "Тверь"}
    )
    assert found.pop("good")["result"][0]["id"] == "tver"
    assert [answer["result"] for answer in found.values()] == [[]] * len(bad)
    assert "error" in found["q5"]


@pytest.mark.parametrize(
    "form",
    [{"queries": "{"}, {"queries": "[]"}, {"queries": "[" * 50_000}, {"extend": "{}"}, {"callback": "alert(1)"}],
    ids=["cut", "list", "deep", "extend", "callback"],
)
def test_an_unreadable_request_is_refused(cases_client, form):
    reply = cases_client.post("/reconcile", data=form)
    assert reply.status_code == 400
    assert next(iter(form)) in reply.json()["error"]


def test_the_batch_limit(local_db, open_client):
    client = open_client(local_db, limits=Limits(batch=2))
    assert client.get("/reconcile").json()["batchSize"] == 2
    assert len(reconcile(client, a="Тверь", b="Ока")) == 2
    assert client.post("/reconcile", data={"queries": '{"a": "x", "b": "x", "c": "x"}'}).status_code == 413
    assert "at most 2" in extend(client, ["a", "b", "c"], "heading")["error"]


def test_names_tell_twins_apart_and_cards_escape_markup(load_text, open_client):
    client = open_client(load_text(TWINS))
    expected = {"Иваново [Тверская область]", "Иваново [Псковская область]"}
    assert {found["name"] for found in reconcile(client, q={"query": "Иваново"})["q"]["result"][:2]} == expected
    assert {
        found["name"] for found in client.get("/reconcile/suggest/entity?prefix=Ивано").json()["result"]
    } == expected
    assert "Тверская область" in client.get("/reconcile/preview?id=one").text
    for html in (
        client.get("/reconcile/preview?id=markup").text,
        client.get("/reconcile/flyout/entity?id=markup").text,
    ):
        assert "&lt;img" in html and "<img" not in html


def test_data_extension(cases_client):
    properties = ["variants", "parents", "former_names", "later_names", "coordinates", "latitude", "unknown"]
    reply = extend(cases_client, ["sergiev-posad", "pereslavl", "leningrad", "nowhere"], *properties)
    assert [column["id"] for column in reply["meta"]] == properties
    rows = reply["rows"]
    assert rows["nowhere"] == {name: [] for name in properties}
    assert rows["sergiev-posad"]["variants"] == [{"str": "Загорск, город"}, {"str": "Сергиев, город"}]
    assert rows["sergiev-posad"]["coordinates"] == [{"str": "56.3, 38.133333"}]
    assert rows["sergiev-posad"]["latitude"] == [{"float": 56.3}]
    assert [cell["id"] for cell in rows["pereslavl"]["parents"]] == ["pereslavl-d"]
    assert [cell["id"] for cell in rows["leningrad"]["later_names"]] == ["spb"]
    assert rows["sergiev-posad"]["former_names"] == [{"str": "Сергиев"}, {"str": "Загорск"}]


def test_extension_settings(cases_client):
    columns = [{"id": "variants", "settings": {"limit": "1"}}, {"id": "romanised", "settings": {"scheme": "ISO 9"}}]
    rows = extend(cases_client, ["sergiev-posad", "cheboksary", "ulianovsk"], *columns)["rows"]
    assert len(rows["sergiev-posad"]["variants"]) == 1
    assert rows["cheboksary"]["romanised"] == [{"str": "Čeboksary, gorod"}]
    assert rows["ulianovsk"]["romanised"][0]["str"].endswith("novsk (Russia)")


def test_suggestions_and_proposals(cases_client):
    def ids(path, key="result"):
        return [item["id"] for item in cases_client.get(f"/reconcile/{path}").json()[key]]

    assert ids("suggest/type?prefix=organiz") == ["organisation"]
    assert ids("suggest/property?prefix=Wit") == ids("suggest/property?prefix=регион") == ["within"]
    assert ids("suggest/entity?prefix=Бост&cursor=1") == ids("suggest/entity?prefix=Бост")[1:] != []
    assert "coordinates" in ids("properties?type=", "properties")
    assert "coordinates" not in ids("properties?type=person", "properties")
    assert len(ids("properties?type=place&limit=2", "properties")) == 2


def test_jsonp(cases_client):
    for path in ("", "/suggest/entity", "/suggest/type", "/suggest/property", "/properties"):
        script = cases_client.get(f"/reconcile{path}?prefix=Т&callback=jQuery1_2").text
        content = json.loads(script.removeprefix("/**/jQuery1_2(").removesuffix(")"))
        assert content == cases_client.get(f"/reconcile{path}?prefix=Т").json()


@given(st.lists(st.sampled_from([*"%+&=\\xuN5Cdя\n", "%D1%8F", "%5C", "%25", "%2B", "%ff"]), max_size=30).map("".join))
def test_a_form_is_read_as_urllib_reads_it(body):
    assert read_form(body.encode()) == dict(parse_qsl(body, keep_blank_values=True))
