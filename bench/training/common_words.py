"""Learns which English, German and French words are not names: python -m bench.training.common_words

A word of a Wikipedia title is a name if the Russian title transcribes it as one, and a common word if it is translated.
"""

import csv
import gzip
import re
from collections import Counter

from rapidfuzz.fuzz import ratio

from analyzers.grammar.derivation import is_place_adjective
from analyzers.spelling.sounds import skeleton, sound
from analyzers.text import Token, tokens
from api.finding.dictionary import FOREIGN_WORDS, russian_sense
from bench.query_sets import BENCHMARK

_QUALIFIER = re.compile(r"[,(].*")
_SHORTEST = 3
_ALIKE = 60
_SEEN_WITH_A_CAPITAL = 3
_RARELY_A_NAME = 0.2


def is_a_russian_name(token: Token, first: bool) -> bool:
    sense = russian_sense(token.word)
    return not token.written.islower() and (not first or not sense.common or is_place_adjective(token.word))


def common_words() -> list[str]:
    seen, small, as_name = Counter[str](), Counter[str](), Counter[str]()
    with gzip.open(BENCHMARK / "title-pairs.tsv.gz", "rt", encoding="utf-8") as file:
        for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE):
            names = [sound(one.word) for at, one in enumerate(tokens(row["ru"])) if is_a_russian_name(one, not at)]
            titles = " , ".join(_QUALIFIER.sub("", row[language] or "") for language in ("en", "de", "fr"))
            for word, written in {one.word: one.written for one in tokens(titles)}.items():
                if len(word) >= _SHORTEST and word.isalpha() and max(word) < "\u0180" and not written.isupper():
                    spoken = sound(word)
                    seen[word] += 1
                    small[word] += written.islower()
                    as_name[word] += not written.islower() and any(
                        ratio(spoken, name) >= _ALIKE or skeleton(spoken) == skeleton(name) for name in names
                    )
    return sorted(
        word
        for word, count in seen.items()
        if small[word] > count / 10 or (count >= _SEEN_WITH_A_CAPITAL and as_name[word] < _RARELY_A_NAME * count)
    )


if __name__ == "__main__":
    FOREIGN_WORDS.write_bytes(gzip.compress("\n".join(common_words()).encode(), mtime=0))
