"""What only this engine can get wrong when reading. The contract's tests cover the rest."""

import threading
from itertools import product

import pytest

from indexer.engines.base import Find, Get, Near, Summary, Word, WordDocument
from indexer.engines.elastic import searcher
from indexer.errors import DatabaseError, UnavailableError


def ids(entries):
    return [entry.id for entry in entries]


def test_nothing_is_cut_off_at_the_result_window(connect, publish, document, monkeypatch):
    monkeypatch.setenv("SVERKA_ES_SHARDS", "2")
    total = 10_050
    everyone = [f"r{number}" for number in range(total)]
    words = [WordDocument("place", Word(f"w{number}", "w", 1, 0), b"d:w") for number in range(total)]
    engine = connect()
    publish(engine, map(document, range(total)), words=words)
    snapshot = engine.snapshot()

    found, got, near = snapshot.run([Find([["t:g"]], total - 1), Get(everyone), Near(["d:w"])])
    assert ids(found) == everyone[:-1]
    assert ids(got) == ids(snapshot.scan()) == ids(snapshot.scan_stored()) == everyone
    assert sorted(near) == sorted(word.word for word in words)
    assert snapshot.count() == len(snapshot.stored(everyone)) == total
    assert len(snapshot.words("place", [word.word.text for word in words])) == total
    assert ids(snapshot.listed((), 10_040, 20)) == everyone[10_040:]
    assert snapshot.listed((), total + 1, 20) == []
    assert ids(snapshot.filings("место 000000", total + 1)) == everyone
    assert ids(snapshot.filings("я", total, backwards=True)) == everyone[::-1]
    assert ids(snapshot.find([[f"k:{number}" for number in range(70_000)] + ["t:g"]], 1)) == ["r0"]


def test_values_past_lucenes_limits_are_kept(connect, publish, document):
    long = "ж" * 20_000
    engine = connect()
    publish(engine, [document(number, ["t:g", long], f"{long}{number}", f"{long}{number}") for number in (1, 2)])
    snapshot = engine.snapshot()
    assert ids(snapshot.get([f"{long}2", "\ud800"])) == [f"{long}2"]
    assert sorted(line.key for line in snapshot.filings("", 5)) == [f"{long}1", f"{long}2"]
    assert snapshot.find([["\ud800"]], 5) == snapshot.find([[long[:255]]], 5) == []
    assert len(snapshot.find([[long]], 5)) == 2


def test_a_batch_is_one_round_trip(connect, publish, document, relay):
    publish(connect(), [document(1)])
    snapshot = connect(relay.url).snapshot()
    relay.seen.clear()
    answers = snapshot.run([Find([["t:g"]], 5), Get(["r1"]), Near(["d:w"])] * 200)
    assert [ids(answer) for answer in answers] == [["r1"], ["r1"], []] * 200
    assert len(relay.seen) == 1


def test_requests_that_share_a_search_get_their_own_words(connect, publish, monkeypatch):
    monkeypatch.setenv("SVERKA_ES_SHARDS", "2")
    words = [WordDocument("place", Word(f"w{n}", "w", 1, 0), f"d:{n} d:{n + 1}".encode()) for n in range(60)]
    engine = connect()
    publish(engine, [], words=words)
    answers = engine.snapshot().run([Near([f"d:{n}"]) for n in range(1, 60)])
    assert [{word.text for word in answer} for answer in answers] == [{f"w{n - 1}", f"w{n}"} for n in range(1, 60)]


def test_a_snapshot_outlives_one_load_unchanged_and_the_next_without_failing(connect, publish, document, monkeypatch):
    monkeypatch.setattr(searcher, "PAGE", 1)
    writer, reader = connect(), connect()
    publish(writer, [document(1), document(2)])
    old = reader.snapshot()
    scan = old.scan()
    assert next(scan).id == "r1"
    publish(writer, [document(3)])
    assert (old.count(), reader.snapshot().count()) == (2, 3)
    publish(writer, [document(4)])
    assert old.count() == 4
    with pytest.raises(UnavailableError, match="loaded twice"):
        next(scan)


def test_an_old_snapshot_does_not_read_keys_made_by_other_analyzers(connect, publish, document):
    engine = connect()
    publish(engine, [document(1)])
    old = engine.snapshot()
    for _ in range(2):
        publish(engine, [], summary=Summary(fingerprint="new"))
    with pytest.raises(UnavailableError, match="rebuilt"):
        old.count()


