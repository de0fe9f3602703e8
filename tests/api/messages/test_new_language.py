"""A language is one added file. Udmurt stands for those that Babel knows nothing of."""

import shutil
import subprocess
import sys

import httpx
import pytest

from api.messages.__main__ import ROOT
from tests.api.conftest import environment


@pytest.fixture
def in_a_copy(tmp_path, monkeypatch):
    for package in ("api", "indexer", "analyzers"):
        shutil.copytree(ROOT / package, tmp_path / package)
    monkeypatch.chdir(tmp_path)
    return tmp_path / "api" / "messages"


def test_a_new_catalogue_is_spoken_as_far_as_it_goes(local_db, in_a_copy, run_sverka, running_sverka):
    subprocess.run([sys.executable, "-m", "api.messages", "udm"], check=True, env=environment())
    assert (in_a_copy / "ru.po").read_bytes() == (ROOT / "api/messages/ru.po").read_bytes(), "ru.po is out of order"
    text = (in_a_copy / "udm.po").read_text("utf-8")
    for english, flags in (("former name {}", ""), ("Browse", ""), ("Nothing found.", "#, fuzzy\n")):
        text = text.replace(f'msgid "{english}"\nmsgstr ""', f'{flags}msgid "{english}"\nmsgstr "udm {english}"')
    (in_a_copy / "udm.po").write_text(text, "utf-8")

    assert "udm former name" in run_sverka("search", "Загорск", "--db", local_db, "--language", "udm").stdout
    assert run_sverka("search", "Ыыыы", "--db", local_db, "--language", "udm").stdout == "Nothing found.\n"
    with running_sverka("serve", "--db", local_db) as server:
        assert "udm former name" in httpx.get(f"{server.url}/search?q=Загорск&language=udm").text
        assert '"Browse":["udm Browse"]' in httpx.get(f"{server.url}/ui/static/language.js").text
