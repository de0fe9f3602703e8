"""Every command, flag, variable and route is in the manual, and its links lead somewhere."""

import re
from pathlib import Path

import pytest
from typer.main import get_command

from api.cli.main import app

ROOT = Path(__file__).parents[1]
PAGES = {path: path.read_text("utf-8") for path in (ROOT / "docs").glob("*.md")}


def commands(command, name):
    yield name, command
    for word, child in getattr(command, "commands", {}).items():
        yield from commands(child, f"{name} {word}")


COMMANDS = dict(commands(get_command(app), "sverka"))


def mentions(text, word):
    return re.search(rf"(?<![\w-]){re.escape(word)}(?![\w-])", text) is not None


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_and_its_flags_are_on_a_page_that_names_it(name):
    text = "\n".join(page for page in PAGES.values() if mentions(page, name))
    assert text
    missing = []
    for parameter in COMMANDS[name].params:
        flags = [flag for flag in (*parameter.opts, *parameter.secondary_opts) if flag.startswith("--")]
        for spellings in (flags, [parameter.envvar] if parameter.envvar else []):
            if spellings and not any(mentions(text, spelling) for spelling in spellings):
                missing.append(spellings[0])
    assert missing == []


def test_every_route_and_its_parameters_are_documented():
    from fastapi.routing import iter_route_contexts

    from api.http.app import create_app
    from api.http.settings import Settings

    service = create_app(Settings("unused.db"))
    paths = {route.path_format for route in iter_route_contexts(service.routes)}
    assert {"/search", "/ui/record"} & paths
    # Swagger UI's own files are no part of the interface.
    paths = {path for path in paths if not path.startswith("/docs/")}
    described = service.openapi()["paths"]
    missing = []
    for path in sorted(paths):
        pattern = re.sub(r"\\\{\w+\\\}", r"[^\\s`]+", re.escape(path))
        text = "\n".join(page for page in PAGES.values() if re.search(rf"[`\s]{pattern}[`?\s]", page))
        names = {one["name"] for method in described.get(path, {}).values() for one in method.get("parameters", ())}
        missing += [f"{path}?{name}" for name in sorted(names) if not mentions(text, name)] if text else [path]
    assert missing == []


def test_links_between_pages_lead_somewhere():
    pages = {**PAGES, ROOT / "README.md": (ROOT / "README.md").read_text("utf-8")}
    links = [(path, link) for path, page in pages.items() for link in re.findall(r"\]\(([\w./-]+)[)#]", page)]
    assert links
    assert [f"{path.name}: {link}" for path, link in links if not (path.parent / link).exists()] == []
