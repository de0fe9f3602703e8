"""The engine that keeps records and keys in an Elasticsearch cluster, using only its core."""

from indexer.engines.elastic.engine import ElasticEngine

__all__ = ["ElasticEngine"]
