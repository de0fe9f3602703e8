import multiprocessing
import os
from contextlib import closing

import pytest

from api.messages import speaking
from indexer.errors import SverkaError
from indexer.loading import workers as module
from indexer.messages import say


@pytest.fixture
def workers(monkeypatch):
    monkeypatch.setattr(module, "BATCHES_ALONE", 0)
    monkeypatch.setattr(module, "cores", lambda: 2)
    before = set(multiprocessing.active_children())
    with closing(module.Workers()) as workers:
        yield workers
    assert set(multiprocessing.active_children()) <= before


def test_results_come_in_order_with_what_was_kept(workers):
    for count in (0, 1, 7):
        assert list(workers.map(abs, ((n, -n) for n in range(count)))) == [(n, n) for n in range(count)]


def test_jobs_and_results_larger_than_a_pipe_do_not_block_each_other(workers):
    jobs = [(letter, letter * 3_000_000) for letter in "abcde"]
    assert list(workers.map(str.upper, jobs)) == [(letter, text.upper()) for letter, text in jobs]


def test_a_jobs_error_reaches_the_load(workers):
    with pytest.raises(ValueError, match="two"):
        list(workers.map(int, enumerate(["1", "two", "3", "4"])))


def test_a_worker_that_dies_is_a_clear_error(workers):
    with pytest.raises(SverkaError, match="was killed"):
        list(workers.map(os._exit, enumerate([1, 1, 1, 1])))


def test_workers_speak_the_language_of_the_load(workers):
    with speaking("ru"):
        assert [said for _, said in workers.map(say, [(0, "it has no fields")])] == ["нет ни одного поля"]
