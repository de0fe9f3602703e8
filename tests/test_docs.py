"""Every command, flag and route is in the manual, and its links and examples are right."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from api.cli.language import descendants
from api.cli.main import app
from docs import generate

ROOT = Path(__file__).parents[1]
PAGES = {path: path.read_text("utf-8") for path in (*ROOT.glob("README*.md"), *ROOT.glob("docs/**/*.md"))}
COMMANDS = {name.removeprefix("sverka "): command for name, command in descendants(get_command(app)).items()}
EXAMPLE = re.compile(r"(?:^|`|\$ )sverka ([a-z]+)([^`#|&\n]*)", re.MULTILINE)


def mentions(text, word):
    return re.search(rf"(?<![\w-]){re.escape(word)}(?![\w-])", text) is not None


def flags_of(command):
    return {flag for each in command.params for flag in (*each.opts, *each.secondary_opts) if flag.startswith("-")}


@pytest.mark.parametrize("language", generate.PAGES)
def test_the_reference_of_commands_is_current(language):
    assert PAGES[generate.PAGES[language]] == generate.page(language), "run `python -m docs.generate`"


@pytest.mark.parametrize("name", COMMANDS)
def test_the_reference_has_every_flag_and_variable(name):
    sections = dict(section.split("\n", 1) for section in generate.page("en").split("\n## "))
    variables = {parameter.envvar for parameter in COMMANDS[name].params if parameter.envvar}
    text = sections["sverka"] + sections[f"sverka {name}"]
    assert [word for word in flags_of(COMMANDS[name]) | variables if not mentions(text, word)] == []


def test_examples_use_only_commands_and_flags_that_exist():
    examples = [found for page in PAGES.values() for found in EXAMPLE.findall(page)]
    assert examples
    for position, (name, rest) in enumerate(examples):
        if hasattr(COMMANDS.get(name), "commands") and (word := re.match(" [a-z]+", rest)):
            examples[position] = name + word[0], rest
    assert {name for name, _ in examples} <= set(COMMANDS)
    used = {(name, flag) for name, rest in examples for flag in re.findall(r" (--?[a-z][a-z-]*)", rest)}
    assert [(name, flag) for name, flag in used if flag not in {"--help", *flags_of(COMMANDS[name])}] == []


@pytest.mark.parametrize("guide", ["guide.md", "guide.ru.md"])
def test_the_guide_shows_what_its_commands_print(guide, tmp_path, monkeypatch):
    def without_seconds(text):
        return re.sub(r"\d+[.,]\d [sс]\b", "", text)

    folder = ROOT / "docs" / "cataloguer"
    shutil.copy(folder / "places.csv", tmp_path)
    monkeypatch.chdir(tmp_path)
    for command, shown in re.findall(r"^\$ sverka (?!serve)(.+)\n((?:[^$`].*\n)*)", PAGES[folder / guide], re.M):
        result = CliRunner().invoke(app, shlex.split(command))
        assert result.exit_code == 0, result.output
        assert not shown or without_seconds(result.output) == without_seconds(shown)
    assert (tmp_path / "result.xlsx").exists()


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


def anchors(page):
    titles = re.findall(r"^#+ (.+)", re.sub(r"(?s)```.*?```", "", page), re.M)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_links_lead_somewhere_and_every_page_and_picture_is_linked():
    links = {
        (path, (path.parent / target).resolve() if target else path, anchor)
        for path, page in PAGES.items()
        for target, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page)
    }
    assert [(path, target) for path, target, _ in links if not target.exists()] == []
    assert [(path, anchor) for path, target, anchor in links if anchor and anchor not in anchors(PAGES[target])] == []
    assert {*PAGES, *ROOT.glob("docs/images/*")} - {target for _, target, _ in links} <= {ROOT / "README.md"}
