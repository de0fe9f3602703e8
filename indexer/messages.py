"""Sentences in the language of the command or request at hand. The translations come from `api.messages`."""

import gettext
from collections.abc import Mapping
from contextvars import ContextVar
from functools import cache
from string import Formatter
from typing import NamedTuple


def N_(message: str) -> str:
    """Marks a message for the catalogue where it is stored now and said later."""
    return message


class Translation(NamedTuple):
    language: str = "en"
    messages: Mapping[str, list[str]] = {}
    """From the English, after any context and U+0004 as in gettext, to the translation or its plural forms."""
    plural_rule: str = "n != 1"
    number_signs: Mapping[int, str] = {}
    """What stands for the comma and the point of 1,234.5."""

    def wording(self, message: str) -> str:
        forms = self.messages.get(message)
        return forms[0] if forms else message


ENGLISH = Translation()
spoken = ContextVar("spoken", default=ENGLISH)
"""Each request has its own. Another process must be told it."""

_plural_function = cache(gettext.c2py)


class _Filler(Formatter):
    def format_field(self, value: object, format_spec: str) -> str:
        if isinstance(value, OSError):
            return say(value.strerror or str(value))
        text = format(value, format_spec)
        return text.translate(spoken.get().number_signs) if format_spec else text


fill = _Filler().format


def say(message: str, *values: object) -> str:
    """Translate, and fill in the values as `str.format` does."""
    wording = spoken.get().wording(message)
    return fill(wording, *values) if values else wording


def name_of(code: str) -> str:
    """A record's type or status, or the kind of a link or a form, as a word in a sentence."""
    return say(code.replace("_", " "))


def plural(one: str, many: str, count: int, *values: object) -> str:
    """Like `say`, in the form that suits `count`, which is also the first value."""
    translation = spoken.get()
    forms = translation.messages.get(one)
    wording = forms[_plural_function(translation.plural_rule)(count)] if forms else one if count == 1 else many
    return fill(wording, count, *values)
