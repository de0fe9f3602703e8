"""A body's name taken apart: legal form, status, kind, subject, proper name, number, dedication, parent and place.

`ФГБУН Институт катализа им. Г. К. Борескова СО РАН, Новосибирск` and `Boreskov Institute of Catalysis (RAS)` are read
by the same rules, in a record and in a query.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise
from typing import Literal, get_args

from analyzers.data import items, rows
from analyzers.grammar.equivalents import number_of
from analyzers.names.glossary import KINDS, WordClass, class_of, glossary, halves, key_of
from analyzers.names.roles import FUNCTION_WORDS
from analyzers.spelling.scripts import in_latin_letters, is_cyrillic
from analyzers.spelling.sounds import is_adjective, sound
from analyzers.spelling.stems import stem, uninflected
from analyzers.text import Token, tokens

Part = Literal["name", "form", "quoted", "dedication", "parent", "unit", "address"]
Role = WordClass | Literal["proper", "acronym", "number", "date", "initial", "forename", "honour", "minor"]

_MINOR = FUNCTION_WORDS | {"с", "со", "о", "об", "with", "to", "a", "i", "та", "zu", "zur", "von", "din", "aux"}
_QUOTE = re.compile(r"""([«„“»”]|(?<![a-z])"|"(?![a-z]))""")
_FORM_ACRONYM = re.compile("(?:f|o|k|r|spb|to)?[gm](?:[bk]|a(?=.*[od]))?[pdnks]*(?:ou|(?<=[bkn])u)[knz]?(?:vp?o|do?)?")
_LIKELY_FORM_ACRONYM = re.compile("(?:f|o|k|r|spb)?[gm]a?u[knz]?")
"""These may as well be universities: `ОГУ`, `КГАУ`."""
_GENITIVE_ADJECTIVE = ("ого", "его", "ой", "ей", "ogo", "oy", "oi", "oj")
_PROPER_IN_QUOTES: tuple[Role, ...] = (*get_args(WordClass), "proper", "date", "honour")
_ASPECTS: dict[tuple[Part, Role], str] = {
    **{("quoted", role): "proper" for role in _PROPER_IN_QUOTES},
    ("quoted", "number"): "number",
    ("quoted", "acronym"): "acronym",
    ("quoted", "initial"): "initial",
    ("name", "unit"): "kind",
    ("dedication", "forename"): "forename",
}
_YEARS = range(1000, 2100)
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


@cache
def _class(name: str) -> frozenset[str]:
    return frozenset(word for row in rows("legal_forms.txt") if row[0] == name for word in items(row[1]))


@cache
def _sounds(name: str) -> frozenset[str]:
    """So that a word is known in any case and romanisation."""
    return frozenset(uninflected(sound(word)) for word in _class(name))


@cache
def _class_stems(name: str) -> frozenset[str]:
    return frozenset(map(stem, _class(name)))


@cache
def _written_out() -> dict[str, tuple[list[str], set[str]]]:
    return {
        spelling: (full.split(), set(map(sound, items(before))))
        for short, full, before in rows("acronyms.txt")
        for word in items(short)
        for spelling in (word, in_latin_letters(word))
    }


def read_body(text: str, kind: str = "", parent_words: int = 0, addressed: bool = True) -> list[Word]:
    """`kind` is what a heading puts after its comma; `parent_words` says how many words precede a subdivision.

    A subject or a title is not `addressed`: what follows its comma is part of it.
    """
    words = _words(text, parent_words)
    if kind:
        for word in words:
            word.part = "quoted" if word.part == "name" and word.role not in KINDS else word.part
        words += _words(kind, 0)
    roles = {word.role for word in words}
    is_broken = any(word.after_break for word in words)
    _mark_phrases(words)
    _mark_forms(words)
    if any(word.part == "quoted" for word in words):
        _mark_quotations(words)
    _mark_dedications(words)
    if "status" in roles:
        _mark_honours(words)
    if "number" in roles and is_broken:
        _mark_dates(words)
    if addressed and not parent_words:
        _mark_towns(words)
        if is_broken:
            _mark_addresses(words)
    if not parent_words:
        _mark_parents(words)
    if all(word.part in ("form", "address") or word.role == "minor" for word in words):
        for word in words:
            word.part, word.role = "name", "proper" if word.role == "minor" else word.role
    for word in words:
        word.aspect = _ASPECTS.get((word.part, word.role)) or (word.role if word.part == "name" else word.part)
    return words


def read_heading(text: str, kind: str, normalised: str, head: int, addressed: bool) -> list[Word]:
    """A form of a record, whose words after the first `head` are a subdivision, or only an event's number."""
    return read_body(text, kind, 0 if all(map(str.isdigit, normalised.split()[head:])) else head, addressed)


