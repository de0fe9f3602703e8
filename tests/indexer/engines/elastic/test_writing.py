"""What only this engine can get wrong when loading. The contract's tests cover the rest."""

import multiprocessing
import os
import time

import pytest

from indexer.engines.base import Summary
from indexer.engines.elastic import ElasticEngine, lease
from indexer.errors import DatabaseError


@pytest.fixture
def roles(server, name):
    """The roles of the indices but the lock: "" serves, and None has no alias."""

    def look():
        found = server.get(f"/{name}*/_alias").json()
        aliases = [next(iter(about["aliases"]), None) for index, about in found.items() if index != f"{name}.lock"]
        return sorted((alias and alias.removeprefix(name).rpartition(".")[2] for alias in aliases), key=str)

    return look


def ids(engine):
    return [entry.id for entry in engine.snapshot().scan()]


def test_two_indices_are_kept_and_the_serving_one_cannot_change(connect, publish, document, roles, server, name):
    engine = connect()
    for number in range(3):
        publish(engine, [document(number)], empty=number == 1)
    assert ids(engine) == ["r1", "r2"]
    assert roles() == ["", "previous"]
    assert server.delete(f"/{name}/_doc/record:r1").status_code == 403


def test_a_full_load_ends_as_one_segment(connect, document, server, name):
    engine = connect()
    with engine.lock(), engine.draft(empty=True) as draft:
        for number in range(3):
            draft.put([document(number)])
            draft._writer.flush()
            server.post(f"/{name}.*.draft/_refresh").raise_for_status()
        draft.publish(Summary())
    deadline = time.monotonic() + 60
    while server.get(f"/{name}/_stats/segments").json()["_all"]["primaries"]["segments"]["count"] > 1:
        assert time.monotonic() < deadline
        time.sleep(0.2)


def test_shards_and_replicas_are_settings(connect, publish, document, server, name, monkeypatch):
    def layout():
        (about,) = server.get(f"/{name}/_settings").json().values()
        return about["settings"]["index"]["number_of_shards"], about["settings"]["index"]["number_of_replicas"]

    monkeypatch.setenv("SVERKA_ES_SHARDS", "2")
    monkeypatch.setenv("SVERKA_ES_REPLICAS", "3")
    publish(connect(), [document(1)])
    assert layout() == ("2", "3")
    monkeypatch.setenv("SVERKA_ES_REPLICAS", "0")
    publish(connect(), [document(2)])
    assert layout() == ("2", "0")


def test_only_sverkas_own_unused_indices_are_deleted(connect, publish, document, server, name):
    engine = connect()
    publish(engine, [document(1)])
    pinned = engine.snapshot().index
    lookalike, backup = f"{name}.20200101000000-0123abcd", f"{name}.backup"
    server.put(f"/{lookalike}", json={"aliases": {f"{lookalike}.draft": {}}}).raise_for_status()
    server.post(f"/{pinned}/_clone/{backup}").raise_for_status()
    server.put(f"/{pinned}/_alias/{name}.keep").raise_for_status()
    for number in (2, 3):
        publish(engine, [document(number)])
    assert {pinned, lookalike, backup} <= set(server.get(f"/{name}*/_alias").json())


@pytest.mark.parametrize("suffix", ["", ".lock"])
def test_someone_elses_index_is_refused_and_left_alone(connect, publish, document, server, name, suffix):
    server.put(f"/{name}{suffix}/_doc/1?refresh", json={"title": "theirs"}).raise_for_status()
    with pytest.raises(DatabaseError, match="choose another name"):
        publish(connect(), [document(1)])
    assert list(server.get(f"/{name}*/_alias").json()) == [name + suffix]
    assert server.get(f"/{name}{suffix}/_count").json()["count"] == 1


