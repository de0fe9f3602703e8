"""One pass over a database that feeds every check."""

from collections.abc import Callable
from contextlib import closing

from api.cataloguing.audit.duplicates import Duplicates
from api.cataloguing.audit.fields import MissingFields, mixed_words
from api.cataloguing.audit.links import Links
from api.cataloguing.audit.report import Cited, Finding, Report
from indexer.batches import batches
from indexer.engines.base import Snapshot
from indexer.loading.references import node_of
from indexer.loading.resolver import Resolver
from indexer.loading.staging import Staging

BATCH = 1000


def audit(snapshot: Snapshot, progress: Callable[[int], None] = lambda records: None) -> Report:
    """`progress` is told how many records have been read."""
    cited: dict[str, Cited] = {}
    findings: list[Finding] = []
    missing, duplicates = MissingFields(), Duplicates(cited)
    with closing(Staging()) as staging:
        for batch in batches(snapshot.scan_stored(), BATCH):
            nodes = {stored.id: node_of(stored) for stored in batch}
            staging.put(list(nodes.values()))
            for entry in snapshot.get(list(nodes)):
                node = nodes[entry.id]
                record = cited[entry.id] = Cited(entry.id, entry.heading)
                missing.add(node, record)
                duplicates.add(node, entry)
                findings += mixed_words(node, record)
            progress(len(cited))
        links = Links(Resolver(staging), cited)
        for node in staging.nodes():
            links.add(node)
    findings += [*missing.findings(), *links.findings(), *duplicates.findings(links.linked)]
    return Report(len(cited), list(dict.fromkeys(findings)))
