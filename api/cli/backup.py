"""`sverka backup` and `sverka restore`."""

from __future__ import annotations

import shutil
import sys
import time
from contextlib import ExitStack, closing
from pathlib import Path
from tempfile import TemporaryFile
from typing import TYPE_CHECKING, Annotated

import typer

from api.cli.index import holdings, summary_as_json
from api.cli.options import DEFAULT_DB, AsJson, Db
from api.cli.outputs import open_output
from api.cli.printing import plain, print_json
from api.cli.progress import shown_progress
from indexer.engines import open_engine
from indexer.errors import InputError
from indexer.messages import say

if TYPE_CHECKING:
    from api.backup.archive import Contents


def backup(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="[FILE]",
            readable=False,
            show_default=False,
            help="Where to write; - is standard output. In a folder, by default this one, it is named by the time.",
        ),
    ] = Path(),
    db: Db = DEFAULT_DB,
    replace: Annotated[bool, typer.Option("--replace", help="Write over the file if it exists.")] = False,
    as_json: AsJson = False,
) -> None:
    """Write one file with everything: records, usage counts, history and the workspace. The server may go on."""
    from api.backup.saving import write_backup

    path = None if str(file) == "-" else file / time.strftime("sverka-%Y%m%d-%H%M%S.backup") if file.is_dir() else file
    if path is None and (as_json or sys.stdout.isatty()):
        raise InputError("A backup on standard output must go to a file or a pipe, and without --json.")
    if path and path.is_file() and not replace:
        raise InputError("{} exists already. Choose another name, or give --replace.", path)
    with closing(open_engine(db)) as engine, shown_progress() as progress, open_output(path, pack=False) as out:
        contents = write_backup(engine, out, progress)
    if as_json:
        print_json({"file": plain(str(path)), **contents._asdict()})
    else:
        typer.echo(say("Wrote {}. {}", path or say("the backup"), described(contents)), err=path is None)


def restore(
    file: Annotated[str, typer.Argument(metavar="FILE", help="What `sverka backup` wrote; - is standard input.")],
    db: Db = DEFAULT_DB,
    replace: Annotated[
        bool, typer.Option("--replace", help="Discard what the database holds now. This cannot be undone.")
    ] = False,
    keep_workspace: Annotated[
        bool, typer.Option("--keep-workspace", help="Restore only the records and their history.")
    ] = False,
    check: Annotated[bool, typer.Option("--check", help="Only say whether the backup is whole.")] = False,
    as_json: AsJson = False,
) -> None:
    """Bring a backup back, into either engine."""
    from api.backup import restoring
    from api.backup.archive import Archive
    from indexer.formats.files import name_of, open_file

    with ExitStack() as stack:
        source = stack.enter_context(open_file(file))
        if file == "-" or not source.seekable():  # it is read more than once
            shutil.copyfileobj(source, source := stack.enter_context(TemporaryFile()))
        archive = Archive(source, name_of(file))
        contents = archive.contents
        if check:
            if as_json:
                print_json(contents._asdict())
            else:
                typer.echo(say("The backup of {} is whole. {}", contents.made, described(contents)))
            return
        engine, progress = stack.enter_context(closing(open_engine(db))), stack.enter_context(shown_progress())
        summary, tokens_kept = restoring.restore(
            engine, archive, replace=replace, keep_workspace=keep_workspace, progress=progress
        )
    contents = contents._replace(documents=0) if keep_workspace else contents
    if as_json:
        database = summary_as_json(summary, engine.location)
        print_json({**contents._asdict(), "tokens_kept": tokens_kept, "database": database})
        return
    typer.echo(say("Restored the backup of {}. {}", contents.made, described(contents)))
    if tokens_kept:
        typer.echo(say("The tokens that the database had are as they were."))
    typer.echo(holdings(summary, engine.location))


def described(contents: Contents) -> str:
    return say(
        "Records: {:,}; loads in the history: {:,}; documents of the workspace: {:,}.",
        contents.records,
        contents.loads,
        contents.documents,
    )
