"""How one server is set up."""

from dataclasses import dataclass, field
from pathlib import Path

from api.matching.types import DEFAULT_THRESHOLD

MEGABYTE = 1 << 20


@dataclass(frozen=True)
class Limits:
    batch: int = 1000
    """Queries in one reconciliation batch, or ids in one data extension."""
    results: int = 100
    """Results for one query, or lines on one page."""
    offset: int = 1_000_000
    """How deep paging may go."""
    url_bytes: int = 60_000
    request_bytes: int = 4 * MEGABYTE
    """The body of any request but an upload."""
    upload_bytes: int = 200 * MEGABYTE


@dataclass(frozen=True)
class Settings:
    db: str = field(repr=False)
    threshold: float = DEFAULT_THRESHOLD
    abbreviations: Path | None = None
    agency: str = ""
    limits: Limits = Limits()
    token: str = field(default="", repr=False)
    """Has every right. Where it is set, every request for data must carry a token."""
    public: bool = False
    """Anyone may read, and all else needs a token."""
    root_path: str = ""
    """The sub-path under which a proxy serves us."""
    public_url: str = ""
    """The address at which users reach us, where the request does not tell."""
    request_log: bool = False
    temporary: bool = False
    """The database, and so the workspace, ends with the server."""
    work_folder: Path | None = None
    """A temporary folder that all the workers of this server share."""
