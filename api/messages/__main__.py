"""`python -m api.messages [LANGUAGE...]` brings the catalogues up to date with the source, and starts those named."""

import ast
import json
import re
import sys
from collections.abc import Iterator
from typing import Any, Literal, get_args

from babel.messages import Catalog, Message
from babel.messages.pofile import read_po, write_po
from typer.main import get_command

from api.cataloguing.candidates.submission import Event, State
from api.cli.main import app
from api.messages import FOLDER, LANGUAGES, library_messages
from api.workspace.tokens import Role
from indexer.loading.report import Stage
from indexer.records.kinds import RecordKind
from indexer.records.model import EntityType, LinkKind, Status, VariantKind

ROOT = FOLDER.parents[1]
ERRORS = (
    "(Sverka|Input|Limit|NotFound|NotAllowed|Conflict|Database|Unavailable|NotSaved|TooManyJobs)Error"
    "|Damaged|Uneditable|CutOff|NotAuthority"
)
MARKERS = re.compile(rf"say|plural|N_|_Silence|(errors\.)?({ERRORS})")
CODES = (EntityType, Status, LinkKind, VariantKind, Literal["replaced"], RecordKind, Stage, Role, State, Event)
"""Those that `name_of` is given."""
STRING = r'"(?:[^"\\]|\\.)*"'
IN_SCRIPT = re.compile(rf"\b(?:t|plural)\(\s*({STRING})(?:,\s*({STRING})|, {{ context: ({STRING}))?")


def calls() -> Iterator[tuple[str, list[Any]]]:
    for path in (*ROOT.glob("indexer/**/*.py"), *ROOT.glob("api/**/*.py")):
        nodes = ast.walk(ast.parse(path.read_bytes()))
        yield from ((ast.unparse(node.func), node.args) for node in nodes if isinstance(node, ast.Call) and node.args)


def helps(command: Any) -> Iterator[str]:
    yield from filter(None, (each.help for each in (command, *command.params)))
    for child in getattr(command, "commands", {}).values():
        yield from helps(child)


def messages() -> Iterator[Message]:
    for name, arguments in calls():
        if MARKERS.fullmatch(name) and isinstance(first := arguments[0], ast.Constant):
            yield Message((str(first.value), arguments[1].value) if name == "plural" else str(first.value))
    for path in ROOT.glob("api/web/**/*.js"):
        for found in IN_SCRIPT.findall(path.read_text("utf-8")):
            one, many, context = (json.loads(text or "null") for text in found)
            yield Message((one, many) if many else one, context=context)
    for path in ROOT.glob("api/web/*.html"):
        yield from map(Message, re.findall(r"\[\[(.+?)\]\]", path.read_text("utf-8")))
    codes = (code.replace("_", " ") for kind in CODES for code in get_args(kind))
    yield from map(Message, (*codes, *helps(get_command(app)), *library_messages()))


def updated(language: str) -> Catalog:
    """The language's catalogue with just the messages that the source has now."""
    path = FOLDER / f"{language}.po"
    catalogue = Catalog(language, fuzzy=False)
    if path.exists():
        catalogue = read_po(path.read_text("utf-8").splitlines(), abort_invalid=True)
    template = Catalog(creation_date=catalogue.creation_date)
    for message in messages():
        template[message.id] = message
    catalogue.update(template, no_fuzzy_matching=True)
    for message in catalogue:
        message.flags &= {"fuzzy"}  # Babel guesses at formats, and takes "Sure from, %" for one of C's
    return catalogue


if __name__ == "__main__":
    for language in {*LANGUAGES[1:], *sys.argv[1:]}:
        catalogue = updated(language)
        with (FOLDER / f"{language}.po").open("wb") as file:
            write_po(file, catalogue, width=0, sort_output=True, ignore_obsolete=True)
