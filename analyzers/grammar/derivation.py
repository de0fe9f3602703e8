"""Words made from the names of places: adjectives, and the names of those who live there."""

import re
from functools import lru_cache

from analyzers.grammar.equivalents import headwords
from analyzers.grammar.inflection import bases, dictionary_tags
from analyzers.spelling.scripts import in_ascii, is_cyrillic

_ADJECTIVE = re.compile(r"(.{2,}?)(ск|цк)[ио]й")
_ANY_ADJECTIVE = re.compile(r"..[сц]к(?:[ио]й|ая|ое|ие|ого|ому|[ио]м|ую|их|ими|ою|о)$")
_LINKS = ("ин", "ен", "ан", "иан", "ий", "ей", "ов", "ев")
_NOUN_ENDINGS = ("", "ь", "а", "я", "о", "е", "и", "ы", "ия", "ея", "ье")
_HARDENED = {"ж": "г", "ш": "х", "ч": "к"}
_PEOPLE = re.compile(r"(.{2,}?)(?:ч?[ая]н(?:ин|ка|е)|ец|цы|ич|ичка|[яа]к|[яа]чка|ит|итка|ка)")
_PLURAL_PEOPLE = re.compile(r"(.{3,}?)(?:(ц)(?:ы|ев|ам|ами|ах)|([ая]н)(?:е|ам|ами|ах)?|(ич)(?:и|ей|ам|ами|ах))")
_SUFFIX = re.compile(
    r"(?<=..)(?:(?P<masculine>(?:[сц]к|н)[иыо]й|(?:[scz]k|n)(?:[iyo][ijy]|y))|(?P<feminine>(?:[сц]к|н)[ая]я|(?:[scz]k|n)a[ijy]?a)"
    r"|(?P<neuter>(?:[сц]к|н)[ое]е|(?:[scz]k|n)[oe][ijy]?e)|(?P<possessive>(?:[ое]в|[иы]н)о|(?:[oe][vw]|[iy]n)o)"
    r"|(?P<diminutive>[^сц]ка|[^scz]ka))$"
)
_OF_A_SURNAME = re.compile(r"(?:(?<=[ое]в)|(?<=ин))(?:[оаы]|ка|ск(?:ий|ая|ое))$")
_FIRST_HALVES = {
    "северо": "северный",
    "южно": "южный",
    "западно": "западный",
    "восточно": "восточный",
    "центрально": "центральный",
    "ново": "новый",
    "старо": "старый",
    "верхне": "верхний",
    "нижне": "нижний",
    "средне": "средний",
    "велико": "великий",
}


def is_place_adjective(word: str) -> bool:
    """In any case and gender, or as the first half of a compound: `сирийско-`."""
    return _ANY_ADJECTIVE.search(word) is not None


def adjective_headwords(word: str) -> list[str]:
    return sorted(one for one in headwords(word + "й" if word.endswith("ко") else word) if _ADJECTIVE.fullmatch(one))


@lru_cache(maxsize=1024)
def nouns_of(adjective: str) -> frozenset[str]:
    """Every name from which the rules could make the adjective, whether or not such a name exists."""
    found: set[str] = set()
    for headword in adjective_headwords(adjective)[:1]:
        bare, suffix = headword[:-4], headword[-4:-2]
        found.add(bare + suffix)
        stems = {bare + "ц", bare + "к", bare + "т"} if suffix == "цк" else {bare.rstrip("ь"), bare + "с"}
        stems.update([stem.removesuffix(link) for stem in stems for link in _LINKS])
        stems.update([stem[:-1] + _HARDENED.get(stem[-1], stem[-1]) for stem in stems if stem])
        stems.update([stem[:-1] for stem in stems if stem.endswith("й")])
        found.update(stem + ending for stem in stems if len(stem) > 1 for ending in _NOUN_ENDINGS)
    return frozenset(found)


@lru_cache(maxsize=1024)
def known_nouns_of(adjective: str) -> frozenset[str]:
    """Those of them that the dictionary has as places."""
    return frozenset(noun for noun in nouns_of(adjective) if (noun, "Geox") in dictionary_tags(noun))


def halves_of(adjective: str) -> tuple[str, str] | None:
    """`южновазиристанский` is of two words, `южный` and `вазиристанский`."""
    first = next((half for half in _FIRST_HALVES if adjective.startswith(half)), "")
    return (_FIRST_HALVES[first], adjective[len(first) :]) if first and len(adjective) > len(first) + 6 else None


@lru_cache(maxsize=1024)
def people_named(word: str) -> frozenset[str]:
    """The dictionary's headwords for persons, other than proper names, that the word is a form of."""
    tags = dictionary_tags(word)
    named = {lemma for lemma, tag in tags if tag in ("Name", "Surn", "Patr")}
    return frozenset({lemma for lemma, tag in tags if tag == "anim"} - named)


def looks_like_people(word: str) -> bool:
    return bool(_PLURAL_PEOPLE.fullmatch(word) or any(map(_PEOPLE.fullmatch, people_named(word))))


def adjectives_of_people(word: str) -> list[str]:
    """`томичи` gives `томский`, and `харьковчан` gives `харьковский`; the likeliest first."""
    lemmas = sorted(people_named(word))
    if not lemmas and (plural := _PLURAL_PEOPLE.fullmatch(word)):
        lemmas = [plural[1] + ("ец" if plural[2] else plural[4] or plural[3] + "ин")]
    elif not lemmas:
        lemmas = [one for one in (word, *sorted(bases(word))) if one.endswith(("ец", "анин", "янин", "чанка"))][:1]
    stems = []
    for lemma in lemmas:
        if found := _PEOPLE.fullmatch(lemma):
            stem = found[1] + ("й" if found[1][-1] in "аеиоу" else "")
            stems += [stem, re.sub("(?<=[вбпм])л$", "", stem), stem + "ь" * stem.endswith("л")]
        stems += [lemma, lemma.removesuffix("ин")]  # `швед`, `татарин`
    return list(dict.fromkeys(stem + "ский" for stem in stems))


@lru_cache(maxsize=4096)
def suffix_of(word: str) -> str:
    """The class of suffix with which a Russian name of a village ends, in either script; empty if it has none."""
    found = _SUFFIX.search(word if is_cyrillic(word) else in_ascii(word))
    return found.lastgroup or "" if found else ""


@lru_cache(maxsize=4096)
def is_ordinary(name: str) -> bool:
    """Whether a village's name is a word or is made from a surname, so that others have come by it too."""
    return all(dictionary_tags(word) or dictionary_tags(_OF_A_SURNAME.sub("", word)) for word in name.split())
