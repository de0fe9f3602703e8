"""Whether the author of a work is a person or a body, where a name-and-title heading gives it as one string."""

import re
from typing import Literal

from analyzers.names.forenames import forenames_of
from analyzers.names.glossary import KINDS, class_of
from analyzers.names.person_words import PARTICLES
from analyzers.text import words
from indexer.records.punctuation import split_bracket

Author = Literal["person", "body", "jurisdiction"]

_LEGAL_TITLE = re.compile(
    r"\[?(?:конституци[яи]|законы|договоры|constitution|laws|treaties|lois|traités|verfassung)\b", re.IGNORECASE
)
_INITIAL = re.compile(r"(?<!\w)[^\W\d]\.")


def kind_of_author(text: str, title: str) -> Author:
    name, _, dates = split_bracket(text)
    entry, _, after_comma = (part.strip() for part in name.partition(","))
    written = re.findall(r"[^\W\d]+", entry)
    if len(written) > 1 and any(class_of(word) in KINDS for word in words(entry)):
        return "body"
    if after_comma[:1].isupper() and not re.fullmatch(r"[^\W\d]{2,}", after_comma if after_comma.isupper() else ""):
        return "person"
    if _INITIAL.search(entry) or after_comma[:1].isdigit() or (dates and "." not in entry):
        return "person"
    if _LEGAL_TITLE.match(title):
        return "jurisdiction"
    if any(map(forenames_of, words(entry)[:1])):
        return "person"
    is_common = any(word.islower() and len(word) > 2 and word not in PARTICLES for word in written)
    is_acronym = any(word.isupper() and not re.fullmatch("[IVXL]+", word) for word in written)
    has_kind = any(class_of(word) in KINDS for word in words(after_comma)) or after_comma.isupper()
    return "body" if is_common or is_acronym or has_kind or ". " in entry else "person"
