"""What the names in a header say about their columns."""

from typing import Literal, NamedTuple

from analyzers.identifiers import scheme_named
from analyzers.text import words
from indexer.records.model import EntityType

Role = Literal[
    "name",
    "surname",
    "forename",
    "place",
    "area",
    "type",
    "year",
    "coordinates",
    "latitude",
    "longitude",
    "born",
    "died",
    "life",
    "identifier",
    "other",
]


class Meaning(NamedTuple):
    role: Role
    type: EntityType | None = None
    """Of the things that the column names, where its name tells."""


# In the order in which they are preferred as the column to look up. `place` and `area` otherwise give context.
_NAMES: list[tuple[Meaning, str]] = [
    (Meaning("name"), "query, запрос"),
    (Meaning("name", "person"), "фио, ф и о, фамилия имя отчество, person, full name, персона, лицо, піб"),
    (Meaning("surname", "person"), "surname, last name, lastname, family name, фамилия, прізвище"),
    (
        Meaning("name", "place"),
        "place name, placename, toponym, geographic name, топоним, географическое название, географический объект",
    ),
    (Meaning("name"), "name, names, название, названия, наименование, назва, heading, заголовок, рубрика"),
    (Meaning("name"), "author, authors, автор, авторы"),
    (
        Meaning("name", "organisation"),
        "organisation, organization, institution, company, организация, организации, учреждение, компания",
    ),
    (
        Meaning("place", "place"),
        "place, places, settlement, locality, village, town, city, cities, населенный пункт, населенные пункты, "
        "нас пункт, нп, место, деревня, село, поселок, город, города, місто, место издания, место рождения",
    ),
    (Meaning("name"), "text, label, title, текст, объект"),
    (Meaning("forename", "person"), "forename, forenames, first name, firstname, given name, имя, initials, инициалы"),
    (Meaning("forename", "person"), "patronymic, middle name, отчество, по батькові"),
    (
        Meaning("area", "place"),
        "district, county, municipality, район, уезд, волость, округ, муниципальное образование",
    ),
    (
        Meaning("area", "place"),
        "region, province, oblast, state, область, обл, регион, край, губерния, республика, субъект, субъект рф, "
        "субъект федерации, within, context, parent, location, контекст, местоположение, где",
    ),
    (Meaning("area", "place"), "country, страна, государство, країна"),
    (Meaning("type"), "type, kind, term, feature type, entity type, тип, вид, род объекта, термин"),
    (Meaning("year"), "year, год, рік, год издания, publication year"),
    (
        Meaning("born"),
        "born, birth, birth year, birthyear, birth date, birthdate, year of birth, date of birth, year born, dob, yob, "
        "год рождения, дата рождения, год рожд, дата рожд, г рожд, г р, д р, рождение, родился, родилась, родился ась, "
        "рік народження, дата народження",
    ),
    (
        Meaning("died"),
        "died, death, death year, deathyear, death date, deathdate, year of death, date of death, year died, dod, "
        "год смерти, дата смерти, год кончины, дата кончины, год гибели, дата гибели, г с, смерть, умер, умерла, "
        "умер ла, рік смерті, дата смерті",
    ),
    (
        Meaning("life"),
        "life dates, life years, lifespan, life span, lifetime, years of life, dates of life, lived, dates, "
        "birth death, born died, годы жизни, даты жизни, время жизни, даты, годы рождения и смерти, "
        "даты рождения и смерти, роки життя",
    ),
    (
        Meaning("identifier"),
        "identifier, identifiers, authority id, external id, идентификатор, идентификаторы, внешний идентификатор, "
        "идентификатор записи, ідентифікатор",
    ),
    (Meaning("coordinates"), "coordinates, coords, lat lon, lat long, latlon, координаты"),
    (Meaning("latitude"), "latitude, lat, широта"),
    (Meaning("longitude"), "longitude, lon, lng, long, долгота"),
    (
        Meaning("other"),
        "id, no, number, code, номер, код, п п, n п п, no п п, note, notes, comment, примечание, комментарий",
    ),
]
_MEANINGS = {
    tuple(words(name)): (preference, meaning)
    for preference, (meaning, names) in enumerate(_NAMES)
    for name in names.split(", ")
}
_NAME_OF = frozenset(words("name название наименование назва of"))
_LEADING_ROLES = ("type", "latitude", "longitude", "coordinates")
# After `Название`, the thing named stands in the genitive.
_NOMINATIVES = {
    tuple(words(genitive)): tuple(words(nominative))
    for genitive, nominative in (
        pair.split(">")
        for pair in [
            "населенного пункта>населенный пункт",
            "места>место",
            "села>село",
            "деревни>деревня",
            "объекта>название",
            "географического объекта>топоним",
            "учреждения>учреждение",
            "района>район",
            "области>область",
            "региона>регион",
            "субъекта>субъект",
            "субъекта рф>субъект",
            "страны>страна",
        ]
    )
}


def _look_up(name: str) -> tuple[int, Meaning] | None:
    key = tuple(words(name.partition("(")[0].replace("_", " ")))
    if key in _MEANINGS:
        return _MEANINGS[key]
    if scheme_named(name.partition("(")[0]):
        return _MEANINGS["identifier",]
    named = tuple(word for word in key if word not in _NAME_OF)
    if named != key:
        return _MEANINGS.get(_NOMINATIVES.get(named, named))
    leading = _MEANINGS.get(key[:1])
    return leading if leading and leading[1].role in _LEADING_ROLES else None


def meaning_of(name: str) -> Meaning | None:
    found = _look_up(name)
    return found[1] if found else None


def preference(name: str) -> int:
    """Lower for the column that is likelier to hold the names."""
    found = _look_up(name)
    return found[0] if found else len(_NAMES)
