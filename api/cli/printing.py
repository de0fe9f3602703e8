"""Printing what records and users wrote."""

import re

import orjson
import typer

UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def plain(text: str) -> str:
    """Without control characters, which a terminal would obey, and without the bytes of a wrong encoding."""
    return UNPRINTABLE.sub(" ", text)


def counted(records: int) -> str:
    return f"{records:,} record{'' if records == 1 else 's'}"


def print_json(content: object) -> None:
    typer.echo(orjson.dumps(content, option=orjson.OPT_INDENT_2).decode())
