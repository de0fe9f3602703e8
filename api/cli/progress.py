"""How far a long command has got, on standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import typer

from indexer.messages import name_of

SECONDS_BETWEEN_LINES = 5


@contextmanager
def shown_progress(*, lines: bool = True, bar: bool = True) -> Iterator[Callable[[str, int, int | None], None]]:
    """It is told the stage, how much is done, and of how much. A bar on a terminal; elsewhere a line now and then.

    An empty stage takes the bar away until the next, so that a question can be asked.
    """
    if not (bar and sys.stderr.isatty()):
        last_line = time.monotonic()

        def write_line(stage: str, done: int, total: int | None) -> None:
            nonlocal last_line
            if lines and time.monotonic() - last_line >= SECONDS_BETWEEN_LINES:
                last_line = time.monotonic()
                typer.echo(f"{name_of(stage).capitalize()}{f' {done / total:.0%}' if total else '...'}", err=True)

        yield write_line
        return

    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, refresh_per_second=4, redirect_stdout=False) as bars:

        def move_bar(stage: str, done: int, total: int | None) -> None:
            if not stage:
                bars.stop()
                return
            bars.start()
            if bars.tasks and bars.tasks[0].fields["stage"] != stage:
                bars.remove_task(bars.task_ids[0])
            if not bars.tasks:
                bars.add_task(name_of(stage).capitalize(), total=total, stage=stage)
            bars.update(bars.task_ids[0], completed=done, total=total)

        yield move_bar
