"""The engine that needs no server: a folder of SQLite files, each written once and then only read."""

from indexer.engines.embedded.engine import EmbeddedEngine

__all__ = ["EmbeddedEngine"]
