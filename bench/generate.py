"""Grow a file of places to a multiple of its size, with realistic names and homonyms.

    python -m bench.generate ../shared/bench/places.mrc.gz large.mrc.gz --times 10

The real records come first, so that the query sets keep their answers. Each further copy is another country with the
same shape: its regions and districts get new names, and each settlement either repeats a name used so far, in
proportion to its use, or gets a new one. New names come at the rate at which the real file was still meeting them.
"""

import argparse
import gzip
import random
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from pymarc import Field, MARCReader, Record, Subfield

WORD = re.compile(r"[А-ЯЁ][а-яё]{3,}")
HEADING = re.compile(r"([^,(]*[^,( ])(.*)", re.DOTALL)
COMMON_WORDS = frozenset({"Россия", "Республика"})
CONTEXT_LETTERS = 3
START = "^"


def read_marc(path: Path) -> Iterator[Record]:
    with gzip.open(path) if path.suffix == ".gz" else path.open("rb") as file:
        yield from filter(None, MARCReader(file))  # type: ignore[arg-type]


def split_heading(heading: str) -> tuple[str, str]:
    """The name, and the term and qualifiers after it."""
    found = HEADING.match(heading)
    return (found[1], found[2]) if found else (heading, "")


class Coiner:
    """Makes new words a letter at a time, backwards from a real ending, so that they still inflect and agree."""

    def __init__(self, names: Iterable[str], chance: random.Random) -> None:
        self.chance = chance
        self.known = {word for name in names for word in WORD.findall(name)}
        self.before: dict[str, list[str]] = defaultdict(list)
        for word in sorted(self.known):
            padded = START + word
            for at in range(1, len(padded) - CONTEXT_LETTERS + 1):
                self.before[padded[at : at + CONTEXT_LETTERS]].append(padded[at - 1])

    def word_like(self, model: str) -> str:
        for _ in range(30):
            word = model[-CONTEXT_LETTERS:]
            while (letter := self.chance.choice(self.before.get(word[:CONTEXT_LETTERS], START))) != START:
                word = letter + word
            if word not in self.known and abs(len(word) - len(model)) <= 2:
                break
        self.known.add(word)
        return word

    def name_like(self, model: str) -> str:
        longest = max(reversed(WORD.findall(model)), key=len, default="")
        return model.replace(longest, self.word_like(longest)) if longest else model


class Namer:
    """Names settlements. The vocabulary grows by Heaps' law, with the exponent that the real names show."""

    def __init__(self, real: list[str], coiner: Coiner, chance: random.Random) -> None:
        counts = Counter(real)
        self.unique = [name for name, count in counts.items() if count == 1]
        self.exponent = len(self.unique) / len(counts)
        self.real = len(real)
        self.used = list(real)
        self.coiner = coiner
        self.chance = chance

    def next_name(self) -> str:
        novelty = len(self.unique) / self.real * (len(self.used) / self.real) ** (self.exponent - 1)
        if self.chance.random() < novelty:
            name = self.coiner.name_like(self.chance.choice(self.unique))
        else:
            name = self.chance.choice(self.used)
        self.used.append(name)
        return name


class Country:
    """One copy of the real file, under other names."""

    def __init__(self, number: int, namer: Namer, parents: set[str]) -> None:
        self.number = number
        self.namer = namer
        self.parents = parents
        self.words = {word: word for word in COMMON_WORDS}

    def rename_word(self, found: re.Match[str]) -> str:
        if found[0] not in self.words:
            self.words[found[0]] = self.namer.coiner.word_like(found[0])
        return self.words[found[0]]

    def rename(self, tag: str, heading: str) -> str:
        if heading in self.parents:  # alike wherever it is cited, so that the links hold
            return WORD.sub(self.rename_word, heading)
        if tag not in ("151", "451"):
            return heading
        return self.namer.next_name() + WORD.sub(self.rename_word, split_heading(heading)[1])

    def copy_value(self, tag: str, code: str, value: str) -> str:
        if tag == "034" and code in "de":
            return f"{(float(value) + 180 + 33 * self.number) % 360 - 180:+011.6f}"
        return self.rename(tag, value) if code == "a" else value

    def copy(self, record: Record) -> Record:
        made = Record(leader=str(record.leader))
        for field in record.fields:
            if field.control_field:
                made.fields.append(Field("001", data=f"{field.data}-{self.number}") if field.tag == "001" else field)
            else:
                subfields = [Subfield(code, self.copy_value(field.tag, code, value)) for code, value in field.subfields]
                made.fields.append(Field(field.tag, field.indicators, subfields))
        return made


def generate(source: Path, target: Path, times: int = 10, seed: int = 1) -> str:
    """Write the file, and describe it."""
    chance = random.Random(seed)
    records = list(read_marc(source))
    parents = {field["a"] for record in records for field in record.get_fields("551") if field.get("w") == "g"}
    headings = [record["151"]["a"] for record in records]
    real = [split_heading(heading)[0] for heading in headings if heading not in parents]
    namer = Namer(real, Coiner((split_heading(heading)[0] for heading in headings), chance), chance)
    copied = [record for record in records if record["151"]["a"] not in COMMON_WORDS]
    with gzip.open(target, "wb", compresslevel=1) as out:
        out.writelines(record.as_marc() for record in records)
        for number in range(1, times):
            country = Country(number, namer, parents)
            out.writelines(country.copy(record).as_marc() for record in copied)
    total = len(records) + len(copied) * (times - 1)
    return f"{total:,} records with {describe(namer.used)}, from {len(records):,} with {describe(real)}"


def describe(names: list[str]) -> str:
    counts = Counter(names)
    shared = sum(count for count in counts.values() if count > 1) / len(names)
    return f"{len(counts):,} distinct names ({shared:.0%} of settlements share theirs)"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("source", type=Path)
    parser.add_argument("target", type=Path)
    parser.add_argument("--times", type=int, default=10)
    parser.add_argument("--seed", type=int, default=1)
    print(generate(**vars(parser.parse_args())))
