"""A query in CQL, as alternatives that each hold the terms which must all fit."""

import logging
import re
from functools import cache
from threading import Lock
from typing import Any, NamedTuple

from api.http.sru.diagnostics import Code, Diagnostic
from indexer.records.model import EntityType

MAX_LENGTH = 4000
MAX_TERMS = 16
"""In all the alternatives together."""
MAX_NESTING = 50


class Index(NamedTuple):
    name: str
    type: EntityType | None = None
    is_id: bool = False


ANY = Index("cql.serverChoice")
INDEXES = (
    ANY,
    *map(Index, ("cql.anywhere", "cql.allIndexes", "bath.name", "bath.subject", "dc.subject", "dc.creator")),
    Index("bath.personalName", "person"),
    Index("bath.corporateName", "organisation"),
    Index("bath.conferenceName", "organisation"),
    Index("bath.geographicName", "place"),
    Index("bath.topicalSubject", "other"),
    *map(Index, ("bath.uniformTitle", "dc.title")),  # a work is filed under its author
    *(Index(name, is_id=True) for name in ("rec.id", "rec.identifier", "bath.lccn", "bath.standardIdentifier")),
)
_BY_NAME = {name.lower(): index for index in INDEXES for name in (index.name, index.name.partition(".")[2])}
_RELATIONS = ("=", "scr", "adj", "all", "any", "==", "exact")
_HARMLESS_MODIFIERS = ("relevant", "fuzzy", "stem", "phonetic", "ignorecase", "ignoreaccents", "masked", "word")

_ESCAPE_OR_SIGN = re.compile(r"\\([\\*?^])|([*^]|(?<=[^\W\d])\?(?=[^\W\d]))")
_QUOTED_CLAUSE = re.compile(r'([\w.]+=)?"(.*?)"( and (?=(?:[\w.]+=)?")|$)', re.DOTALL)
_parsing = Lock()


class Term(NamedTuple):
    field: Index
    text: str
    truncated: bool = False
    exact: bool = False


Alternatives = tuple[tuple[Term, ...], ...]


def read_query(query: str) -> Alternatives:
    if len(query) > MAX_LENGTH:
        raise Diagnostic(Code.TOO_LONG, MAX_LENGTH)
    try:
        return _alternatives(_parse(query))
    except Diagnostic as diagnostic:
        # Koha puts quotation marks round what was typed, and does not escape those within: "Театр "Скоморох"".
        mended = _QUOTED_CLAUSE.sub(lambda found: f'{found[1] or ""}"{_escaped(found[2])}"{found[3]}', query)
        is_as_koha_writes = _QUOTED_CLAUSE.match(query) and not re.search(r'" (?:or|not|prox) ', query, re.IGNORECASE)
        if mended == query or not is_as_koha_writes or diagnostic.code not in (Code.SYNTAX, Code.INDEX, Code.RELATION):
            raise
        return _alternatives(_parse(mended))


def read_scan_clause(clause: str) -> Term:
    if len(clause) > MAX_LENGTH:
        raise Diagnostic(Code.TOO_LONG, MAX_LENGTH)
    node = _parse(clause)
    if hasattr(node, "operator"):
        raise Diagnostic(Code.BOOLEAN, node.operator.value)
    index = _index(node, {})
    if index.is_id:
        raise Diagnostic(Code.INDEX, index.name)
    _relation(node)
    return Term(index, _unmasked(node.term)[0])


def _escaped(text: str) -> str:
    return re.sub(r'\\?"', r'\\"', text)


@cache
def _parser() -> Any:
    from cql.parser import CQLParser12

    logging.getLogger("cql").setLevel(logging.CRITICAL)  # or it logs the queries that it cannot read
    parser = CQLParser12()
    parser.build()
    return parser


def _parse(query: str) -> Any:
    from cql.lexer import CQLLexerError
    from cql.parser import CQLParserError

    try:
        with _parsing:
            root = _parser().parse(query).root
    except (CQLParserError, CQLLexerError, IndexError):  # its own report of an error may fail
        raise Diagnostic(Code.SYNTAX, query) from None
    if root.sortSpecs:
        raise Diagnostic(Code.SORT)
    return root


def _alternatives(node: Any, assigned: dict[str, str] | None = None, depth: int = 0) -> Alternatives:
    if depth > MAX_NESTING:
        raise Diagnostic(Code.TOO_MANY_BOOLEANS, MAX_TERMS - 1)
    assigned = (assigned or {}) | {(each.prefix or "").lower(): each.uri for each in node.prefixes}
    if hasattr(node, "operator"):
        operator = node.operator.value.lower()
        if operator not in ("and", "or"):
            raise Diagnostic(Code.BOOLEAN, operator)
        if node.operator.modifiers:
            raise Diagnostic(Code.BOOLEAN_MODIFIER, node.operator.modifiers[0].name)
        left, right = (_alternatives(side, assigned, depth + 1) for side in (node.left, node.right))
        found = left + right if operator == "or" else tuple(one + other for one in left for other in right)
    else:
        index, relation = _index(node, assigned), _relation(node)
        texts = (relation == "any" and node.term.split()) or [node.term]
        found = tuple((_term(index, text, relation),) for text in texts)
    if sum(map(len, found)) > MAX_TERMS:
        raise Diagnostic(Code.TOO_MANY_BOOLEANS, MAX_TERMS - 1)
    return found


def _index(clause: Any, assigned: dict[str, str]) -> Index:
    name = str(clause.index or ANY.name).lower()
    prefix, _, base = name.rpartition(".")
    is_renamed = prefix in assigned or any(prefix == (each.prefix or "").lower() for each in clause.prefixes)
    if index := _BY_NAME.get(base if is_renamed else name):
        return index
    raise Diagnostic(Code.INDEX, clause.index)


def _relation(clause: Any) -> str:
    if clause.relation is None:
        return "="
    relation = str(clause.relation.comparitor).lower().removeprefix("cql.")
    if relation not in _RELATIONS:
        raise Diagnostic(Code.RELATION, clause.relation.comparitor)
    for modifier in clause.relation.modifiers or ():
        if modifier.name.basename.lower() not in _HARMLESS_MODIFIERS:
            raise Diagnostic(Code.MODIFIER, modifier.name)
    return relation


def _term(index: Index, written: str, relation: str) -> Term:
    text, truncated = _unmasked(written)
    if not text:
        raise Diagnostic(Code.MASKED_TOO_SHORT if truncated else Code.EMPTY_TERM)
    if truncated and index.is_id:
        raise Diagnostic(Code.MASKING, written)
    return Term(index, text, truncated, relation in ("==", "exact"))


def _unmasked(written: str) -> tuple[str, bool]:
    """Other backslashes and question marks stay, as clients send `RU\\NLR\\AUTH\\1` and `(?-1606)` unescaped."""
    truncated = False

    def read(found: re.Match[str]) -> str:
        nonlocal truncated
        before, after = written[: found.start()].strip("^ "), written[found.end() :]
        if found[2] == "?" or (found[2] == "*" and (after[:1].isalnum() or (after.strip("^* ") and not before))):
            raise Diagnostic(Code.MASKING, written)
        truncated |= found[2] == "*"
        return found[1] or ""

    return _ESCAPE_OR_SIGN.sub(read, written).strip(), truncated
