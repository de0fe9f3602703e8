"""Every catalogue has every message of the source, with the same placeholders."""

from string import Formatter

import pytest

from api.messages import LANGUAGES, as_list, first_known, retell, speaking, translation
from api.messages.__main__ import updated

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
