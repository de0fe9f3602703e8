"""The forms in which MARC is written, with their media types and file endings. Importing this costs nothing."""

from typing import Literal

Form = Literal["iso2709", "marcxml", "json", "line"]
Encoding = Literal["utf-8", "cp1251", "cp866", "koi8-r"]
"""Those that RUSMARC can declare."""

CHARSETS: dict[Encoding, str] = {"utf-8": "UTF-8", "cp1251": "windows-1251", "cp866": "IBM866", "koi8-r": "KOI8-R"}
"""Their names in XML and HTTP."""
MEDIA_TYPES: dict[Form, str] = {
    "iso2709": "application/marc",
    "marcxml": "application/marcxml+xml",
    "json": "application/marc+json",
    "line": "text/plain; charset=utf-8",
}
ENDINGS: dict[Form, str] = {"iso2709": ".mrc", "marcxml": ".xml", "json": ".json", "line": ".txt"}
FORM_BY_ENDING: dict[str, Form] = {
    **{end: form for form, end in ENDINGS.items()},
    ".iso": "iso2709",
    ".marc": "iso2709",
}