@pytest.mark.parametrize(
    "damage",
    [
        {"_shards": {"total": 2, "successful": 1, "failed": 1}},
        {"_shards": {"total": 2, "successful": 1, "failed": 0}},
        {"timed_out": True},
        {"status": 503, "error": {"type": "search_phase_execution_exception", "reason": "all shards failed"}},
    ],
)
def test_part_of_an_answer_is_an_error(connect, publish, document, relay, damage):
    publish(connect(), [document(1)])
    snapshot = connect(relay.url).snapshot()

    def spoil_the_last(path, body, forward):
        status, reply = forward()
        reply["responses"][-1].update(damage)
        return status, reply

    relay.meddle = spoil_the_last
    with pytest.raises(UnavailableError):
        snapshot.run([Find([["t:g"]], 5), Near(["d:w"])])


def test_a_cluster_that_is_down_is_an_error_until_it_is_back(connect, publish, document, relay):
    publish(connect(), [document(1)])
    engine = connect(relay.url.replace("//", "//anna:hunter2@"))
    working, relay.meddle = relay.meddle, lambda *_: None
    for ask in (engine.exists, engine.snapshot):
        with pytest.raises(UnavailableError, match=f"Cannot reach Elasticsearch at {relay.url}/") as failure:
            ask()
        assert "hunter2" not in str(failure.value)
    relay.meddle = working
    assert engine.snapshot().count() == 1


def test_another_node_answers_for_a_dead_one(connect, publish, document, relay, server, monkeypatch):
    publish(connect(), [document(1)])
    monkeypatch.setenv("SVERKA_ES_NODES", str(server.base_url))
    monkeypatch.setenv("SVERKA_ES_RETRIES", "0")
    relay.meddle = lambda *_: None
    engine = connect(relay.url)
    assert [engine.snapshot().count() for _ in range(4)] == [1] * 4
    assert relay.seen


@pytest.mark.parametrize("answer", [{"hello": "world"}, [], {"responses": [{}]}])
def test_some_other_server_is_told_from_a_cluster(connect, relay, answer):
    relay.meddle = lambda *_: (200, answer)
    with pytest.raises(DatabaseError, match="does not answer as Elasticsearch does"):
        connect(relay.url).snapshot()


def test_a_silent_cluster_times_out_once(connect, relay, monkeypatch):
    monkeypatch.setenv("SVERKA_ES_TIMEOUT", "0.5")
    given_up = threading.Event()
    relay.meddle = lambda *_: given_up.wait(30) and None
    with pytest.raises(UnavailableError, match="SVERKA_ES_TIMEOUT"):
        connect(relay.url).snapshot()
    given_up.set()
    assert len(relay.seen) == 1


def test_an_api_key_is_sent_with_every_request_and_never_shown(connect, publish, document, relay, monkeypatch):
    monkeypatch.setenv("SVERKA_ES_API_KEY", "aWQ6aHVudGVyMg==")
    engine = connect(relay.url)
    publish(engine, [document(1)])
    assert engine.snapshot().count() == 1
    assert {headers["authorization"] for _, headers in relay.seen} == {"ApiKey aWQ6aHVudGVyMg=="}

    relay.meddle = lambda *_: (401, {"error": {"type": "security_exception", "reason": "bad aWQ6aHVudGVyMg=="}})
    with pytest.raises(DatabaseError, match="refused the credentials") as refusal:
        engine.exists()
    assert "aWQ6" not in str(refusal.value)


@pytest.mark.parametrize("shards", ["1", "3"])
def test_filings_start_anywhere_in_a_short_list(connect, publish, document, monkeypatch, shards):
    monkeypatch.setenv("SVERKA_ES_SHARDS", shards)
    keys = [f"место {number:06}" for number in range(200)]
    engine = connect()
    # Out of order, so that a page fills before its nearest lines have been seen.
    publish(engine, [document(number, filing_key=keys[number * 37 % 200]) for number in range(200)])
    snapshot = engine.snapshot()
    for start, limit, kind in product(["", keys[0], keys[5] + "а", keys[-1], "я"], [1, 8, 250], [None, "place"]):
        forwards = snapshot.filings(start, limit, type=kind)
        backwards = snapshot.filings(start, limit, backwards=True, type=kind)
        assert [line.key for line in forwards] == [key for key in keys if key >= start][:limit]
        assert [line.key for line in backwards] == [key for key in keys[::-1] if key < start][:limit]