def test_items_that_a_busy_cluster_turns_away_are_sent_again(connect, publish, document, relay):
    sizes = []

    def turn_away_the_first(path, body, forward):
        if "_bulk" not in path:
            return forward()
        lines = body.splitlines(keepends=True)
        sizes.append(len(lines) // 2)
        if len(sizes) == 1:
            return 429, {"error": {"type": "circuit_breaking_exception"}}
        if len(sizes) == 3:
            return forward()
        status, reply = forward(b"".join(lines[2:]))
        reply["items"].insert(0, {"index": {"status": 429, "error": {"type": "es_rejected_execution_exception"}}})
        return status, reply

    relay.meddle = turn_away_the_first
    engine = connect(relay.url)
    publish(engine, [document(1), document(2)])
    assert sizes == [3, 3, 1]
    assert ids(engine) == ["r1", "r2"]


def test_a_refused_item_fails_the_load_and_the_old_index_serves(connect, publish, document, relay, roles):
    engine = connect(relay.url)
    publish(engine, [document(1)])
    relay.meddle = lambda path, body, forward: forward(body.replace(b'"sequence":2', b'"unknown":2'))
    with pytest.raises(DatabaseError, match=r"Cannot store record:r2.*strict"):
        publish(engine, [document(2)], empty=True)
    assert ids(engine) == ["r1"]
    assert roles() == [""]


def test_a_load_survives_losing_the_reply_to_every_step(connect, publish, document, relay, roles):
    answered = set()

    def lose_the_first_reply(path, body, forward):
        reply = forward()
        if (path, body) in answered:
            return reply
        answered.add((path, body))
        return None

    relay.meddle = lose_the_first_reply
    engine = connect(relay.url)
    for number in (1, 2):
        publish(engine, [document(number)])
    assert ids(engine) == ["r1", "r2"]
    assert roles() == ["", "previous"]


def die_while_loading(url):
    engine = ElasticEngine(url)
    with engine.lock(), engine.draft(empty=False):
        os._exit(9)


def test_the_next_load_cleans_up_after_a_killed_one_without_waiting(connect, publish, document, roles, monkeypatch):
    monkeypatch.setattr(lease, "LEASE_SECONDS", 3600 if os.path.exists("/proc/self/ns/pid") else 1)
    engine = connect()
    # A spawned process cannot import this module.
    victim = multiprocessing.get_context("fork").Process(target=die_while_loading, args=(engine.location,))
    victim.start()
    victim.join()
    assert roles() == ["draft"]
    publish(engine, [document(1)])
    assert roles() == [""]


@pytest.mark.parametrize("first_load", [True, False])
def test_a_stalled_writer_loses_its_lease_and_cannot_publish(
    connect, publish, document, roles, monkeypatch, first_load
):
    stalled, rival = connect(), connect()
    if not first_load:
        publish(stalled, [document(0)])
    monkeypatch.setattr(lease, "LEASE_SECONDS", 0.3)
    monkeypatch.setattr(lease.Lease, "_keep_renewing", lambda self: None)
    with stalled.lock():
        with stalled.draft(empty=False) as draft:
            draft.put([document(1)])
            publish(rival, [document(2)])
            with pytest.raises(DatabaseError):
                draft.publish(Summary())
        with pytest.raises(DatabaseError, match="another took over"), stalled.draft(empty=False):
            pass
    assert ids(stalled) == (["r2"] if first_load else ["r0", "r2"])
    assert roles() == ([""] if first_load else ["", "previous"])


@pytest.mark.parametrize("first_load", [True, False])
def test_a_swap_fails_if_another_came_first(connect, publish, document, roles, first_load):
    engine = connect()
    if not first_load:
        publish(engine, [document(0)])
    with engine.lock(), engine.draft(empty=True) as late, engine.draft(empty=True) as early:
        early.put([document(1)])
        early.publish(Summary())
        with pytest.raises(DatabaseError, match="Another load changed"):
            late.publish(Summary())
    assert ids(engine) == ["r1"]
    assert roles() == ([""] if first_load else ["", "previous"])
