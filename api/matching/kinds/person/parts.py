"""Which parts of a person's name may be left out, which must agree and which contradict."""

from collections import defaultdict
from math import log

from analyzers.names.declension import feminine, masculines
from analyzers.names.forenames import sex_of_forename
from analyzers.names.person import sex_of
from analyzers.names.person_roles import GENERATION, GIVEN, INITIAL, NUMERAL, PATRONYMIC, SUBDIVISION, SURNAME
from analyzers.names.person_words import generation_of, is_patronymic, standing_of
from analyzers.spelling.scripts import has_national_letters, is_cyrillic
from analyzers.spelling.sounds import skeleton, sound
from analyzers.text import words
from api.matching.evidence import Evidence
from api.matching.kinds.person.alignment import Alignment, Pair
from api.matching.kinds.person.spellings import plain
from api.matching.kinds.person.words import OTHER_SEX, looks_russian
from indexer.entry import Entry

CONTRADICTIONS = frozenset(
    ["name_conflict", "sex_conflict", "generation_conflict", "number_conflict", "extra_number", "dates_conflict"]
)
"""Another person, whatever else agrees."""

UNEXPLAINED = frozenset(["missing_surname", "missing_part", "extra_word"])
"""Perhaps no person at all: a forename alone, a subject heading, a street named after someone."""

DOUBTS = frozenset(
    [
        *("missing_forenames", "skipped_forename", "extra_first_name", "missing_word", "extra_surname"),
        "extra_middle_name",
        *("odd_initial", "clipped_forename", "translated_forename", "surname_typo", "forename_typo"),
        *("ending", "may_be_a_woman", "inflected_heading", "missing_generation", "extra_generation", "missing_number"),
    ]
)
"""As likely a namesake or a relative. Only dates that agree make such a match safe."""

SETTLED_BY = {
    "patronymic_agrees": frozenset(["missing_word", "extra_surname"]),
    "generation_agrees": frozenset(["missing_forenames"]),
    "number_agrees": frozenset(["missing_forenames", "translated_forename"]),
}

MAY_BE_LEFT_OUT = frozenset(["missing_patronymic", "extra_forename"])
"""A patronymic or a middle initial, on either side. Particles and titles are not missed."""

_GENERATIONS = {"1": "elder", "2": "younger"}


def compare_parts(found: Alignment, entry: Entry) -> Evidence:
    evidence: Evidence = defaultdict(float)
    surname = [pair for pair in found.pairs if found.roles[pair.held] == SURNAME]
    given = sorted([pair for pair in found.pairs if found.roles[pair.held] != SURNAME], key=lambda pair: pair.held)
    _weigh_surname(evidence, found, surname)
    _weigh_given(evidence, found, given)
    if found.asked or found.held:
        _weigh_unpaired(evidence, found, entry, surname, given)
    if any(pair.fit.way == "inflection" or pair.fit is OTHER_SEX for pair in found.pairs):
        _weigh_sex(evidence, found, surname, given)
    person = found.name.person
    if entry.context or person.generation or person.numeral or len(found.roles) > len(found.pairs) + len(found.held):
        _weigh_generation(evidence, found, entry)
    if person.titles or person.remarks:
        _weigh_titles(evidence, found, entry)
    return evidence


def _weigh_surname(evidence: Evidence, found: Alignment, pairs: list[Pair]) -> None:
    if not pairs:
        evidence["missing_surname"] = 1
        return
    evidence["length"] = log(min(sum([len(found.words[pair.held]) for pair in pairs]), 12) / 7)
    if found.name.person.order != "guessed" and all(found.name.roles[pair.asked] != SURNAME for pair in pairs):
        evidence["word_order" if found.name.person.order == "stated" else "other_surname"] = 1
    for (cost, way, piece), asked, held, joined in pairs:
        word = found.words[held]
        if joined:
            evidence["joined"] = 1
        if piece == "national_ending":
            is_shared = any(pair.fit.piece == piece for pair in found.pairs if pair.asked != asked)
            evidence[piece if is_shared or PATRONYMIC in found.roles else "lone_national_ending"] = 1
        elif piece and piece != "other_sex":
            evidence[piece] = 1
        if way == "typo":
            evidence["surname_typo"] += cost
        elif way == "inflection":
            evidence["inflection"] = 1
            evidence["spelling"] += cost
        elif way in ("romanised", "spelling"):
            # `Пушкін` is no misspelling, but another alphabet.
            is_foreign = way == "romanised" or any(has_national_letters(token.word) for token in found.name.tokens)
            evidence["romanised" if is_foreign else way] = 1
            if cost:
                _weigh_spelling(evidence, found, cost, asked, word)


