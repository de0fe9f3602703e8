"""The language of a command, and Typer's own help and usage errors in it."""

import io
import locale
import os
import re
import sys
from collections.abc import Iterable, Sequence
from copy import copy
from itertools import pairwise, takewhile
from typing import Any

import typer
from typer.core import TyperGroup

from api.messages import first_known, retell, speaking
from indexer.messages import say

HELP = "The language of messages and help. By default English, or on a terminal the locale's."
NOTE = re.compile(r"(?:(?<=\[)|(?<=; ))[^][;]+(?=[^[]*\]$)")
"""Each part of `[env var: SVERKA_DB; default: sverka.db]`."""


def language_of(arguments: Sequence[str]) -> str:
    """Found before the arguments are parsed, so that a mistake in them is told in it too."""
    words = [part for word in takewhile("--".__ne__, arguments) for part in word.split("=", 1)]
    wishes = [value for flag, value in pairwise(words) if flag == "--language"][::-1]
    wishes.append(os.environ.get("SVERKA_LANGUAGE", ""))
    if sys.stdout and sys.stdout.isatty():  # what a program reads must not change with the machine
        name = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), locale.getlocale()[0] or "C")
        # Windows spells the language out: Russian_Russia.
        wishes += [*os.environ.get("LANGUAGE", "").split(":"), locale.normalize(name.partition("_")[0])]
    return first_known(wishes) or "en"


class HelpFormatter(typer.Context.formatter_class):  # type: ignore[misc, valid-type]
    def write_usage(self, prog: str, args: str = "", prefix: str | None = None) -> None:
        super().write_usage(prog, args, say("Usage: {}", ""))

    def write_heading(self, heading: str) -> None:
        super().write_heading(say(heading))

    def write_dl(self, rows: Iterable[tuple[str, str]], **layout: int) -> None:
        rows = [(name, retell(NOTE.sub(lambda note: retell(note[0]), text))) for name, text in rows]
        super().write_dl(rows, **layout)


class Context(typer.Context):
    formatter_class = HelpFormatter


def descendants(group: Any, name: str = "sverka") -> dict[str, Any]:
    """Every command and group of commands below, by its full name."""
    found: dict[str, Any] = {}
    for word, command in getattr(group, "commands", {}).items():
        found |= {f"{name} {word}": command, **descendants(command, f"{name} {word}")}
    return found


class Commands(TyperGroup):
    """Gives every command the `--language` of the whole."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        option = next(option for option in self.params if option.name == "language")
        for command in descendants(self).values():
            command.params.append(copy(option))
        option.envvar = None  # or a wrong one would fail here, before a command's flag could overrule it

    def main(self, args: Sequence[str] | None = None, *rest: Any, **settings: Any) -> Any:
        with speaking(language_of(sys.argv[1:] if args is None else args)):
            commands: list[Any] = [self, *descendants(self).values()]
            for command in commands:
                command.context_class = Context
                for described in (command, *command.params):
                    described.help = described.help and say(described.help)
            try:
                settings["standalone_mode"] = False
                sys.exit(super().main(args, *rest, **settings))
            except typer.TyperException as error:
                error.show(shown := io.StringIO())  # type: ignore[attr-defined]
                typer.echo("\n".join(map(retell, shown.getvalue().splitlines())), err=True)
                sys.exit(error.exit_code)
            except typer.Abort:
                sys.exit(say("Aborted!"))
