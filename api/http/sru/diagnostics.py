"""SRU's standard ways to refuse."""

from enum import IntEnum

from indexer.messages import N_, say


class Code(IntEnum):
    UNAVAILABLE = 2
    OPERATION = 4
    VERSION = 5
    VALUE = 6
    MISSING = 7
    PARAMETER = 8
    SYNTAX = 10
    TOO_LONG = 12
    INDEX = 16
    RELATION = 19
    MODIFIER = 20
    EMPTY_TERM = 27
    MASKING = 28
    MASKED_TOO_SHORT = 29
    BAD_TERM = 36
    BOOLEAN = 37
    TOO_MANY_BOOLEANS = 38
    BOOLEAN_MODIFIER = 46
    POSITION = 61
    RECORD_GONE = 65
    SCHEMA = 66
    NOT_IN_SCHEMA = 67
    PACKING = 71
    XPATH = 72
    SORT = 80
    STYLESHEET = 110
    SCAN_POSITION = 120
    NO_DATABASE = 235


MESSAGES = {
    Code.UNAVAILABLE: N_("The database cannot answer now"),
    Code.OPERATION: N_("The operations are explain, searchRetrieve and scan"),
    Code.VERSION: N_("The versions are 1.1 and 1.2"),
    Code.VALUE: N_("This parameter's value cannot be used"),
    Code.MISSING: N_("A mandatory parameter is missing"),
    Code.PARAMETER: N_("There is no such parameter"),
    Code.SYNTAX: N_("The query is not CQL. A term of several words needs quotation marks"),
    Code.TOO_LONG: N_("The query is too long"),
    Code.INDEX: N_("There is no such index for this operation"),
    Code.RELATION: N_("The relations are =, ==, adj, all and any"),
    Code.MODIFIER: N_("This modifier of a relation cannot be used"),
    Code.EMPTY_TERM: N_("The term is empty"),
    Code.MASKING: N_("The only mask is * at the end of a word"),
    Code.MASKED_TOO_SHORT: N_("A truncated term needs at least one letter"),
    Code.BAD_TERM: N_("The term cannot be used"),
    Code.BOOLEAN: N_("Terms can be joined only by `and` and `or`, and a scan takes one"),
    Code.TOO_MANY_BOOLEANS: N_("The query has too many terms"),
    Code.BOOLEAN_MODIFIER: N_("`and` and `or` take no modifiers"),
    Code.POSITION: N_("The first record asked for lies past the last one found"),
    Code.RECORD_GONE: N_("The record has been removed since the search"),
    Code.SCHEMA: N_("The schemas are marcxml, marc21, rusmarc and unimarc"),
    Code.NOT_IN_SCHEMA: N_("The record cannot be converted"),
    Code.PACKING: N_("Records are packed as xml or as string"),
    Code.XPATH: N_("Only whole records are given"),
    Code.SORT: N_("Records come best first, and cannot be sorted"),
    Code.STYLESHEET: N_("Style sheets are not supported"),
    Code.SCAN_POSITION: N_("responsePosition must be from 0 to one more than maximumTerms"),
    Code.NO_DATABASE: N_("The addresses are /sru, /sru/marc21, /sru/rusmarc and /sru/unimarc"),
}


class Diagnostic(Exception):
    def __init__(self, code: Code, details: object = "") -> None:
        super().__init__(say(MESSAGES[code]))
        self.code, self.details = code, str(details)[:300]