def _weigh_spelling(evidence: Evidence, found: Alignment, cost: float, asked: int, word: str) -> None:
    evidence["not_plain"] = 1
    evidence["surname_spelling"] += cost
    if looks_russian(word) and PATRONYMIC in found.roles:
        evidence["russian_not_plain"] = 1
        evidence["russian_spelling"] += max(cost, 0.0)
    if asked in found.name.words and skeleton(sound(word)) not in map(skeleton, found.name.words[asked].sounds):
        evidence["other_consonants"] = 1
        evidence["russian_other_consonants"] = "russian_not_plain" in evidence


def _weigh_given(evidence: Evidence, found: Alignment, pairs: list[Pair]) -> None:
    for number, ((cost, way, piece), _, held, joined) in enumerate(pairs):
        if way == "initial":
            evidence["further_initial" if number else "initial"] = 1
        elif found.roles[held] == PATRONYMIC and number:
            evidence["patronymic_agrees"] = 1
        else:
            evidence["further_forename" if number else "forename_agrees"] = 1
        if way == "typo":
            evidence["forename_typo"] += cost
        elif cost:
            evidence["forename_spelling"] += max(cost, 0.0)
        if joined:
            evidence["joined"] = 1
        if piece.endswith("_forename") or piece == "odd_initial":
            evidence[piece] = 1
    if "national_forename" in evidence or "short_forename" in evidence or "forename_spelling" in evidence:
        evidence["both_not_plain"] = "not_plain" in evidence
    order = [pair.asked for pair in pairs]
    if order != sorted(order):
        evidence["name_conflict" if any(pair.fit.way == "initial" for pair in pairs) else "word_order"] = 1


def _weigh_unpaired(evidence: Evidence, found: Alignment, entry: Entry, surname: list[Pair], given: list[Pair]) -> None:
    name = found.name
    missing = [at for at in found.held if found.roles[at] in GIVEN]
    extra = [at for at in found.asked if not _is_in_record(name.tokens[at].word, found, entry, evidence)]
    if surname and len(missing) < len(found.held):
        evidence["missing_word"] = 1
    halves = [at for at in extra if _is_half_of_the_surname(found, at, surname)]
    if halves:
        evidence["name_conflict" if "missing_word" in evidence else "extra_surname"] = 1
        extra = [at for at in extra if at not in halves]
    if extra and missing:
        evidence["name_conflict"] = 1
        evidence["extra_word"] = max(len(extra) - len(missing), 0)
    elif extra:
        for at in extra:
            evidence[_extra_piece(found, at, surname, given)] += 1
    elif missing and not given:
        evidence["missing_forenames"] = 1
    elif missing and missing[0] > given[0].held:
        evidence["missing_patronymic"] = 1
    elif missing:
        # A foreigner may go by his second name. `Львов, М.` is never Александр Михайлович.
        by_patronymic = found.roles[given[0].held] == PATRONYMIC or INITIAL in found.roles[missing[0]]
        evidence["name_conflict" if by_patronymic and given[0].fit.way == "initial" else "skipped_forename"] = 1


def _is_half_of_the_surname(found: Alignment, at: int, surname: list[Pair]) -> bool:
    name = found.name
    return name.roles[at] == SURNAME and any(
        name.roles[pair.asked] == SURNAME and not name.tokens[at].written.islower() for pair in surname
    )


def _extra_piece(found: Alignment, at: int, surname: list[Pair], given: list[Pair]) -> str:
    """A word that the record lacks is a name only if it stands where a name would."""
    name = found.name
    token = name.tokens[at]
    if not given or (token.written.islower() and not name.tokens[given[0].asked].written.islower()):
        return "extra_word"
    if at < min(pair.asked for pair in given):
        return "extra_first_name" if name.roles[at] == INITIAL or sex_of_forename(token.word) else "extra_word"
    if name.roles[at] == INITIAL or is_patronymic(token.word):
        return "extra_forename"
    if at < surname[-1].asked or name.person.order == "stated":
        return "extra_middle_name"  # it is spelt out to tell Charles Galton Darwin from Charles Darwin
    return "extra_word" if is_cyrillic(token.word) else "extra_surname"


def _is_in_record(word: str, found: Alignment, entry: Entry, evidence: Evidence) -> bool:
    """Among its bynames, titles and subdivisions."""
    others = _other_words(found, entry)
    if len(word) > 2 and others and not others.isdisjoint(_meanings(word)):
        evidence["word_in_context"] = 1
        return True
    return False


def _other_words(found: Alignment, entry: Entry) -> set[str]:
    own = [word for word, role in zip(found.words, found.roles, strict=False) if role not in GIVEN + SURNAME]
    own += [word for label in entry.context for word in label.partition("|")[0].split()]
    return {meaning for word in own for meaning in _meanings(word)}


