"""A connection that suits OpenSearch as well as Elasticsearch.

Sverka's requests mean the same to both. But Elastic's client sends media types that only Elasticsearch knows, and
takes an answer only if it names that product.
"""

import re
from typing import Any

from elastic_transport import HttpHeaders, Urllib3HttpNode

_ELASTIC_TYPE = re.compile(r"vnd\.elasticsearch\+([\w-]+); compatible-with=\d+")


class PortableNode(Urllib3HttpNode):
    def perform_request(
        self,
        method: str,
        target: str,
        body: bytes | None = None,
        headers: HttpHeaders | None = None,
        *more: Any,
        **named: Any,
    ) -> Any:
        plain = HttpHeaders(headers or {})
        for name in ("accept", "content-type"):
            if name in plain:
                plain[name] = _ELASTIC_TYPE.sub(r"\1", plain[name])
        reply = super().perform_request(method, target, body, plain, *more, **named)
        if reply.meta.mimetype == "application/json":
            reply.meta.headers.setdefault("x-elastic-product", "Elasticsearch")
        return reply
