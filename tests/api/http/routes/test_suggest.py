from urllib.parse import quote
from xml.etree import ElementTree

import pytest

from api.http.routes.suggest import Suggestions


def test_suggest(cases_client):
    reply = cases_client.get("/suggest", params={"q": "Брест фр", "limit": 1}).json()
    Suggestions.model_validate(reply)
    assert reply["results"] == [
        {
            "id": "brest-fr",
            "heading": "Брест, город (Франция)",
            "type": "place",
            "status": "established",
            "matched": "Брест, город (Франция)",
            "matched_kind": "heading",
            "highlight": [[0, 5], [14, 16]],
            "detail": "",
        }
    ]


@pytest.mark.parametrize(
    ("query", "status"), [("", 422), ("q=a&limit=0", 422), ("q=a&type=x", 422), ("q=a&limit=101", 413), ("q=", 200)]
)
def test_parameters_are_checked(cases_client, query, status):
    assert cases_client.get(f"/suggest?{query}").status_code == status


def test_the_description_leads_to_suggestions_and_pages(cases_client):
    document = ElementTree.fromstring(cases_client.get("/opensearch.xml").content)
    templates = {url.get("type"): url.get("template") for url in document.findall("{*}Url")}
    assert cases_client.get(templates["text/html"].replace("{searchTerms}", "x")).status_code == 200
    reply = cases_client.get(templates["application/x-suggestions+json"].replace("{searchTerms}", quote("Дорогоб")))
    assert reply.headers["content-type"] == "application/x-suggestions+json"
    page = "http://localhost/ui/record?id=RU%5CTEST%5CAUTH%5C44755"
    assert reply.json() == ["Дорогоб", ["Дорогобуж, город"], [""], [page]]