def is_essential(word: Word) -> bool:
    """Whether every wording of the name is likely to have the word."""
    return word.part in ("name", "quoted") and word.role not in ("minor", "initial", "status", "honour", "date")


@lru_cache(maxsize=16384)
def stems_of(word: str) -> tuple[str, ...]:
    """Every stem that a normalised word may be indexed under, without reading the name that it stands in."""
    return tuple({one for read in _words(word, 0) for one in senses(read)})


def read_location(text: str) -> list[Word]:
    """A qualifier, or a place that a query gives apart from the name."""
    words = _words(text, 0)
    for word in words:
        word.part = "address"
    return words


def _words(text: str, parent_words: int) -> list[Word]:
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
    if len(word) == 1 and written.isupper() and (dotted or word not in _MINOR):
        return "initial"
    if word in _MINOR or len(word) == 1:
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


def _is_in(name: str, word: Word) -> bool:
    return uninflected(sound(word.text)) in _sounds(name)


def _mark_phrases(words: Sequence[Word]) -> None:
    """Neither `All-Union` nor `государственной службы` names a kind of body, and `II вида` is no school's number."""
    known = glossary().pairs
    for at, found in enumerate(map(known.get, pairwise([key_of(word.text) for word in words]))):
        first, second = words[at], words[at + 1]
        if found in ("subject", "scope", "place") and not second.after_break:
            is_head = not any(word.role in KINDS for word in words[:at]) and found == "subject"
            for word in (first, second):
                if word.role == "proper" or (word.role in KINDS and not is_head):
                    word.role = found
        elif first.role == "number" and second.text in _class("grade"):
            first.role, first.stem = "subject", first.stem + second.text[0]


def _mark_forms(words: Sequence[Word]) -> None:
    """Legal forms with their owners, and awards."""
    for at, word in enumerate(words):
        start = at
        if word.part == "form" or not (opening := _opening(word.text, word.role == "acronym")):
            continue
        if opening == "award":
            end = _run_end(words, at, "award", _MINOR)
        elif opening in ("acronym", "likely acronym"):
            after = words[at + 1 : at + 2]
            if opening != "acronym" and not (
                after and (after[0].part == "quoted" or (not at and _starts_name(after[0])))
            ):
                continue
            end = at + 1
            while end < len(words) and words[end].text in _class("purpose acronym"):
                end += 1
        else:
            while start and any(_is_in(name, words[start - 1]) for name in ("adjective", "telling adjective")):
                start -= 1
            end = _run_end(words, at + 1, "purpose", {"of", "for", "с", "и", "and"})
            telling = any(_is_in("telling adjective", one) for one in words[start:at])
            if opening == "vague noun" and not telling and not (at + 1 < end and words[at + 1].text == "с"):
                continue
        for one in words[start:end]:
            one.part = "form"
        _mark_owner(words[end : end + 4])


@lru_cache(maxsize=8192)
def _opening(word: str, capitals: bool) -> str:
    """The class of a word that shows a legal form or an award to be there."""
    spoken = sound(word)
    if word in ("ордена", "орденов") or word.startswith("краснознамен"):
        return "award"
    if word in _class("acronym") or (capitals and word in map(in_latin_letters, _class("acronym"))):
        return "acronym"
    if len(word) > 2 and _FORM_ACRONYM.fullmatch(spoken) and (capitals or "b" in spoken):
        return "acronym" if "b" in spoken or spoken[0] == "f" else "likely acronym"
    if capitals and _LIKELY_FORM_ACRONYM.fullmatch(spoken):
        return "likely acronym"
    return next((name for name in ("noun", "vague noun") if uninflected(spoken) in _sounds(name)), "")


def _starts_name(word: Word) -> bool:
    return word.role != "minor" and not word.after_break


def _run_end(words: Sequence[Word], start: int, name: str, between: frozenset[str] | set[str]) -> int:
    end = start
    for at in range(start, len(words)):
        word = words[at]
        if word.after_break and at > start - 1 and word.part == "quoted" and name != "award":
            break
        if word.text in _class(name) or (not is_cyrillic(word.text) and _is_in(name, word)):
            end = at + 1
        elif word.text not in between:
            break
    return end


def _mark_owner(after: Sequence[Word]) -> None:
    """`города Москвы`, `Томской области`."""
    for first, second in list(pairwise(after))[:1]:
        owners = _class("owner")
        if first.part == second.part == "name" and (first.text in owners or second.text in owners - {"г", "города"}):
            first.part = second.part = "address"


