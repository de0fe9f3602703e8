from base64 import b64decode

import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexer.engines.elastic import ElasticEngine
from indexer.engines.elastic.settings import read_settings
from indexer.errors import InputError

URL = "https://localhost:9200/names"


@pytest.mark.parametrize(
    ("url", "location"),
    [
        ("http://localhost:9200/names", "http://localhost:9200/names"),
        ("https://localhost/search/names/", "https://localhost:443/search/names"),
        ("http://[::1]:9200/names", "http://[::1]:9200/names"),
        ("https://anna:hunter2@localhost:9200/names", URL),
    ],
)
def test_the_location_is_the_url_without_credentials(url, location):
    assert read_settings(url, {}).location == location


def test_credentials_come_from_the_url_or_the_environment():
    from_url = read_settings("https://anna:%D0%B6%2F%40@localhost:9200/names", {})
    from_environment = read_settings(URL, {"SVERKA_ES_USER": "anna", "SVERKA_ES_PASSWORD": "ж/@"})
    assert from_url == from_environment
    assert b64decode(from_url.authorization.removeprefix("Basic ")).decode() == "anna:ж/@"
    assert from_url.authorization not in repr(from_url)


def test_further_nodes_follow_the_first_and_empty_variables_are_unset():
    environment = {"SVERKA_ES_NODES": "https://localhost:9201/, https://localhost:9200", "SVERKA_ES_SHARDS": ""}
    settings = read_settings(URL, environment)
    assert settings.nodes == ("https://localhost:9200", "https://localhost:9201")
    assert (settings.shards, settings.replicas) == (1, None)


@pytest.mark.parametrize(
    ("url", "environment", "cause"),
    [
        ("http://anna:hunter2@localhost:9200", {}, "index name"),
        ("http://localhost:9200/Names", {}, "index name"),
        ("http://localhost:9200/names.previous", {}, "index name"),
        ("http://localhost:9200/_all", {}, "index name"),
        ("http://localhost:9200/*", {}, "unusual signs"),
        ("http://localhost:9200/a,b", {}, "unusual signs"),
        ("http://anna:hunter2/x@localhost:9200/names", {}, "SVERKA_ES_PASSWORD"),
        ("http://anna:12/hunter2@localhost:9200/names", {}, "SVERKA_ES_PASSWORD"),
        ("http://localhost:9200/names?key=hunter2", {}, "no query"),
        (URL, {"SVERKA_ES_NODES": "https://anna:hunter2@localhost:9201"}, "SVERKA_ES_NODES"),
        (URL, {"SVERKA_ES_NODES": "http://localhost:9201"}, "https://"),
        (URL, {"SVERKA_ES_PASSWORD": "hunter2"}, "both a user and a password"),
        (URL, {"SVERKA_ES_API_KEY": "hunter2", "SVERKA_ES_USER": "anna"}, "not both"),
        (URL, {"SVERKA_ES_API_KEY": "id:hunter2"}, "Base64"),
        (URL, {"SVERKA_ES_SHARDS": "0"}, "SVERKA_ES_SHARDS"),
        (URL, {"SVERKA_ES_REPLICAS": "one"}, "SVERKA_ES_REPLICAS"),
        (URL, {"SVERKA_ES_TIMEOUT": "nan"}, "SVERKA_ES_TIMEOUT"),
        ("http://localhost:9200/names", {"SVERKA_ES_CA_FILE": "ca.pem"}, "https://"),
    ],
)
def test_a_bad_setting_is_named_but_not_repeated(url, environment, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read_settings(url, environment)
    assert "hunter2" not in str(refusal.value)


@given(st.text("/:@?#[]%1a ж", max_size=6), st.text("/:@?#[]%1a ж", max_size=6))
def test_no_password_in_a_url_is_ever_shown(before, after):
    try:
        shown = read_settings(f"http://anna:{before}hunter2{after}@localhost:9200/names", {}).location
    except InputError as error:
        shown = str(error)
    assert "hunter2" not in shown


@pytest.mark.parametrize(("content", "cause"), [(None, "cannot read"), ("words", "no certificate")])
def test_an_unusable_ca_file_is_named(tmp_path, monkeypatch, content, cause):
    if content:
        (tmp_path / "ca.pem").write_text(content)
    monkeypatch.setenv("SVERKA_ES_CA_FILE", str(tmp_path / "ca.pem"))
    with pytest.raises(InputError, match=cause):
        ElasticEngine(URL)
