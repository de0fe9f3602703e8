"""Failures of a real cluster, as a client of `sverka serve` sees them.

Two data nodes and a voter run on ports 9270-9272, with TLS and passwords. This takes minutes, so it needs
SVERKA_TEST_CLUSTER=1. With `-s` it prints how many requests each trial made.
"""

import itertools
import json
import os
import shutil
import ssl
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest

pytestmark = pytest.mark.skipif(not os.environ.get("SVERKA_TEST_CLUSTER"), reason="SVERKA_TEST_CLUSTER is not set")

PORT = 9270
NODES = [f"https://127.0.0.1:{PORT + offset}" for offset in range(3)]
DB = f"{NODES[0]}/authorities"
CASES = sorted((Path(__file__).parents[1] / "data" / "cases").glob("*.txt"))
PATHS = ["/search?q=Zagorsk", "/search?q=оз. Байкал", "/search?q=Tolstoi", "/suggest?q=Мос"]


class Cluster:
    def __init__(self, script, folder):
        self.script = script
        self.folder = folder

    def control(self, *arguments):
        command = [self.script, *arguments, "--port", str(PORT), "--dir", self.folder]
        # The nodes live too briefly to repay Java's optimising compiler.
        subprocess.run(command, env={**os.environ, "ES_JAVA_OPTS": "-XX:TieredStopAtLevel=1"}, check=True)

    def start(self):
        self.control("start", "--nodes", "3", "--secure", "--heap", "512m")
        self.get("/_cluster/health?wait_for_status=green&timeout=120s")

    @property
    def password(self):
        return (self.folder / "password").read_text().strip()

    def get(self, path):
        trust = ssl.create_default_context(cafile=self.folder / "ca.pem")
        reply = httpx.get(NODES[0] + path, auth=("loader", self.password), verify=trust, timeout=150)
        return reply.raise_for_status().json()

    def environment(self, user):
        return {
            "SVERKA_ES_NODES": ",".join(NODES),
            "SVERKA_ES_USER": user,
            "SVERKA_ES_PASSWORD": self.password,
            "SVERKA_ES_CA_FILE": str(self.folder / "ca.pem"),
        }

    def sverka(self, *arguments, user="loader", **overrides):
        command = [sys.executable, "-m", "api.cli", *arguments, "--db", DB]
        environment = {**os.environ, **self.environment(user), **overrides}
        return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=600)

    def load(self, *arguments):
        done = self.sverka("index", *arguments)
        assert done.returncode == 0, done.stderr


@pytest.fixture(scope="module")
def three_nodes(deploy):
    folder = Path(tempfile.mkdtemp(prefix="sverka-cluster-"))
    folder.chmod(0o755)  # under root, the nodes run as another user
    cluster = Cluster(deploy / "elasticsearch.sh", folder)
    try:
        cluster.start()
        cluster.load(*CASES)
        yield cluster
    finally:
        cluster.control("stop", "--kill")
        shutil.rmtree(folder)


@pytest.fixture
def cluster(three_nodes):
    three_nodes.start()
    return three_nodes


@pytest.fixture(scope="module")
def service(three_nodes, serving, tmp_path_factory):
    log = tmp_path_factory.mktemp("service") / "log"
    with serving(DB, log, three_nodes.environment("reader")) as url, httpx.Client(base_url=url, timeout=90) as client:
        yield client
    assert three_nodes.password not in log.read_text()
    assert "Traceback" not in log.read_text()