def _mark_quotations(words: Sequence[Word]) -> None:
    """Quotation marks hold a proper name, unless they hold the whole name with its kind."""
    has_kind = False
    for run in _runs(words):
        named = any(word.role in KINDS and word.part != "form" for word in run)
        if (named or any(word.role == "acronym" for word in run)) and not has_kind:
            for word in run:
                word.part = "name" if word.part == "quoted" else word.part
        has_kind = has_kind or named or any(word.role == "acronym" and word.part == "name" for word in run)


def _runs(words: Sequence[Word]) -> list[Sequence[Word]]:
    """Between commas, brackets and quotation marks."""
    starts = [at for at, word in enumerate(words) if word.after_break or not at]
    return [words[start:end] for start, end in pairwise([*starts, len(words)])]


def _mark_dedications(words: Sequence[Word]) -> None:
    """After `имени` or `named after`, or wherever initials precede a surname."""
    at, markers = 0, _class("dedication")
    while at < len(words):
        word, start = words[at], at
        at += 1
        if len(word.text) > 2 and word.text not in markers:
            continue
        marked = word.text in markers and start > 0 and (word.text[0] != "у" or words[start - 1].text == "под")
        if marked:
            while at < len(words) and words[at].text in _class("title"):
                at += 1
        elif word.part == "form" or not _is_initial(words, start):
            continue
        titled = at if marked else start
        at = titled
        while at < len(words) and (_is_initial(words, at) or len(words[at].text) == 1) and not words[at].text.isdigit():
            at += 1
        named = at
        while at < len(words) and _continues_person(words, at, named, initials=named > titled):
            at += 1
        if at == named and not marked:
            at = max(at, start + 1)
            continue
        for number in range(start, at):
            one = words[number]
            one.part = "dedication"
            is_last = number == at - 1 or words[number + 1].token.hyphenated or words[number + 1].role == "number"
            if number < named:
                one.role = "minor" if number < titled else "initial"
            elif one.role != "number":
                one.role = "proper" if is_last else "forename"


def _is_initial(words: Sequence[Word], at: int) -> bool:
    word = words[at]
    if word.role == "initial" or (len(word.text) == 2 and word.token.dotted and word.token.written.istitle()):
        return word.text not in ("st", "им", "im", "no", "св", "ст", "ул") and not (
            word.text == "г" and at and words[at - 1].text == "в"
        )
    # `VA Nasonova`
    return (
        word.role in ("acronym", "number")
        and len(word.token.written) == 2
        and word.token.written.isupper()
        and word.text.isascii()
        and at + 1 < len(words)
        and words[at + 1].role in ("proper", "place")
    )


def _continues_person(words: Sequence[Word], at: int, first: int, initials: bool) -> bool:
    word = words[at]
    if word.role in ("minor", "acronym", *KINDS) or (word.after_break and at > first):
        return False
    if at == first or word.token.hyphenated or word.follows:
        return word.role != "number" or not initials
    if word.role == "number":
        return word.token.written.isalpha()
    if initials or at - first > 2 or not word.token.written[0].isupper():
        return False
    before_kind = at + 1 < len(words) and words[at + 1].token.written.islower() and words[at + 1].role != "minor"
    return word.role == "proper" or (word.role in ("place", "subject") and not before_kind)


def _mark_honours(words: Sequence[Word]) -> None:
    """A status that is granted to a body, which keeps its name: `Национальный исследовательский`, `ФИЦ`, `ГНЦ РФ`."""
    named = [word for word in words if word.part != "form"]
    honours = _class_stems("honour")
    for at, (first, second) in enumerate(pairwise(named)):
        is_pair = first.stem in honours and second.stem in honours and first.stem != second.stem
        if is_pair and any(word.stem in _class_stems("honoured") for word in named[at + 2 :]):
            first.role = second.role = "honour"
    centre = next((at for at, word in enumerate(named) if word.role in KINDS), 0)
    if centre < 2 or named[centre].stem not in _class_stems("centre"):
        return
    if named[0].role != "status" or any(word.role not in ("status", "minor", "subject") for word in named[:centre]):
        return
    end = centre + 1
    while end < len(named) and named[end].role in ("scope", "minor") and not named[end].after_break:
        end += 1
    own = next((word for word in named[end:] if word.role in KINDS), None)
    if own and own.stem in _class_stems("centre's own") and (own.text in glossary().headwords or own.text.isascii()):
        for word in named[:end]:
            word.role = "minor" if word.role == "minor" else "honour"


