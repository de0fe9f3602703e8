"""How far each harvest has got. A bookmark is published with the records that it vouches for, never apart."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from indexer.engines.base import Summary


class Bookmark(NamedTuple):
    name: str
    was: str | None
    """What the harvest started from; None if it does not build on an earlier one."""
    now: str


def bookmark_of(summary: Summary, source: str, name: str) -> str | None:
    return summary.bookmarks.get(f"{source} {name}")


def moved(held: Mapping[str, str], source: str, bookmarks: Sequence[Bookmark], *, replace: bool) -> dict[str, str]:
    """The bookmarks after a load. One that replaces a source leaves nothing of its earlier harvests."""
    kept = {key: value for key, value in held.items() if not (replace and key.startswith(source + " "))}
    for name, was, now in bookmarks:
        # If the database went back while the records were on their way, the next harvest must fill the gap.
        if was is None or was == held.get(f"{source} {name}"):
            kept[f"{source} {name}"] = now
    return kept
