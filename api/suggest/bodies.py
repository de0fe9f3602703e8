"""The input as a body's name: without its legal form, in another language or case, or as an acronym."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice

from rapidfuzz.distance import Prefix

from analyzers.grammar.equivalents import Equivalents
from analyzers.names import acronyms
from analyzers.names.body import read_body, read_heading
from analyzers.names.body_words import Word
from analyzers.names.glossary import glossary, key_of
from analyzers.names.roles import FUNCTION_WORDS
from analyzers.spelling.scripts import is_cyrillic
from analyzers.spelling.stems import cognate_stem, stem
from api.suggest import costs, translations
from api.suggest.readings import readings
from api.suggest.typed import MOST_WORDS, Piece, Typed
from indexer.entry import Entry, Form

_UNTELLING = ("minor", "initial", "honour")
_DEDICATION = ("им", "имени")
_SHORTEST_STEM = 4
_ACRONYM_LENGTHS = range(3, 11)
_MOST_READ = 6
"""Taking a heading apart costs as much as fitting twenty."""


class BodyName:
    def __init__(self, text: str, typed: Typed, equivalents: Equivalents) -> None:
        read = read_body(text)
        formal = [word for word in read if word.part == "form"]
        # An owner follows its legal form: `ГБУК г. Москвы`.
        start = next((at for at, word in enumerate(read) if word.part not in ("form", "address")), 0) if formal else 0
        kept = [word for word in read[start:] if word.part != "form" and word.role not in _UNTELLING]
        self._words = kept[: MOST_WORDS + 1]
        self._unfinished = bool(kept) and kept[-1].token is read[-1].token
        self._equivalents = equivalents
        pieces = [self._piece(at) for at, word in enumerate(self._words) if word.text != "named"]
        pieces = [piece for piece in pieces[:MOST_WORDS] if piece.readings]
        self.typed = Typed(pieces, typed.cost + costs.IN_CONTEXT) if pieces else None

    def _piece(self, at: int) -> Piece:
        text, last = self._words[at].text, self._unfinished and at == len(self._words) - 1
        pairs = [self._words[start : start + 2] for start in (at - 1, at) if start >= 0]
        senses = [glossary().senses.get(tuple([key_of(word.text) for word in pair]), ()) for pair in pairs]
        stems = _stems(text, (2 if at else 3) * last, self._equivalents)
        stems = stems.union(*[sense.stems for some in senses for sense in some])
        # Stems stand for a finished word in all its spellings.
        spelt = readings(text) if last or len(text) < _SHORTEST_STEM else dict(islice(readings(text).items(), 3))
        return Piece(text, spelt, last=last, stems=stems)

    def acronym(self, in_small_letters: bool) -> "Acronym | None":
        """The first word in capitals; or else, if asked for, the first of a few words."""
        marked = [word for word in self._words if word.role == "acronym"]
        guessed = self._words[:1] if in_small_letters and len(self._words) < 4 else []
        for word in marked + [word for word in guessed if word.role in ("proper", "subject", "place")]:
            if self.typed and len(word.text) in _ACRONYM_LENGTHS and word.text == word.token.word:
                return Acronym(word, [piece for piece in self.typed.pieces if piece.word != word.text])
        return None


class Acronym:
    def __init__(self, word: Word, others: list[Piece]) -> None:
        self.spellings = acronyms.spellings(word.token.written)
        self.others = others
        self._cost = costs.ACRONYM if word.role == "acronym" else costs.ACRONYM_IN_SMALL_LETTERS

    def keys(self, loose: bool) -> list[str]:
        made = acronyms.loose_keys if loose else acronyms.plain_keys
        return list(dict.fromkeys([key for one in self.spellings[: 1 if loose else None] for key in made(one)]))

    def spelt_out(self, entries: Sequence[Entry]) -> Iterator[tuple[Entry, Typed]]:
        """The input as it would be with each record's own words in the acronym's place."""
        lower = [one.lower() for one in self.spellings]
        unsure = []
        for entry in entries:
            form = entry.forms[0]
            name, initials = _initials(form.words)
            if whole := next((one for one in lower if initials.startswith(one)), ""):
                yield entry, self._with(name[: len(whole)], len(name) - len(whole))
            elif name:
                begun = Prefix.similarity(lower[0], name[0])
                unsure.append((sum(letter not in initials for letter in lower[0][begun:]), len(name) - begun, entry))
        for *_, entry in sorted(unsure, key=lambda one: one[:2])[:_MOST_READ]:
            held, free = _read(entry.forms[0])
            if found := next(filter(None, (acronyms.spell_out(one, held, free) for one in self.spellings)), None):
                left_out = sum(held[at].part == "name" and held[at].role not in _UNTELLING for at in free)
                name = list(dict.fromkeys(held[at].token.word for at in found.words))
                yield entry, self._with(name, max(left_out - len(found.words), 0) + found.oddness)

    def _with(self, name: Sequence[str], oddness: float) -> Typed:
        pieces = [Piece(word, readings(word)) for word in name]
        return Typed([*pieces, *map(replace, self.others)], self._cost + round(costs.WORD_BEYOND_ACRONYM * oddness))


@lru_cache(maxsize=1024)
def _stems(word: str, shortest_beginning: int, equivalents: Equivalents) -> frozenset[str]:
    """A finished word has no `shortest_beginning`."""
    found = [stem(word)] if len(word) >= _SHORTEST_STEM else []
    for key in (key_of(word), word + "."):
        found += [one for sense in glossary().senses.get((key,), ()) for one in sense.stems]
    found += map(stem, translations.other_words(equivalents).look_up([word], False))
    if not is_cyrillic(word):
        found += translations.institution_stems().look_up([word], shortest_beginning > 0, shortest_beginning)
        found += [cognate_stem(word)] * (len(word) > _SHORTEST_STEM)
    return frozenset(found)


@lru_cache(maxsize=2048)
def _initials(words: str) -> tuple[list[str], str]:
    """Of the words before a dedication: what most acronyms are made of, and far cheaper than reading the name."""
    name = []
    for word in words.split():
        if word in _DEDICATION:
            break
        if word not in FUNCTION_WORDS and not word.isdigit():
            name.append(word)
    return name, "".join([acronyms.letters(word[0])[:1] or " " for word in name])


@lru_cache(maxsize=1024)
def _read(form: Form) -> tuple[list[Word], list[int]]:
    held = read_heading(form.text, form.term, form.words, form.head, True)
    return held, [at for at, word in enumerate(held) if word.role != "number"]