def _mark_dates(words: Sequence[Word]) -> None:
    for run in _runs(words)[1:]:
        if len(run) < 3 and all(word.role == "number" and int(word.stem) in _YEARS for word in run):
            for word in run:
                word.role = "date"


def _mark_towns(words: Sequence[Word]) -> None:
    """`в г. Туапсе`."""
    for at, word in enumerate(words[1:-1], 1):
        if word.text in ("г", "города", "городе") and word.part == "name" and words[at + 1].token.written.istitle():
            word.role, word.part = "minor", "address"
            for one in words[at + 1 : at + 4]:
                if one.role in (*KINDS, "acronym", "number") or not (
                    one.token.written.istitle() or one.token.hyphenated
                ):
                    break
                one.part = "address"


def _mark_addresses(words: Sequence[Word]) -> None:
    """Whatever follows the name after a comma and is no part of it."""
    for run in reversed(_runs(words)[1:]):
        street = any(word.text in _class("street") for word in run)
        own = [word for word in run if word.part in ("name", "dedication")]
        if not run[0].token.after_break or any(word.role in KINDS for word in run):
            break
        if street or all(_may_be_address(word) for word in own):
            for word in own:
                word.part = "address"
                word.role = "minor" if street or word.role in ("number", "initial") else word.role


def _may_be_address(word: Word) -> bool:
    if word.role == "number":
        return not word.token.bracketed and len(word.text) != 4
    return word.role in ("place", "scope", "proper", "minor", "initial") or word.text in (
        "usa",
        "uk",
        "сша",
        "ссср",
        "д",
    )


def _mark_parents(words: Sequence[Word]) -> None:
    """A second kind of body names the parent. Where the first is a mere unit, the parent is the body itself."""
    kinds = [at for at, word in enumerate(words) if word.role in KINDS and word.part == "name"]
    acronyms = [at for at, word in enumerate(words) if word.role == "acronym" and word.part == "name"]
    if not kinds:
        return
    head = kinds[0]
    start = next((_phrase_start(words, at, head) for at in kinds[1:] if _names_another_body(words, at, head)), None)
    under = next((at for at in range(head + 1, len(words)) if words[at].text == "при"), None)
    if words[head].role in ("unit", "branch") or any(words[at].role == "branch" for at in kinds):
        under = next((at for at in acronyms if at > head and (under is None or at < under)), under)
    start = min([at for at in (start, under) if at is not None], default=len(words))
    units = [at for at in kinds if words[at].role == "unit"]
    if start < len(words) and head in units:
        for word in words[:start]:
            word.part = "unit" if word.part == "name" else word.part
        _mark_parents(words)
        return
    for run in _runs(words[start:]):
        is_unit = run[0].after_break and next((word.role for word in run if word.role in KINDS), "") == "unit"
        for word in run:
            if word.part == "name" and not (word.role == "branch" and word.text.startswith("филиал")):
                word.part = "unit" if is_unit else "parent"


def _names_another_body(words: Sequence[Word], at: int, head: int) -> bool:
    word = words[at]
    if word.token.hyphenated:
        return False
    if word.text == "академия" and any(one.text == "наук" for one in words[at + 1 : at + 2]):
        return True
    if word.token.word != word.text or any(one.after_break for one in words[head + 1 : at + 1]):
        return not word.text.startswith("филиал")
    if is_cyrillic(word.text):
        return word.text not in glossary().headwords
    return at > head + 1


def _phrase_start(words: Sequence[Word], noun: int, head: int) -> int:
    """Where the adjectives of a noun begin."""
    start = noun
    if words[noun].role == "unit" and (breaks := [at for at in range(head + 1, noun + 1) if words[at].after_break]):
        return breaks[-1]
    while start - 1 > head and not words[start].after_break and words[start - 1].part == "name":
        word, before = words[start], words[start - 1]
        agrees = before.text.endswith(_GENITIVE_ADJECTIVE) or before.token.dotted or before.role in ("acronym", "scope")
        foreign = not is_cyrillic(before.token.word) and before.role != "minor"
        follows_minor = foreign and _begins_after_minor(words, start - 1, head)
        if not (
            word.follows or word.token.hyphenated or agrees or follows_minor or (foreign and before.role != "subject")
        ):
            break
        start -= 1
    return start


def _begins_after_minor(words: Sequence[Word], at: int, head: int) -> bool:
    """Whether the words before an English noun are all its own: `…, Tomsk Polytechnic University`."""
    while at > head and words[at].role != "minor":
        if words[at].after_break or words[at].role in ("place", "proper", "scope"):
            return True
        at -= 1
    return False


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
