"""Asks the engine for the records that one reading of a query may mean."""

from collections.abc import Sequence
from typing import NamedTuple

from analyzers.comparing.initials import counterparts
from analyzers.names import initial
from analyzers.scripts import is_cyrillic
from analyzers.sounds import sound
from api.matching.context import Surrounding
from api.matching.lexicon import NOTHING, Lexicon, Reach, Similar
from api.matching.reading import Reading
from api.matching.rounds import Task, gather
from api.matching.types import Query
from indexer import keys
from indexer.engines.base import Find, Groups, Request
from indexer.entry import Entry
from indexer.records.model import EntityType

FOUND_WELL = 2.5
"""A word with a match this cheap is not searched for further while another word has none."""

_MARGIN = 7.0
"""Spellings this much worse than the best cannot win, whatever the record's prominence."""
_MARGIN_IN_CONTEXT = 9.0
_AS_GOOD = 1.0
_MOST_NAMES = 40
_MOST_WORDS = 12
_HOMONYMS = 6
_IN_CONTEXT = 12
_CONTAINING = 30
_PARTIAL = 10
_LONGEST_ACRONYM = 7
_MOST_WORDS_DROPPED = 6


class Retrieved(NamedTuple):
    entries: dict[str, Entry]
    unseen: int
    """About how many more records bear the likeliest name."""
    like_unseen: Sequence[Entry]
    """The last ones seen that bear it."""


def look_up_words(reading: Reading, kind: EntityType, lexicon: Lexicon, reach: Reach) -> Task[list[Similar]]:
    """What each word of the name may stand for."""
    asked = [at for at in range(len(reading.name)) if _is_looked_up(reading, at, kind)]
    similar = [NOTHING] * len(reading.name)
    found = yield from gather([lexicon.similar(reading.name[at], kind) for at in asked])
    if reach:
        whole = [(at, one) for at, one in zip(asked, found, strict=True) if _is_whole(reading, at)]
        further = [at for at, one in whole if one.best_cost > FOUND_WELL] or [at for at, _ in whole]
        asked += further
        found += yield from gather([lexicon.similar(reading.name[at], kind, reach) for at in further])
    for at, one in zip(asked, found, strict=True):
        similar[at] = one
    return similar


def _is_looked_up(reading: Reading, at: int, kind: EntityType) -> bool:
    if reading.roles[at] == "term":
        return reading.name[at].dotted or len(reading.name[at].word) > 2 or "core" not in reading.roles
    return reading.roles[at] == "core" and not (
        kind == "person" and len(reading.name[at].word) == 1 < len(reading.name)
    )


def _is_whole(reading: Reading, at: int) -> bool:
    return not reading.shortened[at] and (reading.roles[at] == "core" or "core" not in reading.roles)


def retrieve(
    query: Query,
    kind: EntityType,
    reading: Reading,
    similar: Sequence[Similar],
    surroundings: Sequence[Surrounding],
    wide: bool,
) -> Task[Retrieved]:
    """Whole names first, inside each place named and anywhere; if `wide`, also names that share only some words."""
    filters = [surrounding.keys for surrounding in surroundings if surrounding.keys][:3]
    if query.coordinates:
        filters.append(_squares_around(*query.coordinates))
    limit = max(_HOMONYMS, query.limit + 1)
    names = _whole_names(reading, similar, _MARGIN_IN_CONTEXT if filters else _MARGIN)
    best = [keys.name_key(kind, name) for cost, name in names if cost <= names[0][0] + _AS_GOOD]
    rest = [keys.name_key(kind, name) for _, name in names[len(best) :]]
    finds: list[tuple[Groups, int]] = [([best], limit)] if best else []
    if rest:
        finds += [([rest[:3]], _HOMONYMS if filters else limit), *([([rest[3:]], _HOMONYMS)] if rest[3:] else [])]
    if names:
        finds += [([best + rest, place], _IN_CONTEXT) for place in filters]
        if len(filters) > 1 or (filters and rest):
            finds.append(([best, *filters], _IN_CONTEXT))
    if not reading.guess or wide or kind != "place":
        finds += _by_words(kind, reading, similar, filters, wide, query.limit)
    inside = [[keys.ancestor_key(query.inside)]] if query.inside else []
    requests: list[Request] = [Find([*groups, *inside], most) for groups, most in finds]
    answers = (yield requests) if requests else []
    entries = {entry.id: entry for answer in answers for entry in answer}
    if not best or len(answers[0]) < limit:
        return Retrieved(entries, 0, ())
    bearers = min(next(one.words[word].records for one in similar if word in one.words) for word in names[0][1])
    return Retrieved(
        entries, max(0, bearers - limit) if len(names[0][1]) == 1 else min(bearers, 2 * limit) - limit, answers[0][-3:]
    )


def _whole_names(reading: Reading, similar: Sequence[Similar], margin: float) -> list[tuple[float, tuple[str, ...]]]:
    """The sets of words that the name may be, cheapest first. A term may or may not be one of them."""
    names: list[tuple[float, tuple[str, ...]]] = [(0.0, ())]
    for role, one in zip(reading.roles, similar, strict=True):
        if role == "core":
            options = [(likeness.cost, word) for word, likeness in one.matches.items()]
            names = [(so_far + cost, (*name, word)) for so_far, name in names for cost, word in options[:_MOST_NAMES]]
        elif role == "term":
            options = [(max(cost, 0.0), word) for word, (cost, _) in one.matches.items() if cost <= FOUND_WELL][:3]
            names += [(so_far + cost, (*name, word)) for so_far, name in names for cost, word in options]
        else:
            continue
        names = sorted(names)[:_MOST_NAMES]
    return [(cost, name) for cost, name in names if name and cost <= names[0][0] + margin]


