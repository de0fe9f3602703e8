"""A program written against a release keeps working."""

from pathlib import Path

from tests.conftest import CASES

LISTER = Path(__file__).with_name("list_interface.py")
ONE_OF_EACH_KIND = {
    "sverka search --within",
    "sverka serve --port $SVERKA_PORT",
    "sverka export --as marc21",
    "sverka search --json .results[].score: number",
    "sverka reconcile column 3 id",
    "GET /ui/record",
    "GET /search?year is optional",
    "POST /lists/{job}/start body.year_column",
    "GET /search 200.results.matched_kind = acronym",
    "GET /reconcile gives .q0.result[].match: bool",
    "property within",
}


def test_every_command_flag_route_parameter_and_field_is_still_there(release, today, tmp_path_factory):
    then, now = (
        set(run(LISTER, tmp_path_factory.mktemp("interface"), CASES / "rusmarc.txt", CASES / "marc21.txt").splitlines())
        for run in (release, today)
    )
    assert ONE_OF_EACH_KIND - then == set()
    assert sorted(then - now) == []
