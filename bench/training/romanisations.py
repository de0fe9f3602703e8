"""Generates Russian names with their Latin spellings, by the 28 standard schemes and by national habits."""

import random
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import iuliia

from analyzers.spelling.scripts import in_ascii
from analyzers.text import tokens

SCHEMES_SHARE = 36
"""Beside the shares in habits.txt."""
_MARKS_DROPPED = 0.35
_YO_KEPT = 0.08
"""Headings seldom write ё, so any е may be one."""

_PREFIXES = "ново старо верхне нижне красно бело больше мало подъ усть южно средне".split()  # noqa: SIM905
_ENDINGS = """
    о о о ка ка ка ск ск ский ский ская ское ское ный ная ное ные ье ья ичи ица ище щина цы ы и а ой ий ая яя ее ль
    нь ец цево иха ята ьево ьевка ьино град горск поль
""".split()  # noqa: SIM905
_RUSSIAN_STEM = re.compile("(ов|ев|ин)$")

Rules = dict[str, list[str]]


def read_habits() -> list[tuple[int, Rules]]:
    lines = (Path(__file__).parent / "habits.txt").read_text(encoding="utf-8").splitlines()
    table = [line.split(" | ") for line in lines if not line.startswith("#")]
    habits = [
        (int(share), {letters: options.split("/") for letters, options in (rule.split("=") for rule in rules.split())})
        for _, share, rules in table
    ]
    return [(share, habits[0][1] | rules) for share, rules in habits[1:]]


def spell(word: str, rules: Rules, chance: random.Random) -> str:
    padded, at, pieces = word + "$", 0, []
    while at < len(word):
        starts = ("^", "") if at == 0 or word[at - 1] in "аеёиоуыэюяьъй" else ("",)
        options = ((start + padded[at:end], end) for end in range(min(at + 5, len(padded)), at, -1) for start in starts)
        letters, at = next(option for option in options if option[0] in rules)
        pieces.append(chance.choice(rules[letters]))
    return "".join(pieces)


def _name(russian: Sequence[str], others: Sequence[str], chance: random.Random) -> str:
    """A surname, or something shaped like a place name made from one."""
    word = chance.choice(russian if chance.random() < 0.75 else others)
    if chance.random() < 0.7:
        ending = chance.choice(_ENDINGS)
        stem = word if ending[0] in "окс" and chance.random() < 0.7 else _RUSSIAN_STEM.sub("", word)
        word = stem.rstrip("аеиоуыэюяйь") + ending
    if chance.random() < 0.08:
        word = chance.choice(_PREFIXES) + word
    return "".join(
        "ё" if letter == "е" and chance.random() < _YO_KEPT * (3 if before in "жчшщ" else 1) else letter
        for before, letter in zip("^" + word, word, strict=False)
    )


def generate(names: Sequence[str], count: int, seed: int) -> Iterator[tuple[str, str]]:
    """Yield (Cyrillic, Latin), both normalised."""
    chance = random.Random(seed)
    russian = [name for name in names if _RUSSIAN_STEM.search(name) or re.search("[ыщ]|ский$", name)]
    habits = read_habits()
    choices: list[Rules | None] = [None, *(rules for _, rules in habits)]
    shares = [SCHEMES_SHARE, *(share for share, _ in habits)]
    schemes = [iuliia.schemas.get(name) for name in iuliia.schemas.names()]
    for rules in chance.choices(choices, shares, k=count):
        word = _name(russian, names, chance)
        latin = chance.choice(schemes).translate(word) if rules is None else spell(word, rules, chance)
        found = tokens(latin)
        if len(found) == 1 and not word.endswith("ъ"):
            spelt = found[0].spelt
            marks_dropped = rules is not None and chance.random() < _MARKS_DROPPED
            yield word.replace("ё", "е"), in_ascii(spelt) if marks_dropped else spelt
