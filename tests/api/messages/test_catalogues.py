"""Every catalogue has every message of the source, with the same placeholders."""

import ast
import builtins
import pickle
import re
from string import Formatter

import pytest

from api.messages import LANGUAGES, as_list, first_known, retell, speaking, translation
from api.messages.__main__ import MARKERS, calls, updated
from indexer.errors import InputError
from indexer.messages import plural, say

ADVICE = "run `python -m api.messages`, then fill in the empty entries"


def key_of(message):
    return "\x04".join(filter(None, [message.context, as_list(message.id)[0]]))


def placeholders(text):
    fields = [(name, spec, conversion) for _, name, spec, conversion in Formatter().parse(text) if name is not None]
    assert len({name == "" for name, _, _ in fields}) <= 1, f"numbered and unnumbered placeholders in {text}"
    return {(name or str(position), spec, conversion) for position, (name, spec, conversion) in enumerate(fields)}


@pytest.fixture(scope="module", params=LANGUAGES[1:])
def catalogue(request):
    return updated(request.param)


def test_every_message_is_translated(catalogue):
    assert len(catalogue) > 400
    known = translation(catalogue.locale_identifier).messages
    assert [message.id for message in catalogue if message.id and key_of(message) not in known] == [], ADVICE


def test_no_translation_is_left_over(catalogue):
    assert list(catalogue.obsolete) == [], ADVICE


def test_translations_have_the_placeholders_and_all_plural_forms(catalogue):
    for message in list(catalogue)[1:]:
        assert len(as_list(message.string)) == (catalogue.num_plurals if message.pluralizable else 1), message.id
        for form in filter(None, as_list(message.string)):
            assert placeholders(form) == placeholders(as_list(message.id)[-1]), form


def test_placeholders_may_be_reordered_but_not_lost():
    assert placeholders("{} in {:,}") == placeholders("{1:,}: {0}") != placeholders("{0}") != placeholders("{0!r}")


def test_tags_and_locales_name_a_language():
    assert [first_known([wish]) for wish in ("ru-RU", "RU", "ru_UA.UTF-8", "en_GB", "rue", "C", "")] == [
        *["ru"] * 3,
        "en",
        *[None] * 3,
    ]


def test_a_librarys_message_is_retold_with_its_parts():
    message = "Invalid value for '--limit': Input should be greater than or equal to 1"
    assert retell(message) == message
    with speaking("ru"):
        assert retell(message) == "Недопустимое значение '--limit': нужно число не меньше 1"
        assert retell("Something {new}") == "Something {new}"


def prose(node):
    """The sentences among an expression's literals, but for those that it hands to the catalogue."""
    if isinstance(node, ast.Constant):
        yield from [node.value] if re.search(r"[A-Za-z]{2} [a-z]{2}", str(node.value)) else []
    elif not (isinstance(node, ast.Call) and MARKERS.fullmatch(ast.unparse(node.func))):
        for child in ast.iter_child_nodes(node):
            yield from prose(child)


def bypassing(found):
    shows = re.compile(
        r"typer\.(echo|secho|BadParameter)|error_response|Finding|Piece|Fault|.*\.(fail|remark|doubt)|.*(Error|Exception)"
    )
    for name, arguments in found:
        if MARKERS.fullmatch(name):
            skipped = 2 if name == "plural" else isinstance(arguments[0], ast.Constant)
            yield from (text for argument in arguments[skipped:] for text in prose(argument))
        elif shows.fullmatch(name) and not hasattr(builtins, name):
            yield from (text for argument in arguments for text in prose(argument))


def test_no_sentence_bypasses_the_catalogue():
    assert list(bypassing(calls())) == [], "pass the values apart from the message, and `say` what is printed"


@pytest.mark.parametrize("code", ['InputError(f"{x} is empty")', 'typer.echo("All done")', 'NewError("too big")'])
def test_a_sentence_that_bypasses_it_is_noticed(code):
    call = ast.parse(code, mode="eval").body
    assert list(bypassing([(ast.unparse(call.func), call.args)]))


def test_counts_take_their_form_and_their_spaces():
    def said():
        return [plural("{:,} record", "{:,} records", count) for count in (0, 1, 3, 11, 1021)]

    assert said() == ["0 records", "1 record", "3 records", "11 records", "1,021 records"]
    with speaking("ru"):
        assert said() == ["0 записей", "1 запись", "3 записи", "11 записей", "1\u00a0021 запись"]


def test_values_stay_as_they_are_and_the_systems_causes_are_translated():
    with speaking("ru"):
        error = InputError("cannot read {}: {}", "1,5 {x}.csv", PermissionError(13, "Permission denied"))
        assert say("Not in any {catalogue}") == "Not in any {catalogue}"
    assert str(pickle.loads(pickle.dumps(error))) == "не удаётся прочитать 1,5 {x}.csv: нет прав доступа"
