"""Asks the engine for the records that one reading of a query may mean."""

from collections.abc import Sequence
from typing import NamedTuple

from analyzers.names.place import PlaceName
from analyzers.spelling.likeness import Likeness
from analyzers.spelling.scripts import is_cyrillic
from analyzers.spelling.sounds import sound
from api.matching.context import Surrounding
from api.matching.kinds.place.readings import Reading
from api.matching.lexicon import NOTHING, Lexicon, Reach, Similar
from api.matching.rounds import Task, gather
from api.matching.types import Query
from indexer import keys
from indexer.engines.base import Find, Groups
from indexer.entry import Entry

Finds = list[tuple[Groups, int]]
"""Selections, each with the most records to fetch."""

FOUND_WELL = 2.5
"""A word with a match this cheap is not searched for further while another word has none."""

_MARGIN = 7.0
"""Spellings this much worse than the best cannot win, whatever the record's prominence."""
_MARGIN_IN_CONTEXT = 9.0
_TOWN_FOR_ITS_AREA = Likeness(3.5, "adjective")
_ADJECTIVES = ("ский", "ская", "цкий", "цкая", "ской")
_AS_GOOD = 1.0
_MOST_NAMES = 40
_MOST_WORDS = 12
_HOMONYMS = 6
_IN_CONTEXT = 12
_ELSEWHERE = 3
_MOST_FILTERS = 3
_CONTAINING = 30
_PARTIAL = 10
_LONGEST_ACRONYM = 7
_MOST_WORDS_DROPPED = 6
_AS_CYRILLIC = str.maketrans("abvgdejziklmnoprstufhcqw", "абвгдежзиклмнопрстуфхцчш")


class Retrieved(NamedTuple):
    entries: dict[str, Entry]
    unseen: int
    """About how many more records bear the likeliest name."""
    like_unseen: Sequence[Entry]
    """The last ones seen that bear it."""


def look_up_words(place: PlaceName, lexicon: Lexicon, reach: Reach) -> Task[list[Similar]]:
    """What each word of the name may stand for."""
    asked = [at for at in range(len(place.words)) if _is_looked_up(place, at)]
    similar = [NOTHING] * len(place.words)
    found = yield from gather([lexicon.similar(place.words[at], "place") for at in asked])
    if reach:
        whole = [(at, one) for at, one in zip(asked, found, strict=True) if _is_whole(place, at)]
        further = [at for at, one in whole if one.best_cost > FOUND_WELL] or [at for at, _ in whole]
        asked += further
        found += yield from gather([lexicon.similar(place.words[at], "place", reach) for at in further])
    for at, one in zip(asked, found, strict=True):
        similar[at] = one
    if any(span.terms[0].kind == "area" for span in place.terms):
        similar = [_as_an_area(token.word, one) for token, one in zip(place.words, similar, strict=True)]
    return similar


def _as_an_area(typed: str, similar: Similar) -> Similar:
    """Other languages name an area by its town: `Leningrad Oblast`, `Krasnoyarsk Krai`, `Klin District`."""
    spoken = sound(typed)
    stems = (spoken, spoken + "sk", spoken.rstrip("aeiouy") + "sk")
    adjectives = {
        word: _TOWN_FOR_ITS_AREA
        for word, likeness in similar.matches.items()
        if likeness.cost > FOUND_WELL and word.endswith(_ADJECTIVES) and sound(word[:-2]) in stems
    }
    if not adjectives:
        return similar
    return Similar(dict(sorted((similar.matches | adjectives).items(), key=lambda one: one[::-1])), similar.words)


def _is_looked_up(place: PlaceName, at: int) -> bool:
    if place.roles[at] == "term":
        return place.words[at].dotted or len(place.words[at].word) > 2 or "core" not in place.roles
    return place.roles[at] == "core"


def _is_whole(place: PlaceName, at: int) -> bool:
    return not place.shortened[at] and (place.roles[at] == "core" or "core" not in place.roles)


def is_found_well(place: PlaceName, similar: Sequence[Similar]) -> bool:
    return all(one.best_cost <= FOUND_WELL for at, one in enumerate(similar) if _is_whole(place, at))


