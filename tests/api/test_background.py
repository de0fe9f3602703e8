import asyncio
import os
import subprocess
import sys
from functools import partial

import pytest

from api.background import in_background
from api.messages import current_language, speaking
from indexer.errors import InputError, UnavailableError
from indexer.formats.encodings.decoder import known_encoding


def test_work_is_done_elsewhere_in_the_language_of_the_request():
    assert asyncio.run(in_background(os.getpid)) != os.getpid()
    with speaking("ru"):
        assert asyncio.run(in_background(current_language)) == "ru"


@pytest.mark.parametrize(
    ("work", "error", "cause"),
    [
        (partial(known_encoding, "klingon"), InputError, "klingon"),
        (partial(os.stat, "no such file"), UnavailableError, "No such file"),
        (partial(os._exit, 3), UnavailableError, "status 3"),
    ],
)
def test_a_failure_is_told_with_its_cause(work, error, cause):
    with pytest.raises(error, match=cause):
        asyncio.run(in_background(work))


def test_the_works_own_processes_do_not_share_the_pipe_that_it_watches():
    child = [sys.executable, "-c", "import sys; print(repr(sys.stdin.read()))"]
    assert asyncio.run(in_background(partial(subprocess.check_output, child, timeout=30))).strip() == b"''"
