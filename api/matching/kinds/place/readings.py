"""The ways to take a query, and what has to be supposed for each. The records decide between them."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from analyzers.grammar import derivation
from analyzers.grammar.equivalents import Equivalents
from analyzers.grammar.inflection import bases, is_real_word
from analyzers.grammar.known_places import Mention, mentions
from analyzers.names.place import PlaceName, PlaceText, read_place
from analyzers.names.roles import acronyms
from analyzers.spelling.keyboard import other_layout
from analyzers.spelling.scripts import cyrillic_twin, is_cyrillic
from analyzers.text import MAX_WORD_LENGTH, Token

Guess = Literal[
    "",
    "order",
    "split",
    "joined",
    "layout",
    "look-alike",
    "abbreviation",
    "translation",
    "adjective",
    "number",
    "acronym",
    "demonym",
    "former_name",
    "inflection",
]

GUESS_COSTS: dict[Guess, float] = {
    "": 0.0,
    "order": 0.7,
    "split": 0.7,
    "joined": 2.0,
    "layout": 3.0,
    "look-alike": 2.0,
    "abbreviation": 2.0,
    "number": 1.0,
    "translation": 3.0,
    "adjective": 3.0,
    "acronym": 5.0,
    "demonym": 3.0,
    "former_name": 3.0,
    "inflection": 2.0,
}
_MOST_REWRITINGS = 6
_LITHUANIAN = re.compile("(.{4,})[ai]s")
"""Lithuanian gives every name an ending of its own."""


class Reading(NamedTuple):
    place: PlaceName
    guess: Guess
    typed: PlaceName
    """The place as the query words it, before any word was replaced."""
    meant: Sequence[Mention]
    """The well-known places that those words name."""

    def reworded(self, name: Sequence[Token], guess: Guess) -> "Reading":
        return Reading(self.place.with_words(name), guess, self.typed, self.meant)


def reading_of(place: PlaceName, guess: Guess = "") -> Reading:
    name = tuple([token.word for token in place.words])
    meant = mentions(name[place.roles[0] == "minor" :])
    if not meant and place.terms and all(span.terms[0].family in ("town", "state") for span in place.terms):
        meant = [one for one in mentions(tuple([token.word for token in place.core])) if one.sense != "adjective"]
    return Reading(place, guess, place, meant)


def first_readings(plain: Reading, equivalents: Equivalents) -> list[Reading]:
    """Known phrases written in their other ways, and the place that its people are called after."""
    name = plain.place.words
    found = [
        plain.reworded([*name[:start], *_tokens(phrase), *name[end:]], relation)
        for start, end, (phrase, relation) in equivalents.rewritings([token.word for token in name])[:_MOST_REWRITINGS]
    ]
    if (word := _lone_word(plain)) and word.written.islower():
        found += _of_people(plain, word)
    return found


def further_readings(text: PlaceText, plain: Reading) -> list[Reading]:
    """Another part as the name, commas moved, words run together, initials, and names that the file may lack."""
    found = [reading_of(place, "order") for place in text.reordered()]
    found += [reading_of(place, "split") for place in text.repunctuated(plain.place)]
    found += _joined(plain)
    name = plain.place.words
    if len(name) < 9 and (letters := acronyms([token.word for token in name])):
        found.append(plain.reworded(_tokens(letters[-1:]), "acronym"))
    found += [
        plain.reworded(_tokens(place.names[0]), "former_name") for place, sense in plain.meant if sense == "former"
    ]
    if len(name) == 1 and (lithuanian := _LITHUANIAN.fullmatch(name[0].word)):
        found.append(plain.reworded(_tokens([lithuanian[1]]), "inflection"))
    if word := _lone_word(plain):
        found += [] if word.written.islower() else _of_people(plain, word)
        if word.word.endswith("о") and word.written.islower() and mentions((whole := word.word[:-1] + "ский",)):
            found.append(reading_of(plain.place.with_words(_tokens([whole])), "inflection"))  # `армяно-`
        if derivation.is_place_adjective(word.word):
            if word.word.endswith("ко"):
                found.append(reading_of(plain.place.with_words(_tokens([word.word + "й"])), "inflection"))
            if halves := derivation.halves_of(word.word):
                found.append(plain.reworded(_tokens(halves), "joined"))
    return found


def uninflected_readings(plain: Reading) -> list[Reading]:
    """For a name that is both inflected and spelt otherwise than the record's."""
    word = _lone_word(plain)
    if not word or len(word.word) < 6:
        return []
    stems = sorted(
        [base for base in bases(word.word) if len(base) <= len(word.word)], key=lambda base: (len(base), base)
    )[:2]
    if derivation.is_place_adjective(word.word):
        stems = [adjective[:-4] for adjective in derivation.adjective_headwords(word.word)[:1]]
    return [plain.reworded(_tokens([stem]), "inflection") for stem in stems]


def retyped_readings(text: str) -> list[Reading]:
    if is_real_word(text.strip().lower()):
        return []
    retyped: list[tuple[str | None, Guess]] = [(other_layout(text), "layout"), (cyrillic_twin(text), "look-alike")]
    return [
        reading_of(one, guess) for other, guess in retyped if other and other != text and (one := read_place(other))
    ]


def _tokens(name: Sequence[str]) -> list[Token]:
    return [Token(word, word, word) for word in name]


def _lone_word(plain: Reading) -> Token | None:
    """The query's Russian word, if it says nothing else."""
    place = plain.place
    core = place.core
    return core[0] if len(core) == 1 and not place.terms and not place.location and is_cyrillic(core[0].word) else None


def _of_people(plain: Reading, word: Token) -> list[Reading]:
    """`томичи` are those of Томск."""
    meant = [one for lemma in sorted(derivation.people_named(word.word)) for one in mentions((lemma,))]
    meant = [one for one in (*meant, *plain.meant) if one.sense == "people"]
    adjectives = [] if meant else derivation.adjectives_of_people(word.word)
    meant += [one for adjective in adjectives for one in mentions((adjective,))]
    people = plain._replace(meant=meant)
    names = [name for one in meant for name in one.place.names[:2]]
    if derivation.looks_like_people(word.word):
        names += [(adjective,) for adjective in adjectives[:1]]
    return [people.reworded(_tokens(name), "demonym") for name in dict.fromkeys(names)]


def _joined(plain: Reading) -> Iterator[Reading]:
    place = plain.place
    abbreviated = {at for span in place.terms if span.abbreviated for at in range(span.start, span.end)}
    name, kept = place.words, [at for at in range(len(place.words)) if at not in abbreviated]
    pairs = [(at, at + 2) for at in kept if at + 1 in kept][:4]
    for start, end in dict.fromkeys([*pairs, *([(kept[0], kept[-1] + 1)] if 2 < len(kept) <= 4 else [])]):
        word = "".join([token.word for token in name[start:end]])
        if word.isalpha() and len(word) <= MAX_WORD_LENGTH and not any(place.shortened[start:end]):
            whole = Token(word, "".join([token.spelt for token in name[start:end]]), word)
            yield plain.reworded([*name[:start], whole, *name[end:]], "joined")
