"""Faults that show in one record alone: missing fields, and words in two scripts."""

import re
from collections import defaultdict
from collections.abc import Iterator

from analyzers.spelling.scripts import in_one_script, is_cyrillic, mixes_scripts
from api.cataloguing.audit.report import Cited, Finding
from api.cataloguing.phrases import Phrase
from indexer.formats.marc.stored_form import unpack
from indexer.loading.references import Node
from indexer.records.model import Flavour

# A record with no 001 or no heading is never loaded.
MANDATORY: dict[Flavour, tuple[str, ...]] = {"rusmarc": ("100", "801", "810"), "marc21": ("008", "040", "670")}
_SOURCES = ("810", "670")
_WORD = re.compile(r"(?:[^\W\d_][\u0300-\u036f]*)+")
_NUMERAL_AND_WORD = re.compile(r"[IVX]+(?:вв?|го|й)")


class MissingFields:
    """An export that drops a field drops it from every record, so records that lack the same make one finding."""

    def __init__(self) -> None:
        self._lacking: dict[tuple[str, ...], list[Cited]] = defaultdict(list)

    def add(self, node: Node, cited: Cited) -> None:
        if node.authority.status == "deleted":
            return
        fields = unpack(node.stored.marc).fields
        present = {field.tag for field in fields if field.data or any(value.strip() for _, value in field.subfields)}
        if node.authority.status == "explanatory":  # it establishes nothing, so it cites no source
            present.update(_SOURCES)
        if missing := tuple(tag for tag in MANDATORY[node.authority.flavour] if tag not in present):
            self._lacking[missing].append(cited)

    def findings(self) -> Iterator[Finding]:
        for tags, records in self._lacking.items():
            # New records need a source, but older ones were often made without.
            only_source = tags[0] in _SOURCES
            detail = Phrase("no_source" if only_source else "missing", (", ".join(tags),))
            yield Finding("missing_field", "possible" if only_source else "certain", detail, tuple(records))


def mixed_words(node: Node, cited: Cited) -> Iterator[Finding]:
    authority = node.authority
    if authority.status == "deleted":
        return
    names = [authority.heading, *(each.name for each in authority.variants), *(each.name for each in authority.links)]
    mixed = (word for name in names if mixes_scripts(name.display) for word in _WORD.findall(name.display))
    for word in dict.fromkeys(filter(mixes_scripts, mixed)):
        # Ossetian is customarily typed with the Latin æ.
        if _NUMERAL_AND_WORD.fullmatch(word) or not mixes_scripts(word.lower().replace("æ", "")):
            continue
        mended = in_one_script(word.lower())
        if mixes_scripts(mended) or len(mended) != len(word):
            yield Finding("mixed_script", "possible", Phrase("mixed", (word,)), (cited,))
            continue
        strays = ", ".join(dict.fromkeys(old for old, new in zip(word, mended, strict=True) if old.lower() != new))
        right = "".join(new.upper() if old.isupper() else new for old, new in zip(word, mended, strict=True))
        code = "latin_letters" if is_cyrillic(mended) else "cyrillic_letters"
        yield Finding("mixed_script", "certain", Phrase(code, (word, strays, right)), (cited,))
