"""One heading or reference, rewritten in the other flavour."""

from typing import NamedTuple

from pymarc import Field

from indexer.records.authors import kind_of_author
from indexer.records.fields import Pairs, end_with_stop, make_field, name_field, punctuate_event
from indexer.records.headings import embedded_work, parse_name
from indexer.records.model import Flavour
from indexer.records.punctuation import clean, split_bracket, trim, unbracket
from indexer.records.references import RELATION_CODES, relation_of
from indexer.records.tags import NAME_TITLE_ENDINGS, SUBDIVISION_CODES, ending_of

# RUSMARC's code first.
_SUBDIVISIONS = [("x", "x"), ("y", "z"), ("z", "y"), ("j", "v")]
_TITLE = list(zip("abhiklmnqru", "ahnpfklgsmr", strict=True))
_TITLE_OF_WORK = [("a", "t"), *_TITLE[1:], ("w", "o")]
_CONTROL = [("3", "0"), ("0", "i"), ("2", "2")]
_RELATION_PHRASES = {"pseudonym": "Alternate identity:", "real_name": "Real identity:"}
_NO_RELATION = ("", "z", "n", "|", "#", "x", "r")


class Rewritten(NamedTuple):
    ending: str
    """The last two digits of the tag."""
    indicators: str
    pairs: Pairs
    carried: str
    """The codes of the subfields that found a place."""


def rewrite_name(field: Field, tag: str, source: Flavour) -> Rewritten:
    """`tag` is the field's own, or the one that an 880 stands for."""
    pairs = [(code, text) for code, value in field.subfields if (text := clean(value))]
    own = [(code, value) for code, value in pairs if code.isalpha() and code not in SUBDIVISION_CODES[source]]
    bare = Field(tag, field.indicators, [sub for sub in field.subfields if sub.code not in SUBDIVISION_CODES[source]])
    name = _to_marc21(bare, own) if source == "rusmarc" else _to_rusmarc(bare, own)
    if own and not any(code == "a" and value.strip(" ,.;:/=") for code, value in name.pairs):
        # With no entry element the subfields have no places of their own, but their text must survive.
        name = name._replace(pairs=[("a", parse_name(bare, source).display)], carried="".join(code for code, _ in own))
    subdivisions = _recode([(code, trim(value)) for code, value in pairs], _SUBDIVISIONS, source)
    relation, relation_codes = _relation(field, source)
    control = _recode([pair for pair in pairs if pair[0] not in relation_codes], _CONTROL, source)
    carried = name.carried + relation_codes + "".join(SUBDIVISION_CODES[source]) + _codes(_CONTROL, source)
    before = relation + [pair for pair in control if source == "marc21" or pair[0] == "i"]
    after = [pair for pair in control if pair not in before]
    return name._replace(pairs=before + name.pairs + subdivisions + after, carried=carried)


def _codes(table: list[tuple[str, str]], source: Flavour) -> str:
    return "".join(pair[source == "marc21"] for pair in table)


def _recode(pairs: Pairs, table: list[tuple[str, str]], source: Flavour) -> Pairs:
    codes = dict(table) if source == "rusmarc" else {marc21: rusmarc for rusmarc, marc21 in table}
    return [(codes[code], value) for code, value in pairs if code in codes]


def _relation(field: Field, source: Flavour) -> tuple[Pairs, str]:
    """The subfields that name the relation in the other flavour, and the codes of those that they replace."""
    relation = relation_of(field, source)
    target: Flavour = "marc21" if source == "rusmarc" else "rusmarc"
    coded = "5" if source == "rusmarc" else "w"
    if not relation:
        return [], coded if (field.get(coded) or "")[:1] in _NO_RELATION else ""
    letter = next((letter for letter, meaning in RELATION_CODES[target].items() if meaning == relation), "")
    if target == "rusmarc":
        return [("5", letter)], "w4i" if (field.get("w") or "r")[0] == "r" else "w4"
    return ([("w", letter)] if letter else [("w", "r"), ("i", _RELATION_PHRASES[relation])]), "5"


def _pairs(field: Field) -> Pairs:
    return [(code, value) for code, value in field.subfields]


def _to_marc21(field: Field, own: Pairs) -> Rewritten:
    ending = field.tag[1:]
    name = parse_name(field, "rusmarc")
    if ending in ("15", "19", "60"):
        return Rewritten("51", "  ", [("a", name.display)], "abcdefghn")
    if ending == "00":
        person = name_field(name, "person", "marc21", "100")
        form = field.indicator2 if field.indicator2 in ("0", "1") else person.indicator1
        return Rewritten("00", form + " ", _pairs(person), "abcdfg")
    if ending == "20":
        return Rewritten("00", "3 ", _pairs(name_field(name, "person", "marc21", "100")), "acdf")
    if ending == "10":
        return _body_to_marc21(field, own)
    if ending in NAME_TITLE_ENDINGS and (work := embedded_work(field) or _work_in_strings(field)):
        return _work_to_marc21(*work)
    if ending in ("30", "31", "32", "35"):
        return Rewritten("30", " 0", _recode(own, _TITLE, "rusmarc"), _codes(_TITLE, "rusmarc"))
    return Rewritten("55" if ending == "80" else "50", "  ", [("a", name.display)], "".join(code for code, _ in own))