def _by_words(
    kind: EntityType, reading: Reading, similar: Sequence[Similar], filters: Groups, wide: bool, limit: int
) -> list[tuple[Groups, int]]:
    """Names that hold the query's words among others."""
    whole = [at for at, one in enumerate(similar) if one.matches and _is_whole(reading, at)]
    rarest_first = sorted(whole, key=lambda at: sum(word.records for word in similar[at].words.values()))
    margin = 2.0 if len(whole) == 1 else 4.5
    groups = [[keys.word_key(kind, word) for word in similar[at].within(margin, _MOST_WORDS)] for at in rarest_first]
    shortened = [at for at, short in enumerate(reading.shortened) if short and reading.roles[at] == "core"]
    finds: list[tuple[Groups, int]] = []
    if kind != "person" and "core" in reading.roles:
        finds += _by_acronym(reading, filters, wide)
        expanded = [[keys.word_key(kind, word) for word in similar[at].within(1, _MOST_WORDS)] for at in shortened]
        if shortened and (narrower := groups + [group for group in expanded if group]):
            finds.append((narrower, _CONTAINING))
    if not groups:
        return finds
    if kind == "place" and not wide and not shortened:
        # `Новгород` should offer `Великий Новгород` too, but hamlets that merely hold the word can wait.
        words = [similar[at].words[next(iter(similar[at].matches))] for at in whole]
        if (
            len(words) == 1
            and words[0].records > 1
            and (words[0].prominent or words[0].records < 4 * limit)
            and not filters
        ):
            finds.append((groups, max(3, limit // 2)))
        return finds
    most = _PARTIAL if kind == "place" and not shortened else _CONTAINING
    finds += [(groups, most), *[([*groups, place], _PARTIAL) for place in filters]]
    if kind == "person":
        finds += _by_initials(reading, rarest_first, groups, shortened, wide)
    if wide and len(groups) > 1:
        for dropped in range(max(0, len(groups) - _MOST_WORDS_DROPPED), len(groups)):
            fewer = groups[:dropped] + groups[dropped + 1 :]
            if kind == "place":
                finds += [([*fewer, place], _HOMONYMS) for place in filters] or [(fewer, 3)]
            else:
                finds.append((fewer, _PARTIAL))
        if len(groups) > 2 and kind != "place":
            finds += [(groups[:1], _PARTIAL), (groups[:2], _PARTIAL)]
    if wide and len(groups) > 1 and kind != "person" or (wide and len(whole) < reading.roles.count("core")):
        # The record's whole name may be just one of the words.
        for at in rarest_first[:3]:
            alone = [keys.name_key(kind, [word]) for word in similar[at].within(1, 3)]
            finds += [([alone, place], _HOMONYMS) for place in filters] or [([alone], 3)]
    return finds


def _by_initials(
    reading: Reading, whole: Sequence[int], groups: Groups, shortened: Sequence[int], wide: bool
) -> list[tuple[Groups, int]]:
    """Either side may have only initials for the forenames."""

    def initials(places: Sequence[int]) -> list[list[str]]:
        return [sorted(map(keys.initial_key, counterparts(initial(reading.name[at].word)))) for at in places]

    finds: list[tuple[Groups, int]] = []
    if shortened:
        finds += [([*groups, *initials(shortened[:count])], _CONTAINING) for count in {1, len(shortened)}]
    named = [at for at, role in enumerate(reading.roles) if role == "core" and not reading.name[at].word.isdigit()]
    if 1 < len(named) <= 4 and (wide or len(named) == len(whole)):
        for surname, group in zip(whole, groups, strict=True):
            if surname in (named[0], named[-1]):
                finds.append(([group, *initials([at for at in named if at != surname])], _PARTIAL))
    return finds


def _by_acronym(reading: Reading, filters: Groups, wide: bool) -> list[tuple[Groups, int]]:
    core = [token for token, role in zip(reading.name, reading.roles, strict=True) if role == "core"]
    capitals = [token for token in core if token.written.isupper()]
    if len(core) > 2 and all(len(token.word) == 1 for token in core):
        letters = "".join([token.word for token in core])
    elif len(capitals) == 1 or (len(core) == 1 and wide and len(core[0].word) < 6):
        letters = (capitals or core)[0].word
    else:
        return []
    if not 3 <= len(letters) <= _LONGEST_ACRONYM:
        return []
    spellings = [letters]
    if not is_cyrillic(letters) and len(sound(letters)) == len(letters):
        spellings.append(sound(letters).translate(_AS_CYRILLIC))
    group = list(map(keys.acronym_key, spellings))
    return [([group], _CONTAINING), *[([group, place], _PARTIAL) for place in filters]]


_AS_CYRILLIC = str.maketrans("abvgdejziklmnoprstufhcqw", "абвгдежзиклмнопрстуфхцчш")


def _squares_around(latitude: float, longitude: float) -> list[str]:
    steps = (-0.3, 0.3)
    return sorted({keys.square_key(latitude + north, longitude + east) for north in steps for east in steps})
