"""A thread's processor time, less what merely falls to it: collecting garbage, and reading a table for the first time.

Either can outlast a query's deadline, in a large program or on a slow machine, and neither is the query's doing.
"""

import gc
import threading
from collections.abc import Callable
from functools import cache, wraps
from time import thread_time
from typing import ParamSpec, TypeVar, cast

Arguments = ParamSpec("Arguments")
Table = TypeVar("Table")


class _Clock(threading.local):
    left_out = 0.0
    before_collection = 0.0


_clock = _Clock()


def working_time() -> float:
    return thread_time() - _clock.left_out


def _set_back(to: float) -> None:
    _clock.left_out = thread_time() - to


def read_once(read: Callable[Arguments, Table]) -> Callable[Arguments, Table]:
    """Like `functools.cache`, but the reading takes no working time."""

    @wraps(read)
    def read_off_the_clock(*arguments: Arguments.args, **named: Arguments.kwargs) -> Table:
        before = working_time()
        table = read(*arguments, **named)
        _set_back(before)
        return table

    return cast(Callable[Arguments, Table], cache(read_off_the_clock))


def _leave_out_collection(phase: str, _: object) -> None:
    if phase == "start":
        _clock.before_collection = working_time()
    else:
        _set_back(_clock.before_collection)


gc.callbacks.append(_leave_out_collection)
