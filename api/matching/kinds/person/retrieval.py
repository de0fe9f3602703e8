"""Finds the surname first, and then the few records that bear it with the right initial."""

from collections.abc import Iterable, Sequence
from math import inf

from analyzers.names.declension import feminine
from analyzers.names.person_roles import GIVEN, INITIAL, PARTICLE, PATRONYMIC, SURNAME
from analyzers.names.roles import initial
from analyzers.spelling import word_keys
from analyzers.spelling.initials import counterparts
from analyzers.spelling.prefixes import first_key, outline
from analyzers.spelling.sounds import sound
from api.matching.kinds.base import Inquiry
from api.matching.kinds.person.alignment import AskedName
from api.matching.kinds.person.words import READINGS, AskedWord
from api.matching.lexicon import nearest_sounds, nearest_texts, nearest_words
from api.matching.rounds import Task, gather
from indexer import keys
from indexer.engines.base import Find, Groups, Word
from indexer.entry import Entry

_SCOPE = keys.SCOPE_LETTERS["person"]
_NAMESAKES = 30
_NAMESAKES_WITH_DATES = 300
_OTHER_BEARERS = 6
_NEAREST = 24
_NEAREST_ALONE = 40
_READINGS_ALONE = 12
_TRANSCRIPTIONS, _DOUBTFUL_TRANSCRIPTIONS = 6, 12
# These three are in letters dropped or added, counted over a word's spelling and its sound together.
_A_NAT = 0.5
_A_LIKELY_READING = 1.6
_FAR_BEHIND = 3.0
_MOST_ANCHORS = 4


