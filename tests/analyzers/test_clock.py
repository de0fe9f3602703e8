import gc
import threading

import pytest

from analyzers import clock


@pytest.fixture
def work(monkeypatch):
    """Spends so many seconds of a clock that otherwise stands still."""
    now = [0.0]
    monkeypatch.setattr(clock, "thread_time", lambda: now[0])
    monkeypatch.setattr(clock, "_clock", clock._Clock())
    return lambda seconds: now.__setitem__(0, now[0] + seconds)


def test_only_work_counts_however_the_pauses_nest(work):
    class Garbage:
        def __init__(self):
            self.itself = self

        def __del__(self):
            work(100)

    @clock.read_once
    def inner():
        work(10)
        Garbage()
        gc.collect(0)

    @clock.read_once
    def outer(name):
        work(20)
        inner()
        return [name]

    work(1)
    assert outer("a") is outer("a") and outer("b") == ["b"]
    work(2)
    Garbage()
    gc.collect(0)
    assert (clock.thread_time(), clock.working_time()) == (253, 3)


def test_a_pause_is_left_out_of_its_own_thread_alone(work):
    other = threading.Thread(target=clock.read_once(lambda: work(5)))
    other.start()
    other.join()
    assert clock.working_time() == 5
