"""Where records are kept: a folder on this machine, or an Elasticsearch cluster."""

from indexer.engines.base import Engine
from indexer.errors import InputError


def open_engine(db: str) -> Engine:
    """The engine for a `--db` value. Nothing is read or created until it is used."""
    if db.lower().startswith(("http://", "https://")):
        from indexer.engines.elastic import ElasticEngine

        return ElasticEngine(db)
    if not db.strip() or "://" in db:
        # The value is not repeated, because a mistyped URL may hold a password.
        raise InputError("--db must be a folder, or an Elasticsearch URL that begins with http:// or https://")

    from indexer.engines.embedded import EmbeddedEngine

    return EmbeddedEngine(db)