class Retrieval:
    """For one reading of a query."""

    def __init__(self, inquiry: Inquiry, name: AskedName, dated: bool) -> None:
        self._inquiry, self._name = inquiry, name
        self._limit = max(_NAMESAKES_WITH_DATES if dated else _NAMESAKES, inquiry.query.limit + 1)
        self._inside = [[keys.ancestor_key(inquiry.query.inside)]] if inquiry.query.inside else []
        self._alone = len(name.roles) - name.roles.count(PARTICLE) == 1
        self.words: dict[str, Word] = {}
        """The words of the file that were looked at."""
        self.neighbours = 0
        """How many words of the file are spelt much like the surname."""
        self.unseen = 0
        """About how many more namesakes there are than were fetched."""

    def close(self) -> Task[list[Entry]]:
        """Surnames that sound the same."""
        name = self._name
        anchors = [at for at in name.words if name.roles[at] == SURNAME]
        if name.person.order == "guessed" or name.person.numeral:
            anchors += [at for at in name.words if at not in anchors][:1]
        return self._merged([self._close(at) for at in anchors[:_MOST_ANCHORS]])

    def far(self) -> Task[list[Entry]]:
        """Surnames spelt loosely or amiss, any other word as the surname, and bearers of other forenames."""
        name = self._name
        surnames = [at for at in name.words if name.roles[at] == SURNAME][:_MOST_ANCHORS]
        if name.person.order == "guessed" and name.words[min(name.words)].is_russian:
            surnames = list(name.words)[:_MOST_ANCHORS]
        others = [at for at in name.words if at not in surnames and name.roles[at] != PATRONYMIC][:_MOST_ANCHORS]
        tasks = [self._far(at) for at in surnames] + [self._close(at) for at in others]
        if len(name.words) > 1 or (self._alone and name.words and name.words[min(name.words)].is_russian):
            tasks.append(self._by_all_words())
        return self._merged(tasks)

    def by_forename(self) -> Task[list[Entry]]:
        """A last resort for a foreign surname that no rule can spell: all who bear the forename and its initial."""
        name = self._name
        places = list(name.words)
        if len(places) < 2 or name.words[places[0]].is_russian or SURNAME not in name.roles:
            return []
        at = name.roles.index(SURNAME)
        first = next((place for place in places if name.roles[place] in GIVEN), None)
        if first is None:
            return []
        forename, surname = name.words[first], name.words[at]
        found = yield from self._vocabulary(_close_keys(forename, True) + _reading_keys(forename, 2))
        beginnings = sorted({first_key(outline(text)[:1]) for text in surname.readings(READINGS)})
        entries = yield from self._find([[_word_keys(found), beginnings]], 2 * _NAMESAKES)
        spoken = _spoken(surname, READINGS)
        heads = [sound(entry.forms[0].words.partition(" ")[0]) for entry in entries[0]]
        return [entries[0][place] for place in nearest_sounds(spoken, heads, 3)]

    def _merged(self, tasks: Sequence[Task[list[Entry]]]) -> Task[list[Entry]]:
        return [entry for found in (yield from gather(tasks)) for entry in found]

    def _vocabulary(self, asked: Iterable[str]) -> Task[list[Word]]:
        found = yield from self._inquiry.lexicon.words_by_keys(list(dict.fromkeys(asked)))
        self.words.update({word.text: word for word in found})
        return found

    def _find(self, selections: Sequence[Groups], limit: int) -> Task[list[list[Entry]]]:
        return (yield [Find([*groups, *self._inside], limit) for groups in selections])

    def _anchor_keys(self, at: int) -> list[str]:
        name = self._name
        found = _close_keys(name.words[at], len(name.words) == 1 or bool(name.person.numeral or name.person.titles))
        before = name.roles[at - 1] if at else INITIAL
        if before in (PARTICLE, SURNAME) or (before != INITIAL and len(name.tokens[at - 1].word) < 4):
            found += _close_keys(name.joined(at - 1, at + 1), False)
        return found

    def _close(self, at: int) -> Task[list[Entry]]:
        found = yield from self._vocabulary(self._anchor_keys(at))
        return (yield from self._bearers(at, found)) if found else []

    def _far(self, at: int) -> Task[list[Entry]]:
        asked = self._name.words[at]
        alike = self._transcriptions(asked) if self._alone and not asked.is_russian else self._alike(asked)
        close, found = yield from gather([self._vocabulary(self._anchor_keys(at)), alike])
        tasks = [self._bearers(at, [word for word in found if word not in close])]
        if close and not self._alone:
            tasks.append(self._other_bearers(close))
        return (yield from self._merged(tasks))

    def _alike(self, asked: AskedWord) -> Task[list[Word]]:
        found = yield from self._vocabulary(_far_keys(asked, READINGS))
        self.neighbours = max(self.neighbours, len(found))
        return nearest_words(_spoken(asked, READINGS), found, _NEAREST_ALONE if self._alone else _NEAREST)

    def _transcriptions(self, asked: AskedWord) -> Task[list[Word]]:
        """Nothing else narrows a foreign name of one word, and comparing is dear, so only the likeliest are kept."""
        readings = asked.costed_readings(_READINGS_ALONE)
        slips = [key for text, _ in readings[:1] for key in word_keys.slip_keys(text, _SCOPE)]
        found = yield from self._vocabulary(_reading_keys(asked, _READINGS_ALONE) + slips)
        self.neighbours = max(self.neighbours, len(found))
        wanted = [(text + sound(text), _A_NAT * cost) for text, cost in [*readings, (asked.texts[0], 0.0)]]
        likeliest = nearest_texts(wanted, [word.text + word.sound for word in found], _TRANSCRIPTIONS)
        if min(likeliest.values(), default=inf) > _A_LIKELY_READING:
            found = yield from self._vocabulary(_far_keys(asked, _READINGS_ALONE))
            likeliest = nearest_texts(wanted, [word.text + word.sound for word in found], _DOUBTFUL_TRANSCRIPTIONS)
        limit = min(likeliest.values(), default=0.0) + _FAR_BEHIND
        return [found[at] for at, distance in likeliest.items() if distance <= limit]

    def _other_bearers(self, words: Sequence[Word]) -> Task[list[Entry]]:
        alone = [keys.name_key("person", [word.text]) for word in words]
        found = yield from self._find([[_surname_keys(words)], [alone]], max(_OTHER_BEARERS, self._inquiry.query.limit))
        return found[0] + found[1]

    def _bearers(self, at: int, words: Sequence[Word]) -> Task[list[Entry]]:
        if not words:
            return []
        surnames, initials = _surname_keys(words), self._initials(at)
        if not initials:
            alone = [keys.name_key("person", [word.text]) for word in words]
            bearers, sole = yield from self._find([[surnames], [alone]], max(self._limit, len(words)))
            if len(bearers) >= self._limit > len(words):
                self.unseen = max(self.unseen, sum([word.records for word in words]) - len(bearers))
            return bearers + sole
        (found,) = yield from self._find([[surnames, initials[0]]], self._limit)
        if len(found) < self._limit:
            return found
        # A common surname in a large file: every other word must narrow it.
        others = [self._name.words[place] for place in self._name.words if place != at][:2]
        spelt = yield from gather([self._vocabulary(_close_keys(one, True) + _reading_keys(one, 2)) for one in others])
        groups = [_word_keys(some) for some in spelt]
        selections = [[surnames, *initials], [surnames, *initials, *groups], [surnames, *groups[:1]]]
        narrowed = yield from self._find(selections, self._limit)
        if len(narrowed[1]) == self._limit:
            self.unseen = max(self.unseen, self._limit)
        return found + [entry for some in narrowed for entry in some]

    def _initials(self, surname: int) -> list[list[str]]:
        """For each forename, the keys of the letters that it may begin with in a record."""
        name, found = self._name, []
        for at, role in enumerate(name.roles):
            if at != surname and role != PARTICLE and (role != SURNAME or name.roles[surname] != SURNAME):
                asked = name.words.get(at)
                starts = [*asked.texts, *[one.russian for one in asked.forenames]] if asked else [name.tokens[at].word]
                found.append(sorted({keys.initial_key(one) for text in starts for one in counterparts(initial(text))}))
        return found[:3]

    def _by_all_words(self) -> Task[list[Entry]]:
        """Whatever their roles: a forename and a patronymic alone, a byname."""
        asked = list(self._name.words.values())[:_MOST_ANCHORS]
        if not all(one.is_russian for one in asked):
            return []
        found = yield from gather([self._vocabulary(_close_keys(one, True)) for one in asked])
        if not all(found):
            return []
        return (yield from self._find([list(map(_word_keys, found))], _OTHER_BEARERS))[0]


