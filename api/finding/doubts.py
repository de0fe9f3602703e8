"""What the sentence says against a name that a record fits. It may be no name, or not safe to accept."""

from collections.abc import Sequence
from functools import cached_property
from typing import Literal

from analyzers.grammar.known_places import Mention, mentions
from analyzers.names.glossary import class_of
from api.finding.dictionary import DEDICATIONS, LOCATIVES, QUALIFIERS
from api.finding.lookup import Found
from api.finding.phrases import agrees, term_after, term_before
from api.finding.words import Text, Word
from indexer.prominence import PROMINENT

Doubt = Literal["", "no_name", "ordinary_word", "longer_name", "other_kind", "unlocated"]
"""But for the first two, the code of a reason."""


class Setting:
    """One name among its neighbours."""

    def __init__(self, text: Text, found: Found, owners: Sequence[Found | None]) -> None:
        """`owners` has, for each word of the text, the name that it is part of."""
        self._text, self._found, self._span, self._first = text, found, found.span, found.results[0]
        start, end = found.span.start, found.span.end
        self._run = run = text.words[start:end]
        joined = text.linked(end) and text.words[end].gap.strip() in ("", "-", ".", "№")
        self._before = text.words[start - 1] if text.linked(start) and run[0].gap.strip() in ("", "-", ".") else None
        self._after = text.words[end] if joined else None
        self._owner_before = owners[start - 1] if self._before else None
        self._owner_after = owners[end] if self._after else None
        self._termed = len(run) > 1 and any(word.term for word in run)
        self._own = [word for word in run if not word.minor and not (self._termed and word.term)] or run
        self._common = all(word.sense.common and not word.marked for word in self._own)

    def doubt(self) -> Doubt:
        if self._span.settled:
            return ""
        if self._is_a_fragment() or (self._common and len(self._run) == 1 and self._is_plainly_a_word()):
            return "no_name"
        own = {"place": self._of_place, "person": self._of_person, "organisation": self._of_body}[self._span.type]()
        return own or ("longer_name" if self._before and self._before.text in DEDICATIONS else "")

    def _is_a_fragment(self) -> bool:
        """`Кут` of `Усть-Кут`. Both ends of `Москва-Казань` are names."""
        before, after = self._before, self._after
        halves = ((before, self._run[0], self._owner_before), (after, after, self._owner_after))
        return any(
            other.minor or (other.capital and not _is_a_place(other))
            for other, second, owner in halves
            if other and second and second.link == "-" and not owner
        )

    def _is_plainly_a_word(self) -> bool:
        """`белоголовый орел`, `горький шоколад`."""
        word, before, after = self._run[0], self._before, self._after
        if after and agrees(word, after) and after.sense.common and not word.sense.of_place:
            return True
        return bool(before and agrees(before, word) and not word.capital)

    def _strangers(self) -> tuple[Word | None, Word | None]:
        return _stranger(self._before, self._owner_before), _stranger(self._after, self._owner_after)

    def _of_person(self) -> Doubt:
        run, (before, after) = self._run, self._strangers()
        alone = len(run) == 1
        term = term_before(self._text, self._span.start)
        if term and term.terms[0].kind == "street":
            return "no_name"
        another_forename = before and (before.initial or (before.sense.forename and not before.sense.place))
        # `мать Льва Толстого Мария` goes on to another person.
        another_surname = after and not (
            after.sense.place or after.sense.common or (after.sense.forename and not alone)
        )
        numbered = self._after and self._after.number and self._after.written.isalpha()
        if another_forename or another_surname or numbered:
            return "no_name" if alone else "longer_name"
        if alone and before and before.sense.unknown and not run[0].sense.surname:
            return "no_name"
        if alone and run[0].sense.forename and not run[0].sense.surname:
            has_byname = self._after and self._after.nameable and self._after.sense.adjective
            return "longer_name" if self._first.exact or has_byname else "no_name"
        if term or run[0].quoted:
            return "other_kind"
        return "ordinary_word" if alone and self._common else ""

    def _of_place(self) -> Doubt:
        if self._is_no_place():
            return "no_name"
        run, own, small = self._run, self._own, self._first.entry.rank < PROMINENT
        if any(word.quoted for word in run) or any(a <= self._span.start < b for a, b in self._text.quotations):
            return "other_kind"
        if self._is_qualified():
            return "longer_name"
        last = own[-1].sense
        if self._termed:
            # `город орел` and `тверская область` are names; `новая деревня` may be any.
            return "ordinary_word" if self._common and small and not last.of_place else ""
        if (last.of_place and not last.place and own[-1].link != "-" and len(run) == 1) or self._stands_for_a_noun():
            return "longer_name"
        if self._common and (len(run) == 1 or (small and not self._known)):
            return "ordinary_word"
        if len(run) == 1 and last.common and not (last.place or self._known or self._found.located):
            return "ordinary_word"
        if small and not self._found.located:
            return "unlocated"
        if self._has_another_term():
            return "longer_name"
        if self._is_personal() and not (self._is_cued() or self._known):
            return "other_kind"
        beside_unknown = any(word and word.sense.unknown for word in self._strangers())
        return "longer_name" if beside_unknown and not (last.place or self._known) else ""

    @cached_property
    def _known(self) -> list[Mention]:
        """The well-known places that the words name."""
        return [one for one in mentions(tuple([word.text for word in self._run])) if one.sense in ("name", "former")]

    def _is_personal(self) -> bool:
        return all(word.sense.forename or word.sense.surname for word in self._own)

    def _is_cued(self) -> bool:
        return self._found.located or self._termed or bool(self._before and self._before.text in LOCATIVES)

    def _stands_for_a_noun(self) -> bool:
        """`Санкт-Петербургские ведомости`, `на Томском химическом заводе`."""
        last, after = self._own[-1], self._after
        described = after and after.sense.common and not last.sense.adjective.isdisjoint(after.sense.adjective)
        return last.sense.of_place and bool(described or not self._first.exact)

    def _is_no_place(self) -> bool:
        """There is a village called almost anything, and a town that was once called so."""
        first, own, last = self._first, self._own, self._own[-1].sense
        small = first.entry.rank < PROMINENT
        if own[0].acronym and not (self._known or first.matched.isupper() or own[0].written.istitle()):
            return True
        if self._termed:
            return False
        is_plausible = first.exact or self._known or last.of_place or last.place or last.unknown or self._text.foreign
        if len(own) == 1 and not is_plausible:
            return True
        if self._is_part_of_a_person():
            return True
        if all(word.sense.common and not word.sense.place and not word.sense.of_place for word in own):
            if len(own) == 1 and (first.matched_kind != "heading" or not own[0].marked):
                return True
            if small:
                return not (own[0].marked and self._is_cued())
        if not small or self._found.located:
            return False
        if self._known or not (first.exact or self._text.foreign or len(own) > 1):
            return True
        looks_like_a_place = last.place or (len(own) > 1 and own[0].marked and not own[-1].capital)
        return not (self._is_cued() or self._text.short) and (self._is_personal() or not looks_like_a_place)

    def _is_part_of_a_person(self) -> bool:
        """`Карла Маркса`, `Владимир Путин`; but `президент Израиля Шимон Перес`."""
        before, after = self._strangers()
        is_sure = self._known or self._own[-1].sense.place
        if before and (before.initial or before.sense.forename) and (self._is_personal() or not is_sure):
            return True
        if not after or not self._own[0].sense.forename or any(one.place.kind == "country" for one in self._known):
            return False
        return after.sense.surname or not (after.sense.common or after.sense.place)

    def _is_qualified(self) -> bool:
        """`Нижний Тагил`, `Новая Голландия`, `New London`."""
        before = self._before
        if not before or self._owner_before or before.minor:
            return False
        if self._text.foreign:
            return before.text in QUALIFIERS
        if before.capital and not self._text.source.isupper():
            return agrees(before, self._run[0]) or agrees(before, self._run[-1])
        return self._text.careless and agrees(before, self._run[0]) and not before.sense.lemmas.isdisjoint(QUALIFIERS)

    def _has_another_term(self) -> bool:
        """No record took the term that stands beside the name."""
        before = term_before(self._text, self._span.start)
        if before and before.terms[0].kind != "part" and not self._owner_before:
            # `штат Джорджия` is not the country, but `города Германии` are Germany's.
            cases = {case for case, _ in self._run[0].sense.noun}
            return before.abbreviated or "gent" not in cases or "nomn" in cases or bool(self._first.entry.forms[0].term)
        return bool(term_after(self._text, self._span.end) and not self._owner_after)

    def _of_body(self) -> Doubt:
        run, before, after = self._run, self._before, self._after
        plain = all(word.sense.common and not word.sense.body for word in self._own)
        unmarked = not any(word.marked or word.sense.of_place or word.number for word in run)
        if plain and unmarked:
            return "ordinary_word" if self._first.exact and (len(run) > 1 or run[0].capital) else "no_name"
        if len(run) == 1 and not run[0].acronym:
            if plain and not run[0].quoted:
                return "ordinary_word" if self._first.exact else "no_name"
            if self._first.matched.isupper() and not self._first.exact:
                return "other_kind"  # `Fitch` only sounds like `ФАТХ`
        person_follows = self._owner_after and self._owner_after.span.type == "person"
        if after and after.marked and plain and not (run[0].quoted or after.sense.forename or person_follows):
            return "longer_name"
        if after and after.marked and run[-1].marked and run[-1].sense.forename and not run[-1].sense.surname:
            return "no_name"  # it ends halfway through a dedication
        if before and not self._owner_before:
            qualified = (before.capital or before.sense.of_place) and any(agrees(before, word) for word in run[:4])
            if (qualified and plain) or class_of(before.text) == "branch":
                return "longer_name"
        return ""


def _is_a_place(word: Word) -> bool:
    return word.sense.place and not word.sense.common


def _stranger(word: Word | None, owner: Found | None) -> Word | None:
    """A neighbour that looks like a word of a name, and is part of none that was found."""
    if not word or not word.nameable or word.acronym or (word.sense.common and not word.marked):
        return None
    is_personal = word.sense.forename or word.sense.surname
    return word if not owner or (owner.span.type == "place" and is_personal) else None
