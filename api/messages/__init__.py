"""The languages that Sverka speaks: English, in the source, and one for each gettext catalogue in this folder."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from indexer.messages import ENGLISH, Translation, fill, say, spoken

FOLDER = Path(__file__).parent
LANGUAGES = ("en", *sorted(path.stem for path in FOLDER.glob("*.po") if re.fullmatch("[a-z]{2,3}", path.stem)))
if TYPE_CHECKING:
    Language = str
else:
    Language = Literal[LANGUAGES]  # so that Typer and Pydantic offer just these


@cache
def translation(language: str) -> Translation:
    """Read from the .po file itself, so that nothing is compiled that could go stale."""
    if language not in LANGUAGES[1:]:
        return ENGLISH
    from babel.messages.pofile import read_po
    from babel.numbers import get_decimal_symbol, get_group_symbol

    with (FOLDER / f"{language}.po").open("rb") as file:
        catalogue = read_po(file)
    messages = {}
    for entry in catalogue:
        english, forms = (as_list(text) for text in (entry.id, entry.string))
        if entry.id and all(forms) and not entry.fuzzy:
            messages[f"{entry.context}\x04{english[0]}" if entry.context else english[0]] = forms
    locale = catalogue.locale or "en"  # Babel does not know every language
    signs = str.maketrans({",": get_group_symbol(locale), ".": get_decimal_symbol(locale)})
    return Translation(language, messages, catalogue.plural_expr, signs)


def as_list(forms: str | Sequence[str] | None) -> list[str]:
    return [forms] if isinstance(forms, str) else list(forms or [""])


def current_language() -> str:
    return spoken.get().language


@contextmanager
def speaking(language: str) -> Iterator[None]:
    before = spoken.set(translation(language))
    try:
        yield
    finally:
        spoken.reset(before)


def first_known(wishes: Iterable[str]) -> str | None:
    """The first language that we have among tags or locales, such as `ru-RU` and `ru_RU.UTF-8`."""
    codes = (re.split("[-_.@]", wish.strip().lower())[0] for wish in wishes)
    return next((code for code in codes if code in LANGUAGES), None)


def library_messages() -> list[str]:
    lines = (FOLDER / "libraries.txt").read_text("utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


@cache
def _library_patterns() -> dict[str, re.Pattern[str]]:
    return {text: re.compile("(.+?)".join(map(re.escape, text.split("{}")))) for text in library_messages()}


def retell(text: str) -> str:
    """Translate what a library has already put into English, if it is one of the messages in libraries.txt."""
    for message, pattern in _library_patterns().items():
        if found := pattern.fullmatch(text):
            return fill(say(message), *map(retell, found.groups()))
    return text