def _surname_keys(words: Iterable[Word]) -> list[str]:
    return [keys.surname_key(word.text) for word in words]


def _word_keys(words: Iterable[Word]) -> list[str]:
    return [keys.word_key("person", word.text) for word in words]


def _close_keys(asked: AskedWord, forename: bool) -> list[str]:
    texts = [*asked.texts, *asked.nominatives, *asked.masculines]
    texts += [one.russian for one in asked.forenames] if forename else []
    return [word_keys.sound_key(sound(text), _SCOPE) for text in texts]


def _spoken(asked: AskedWord, count: int) -> list[str]:
    return list(dict.fromkeys([*map(sound, asked.readings(count)), *asked.sounds, *map(sound, asked.nominatives)]))


def _reading_keys(asked: AskedWord, count: int) -> list[str]:
    return [word_keys.sound_key(sound(text), _SCOPE) for text in asked.readings(count)]


def _far_keys(asked: AskedWord, count: int) -> list[str]:
    if len(asked.word) < 2:
        return []
    readings = asked.readings(count)
    found = _reading_keys(asked, count)
    found += [word_keys.skeleton_key(one, _SCOPE) for one in _spoken(asked, count)[: count + 3]]
    if asked.is_russian:
        misspelt = [asked.word, *asked.nominatives[:1]]
        found += [word_keys.sound_key(sound(name), _SCOPE) for name in [feminine(asked.word)] if name]
    else:
        misspelt = readings[: count // READINGS] + asked.texts[:1] * (count > READINGS)
    return found + [key for text in misspelt for key in word_keys.slip_keys(text, _SCOPE)]
