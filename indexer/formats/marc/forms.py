"""The forms in which MARC is written, with their media types and file endings. Importing this costs nothing."""

from typing import Literal

Form = Literal["iso2709", "marcxml", "json", "line"]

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
