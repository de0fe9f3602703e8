"""What the names in a gazetteer's header mean."""

import re
import unicodedata

_NAMES = {
    "id": "id, identifier, code, key, 001, record id, place id, geonameid, geoname id, ид, идентификатор, код, шифр",
    "number": "no, n, nr, number, #, номер, п п, no п п, n п п",
    "name": "name, place name, placename, geographic name, toponym, название, наименование, назва, топоним, имя, "
    "географическое название, название объекта, наименование объекта, наименование географического объекта, "
    "название населенного пункта, наименование населенного пункта",
    "heading": "heading, place, label, title, settlement, заголовок, рубрика, населенный пункт, объект, место",
    "term": "term, generic term, geographic term, feature, feature type, place type, термин, географический термин, "
    "родовой термин, род объекта, тип объекта, вид объекта, тип населенного пункта",
    "type": "type, kind, entity type, тип, вид, род",
    "parent": "parent, parents, parent name, broader, within, part of, located in, родитель, родители, входит в, "
    "родительский объект, вышестоящий, вышестоящий объект, в составе, подчинение, подчиненность",
    "parent id": "parent id, parentid, parent code, id родителя, ид родителя, код родителя, идентификатор родителя",
    "country": "country, страна, государство",
    "region": "region, province, state, oblast, регион, область, край, республика, губерния, субъект, субъект рф",
    "district": "district, county, район, уезд, округ",
    "variants": "variants, variant, variant names, other names, alternate names, alternatenames, alternative names, "
    "alt names, aliases, synonyms, варианты, вариант, варианты названия, варианты названий, другие названия, синонимы",
    "former": "former, former name, former names, earlier names, old names, прежнее название, прежние названия, "
    "бывшие названия, старое название, старые названия",
    "latitude": "latitude, lat, широта",
    "longitude": "longitude, lon, lng, long, долгота",
    "coordinates": "coordinates, coords, lat lon, lat long, latlon, координаты",
    "status": "status, статус",
    "note": "note, notes, description, comment, примечание, примечания, описание, комментарий",
    "marc": "marc",
}
_ROLES = {name: role for role, names in _NAMES.items() for name in names.split(", ")}
# These head the columns of lists to reconcile.
_OTHER_HEADER_WORDS = frozenset(
    {"query", "text", "context", "year", "city", "town", "village", "person", "author", "surname", "organisation"}
    | {"organization", "запрос", "год", "город", "фио", "фамилия", "автор", "организация", "адрес"}
)
_TERMS_TOO = frozenset(["город", "область", "край", "республика", "район", "округ", "губерния", "уезд", "государство"])
_LONGEST_NAME = 60


def role_of(cell: str) -> str:
    """Empty for a column that means nothing special."""
    key = _key(cell)
    first = _ROLES.get(key.partition(" ")[0], "")
    return _ROLES.get(key) or (first if first in ("latitude", "longitude") else "")


def is_header_word(cell: str) -> bool:
    """In `Минск, город` the small letter shows that `город` is a term, and heads no column."""
    key = _key(cell)
    return (key in _ROLES or key in _OTHER_HEADER_WORDS) and not (cell[0] == " " and cell.strip() in _TERMS_TOO)


def _key(cell: str) -> str:
    if len(cell) > _LONGEST_NAME:
        return ""
    text = unicodedata.normalize("NFKC", cell.partition("(")[0]).casefold().replace("ё", "е")
    return " ".join(re.findall(r"[^\W_]+", text)) or text.strip()
