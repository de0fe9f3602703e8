import csv
import os
import uuid
from contextlib import contextmanager
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")

SHARED = Path(__file__).parents[2] / "shared"
CASES = Path(__file__).parent / "data" / "cases"
ELASTICSEARCH = os.environ.get("SVERKA_TEST_ELASTICSEARCH", "").rstrip("/")


def read_cases(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def load_files(db, files):
    from indexer.engines import open_engine
    from indexer.loading import load

    engine = open_engine(db)
    try:
        load(engine, files, strict=True)
    finally:
        engine.close()
    return db


@contextmanager
def databases(engine_name, tmp_path_factory):
    """Yield a function that names a new database, and drop those on Elasticsearch afterwards."""
    names = []

    def name_one():
        if engine_name == "embedded":
            return str(tmp_path_factory.mktemp("db") / "test.db")
        names.append(f"sverka-test-{uuid.uuid4().hex[:12]}")
        return f"{ELASTICSEARCH}/{names[-1]}"

    yield name_one
    if names:
        import httpx

        with httpx.Client(base_url=ELASTICSEARCH, timeout=60) as client:
            for name in names:
                for index in client.get(f"/{name}*/_alias").json():
                    client.delete(f"/{index}")


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("the outside data in ../shared is missing")
    return SHARED


@pytest.fixture(scope="session", params=["embedded", "elasticsearch"])
def engine_name(request):
    if request.param == "elasticsearch" and not ELASTICSEARCH:
        if os.environ.get("SVERKA_TEST_REQUIRE"):
            pytest.fail("Elasticsearch tests are required, but SVERKA_TEST_ELASTICSEARCH is not set")
        pytest.skip("SVERKA_TEST_ELASTICSEARCH is not set")
    return request.param


@pytest.fixture
def new_db(engine_name, tmp_path_factory):
    with databases(engine_name, tmp_path_factory) as name_one:
        yield name_one


@pytest.fixture(scope="session")
def lasting_db(engine_name, tmp_path_factory):
    """Like `new_db`, for fixtures of a wider scope."""
    with databases(engine_name, tmp_path_factory) as name_one:
        yield name_one


@pytest.fixture(scope="session")
def cases_db(lasting_db):
    return load_files(lasting_db(), [CASES / "rusmarc.txt", CASES / "marc21.txt"])


@pytest.fixture(scope="session")
def sample_db(lasting_db):
    from api.sample import sample_files

    return load_files(lasting_db(), sample_files())


@pytest.fixture(scope="session")
def catalogue(cases_db):
    from api.catalogue import Catalogue

    opened = Catalogue(cases_db)
    yield opened
    opened.close()


@pytest.fixture
def load_text(new_db, tmp_path_factory):
    def load_it(text):
        path = tmp_path_factory.mktemp("records") / "records.txt"
        path.write_text(text, encoding="utf-8")
        return load_files(new_db(), [path])

    return load_it