@contextmanager
def no_request_fails(service):
    """Keep asking while the block runs, and for a while on both sides. Every answer must be the usual one."""
    usual = {path: service.get(path).raise_for_status().json() for path in PATHS}
    assert all('"id"' in json.dumps(answer) for answer in usual.values())
    over = threading.Event()
    outcomes, seconds = [], []

    def keep_asking():
        for path in itertools.islice(itertools.cycle(PATHS), 100_000):
            if over.is_set():
                break
            reply = service.get(path)
            outcomes.append("right" if reply.json() == usual[path] else f"{reply.status_code} {reply.text[:300]}")
            seconds.append(reply.elapsed.total_seconds())

    def await_answers(count):
        enough = len(outcomes) + count
        while len(outcomes) < enough and not any(stream.done() for stream in streams):
            time.sleep(0.1)

    with ThreadPoolExecutor(3) as pool:
        streams = [pool.submit(keep_asking) for _ in range(3)]
        try:
            await_answers(50)
            yield
            await_answers(300)
        finally:
            over.set()
    for stream in streams:
        stream.result()
    print(f"\n{dict(Counter(outcomes))}; the slowest took {max(seconds):.2f} s")
    assert set(outcomes) == {"right"}


def write_record(folder, number):
    path = folder / f"{number}.txt"
    path.write_text(f"LDR 00000nz##a2200000n##4500\n001 trial-{number}\n150 ##$aЯщурки {number}\n", encoding="utf-8")
    return path


def test_both_data_nodes_hold_a_copy(cluster):
    shards = cluster.get("/_cat/shards/authorities?format=json")
    assert sorted((shard["node"], shard["state"]) for shard in shards) == [("node1", "STARTED"), ("node2", "STARTED")]


@pytest.mark.parametrize("role", ["primary", "master"])
def test_no_request_fails_when_a_node_is_killed(cluster, service, role):
    if role == "master":
        (victim,) = cluster.get("/_cat/master?format=json")
    else:
        (victim,) = [shard for shard in cluster.get("/_cat/shards/authorities?format=json") if shard["prirep"] == "p"]
    with no_request_fails(service):
        cluster.control("stop", "--kill", "--node", victim["node"].removeprefix("node"))


def test_no_request_fails_during_reloads(cluster, service, tmp_path):
    before = cluster.get("/authorities/_alias")
    with no_request_fails(service):
        cluster.load(write_record(tmp_path, 1))
        assert service.get("/records/trial-1").status_code == 200
        cluster.load("--replace", *CASES)
        assert service.get("/records/trial-1").status_code == 404
        cluster.load(write_record(tmp_path, 2))
    assert not before.keys() & cluster.get("/authorities*/_alias").keys()


def test_a_load_works_with_a_data_node_down(cluster, service, tmp_path):
    with no_request_fails(service):
        cluster.control("stop", "--kill", "--node", "1")
        cluster.load(write_record(tmp_path, 3))
        assert service.get("/records/trial-3").status_code == 200


@pytest.mark.parametrize(
    ("overrides", "cause"),
    [
        ({"SVERKA_ES_PASSWORD": "not-the-password"}, "refused the credentials"),
        ({"SVERKA_ES_USER": "", "SVERKA_ES_PASSWORD": ""}, "asks for credentials"),
        ({"SVERKA_ES_CA_FILE": ""}, "is not trusted"),
        ({"user": "reader"}, "unauthorized for user [reader]"),
    ],
)
def test_a_refusal_names_its_cause_and_no_secret(cluster, overrides, cause):
    done = cluster.sverka("index", *CASES, **overrides)
    message = " ".join(done.stderr.split())
    assert done.returncode == 1 and cause in message
    assert not any(word in message for word in ("Traceback", "not-the-password", cluster.password))


def test_an_outage_gives_503_and_service_resumes(cluster, service):
    usual = service.get(PATHS[0]).json()
    batch = {"queries": json.dumps({"q": {"query": "Zagorsk"}})}
    for number in "123":
        cluster.control("stop", "--kill", "--node", number)
        if number != "1":  # first the voter answers but has no data, then nothing answers
            time.sleep(1)
            replies = [*map(service.get, ["/health", *PATHS]), service.post("/reconcile", data=batch)]
            assert {reply.status_code for reply in replies} == {503}
    done = cluster.sverka("search", "Zagorsk")
    assert done.returncode == 1 and "Cannot reach Elasticsearch" in done.stderr
    cluster.start()
    assert service.get("/health").status_code == 200
    assert service.get(PATHS[0]).json() == usual
