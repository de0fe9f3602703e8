"""Marks the parts of a body's name: legal form, quotation, dedication, honour, date, address, unit and parent."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from analyzers.clock import read_once
from analyzers.data import items, rows
from analyzers.names.body_words import MINOR, Word
from analyzers.names.glossary import KINDS, glossary, key_of
from analyzers.spelling.scripts import in_latin_letters, is_cyrillic
from analyzers.spelling.sounds import sound
from analyzers.spelling.stems import stem, uninflected

_FORM_ACRONYM = re.compile("(?:f|o|k|r|spb|to)?[gm](?:[bk]|a(?=.*[od]))?[pdnks]*(?:ou|(?<=[bkn])u)[knz]?(?:vp?o|do?)?")
_LIKELY_FORM_ACRONYM = re.compile("(?:f|o|k|r|spb)?[gm]a?u[knz]?")
"""These may as well be universities: `ОГУ`, `КГАУ`."""
_GENITIVE_ADJECTIVE = ("ого", "его", "ой", "ей", "ogo", "oy", "oi", "oj")
_YEARS = range(1000, 2100)


def mark_parts(words: Sequence[Word], has_parent: bool, addressed: bool) -> None:
    """`has_parent` says that the heading has already marked its parent."""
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
    if addressed and not has_parent:
        _mark_towns(words)
        if is_broken:
            _mark_addresses(words)
    if not has_parent:
        _mark_parents(words)


@read_once
def _class(name: str) -> frozenset[str]:
    return frozenset(word for row in rows("legal_forms.txt") if row[0] == name for word in items(row[1]))


@read_once
def _sounds(name: str) -> frozenset[str]:
    """So that a word is known in any case and romanisation."""
    return frozenset(uninflected(sound(word)) for word in _class(name))


@read_once
def _class_stems(name: str) -> frozenset[str]:
    return frozenset(map(stem, _class(name)))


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
            end = _run_end(words, at, "award", MINOR)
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
