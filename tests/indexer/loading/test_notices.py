from itertools import permutations
from pathlib import Path

import pytest

from api.catalogue import Catalogue
from api.matching.types import Query
from indexer.errors import InputError
from indexer.loading import load, rebuild

DATA = Path(__file__).parents[2] / "data" / "formats"


def item(number, day, record_id=None, heading="Молога", version="20200101000000.0"):
    header = f"<identifier>oai:x.org:{number}</identifier><datestamp>2026-01-{day:02}</datestamp></header>"
    if record_id is None:
        return f"<record><header status='deleted'>{header}</record>"
    return (
        f"<record><header>{header}<metadata><m:record><m:leader>00000nz  a2200000n  4500</m:leader>"
        f'<m:controlfield tag="001">{record_id}</m:controlfield><m:controlfield tag="005">{version}</m:controlfield>'
        f'<m:datafield tag="151"><m:subfield code="a">{heading}</m:subfield></m:datafield>'
        "</m:record></metadata></record>"
    )


def reply(*items):
    return f"<OAI-PMH><ListRecords>{''.join(items)}</ListRecords></OAI-PMH>"


@pytest.mark.parametrize("together", [False, True])
def test_a_saved_notice_deletes(library, together):
    files = [DATA / "harvest-1.xml", DATA / "harvest-2.xml"]
    for some in [files[::-1]] if together else [files[:1], files[1:]]:
        report = load(library.engine, some, strict=True)
    assert (report.retired, report.warnings) == (1, [])
    assert load(library.engine, files[:1]).outdated == 1
    assert load(library.engine, files[1:]).unchanged == 1
    catalogue = Catalogue(library.db)
    assert [result.match for result in catalogue.search(Query("Молога"))] == [False]
    assert catalogue.search(Query("Углич"))[0].match
    catalogue.close()


def test_the_latest_datestamp_stands_in_any_order(library):
    events = [item(1, 1, "a"), item(1, 2), item(1, 3, "a", "Новая Молога")]
    for number, order in enumerate(permutations(events)):
        report = load(library.engine, [library.file(reply(each)) for each in order], source=f"s{number}")
        assert report.read == report.added + report.repeated + report.outdated == 3
        assert library[f"s{number}:a"][1:4] == ("Новая Молога", "place", "established")


def test_the_identifier_outlasts_files_and_rebuilds_and_only_the_repository_restores(library, record):
    library.load(reply(item(1, 1, "a")))
    library.load(reply(item(1, 1, "a")), source="other")
    from_file = record("a", "151 $aСтарая Молога", version="2021")
    library.load(from_file)
    rebuild(library.engine)
    assert library.load(reply(item(1, 5))).retired == 1
    assert (library["a"].status, library["other:a"].status) == ("deleted", "established")
    assert library.load(from_file).outdated == 1
    assert library.load(reply(item(1, 5, "a"))).updated == 1
    assert library["a"].status == "established"


def test_a_record_from_a_file_is_deleted_once_the_repository_has_shown_how_it_numbers(library, record):
    library.load(record("7", "151 $aМолога"), record("8", "151 $aУглич"))
    with pytest.raises(InputError, match="nothing yet shows that it is 7"):
        library.load(reply(item(7, 1)))
    library.load(reply(item(9, 1, "9", "Мышкин")))
    assert library.load(reply(item(7, 2))).retired == 1
    library.load(reply(item(10, 3, "tver", "Тверь")))
    report = library.load(reply(item(8, 4)))
    assert (library["7"].status, library["8"].status) == ("deleted", "established")
    assert (report.unchanged, "oai:x.org:8" in report.warnings[0]) == (1, True)


def test_a_notice_for_an_identifier_that_the_record_has_left_deletes_nothing(library):
    library.load(reply(item(1, 1, "a")))
    library.load(reply(item(1, 2), item(2, 2, "a")))
    assert library["a"].status == "established"


def test_notices_alone_do_not_replace_a_source(library):
    library.load(reply(item(1, 1, "a"), item(2, 1, "b")))
    with pytest.raises(InputError, match="would empty the source"):
        library.load(reply(item(1, 2)), replace=True)


def test_a_damaged_record_is_no_notice(library):
    library.load(reply(item(1, 1, "a")))
    report = library.load(reply(item(1, 2, "a", "<b>Молога"), item(2, 2, "b")))
    assert (report.rejected, library["a"].status) == (1, "established")


def test_a_deleted_header_with_its_record(library):
    library.load(reply(item(1, 1, "a").replace("<header>", '<header status="deleted">')))
    assert library["a"].status == "deleted"
