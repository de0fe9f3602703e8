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
from indexer.messages import N_

T = TypeVar("T")


class ProcessEndedError(UnavailableError):
    """It was killed, or crashed."""


async def in_background(work: Callable[[], T], *, poll_seconds: float = 0.02) -> T:
    """Give the work's result or raise its error; cancelling kills it, and so does the server's death."""
    with tempfile.TemporaryFile() as reply:
        # -P keeps the working folder off the import path: `api` is a common name.
        process = subprocess.Popen([sys.executable, "-P", "-m", __name__], stdin=subprocess.PIPE, stdout=reply)
        assert process.stdin
        try:
            # Not as an argument, which anyone could see: the database's URL may hold a password.
            with suppress(BrokenPipeError):
                process.stdin.write(pickle.dumps((work, current_language())))
                process.stdin.flush()
            while process.poll() is None:
                await asyncio.sleep(poll_seconds)
        finally:
            process.kill()
            process.wait()
            with suppress(BrokenPipeError):
                process.stdin.close()
        if process.returncode:
            raise ProcessEndedError(N_("A background process ended early, with status {}."), process.returncode)
        reply.seek(0)
        outcome: T | Exception = await asyncio.to_thread(pickle.load, reply)
    if isinstance(outcome, Exception):
        raise outcome
    return outcome
