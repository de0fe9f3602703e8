"""What people uploaded, decided and proposed. It lives in the engine's store, and outlasts every load."""

from datetime import UTC, datetime

from api.workspace.files import Files
from api.workspace.remembered import Remembered
from indexer.engines.store import Store


class Workspace:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.files = Files(store)
        self.remembered = Remembered(store)


def now() -> str:
    """In ISO 8601, so that times sort as text."""
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
