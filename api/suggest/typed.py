"""What has been typed so far, word by word."""

from dataclasses import dataclass, field, replace

from analyzers.grammar.terms import Term
from analyzers.names.address import read_address, with_rivers
from analyzers.names.glossary import halves
from analyzers.names.location import term_spans
from analyzers.spelling.prefixes import outline
from analyzers.spelling.scripts import is_latin
from analyzers.spelling.stems import stem
from analyzers.text import Token, tokens, words
from api.suggest import costs
from api.suggest.readings import Readings, readings

MOST_WORDS = 16
"""Further words are ignored."""

_LONGEST_ABBREVIATION = 2
_ROMAN_ENDINGS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X")


@dataclass(slots=True, eq=False)
class Piece:
    """One typed word, which may be only the beginning of a record's word."""

    word: str
    readings: Readings
    terms: tuple[Term, ...] = ()
    """What it means if it is a generic term, or a word of one."""
    leading: bool = False
    """A term before the name says what the record is, not what it lies in."""
    last: bool = False
    added: tuple[str, ...] = ()
    """The readings that are other words, and not other ways to read these letters."""
    whole: frozenset[str] = frozenset()
    """The readings that stand for a whole word, and begin no longer one."""
    stems: frozenset[str] = frozenset()
    """Of the words of a body's name that it may stand for."""
    written: str = ""
    latin: bool = field(init=False)
    lengths: list[int] = field(init=False)
    tried: dict[str, tuple[int, int] | None] = field(init=False, default_factory=dict)

    def __post_init__(self) -> None:
        self.latin = is_latin(self.word)
        self.lengths = sorted({len(reading) for reading in self.readings}, reverse=True)

    def begins(self, word: str) -> tuple[int, int] | None:
        """If a record's word begins so: the cost, and how many letters of its outline are covered."""
        if word not in self.tried:
            self.tried[word] = self._cheapest_reading(word)
        return self.tried[word]

    def meaning_also(self, begun: Readings, whole: Readings) -> "Piece":
        more = {one: cost for one, cost in (begun | whole).items() if one and one not in self.readings}
        if not more:
            return self
        return replace(self, readings=self.readings | more, added=tuple(more), whole=frozenset(more.keys() - begun))

    def _cheapest_reading(self, word: str) -> tuple[int, int] | None:
        letters = outline(word)
        best = None
        for length in self.lengths:
            if length <= len(letters):
                cost = self.readings.get(letters[:length])
                if cost is None or (length < len(letters) and letters[:length] in self.whole):
                    continue
                if best is None or cost < best[0]:
                    best = cost, length
        if self.stems and best is None and not self.stems.isdisjoint(map(stem, halves(word))):
            return costs.TRANSLATION, len(letters)
        if best and not best[0] and self.latin == is_latin(word) and not word.startswith(self.word):
            return costs.UNUSUAL_SPELLING, best[1]
        return best


@dataclass(slots=True)
class Typed:
    """One way to take the input."""

    pieces: list[Piece]
    cost: int = 0
    exact_only: bool = False
    anchor: Piece = field(init=False)
    """The first word that is no generic term. It must be in the name; the others may say what or where it is."""
    by_weight: list[Piece] = field(init=False)
    """The order in which pieces claim a name's words, so that `г.` does not take `Горький` from `Горьк`."""

    def __post_init__(self) -> None:
        self.anchor = next((piece for piece in self.pieces if not piece.terms), self.pieces[-1])
        self.by_weight = sorted(
            self.pieces, key=lambda piece: (piece is not self.anchor and bool(piece.terms), -len(piece.word))
        )

    @property
    def name(self) -> list[Piece]:
        """Without the generic terms."""
        return [piece for piece in self.pieces if piece is self.anchor or not piece.terms]

    @property
    def letters(self) -> int:
        return sum(len(piece.word) for piece in self.pieces)

    def term_as_name(self) -> "Typed | None":
        """A term in full may be the name itself, as in `Остров Псков`, but does not begin a longer one."""
        first, *others = self.pieces
        if first is self.anchor or len(first.word) <= _LONGEST_ABBREVIATION:
            return None
        return Typed([replace(first, terms=()), *others], self.cost, exact_only=True)

    def reading_also(self, piece: Piece, more: Readings) -> "Typed":
        wider = replace(piece, readings=more | piece.readings)
        return Typed([wider if each is piece else each for each in self.pieces], self.cost)


def _readings_of(token: Token) -> Readings:
    if not (token.word.isdigit() and token.written.isalpha()):
        return readings(token.word)
    # `V` is five, or on its way to `VII`, or the first letter of `Vladimir`.
    longer = [words(f"№ {token.written.upper()}{more}")[-1] for more in _ROMAN_ENDINGS]
    others = [*filter(str.isdigit, longer), outline(token.written.lower())]
    return {token.word: 0} | {other: costs.UNFINISHED_SPELLING for other in others if other != token.word}


def read_typed(text: str, cost: int = 0) -> Typed | None:
    """None where the text holds no letter or digit."""
    # Until a comma ends it, `М.` may be on its way to `М. Ордынка`.
    named = read_address(text).text if "," in text else with_rivers(text)
    found = [token for token in tokens(named)[:MOST_WORDS] if readings(token.word)]
    pieces = [Piece(token.word, _readings_of(token), written=token.written) for token in found]
    if not pieces:
        return None
    pieces[-1].last = True
    if len(found) > 1:
        for span in term_spans(found) + term_spans(found, legal=True):
            for piece in pieces[span.start : span.end]:
                piece.terms += span.terms
                piece.leading = span.start == 0
    return Typed(pieces, cost)
