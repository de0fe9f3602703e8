"""The entry point: gathers the commands, and turns errors into messages."""

import atexit
import gc
import io
import os
import sys
from typing import Annotated

import typer

from api.cli import (
    audit,
    browse,
    candidates,
    check,
    demo,
    evaluate,
    export,
    find,
    index,
    reconcile,
    search,
    serve,
    show,
    suggest,
    tokens,
)
from api.cli.backup import backup, restore
from api.cli.expand import expand
from api.cli.harvest import harvest
from api.cli.history import changes, history, undo
from api.cli.language import HELP, Commands, language_of
from api.cli.remembered import remembered
from api.messages import Language, translation
from indexer.errors import SverkaError
from indexer.garbage import collect_rarely
from indexer.messages import say, spoken

COMMANDS = (
    *(demo.demo, index.index, index.usage, index.rebuild, index.info, search.search, show.show, suggest.suggest),
    *(check.check, browse.browse, reconcile.reconcile, audit.audit, export.export, evaluate.evaluate, serve.serve),
    *(harvest, backup, restore),
    *(history, undo, changes),
    remembered,
    expand,
    find.find,
)
GROUPS = (candidates.commands, tokens.commands)


def print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"sverka {version('sverka')}")
        raise typer.Exit


def common_options(
    version: Annotated[
        bool, typer.Option("--version", callback=print_version, is_eager=True, help="Print the version.")
    ] = False,
    language: Annotated[Language | None, typer.Option(envvar="SVERKA_LANGUAGE", expose_value=False, help=HELP)] = None,
) -> None:
    """Find the right place, person or organisation in library authority records, from messy input in any script."""


def create_cli() -> typer.Typer:
    cli = typer.Typer(
        name="sverka",
        cls=Commands,
        callback=common_options,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,  # they print local variables, which may hold a password
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for command in COMMANDS:
        cli.command()(command)
    for group in GROUPS:
        cli.add_typer(group)
    return cli


app = create_cli()


def main() -> None:
    collect_rarely()
    atexit.register(gc.freeze)  # or Python looks through every table for garbage, on its way out
    for stream in (sys.stdout, sys.stderr):
        # A pipe on Windows or a C locale may have an encoding with no Cyrillic.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")
    spoken.set(translation(language_of(sys.argv[1:])))
    try:
        app()
    except SverkaError as error:
        sys.exit(say("Error: {}", error))
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except OSError as error:
        sys.exit(say("Error: {}", say("{}: {}", error.filename, error) if error.filename else error))
