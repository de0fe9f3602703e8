"""Files of any size, kept as documents, so that every server sees them and a backup needs nothing special."""

import zlib
from base64 import b64decode, b64encode
from typing import BinaryIO

from indexer.engines.store import Store
from indexer.errors import NotFoundError

FILES, PARTS = "files", "file-parts"
PART_BYTES = 512 << 10


class Files:
    """A name holds no `/`, and is written once."""

    def __init__(self, store: Store) -> None:
        self._store = store

    def write(self, name: str, source: BinaryIO) -> None:
        """The file exists only once this has returned. After a failure, `delete` removes the parts."""
        size = parts = 0
        while data := source.read(PART_BYTES):
            self._store.put(PARTS, f"{name}/{parts:06}", {"data": b64encode(zlib.compress(data, 1)).decode()})
            size, parts = size + len(data), parts + 1
        self._store.put(FILES, name, {"size": size, "parts": parts})

    def read(self, name: str, out: BinaryIO) -> None:
        about, size = self._store.get(FILES, name), 0
        for part in self._store.scan(PARTS, f"{name}/", at_once=4) if about else ():
            size += out.write(zlib.decompress(b64decode(part.value["data"])))
        if not about or size != about.value["size"]:
            raise NotFoundError("The workspace has no file {}.", name)

    def delete(self, name: str) -> None:
        self._store.delete(FILES, name)
        self._store.clear(PARTS, f"{name}/")
