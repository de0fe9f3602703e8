"""Heavy work for a server, done in another process at low priority so that lookups stay quick."""

import asyncio
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from api.messages import current_language
from indexer.errors import UnavailableError

T = TypeVar("T")


async def in_background(
    work: Callable[[], T], *, poll_seconds: float = 0.02, if_orphaned: Callable[[], None] | None = None
) -> T:
    """Give the work's result or raise its error; cancelling kills it. `if_orphaned` runs if the server dies first."""
    with tempfile.TemporaryFile() as reply:
        # -P keeps the working folder off the import path: `api` is a common name.
        process = subprocess.Popen([sys.executable, "-P", "-m", __name__], stdin=subprocess.PIPE, stdout=reply)
        assert process.stdin
        try:
            # Not as an argument, which anyone could see: the database's URL may hold a password.
            with suppress(BrokenPipeError):
                process.stdin.write(pickle.dumps((work, current_language(), if_orphaned)))
                process.stdin.flush()
            while process.poll() is None:
                await asyncio.sleep(poll_seconds)
        finally:
            process.kill()
            process.wait()
            with suppress(BrokenPipeError):
                process.stdin.close()
        if process.returncode:
            raise UnavailableError("A background process ended early, with status {}.", process.returncode)
        reply.seek(0)
        outcome: T | Exception = await asyncio.to_thread(pickle.load, reply)
    if isinstance(outcome, Exception):
        raise outcome
    return outcome