def _meanings(word: str) -> list[str]:
    standing = standing_of(word)
    return [plain(word)[:7], *(standing[1:] if standing else ())]


def _weigh_sex(evidence: Evidence, found: Alignment, surname: list[Pair], given: list[Pair]) -> None:
    """`Валентина Серова` is a woman, or a man in the genitive. A heading is in the nominative."""
    name, person = found.name, found.name.person
    sex = sex_of(found.words, found.roles)
    whole = [pair for pair in given if pair.fit.way != "initial"]
    if any(pair.fit is OTHER_SEX for pair in surname):
        # Abroad a woman may bear her surname in the man's form.
        by_forename = bool(whole) and sex == "f" and whole[0].fit.way != "inflection"
        evidence["ending" if by_forename or (person.governed and sex == "m") else "sex_conflict"] = 1
    if person.governed or not any(pair.fit.way == "inflection" for pair in found.pairs):
        return
    typed = {pair.held: name.tokens[pair.asked].word for pair in found.pairs}
    declined = [pair for pair in whole if pair.fit.way == "inflection"]
    if any(found.roles[pair.held] == PATRONYMIC for pair in declined) or not surname:
        return
    last = max(surname, key=lambda pair: pair.held)
    word, held = typed[last.held], found.words[last.held]
    if declined:
        is_hers = sex != "f" and sex_of_forename(typed[declined[0].held]) == "f"
        if is_hers and word in (held, feminine(held)):
            undeclined = word == held and held[-1] not in "аеиоуыэюях"
            evidence["sex_conflict" if undeclined or person.order == "stated" else "may_be_a_woman"] = 1
    elif word == feminine(held) or word in masculines(held):
        if person.order == "stated" or (
            whole and word != feminine(held) and whole[0].fit.way == "exact" and sex == "m"
        ):
            evidence["sex_conflict"] = 1
        elif word == feminine(held) and (len(given) < 2 or last.asked < given[0].asked):
            # In a sentence the initials come first, so `Серова В. А.` is a line of a list.
            evidence["may_be_a_woman"] = 1
    elif person.order == "stated" and word != held:
        evidence["inflected_heading"] = 1
    if whole and sex == "m" and not declined and word != held and found.words[whole[0].held][-1] not in "аеиоуыэюя":
        evidence["cases_differ"] = 1


def _weigh_generation(evidence: Evidence, found: Alignment, entry: Entry) -> None:
    person = found.name.person
    marked = list(zip(found.words, found.roles, strict=False))
    labels = [label.partition("|")[0] for label in entry.context]
    candidates = [*(word for word, role in marked if role == GENERATION), *labels]
    asked, held = person.generation, next(filter(None, map(generation_of, candidates)), "")
    number = person.numeral.word if person.numeral else ""
    held_number = next((word for word, role in marked if role == NUMERAL), "")
    if any(role in GIVEN for role in found.roles) and "missing_surname" not in evidence:
        # After a surname a numeral counts generations: `Johann Strauss II`.
        if number in _GENERATIONS and not held_number:
            asked, number = asked or _GENERATIONS[number], ""  # type: ignore[assignment]
        elif asked and held_number in _GENERATIONS and not number:
            held, held_number = held or _GENERATIONS[held_number], ""
    if asked or held:
        both = "generation_agrees" if asked == held else "generation_conflict"
        evidence[both if asked and held else "extra_generation" if asked else "missing_generation"] = 1
    if number or held_number:
        both = "number_agrees" if number == held_number else "number_conflict"
        evidence[both if number and held_number else "extra_number" if number else "missing_number"] = 1
    if SUBDIVISION in found.roles:
        typed = {token.word for token in person.words}.union(*map(words, (*person.remarks, *person.titles)))
        evidence["missing_part"] = any(role == SUBDIVISION and word not in typed for word, role in marked)


def _weigh_titles(evidence: Evidence, found: Alignment, entry: Entry) -> None:
    """A title that the record lacks does no harm, but any other word may show that no person is meant."""
    person = found.name.person
    known = _other_words(found, entry).union(plain(word)[:7] for form in entry.forms for word in form.words.split())
    for text in (*person.titles, *person.remarks):
        if any(not known.isdisjoint(_meanings(word)) for word in words(text) if len(word) > 2 or standing_of(word)):
            evidence["word_in_context"] = 1
        elif text in person.remarks:
            evidence["extra_word"] += 1
    if "word_in_context" not in evidence and person.titles and any(map(standing_of, _other_words(found, entry))):
        evidence["other_calling"] = 1
