"""`python -m docs.generate` writes the reference of commands, in each language, from the commands' own help."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer
from typer.main import get_command

from api.cli.language import descendants
from api.cli.main import app
from api.messages import speaking
from indexer.messages import say

FOLDER = Path(__file__).parent / "reference"
PAGES = {"en": FOLDER / "commands.md", "ru": FOLDER / "commands.ru.md"}
GENERATED = "<!-- The rest is written by `python -m docs.generate`. -->"
COLUMNS = {
    "en": "| Flag | Meaning | Default | Variable |",
    "ru": "| Параметр | Назначение | По умолчанию | Переменная |",
}


def row(parameter: Any, context: typer.Context) -> str:
    name = parameter.get_help_record(context)[0] if parameter.param_type_name == "option" else parameter.metavar
    default = parameter.default
    if isinstance(default, bool):
        default = default and parameter.opts[0]
    shown = "" if default is None or default is False else default
    cells = [
        f"`{name}`",
        say(parameter.help),
        shown != "" and f"`{shown}`",
        parameter.envvar and f"`{parameter.envvar}`",
    ]
    return "| " + " | ".join((cell or "").replace("|", r"\|") for cell in cells) + " |"


def sections(language: str) -> Iterator[str]:
    root: Any = get_command(app)
    commands = descendants(root)
    yield " · ".join(f"[{name}](#sverka-{name})" for name in root.commands)
    # Every command has a copy of the root's --language. It is shown once, from a copy, as only those name the variable.
    shared = {parameter.name: parameter for parameter in root.params}
    shared |= {each.name: each for each in root.commands["search"].params if each.name in shared}
    for name, command in {"sverka": root, **commands}.items():
        context = typer.Context(command)
        own = shared.values() if command is root else [each for each in command.params if each.name not in shared]
        yield f"## {name}"
        yield re.sub(r"\n +", "\n", say(command.help))
        if own:
            yield "\n".join([COLUMNS[language], "|---|---|---|---|", *(row(parameter, context) for parameter in own)])


def page(language: str) -> str:
    """The page's own introduction, and what the code says now."""
    introduction = PAGES[language].read_text("utf-8").partition(GENERATED)[0]
    with speaking(language):
        return introduction + "\n\n".join([GENERATED, *sections(language)]) + "\n"


if __name__ == "__main__":
    for language, path in PAGES.items():
        path.write_text(page(language), "utf-8", newline="\n")
