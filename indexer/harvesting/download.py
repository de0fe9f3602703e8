"""One list of records on its way. Its pages wait in a folder, so that an interrupted run can be taken up."""

import gzip
import os
import zlib
from collections.abc import Callable
from pathlib import Path

import orjson

from indexer.errors import InputError
from indexer.formats.marc.oai_header import texts_of
from indexer.harvesting.connection import Refusal
from indexer.harvesting.repository import Page, Repository
from indexer.messages import say

MAX_RESTARTS = 2
MAX_REPEATS = 3
_STATE = "state.json"


class Download:
    def __init__(self, folder: Path, arguments: dict[str, str], now: str) -> None:
        self._folder, self._arguments, self._now = folder, arguments, now
        self.started = now
        """By the repository's clock, no later than the first page was asked for."""
        self.items = self._pages = 0
        self._token = ""
        if not self._take_up():
            self.discard()

    @property
    def files(self) -> list[Path]:
        return [self._page_file(number) for number in range(1, self._pages + 1)]

    def finish(
        self, repository: Repository, warn: Callable[[str], None], advance: Callable[[int, int | None], None]
    ) -> None:
        if self._pages:
            warn(say("Going on from an interrupted harvest. Records that it had fetched: {:,}.", self.items))
        old_token, restarts, met = self._token, 0, list[int]()
        while self._token or not self._pages:
            arguments = {"resumptionToken": self._token} if self._token else self._arguments
            try:
                page = repository.ask("ListRecords", **arguments)
            except Refusal as refusal:
                is_old = bool(old_token) and self._token == old_token
                if refusal.code == "noRecordsMatch" and not is_old:
                    return
                # Not every repository calls an expired token by its name.
                if not self._token or restarts == MAX_RESTARTS or (refusal.code.startswith("5") and not is_old):
                    raise
                warn(say("{} Starting the list again.", refusal))
                old_token, restarts, met = "", restarts + 1, []
                self.discard()
                continue
            met.append(hash((page.token, *texts_of("identifier", page.xml))))
            if met.count(met[-1]) > MAX_REPEATS:
                self.discard()
                raise InputError("{} keeps sending the same page.", repository.connection.address)
            self._keep(page)
            old_token = ""
            advance(self.items, page.total and max(page.total, self.items))

    def discard(self) -> None:
        for path in (self._folder / _STATE, *self._folder.glob("page-*.xml.gz"), self._folder / "unfinished"):
            path.unlink(missing_ok=True)
        if self._folder.is_dir() and not any(self._folder.iterdir()):
            self._folder.rmdir()
        self.started, self._token, self._pages, self.items = self._now, "", 0, 0

    def _take_up(self) -> bool:
        try:
            state = orjson.loads((self._folder / _STATE).read_bytes())
            self.started, self._token, self._pages, self.items = state["progress"]
            return bool(state["arguments"] == self._arguments) and all(map(_is_whole, self.files))
        except (OSError, ValueError, KeyError, TypeError):
            return False

    def _keep(self, page: Page) -> None:
        self._pages, self._token, self.items = self._pages + 1, page.token, self.items + page.items
        state = {"arguments": self._arguments, "progress": (self.started, self._token, self._pages, self.items)}
        self._folder.mkdir(exist_ok=True)
        self._page_file(self._pages).write_bytes(gzip.compress(page.xml, 1))
        (self._folder / "unfinished").write_bytes(orjson.dumps(state))
        os.replace(self._folder / "unfinished", self._folder / _STATE)

    def _page_file(self, number: int) -> Path:
        return self._folder / f"page-{number:06}.xml.gz"


def _is_whole(page: Path) -> bool:
    """A power cut may have left it short."""
    try:
        return bool(gzip.decompress(page.read_bytes()))
    except (EOFError, zlib.error):
        return False