def _work_in_strings(field: Field) -> tuple[Field, Field] | None:
    """A heading with its author in $a and its title in $t, as the two fields that it might have embedded."""
    names = [clean(value) for code, value in field.subfields if code in "abcdfg"]
    title = ". ".join(trim(clean(value)) for value in field.get_subfields("t"))
    if not (title and any(names)):
        return None
    pairs = [pair for pair in _pairs(field) if pair[0] in "abcdfg"]
    is_legal = field.tag.endswith("43")
    kind = "jurisdiction" if is_legal else kind_of_author(names[0], title)
    author = make_field(*{"person": ("200", "  "), "body": ("210", "02"), "jurisdiction": ("210", "01")}[kind], pairs)
    if kind == "person" and "," not in names[0] and len(pairs) == 1:
        author.indicator2 = "0"
    return author, make_field("230", "  ", [("a", title)])


def _work_to_marc21(author: Field, title: Field) -> Rewritten:
    ending = ending_of(author.tag, "rusmarc")
    name = _to_marc21(Field("2" + ending, author.indicators, author.subfields), _cleaned(author))
    if name.ending == "51":  # a place is an author as its government
        name = name._replace(ending="10", indicators="1 ")
    pairs = [pair for pair in name.pairs if pair[1]]
    parts = _recode(_cleaned(title), _TITLE_OF_WORK, "rusmarc")
    if not any(code == "t" for code, _ in parts):
        parts = [("t", parse_name(title, "rusmarc", tag="230").display)]
    for part in parts:
        end_with_stop(pairs)
        pairs.append(part)
    return name._replace(pairs=pairs, carried=f"1t{name.carried}{_codes(_TITLE_OF_WORK, 'rusmarc')}")


def _work_to_rusmarc(field: Field) -> Rewritten:
    start = next(index for index, subfield in enumerate(field.subfields) if subfield.code == "t")
    author, title = (
        Field(field.tag, field.indicators, part) for part in (field.subfields[:start], field.subfields[start:])
    )
    name = _to_rusmarc(author, _cleaned(author))
    # The title's other parts have no subfields of their own, but tell one work from another.
    known = _codes(_TITLE_OF_WORK, "marc21")
    parts = [(code if code in known else "g", trim(value)) for code, value in _cleaned(title) if code not in "iwue"]
    pairs = [("1", f"2{name.ending}{name.indicators}"), *name.pairs, ("1", "230  ")]
    pairs += _recode(parts, _TITLE_OF_WORK, "marc21")
    return Rewritten(
        "40", "  ", pairs, name.carried + "".join(code for code, _ in _cleaned(title) if code not in "iwue")
    )


def _cleaned(field: Field) -> Pairs:
    return [(code, text) for code, value in field.subfields if code.isalpha() and (text := clean(value))]


def _body_to_marc21(field: Field, own: Pairs) -> Rewritten:
    is_event = field.indicator1 == "1"
    pairs: Pairs = []
    for code, value in own:
        if code == "b" and pairs:
            end_with_stop(pairs)
            pairs.append(("e" if is_event else "b", trim(value)))
        elif code in "abghc" and not pairs:
            pairs.append(("a", trim(value)))
        elif code in "agh":
            pairs[-1] = (pairs[-1][0], f"{pairs[-1][1]} {trim(value)}")
        elif code == "c":
            last_code, last = pairs[-1]
            opened = last[:-1] + " : " if last.endswith(")") else last + " ("
            pairs[-1] = (last_code, f"{opened}{unbracket(value)})")
    number, date, place = ("; ".join(unbracket(text) for text in field.get_subfields(code)) for code in "dfe")
    order = field.indicator2 if field.indicator2 in ("0", "1") else "2"
    return Rewritten(
        "11" if is_event else "10", order + " ", pairs + punctuate_event(number, date, [place]), "abcdefgh"
    )


def _to_rusmarc(field: Field, own: Pairs) -> Rewritten:
    ending = field.tag[1:]
    name = parse_name(field, "marc21")
    codes = "".join(code for code, _ in own)
    every = "".join(code for code in codes if code not in "iwue")
    if ending == "51":
        return Rewritten("15", "  ", [("a", name.display)], "ag")
    if ending in ("00", "10", "11") and "t" in codes:
        return _work_to_rusmarc(field)
    if ending == "00" and field.indicator1 == "3":
        pairs = [("a", name.name), *(("c", text) for text in name.qualifiers), ("f", name.dates)]
        return Rewritten("20", "  ", pairs, "acdg")
    if ending == "00":
        person = name_field(name, "person", "rusmarc", "200")
        form = field.indicator1 if field.indicator1 in ("0", "1") else person.indicator2
        return Rewritten("00", " " + form, _pairs(person), "abcdgq")
    if ending in ("10", "11"):
        return _body_to_rusmarc(field, own)
    if ending == "30":
        pairs = _recode([(code, trim(value)) for code, value in own], _TITLE, "marc21")
        return Rewritten("30", "  ", pairs, _codes(_TITLE, "marc21"))
    return Rewritten("80" if ending == "55" else "50", "  ", [("a", name.display)], every)


def _body_to_rusmarc(field: Field, own: Pairs) -> Rewritten:
    is_event = field.tag.endswith("11")
    units = "eq" if is_event else "bk"
    bracketed = {"n": "d", "d": "f", "c": "e", "g": "c"}
    pairs: Pairs = []
    for code, value in own:
        if code == "a" or code in units:
            text, qualifiers, dates = split_bracket(trim(value))
            pairs += [("a" if code == "a" else "b", text), *(("c", item) for item in qualifiers), ("f", dates)]
        elif code in bracketed:
            pairs.append((bracketed[code], unbracket(value)))
    order = field.indicator1 if field.indicator1 in ("0", "1") else "2"
    return Rewritten("10", f"{is_event:d}{order}", pairs, "andcg" + units)
