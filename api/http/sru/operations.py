"""explain, searchRetrieve and scan: from a request's parameters to the XML of its reply."""

from dataclasses import dataclass

from api.catalogue import Catalogue
from api.http.sru import replies
from api.http.sru.cql import read_query, read_scan_clause
from api.http.sru.diagnostics import Code, Diagnostic
from api.http.sru.replies import element, listed
from api.http.sru.scanning import scan
from api.http.sru.schemas import MARCXML, SCHEMAS, Schema, as_marcxml, schema_named
from api.http.sru.searching import Searches
from indexer.errors import DatabaseError, InputError, LimitError, NotFoundError

VERSIONS = ("1.1", "1.2")
USUAL_RECORDS, USUAL_TERMS = 10, 20
PARAMETERS = {
    "explain": {"recordPacking"},
    "searchRetrieve": {"query", "startRecord", "maximumRecords", "recordPacking", "recordSchema", "resultSetTTL"},
    "scan": {"scanClause", "responsePosition", "maximumTerms"},
}
_COMMON = {"operation", "version", "extraRequestData", "token", "language"}
_UNSUPPORTED = {"recordXPath": Code.XPATH, "sortKeys": Code.SORT, "stylesheet": Code.STYLESHEET}


@dataclass
class Operation:
    catalogue: Catalogue
    searches: Searches
    parameters: dict[str, str]
    flavour: str
    """As the address has it."""
    url: str
    most: int
    """Records or terms in one reply."""
    found: int = 0

    def answer(self) -> str:
        given = self.parameters
        implied = "searchRetrieve" if "query" in given else "scan" if "scanClause" in given else "explain"
        name = given.get("operation", "").strip() or implied
        try:
            return replies.response(name, self._version, self._run(name))
        except Diagnostic as error:
            diagnostic = error
        except DatabaseError as error:
            diagnostic = Diagnostic(Code.UNAVAILABLE, error)
        except InputError as error:
            diagnostic = Diagnostic(Code.TOO_LONG if isinstance(error, LimitError) else Code.BAD_TERM, error)
        if name == "searchRetrieve":
            return replies.response(name, self._version, element("zs:numberOfRecords", self.found), diagnostic)
        if name == "scan":
            return replies.response(name, self._version, "", diagnostic)
        return replies.response("explain", self._version, self._explain("xml"), diagnostic)

    @property
    def _version(self) -> str:
        asked = self.parameters.get("version", "").strip()
        return asked if asked in VERSIONS else VERSIONS[-1]

    @property
    def _default_schema(self) -> Schema:
        return next((schema for schema in SCHEMAS if schema == self.flavour.lower()), "marcxml")

    def _run(self, name: str) -> str:
        if self._default_schema != self.flavour.lower():
            raise Diagnostic(Code.NO_DATABASE, self.flavour)
        if self.parameters.get("version", "").strip() not in ("", *VERSIONS):
            raise Diagnostic(Code.VERSION, VERSIONS[-1])
        if name not in PARAMETERS:
            raise Diagnostic(Code.OPERATION, name)
        for parameter, value in self.parameters.items():
            if value and parameter not in _COMMON | PARAMETERS[name] and not parameter.startswith("x-"):
                raise Diagnostic(_UNSUPPORTED.get(parameter, Code.PARAMETER), parameter)
        packing = self.parameters.get("recordPacking", "").strip().lower() or "xml"
        if packing not in ("xml", "string"):
            raise Diagnostic(Code.PACKING, packing)
        return (
            self._scan() if name == "scan" else self._explain(packing) if name == "explain" else self._search(packing)
        )

    def _explain(self, packing: str) -> str:
        xml = replies.explanation(self.url, self._version, self._default_schema, USUAL_RECORDS, self.most)
        return replies.record(xml, replies.ZEEREX, packing)

    def _search(self, packing: str) -> str:
        query = read_query(self._mandatory("query"))
        first, count = self._number("startRecord", 1, least=1), self._number("maximumRecords", USUAL_RECORDS)
        schema = schema_named(self.parameters.get("recordSchema", ""), self._default_schema)
        if schema is None:
            raise Diagnostic(Code.SCHEMA, self.parameters["recordSchema"])
        ids = self.searches.ids(query, goes_on=first > 1)
        self.found = len(ids)
        if count and first > max(len(ids), 1):
            raise Diagnostic(Code.POSITION, first)
        page = ids[first - 1 : first - 1 + min(count, self.most)]
        records = [self._record(record_id, position, schema, packing) for position, record_id in enumerate(page, first)]
        following = element("zs:nextRecordPosition", first + len(page)) if page and page[-1] != ids[-1] else ""
        return element("zs:numberOfRecords", len(ids)) + listed("zs:records", records) + following

    def _record(self, record_id: str, position: int, schema: Schema, packing: str) -> str:
        after = element("zs:recordPosition", position)
        try:
            return replies.record(as_marcxml(self.catalogue.record(record_id), schema), MARCXML, packing, after)
        except NotFoundError:
            diagnostic = Diagnostic(Code.RECORD_GONE, record_id)
        except InputError as error:
            diagnostic = Diagnostic(Code.NOT_IN_SCHEMA, error)
        return replies.record(replies.diagnosis(diagnostic), replies.DIAGNOSTIC_SCHEMA, packing, after)

    def _scan(self) -> str:
        start = read_scan_clause(self._mandatory("scanClause"))
        count = min(self._number("maximumTerms", USUAL_TERMS, least=1), self.most)
        position = self._number("responsePosition", 1)
        if position > count + 1:
            raise Diagnostic(Code.SCAN_POSITION, position)
        return listed("zs:terms", map(replies.term, scan(self.catalogue, start, position, count)))

    def _mandatory(self, name: str) -> str:
        if not (value := self.parameters.get(name, "").strip()):
            raise Diagnostic(Code.MISSING, name)
        return value

    def _number(self, name: str, default: int, least: int = 0) -> int:
        text = self.parameters.get(name, "").strip() or str(default)
        if not (text.isascii() and text.isdigit() and len(text) < 20 and int(text) >= least):
            raise Diagnostic(Code.VALUE, name)
        return int(text)
