"""Printing what records and users wrote."""

import re

import orjson
import typer

from indexer.messages import name_of, plural

UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def plain(text: str) -> str:
    """Without control characters, which a terminal would obey, and without the bytes of a wrong encoding."""
    return UNPRINTABLE.sub(" ", text)


def counted(records: int) -> str:
    return plural("{:,} record", "{:,} records", records)


def cited(record_id: str, status: str) -> str:
    return plain(f"[{record_id}]" if status == "established" else f"[{record_id}, {name_of(status)}]")


def print_json(content: object) -> None:
    typer.echo(orjson.dumps(content, option=orjson.OPT_INDENT_2).decode())
