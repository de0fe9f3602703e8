"""The words of a body's name, each with its stem and the sort of word that it is, whatever part it stands in."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from analyzers.clock import read_once
from analyzers.data import items, rows
from analyzers.grammar.equivalents import number_of
from analyzers.names.glossary import WordClass, class_of, glossary, halves, key_of
from analyzers.names.roles import FUNCTION_WORDS
from analyzers.spelling.scripts import in_latin_letters, is_cyrillic
from analyzers.spelling.sounds import is_adjective, sound
from analyzers.spelling.stems import stem
from analyzers.text import Token, tokens

Part = Literal["name", "form", "quoted", "dedication", "parent", "unit", "address"]
Role = WordClass | Literal["proper", "acronym", "number", "date", "initial", "forename", "honour", "minor"]

MINOR = FUNCTION_WORDS | {"с", "со", "о", "об", "with", "to", "a", "i", "та", "zu", "zur", "von", "din", "aux"}
_QUOTE = re.compile(r"""([«„“»”]|(?<![a-z])"|"(?![a-z]))""")
LONGEST_ACRONYM = 9


@dataclass(slots=True)
class Word:
    text: str
    """Normalised."""
    stem: str
    role: Role
    """What sort of word it is."""
    token: Token
    part: Part = "name"
    """The part of the name that it stands in."""
    follows: bool = False
    """The second half of a compound, or a later word of an acronym that was written out."""
    after_break: bool = False
    aspect: str = "address"
    """What it tells about the body: its role in the name itself, and otherwise its part."""

    @property
    def is_cut_short(self) -> bool:
        return self.token.dotted and self.text == self.token.word and len(self.text) < 10


@read_once
def _written_out() -> dict[str, tuple[list[str], set[str]]]:
    return {
        spelling: (full.split(), set(map(sound, items(before))))
        for short, full, before in rows("acronyms.txt")
        for word in items(short)
        for spelling in (word, in_latin_letters(word))
    }


def split_words(text: str, parent_words: int) -> list[Word]:
    found: list[tuple[Token, Part, bool]] = []
    pieces = _QUOTE.split(text)
    part: Part = "name"
    for at in range(0, len(pieces), 2):
        if at:
            opens = not pieces[at - 2][-1:].isalnum() and pieces[at][:1].isalnum()
            part = "quoted" if pieces[at - 1] in "«„" or (pieces[at - 1] != "»" and opens) else "name"
        if pieces[at]:
            found += [(one, part, one.after_break or (at > 0 and not n)) for n, one in enumerate(tokens(pieces[at]))]
    shouting = len(found) > 2 and text.isupper() and any(len(token.word) > LONGEST_ACRONYM for token, _, _ in found)
    acronyms, words = _written_out(), []
    for at, (token, part, after_break) in enumerate(found):
        write_out = token.word in acronyms and (not token.written.istitle() or len(token.word) > 2)
        if write_out and (before := acronyms[token.word][1]):
            write_out = at + 1 < len(found) and sound(found[at + 1][0].word) in before
        follows, part = False, "parent" if at < parent_words else part
        for one, its_stem, role in _taken_apart(token.word, "" if shouting else token.written, token.dotted, write_out):
            words.append(Word(one, its_stem, role, token, part, follows, after_break))
            follows, after_break = True, False
    return words


@lru_cache(maxsize=16384)
def _taken_apart(word: str, written: str, dotted: bool, write_out: bool) -> list[tuple[str, str, Role]]:
    """A compound or a fixed acronym is several words. Each has its text, stem and role."""
    texts = [half for one in (_written_out()[word][0] if write_out else [word]) for half in halves(one)]
    if texts != [word]:
        return [part for one in texts for part in _taken_apart(one, one, False, False)]
    role = _role(word, written or word, dotted)
    return [(word, number_of(word) if role == "number" else stem(word), role)]


def _role(word: str, written: str, dotted: bool) -> Role:
    if word.isdigit():
        return "number"
    if len(word) == 1 and written.isupper() and (dotted or word not in MINOR):
        return "initial"
    if word in MINOR or len(word) == 1:
        return "minor"
    known = (glossary().classes.get(word + ".") if dotted else None) or class_of(word)
    capitals = sum(map(str.isupper, written))
    if capitals > 1 and not (known and len(word) > 4):
        return "acronym"
    if known:
        return known
    if number_of(word):
        return "number"
    spoken = sound(word)
    if is_adjective(spoken) and "qesk" not in spoken:
        return "place"
    return "subject" if written.islower() or "qesk" in spoken else "proper"


def senses(word: Word) -> list[str]:
    """The stems under which a word of a record is found: its own, and the Russian for a foreign or shortened word."""
    if is_cyrillic(word.text) and not word.token.dotted:
        return [word.stem]
    known = glossary().senses
    found = [*known.get((word.text + ".",), ())] if word.token.dotted else []
    found += known.get((key_of(word.text),), ()) if not is_cyrillic(word.text) else ()
    return list(
        dict.fromkeys([word.stem, *(one.stems[0] for one in found if len(one.stems) == 1 and one.link != "loose")])
    )


@lru_cache(maxsize=16384)
def stems_of(word: str) -> tuple[str, ...]:
    """Every stem that a normalised word may be indexed under, without reading the name that it stands in."""
    return tuple({one for read in split_words(word, 0) for one in senses(read)})