def retrieve(
    query: Query,
    reading: Reading,
    similar: Sequence[Similar],
    surroundings: Sequence[Surrounding],
    reach: Reach,
) -> Task[Retrieved]:
    """Whole names, inside the places named and anywhere; then names that share only some words."""
    filters = [surrounding.keys for surrounding in surroundings if surrounding.keys][:_MOST_FILTERS]
    if query.coordinates:
        filters.append(_squares_around(*query.coordinates))
    names = _whole_names(reading.place, similar, _MARGIN_IN_CONTEXT if filters else _MARGIN)
    best = [keys.name_key("place", name) for cost, name in names if cost <= names[0][0] + _AS_GOOD]
    rest = [keys.name_key("place", name) for _, name in names[len(best) :]]
    by_words = _by_words(reading, similar, filters, reach, query.limit)
    limit = max(_HOMONYMS, query.limit + 1)
    entries: dict[str, Entry] = {}
    if filters and best:
        finds: Finds = [([best, *filters], max(_IN_CONTEXT, limit)), ([best], max(_ELSEWHERE, query.limit // 2))]
        finds += [([rest, *filters], _IN_CONTEXT)] if rest else []
        answers = yield from _find(query, finds + by_words, entries)
        if answers[0] or (rest and answers[2] and len(filters) == 1):
            return Retrieved(entries, 0, ())
        by_words = [([best + rest, place], _IN_CONTEXT) for place in filters] if len(filters) > 1 else []
    finds = [([some], most) for some, most in ((best, limit), (rest[:3], limit), (rest[3:], _HOMONYMS)) if some]
    answers = yield from _find(query, finds + by_words, entries)
    if not best or len(answers[0]) < limit:
        return Retrieved(entries, 0, ())
    likeliest = names[0][1]
    bearers = min(next(one.words[word].records for one in similar if word in one.words) for word in likeliest)
    # Records are counted by word, which says little about a name of several.
    return Retrieved(entries, (bearers if len(likeliest) == 1 else min(bearers, 2 * limit)) - limit, answers[0][-3:])


def _find(query: Query, finds: Finds, entries: dict[str, Entry]) -> Task[list[list[Entry]]]:
    inside = [[keys.ancestor_key(query.inside)]] if query.inside else []
    answers = (yield [Find([*groups, *inside], most) for groups, most in finds]) if finds else []
    entries.update({entry.id: entry for answer in answers for entry in answer})
    return answers


def _whole_names(place: PlaceName, similar: Sequence[Similar], margin: float) -> list[tuple[float, tuple[str, ...]]]:
    """The sets of words that the name may be, cheapest first. A term may or may not be one of them."""
    names: list[tuple[float, tuple[str, ...]]] = [(0.0, ())]
    for role, one in zip(place.roles, similar, strict=True):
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


def _by_words(reading: Reading, similar: Sequence[Similar], filters: Groups, reach: Reach, limit: int) -> Finds:
    """Names that hold the query's words among others."""
    place, wide = reading.place, reach > Reach.CLOSE
    shortened = [at for at, short in enumerate(place.shortened) if short and place.roles[at] == "core"]
    if reading.guess and not wide and not (shortened and reading.guess in ("order", "split")):
        return []
    finds = _by_acronym(place, filters, wide)
    whole = [at for at, one in enumerate(similar) if one.matches and _is_whole(place, at)]
    if not shortened:
        if not wide:
            return finds + (_longer_names(similar[whole[0]], limit) if len(whole) == 1 and not filters else [])
        if reach == Reach.FAR and not is_found_well(place, similar):
            return finds  # misspelt and incomplete at once is a last resort
    whole.sort(key=lambda at: sum([word.records for word in similar[at].words.values()]))
    groups = [_word_keys(similar[at], 2.0 if len(whole) == 1 else 4.5) for at in whole]
    if expanded := [_word_keys(similar[at], 1.0) for at in shortened if similar[at].matches]:
        finds.append((groups + expanded, _CONTAINING))
    if not groups:
        return finds
    finds += [(groups, max(_CONTAINING if shortened else _PARTIAL, limit))]
    finds += [([*groups, around], _PARTIAL) for around in filters]
    if wide and place.roles.count("core") > 1:
        alone = [[keys.name_key("place", [word]) for word in similar[at].within(1, 3)] for at in whole[:3]]
        finds += _by_fewer_words(groups, alone, filters)
    return finds


def _word_keys(similar: Similar, margin: float) -> list[str]:
    return [keys.word_key("place", word) for word in similar.within(margin, _MOST_WORDS)]


def _longer_names(similar: Similar, limit: int) -> Finds:
    """`Новгород` should offer `Великий Новгород` too, but not every hamlet that holds a common word."""
    word = similar.words[next(iter(similar.matches))]
    worth_it = word.records > 1 and (word.prominent or word.records < 4 * limit)
    return [([_word_keys(similar, 1.0)], max(_ELSEWHERE, limit // 2))] if worth_it else []


def _by_fewer_words(groups: Groups, alone: Groups, filters: Groups) -> Finds:
    """Names that lack one of the words, or that are just one of them. The rarest words come first."""
    dropped = range(max(0, len(groups) - _MOST_WORDS_DROPPED), len(groups)) if len(groups) > 1 else ()
    fewer: list[Groups] = [[*groups[:at], *groups[at + 1 :]] for at in dropped]
    fewer += [[names] for names in alone]
    if filters:
        return [([*some, place], _HOMONYMS) for some in fewer for place in filters]
    return [(some, _ELSEWHERE) for some in fewer]


def _by_acronym(place: PlaceName, filters: Groups, wide: bool) -> Finds:
    core = place.core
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
    groups = [list(map(keys.acronym_key, spellings)), [keys.type_key("place")]]  # bodies hold these keys too
    return [(groups, _CONTAINING), *[([*groups, around], _PARTIAL) for around in filters]]


def _squares_around(latitude: float, longitude: float) -> list[str]:
    steps = (-0.3, 0.3)
    return sorted({keys.square_key(latitude + north, longitude + east) for north in steps for east in steps})
