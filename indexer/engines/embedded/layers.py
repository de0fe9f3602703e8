"""Reading the SQLite files that make up a state, as if they were one."""

import sqlite3
import threading
import zlib
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path, PurePath
from typing import Any, NamedTuple

import orjson

from indexer.engines.embedded.schema import unpacked
from indexer.errors import DatabaseError

UPDATE_CACHE = 2_000


def sqlite_uri(path: PurePath, options: str) -> str:
    """SQLite refuses a URI with a host, so a network share's server goes into the path."""
    address = path.as_uri().removeprefix("file:")
    return f"file:{address if address.startswith('///') else '//' + address}?{options}"


def json_list(texts: Sequence[str]) -> str:
    """Texts as one parameter, without those that nothing stored can equal."""
    try:
        encoded = orjson.dumps(texts, default=list).decode()
        if "\\u0000" not in encoded:  # SQLite would cut the text there
            return encoded
    except orjson.JSONEncodeError:  # half a surrogate pair, as in a command line that is not UTF-8
        pass
    return orjson.dumps([text for text in texts if "\0" not in text and encodable(text) == text]).decode()


def encodable(text: str) -> str:
    return text.encode(errors="replace").decode()


class Layer(NamedTuple):
    name: str
    """Of its file."""
    changes: int
    """How many records an update writes or removes."""


class UnreadableLayer(Exception):
    def __init__(self, path: Path) -> None:
        self.path = path


class Select(NamedTuple):
    """One query of several layers."""

    each: str
    """Asked of each `{layer}`. `{shown}` leaves out a `sequence` that a layer above hides; `{shown_word}`, a word."""
    whole: str = "{}"
    """What is made of all their rows."""
    merged: str = ""
    """How the rows of more than one layer are ordered and cut."""


@lru_cache(maxsize=1024)
def sql_of(select: Select, asked: tuple[int, ...], layers: int) -> str:
    parts = []
    for number in asked:
        above = [f"layer{each}" for each in range(number + 1, layers)]
        shown = [f"sequence NOT IN {each}.hidden" for each in above]
        shown_word = [
            f"NOT EXISTS (SELECT 1 FROM {each}.hidden_words AS h WHERE h.scope = words.scope AND h.text = words.text)"
            for each in above
        ]
        conditions = {"shown": " AND ".join(shown) or "1", "shown_word": " AND ".join(shown_word) or "1"}
        parts.append(select.each.format(layer=f"layer{number}", number=number, **conditions))
    if len(parts) == 1:
        return select.whole.format(parts[0])
    return select.whole.format(" UNION ALL ".join([f"SELECT * FROM ({part})" for part in parts]) + " " + select.merged)


class Reader:
    """A connection that threads take in turn. It keeps working after a later load has deleted its files."""

    def __init__(self, paths: Sequence[Path], cache: int) -> None:
        """The full layer comes first. `cache` is its page cache, in KiB."""
        self._folder = paths[0].parent
        self._turn = threading.Lock()
        self._all = tuple(range(len(paths)))
        self._connection = sqlite3.connect(
            "file::memory:", uri=True, check_same_thread=False, isolation_level=None, cached_statements=512
        )
        for number, path in enumerate(paths):
            try:
                self._connection.execute(f"ATTACH ? AS layer{number}", (sqlite_uri(path, "mode=ro&immutable=1"),))
                self._connection.execute(f"PRAGMA layer{number}.cache_size = -{UPDATE_CACHE if number else cache}")
                self._connection.execute(f"SELECT json FROM layer{number}.summary").fetchall()
            except sqlite3.Error as error:
                raise UnreadableLayer(path) from error
        # The files never change, so one transaction spares every query the cost of beginning its own.
        self._connection.execute("BEGIN")

    def select(self, select: Select, *parameters: object, asked: tuple[int, ...] = ()) -> list[Any]:
        """From the layers `asked`, or else from all."""
        return self.rows(sql_of(select, asked or self._all, len(self._all)), *parameters)

    def rows(self, sql: str, *parameters: object) -> list[Any]:
        try:
            with self._turn:
                return self._connection.execute(sql, parameters).fetchall()
        except UnicodeEncodeError:
            return self.rows(sql, *[encodable(each) if isinstance(each, str) else each for each in parameters])
        except sqlite3.Error as error:
            raise self._damaged(error) from error

    def unpacked(self, content: bytes) -> Any:
        try:
            return unpacked(content)
        except zlib.error as error:
            raise self._damaged(error) from error

    def _damaged(self, cause: Exception) -> DatabaseError:
        return DatabaseError(
            "{} cannot be read ({}). If it is damaged, try `sverka rebuild` or restore a backup.", self._folder, cause
        )

    def __del__(self) -> None:
        if hasattr(self, "_connection"):
            self._connection.close()
