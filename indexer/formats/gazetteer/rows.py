"""One row of a gazetteer, as a MARC 21 authority record."""

import hashlib
import re
import unicodedata
from collections.abc import Callable, Iterator

from indexer.formats.damage import Damaged
from indexer.formats.marc.line_reader import parse_text
from indexer.formats.marc.repair import assemble
from indexer.formats.marc.stored_form import DELIMITER, Body
from indexer.formats.tables.coordinates import read_angle, read_point
from indexer.messages import N_

_PLACE = "51"
_ENDINGS = {
    **dict.fromkeys(["place", "место"], _PLACE),
    **dict.fromkeys(["person", "лицо", "персона"], "00"),
    **dict.fromkeys(["organisation", "organization", "организация"], "10"),
    **dict.fromkeys(["other", "другое"], "50"),
}
_INDICATORS = {"00": "1 ", "10": "2 "}
_ABSENT = frozenset(["-", "–", "—", "?", "n/a", "#n/a", "na", "null", "none", "nan", "\\n", "н/д", "#н/д", "нет"])
_LIST_ITEM = re.compile(r"(?:\([^()|\n]*+\)|[^|;\n])++")
_BETWEEN_COMMAS = re.compile(r"(?:\([^()]*+\)|[^,])++")
# What spreadsheets and their users put around text to keep it text.
_PROTECTED = re.compile(r"""="(.*)"|'([-+=@].*|\d+)""")
_INVISIBLE = re.compile("[\u200b\u2060]")
_MAX_LISTED = 5000


class Row:
    def __init__(self, cells: list[str], header: list[str], roles: list[str]) -> None:
        self._surplus = [cell for cell in cells[len(header) :] if cell.strip()]
        self._cells: dict[str, str] = {}
        self._others: list[str] = []
        for name, role, cell in zip(header, roles, cells, strict=False):
            if not cell.strip():
                continue
            if role in self._cells and role in ("variants", "former", "parent"):
                self._cells[role] += "|" + cell
            elif role and role not in self._cells:
                self._cells[role] = cell
            elif name and (text := _clean(cell)):
                self._others.append(f"{name}: {text}")
        self._name_lists = [
            cell for role, cell in zip(roles, cells, strict=False) if role in ("variants", "former") and cell.strip()
        ]
        self._id_role = "id" if "id" in roles else "number"
        self._has_ids = self._id_role in roles
        self._ending = _ENDINGS.get(self._text("type").lower(), _PLACE)

    @property
    def given_id(self) -> str:
        return _whole_number(_clean(self._cells.get(self._id_role, "")))

    @property
    def has_list_separator(self) -> bool:
        return any(not _LIST_ITEM.fullmatch(cell.strip()) for cell in self._name_lists)

    @property
    def heading(self) -> str:
        """`Name, term (country, region, district)`."""
        name = _clean(self._cells.get("name", ""))  # `Нет` and `Na` may be real names
        full = _clean(self._cells.get("heading", ""))
        if not name or (full != name and full.startswith(name)):
            if name or not full:
                return full
            name = full
        kind = self._text("type")
        term = self._text("term") or ("" if kind.lower() in _ENDINGS else kind)
        term = term.lower() if term[1:].islower() or len(term) > 4 else term
        proper, _, bracket = name.partition(" (") if name.endswith(")") else (name, "", "")
        if term and f" {term.lower()} " not in f" {proper.lower().replace(',', ' ')} ":
            proper += f", {term}"
        places = [text for role in ("country", "region", "district") if (text := self._text(role)) and text != name]
        qualifiers = bracket[:-1] or ", ".join(places)
        return f"{proper} ({qualifiers})" if qualifiers else proper

    def packed(self, heading_of: Callable[[str], str | None], repairs: list[str], *, by_commas: bool) -> str:
        """`heading_of` gives the heading of the row with an id. `by_commas` says that commas part the variants."""
        if "marc" in self._cells:  # an export, with the whole record
            return parse_text(self._cells["marc"], repairs)
        if self._surplus:
            raise Damaged("«{}» is past the header's last column; a cell may need quotes", self._surplus[0][:40])
        if not (heading := self.heading):
            raise Damaged("it has no name")
        if any("\ufffd" in cell for cell in self._cells.values()):
            raise Damaged("it has a letter that was damaged in changing its encoding")
        status = self._text("status").lower()
        fields = [
            *self._coordinates(repairs),
            self._name("1", heading),
            *(self._name("4", name) for name in self._names("variants", by_commas) if name != heading),
            *(self._name("4", name, "wa") for name in self._names("former", by_commas)),
            *self._parents(heading_of),
            *(_field("667", f"a{text}") for text in sorted(self._others)),
            *([_field("680", f"a{note}")] if (note := self._text("note")) else []),
        ]
        record_id = self.given_id if self._has_ids else _made_id(fields)
        kind, level = "b" if status == "explanatory" else "a", "c" if status == "provisional" else "a"
        codes = f"{'0' * 6}|||{kind}{'|' * 8}{' ' * 10}|| ||{level}    ||"
        leader = f"00000{'d' if status in ('deleted', 'удалена', 'удалён', 'удален') else 'n'}z  a2200000o  4500"
        return assemble(leader, [*([("001", record_id)] if record_id else []), ("008", codes), *fields], repairs)

    def _text(self, role: str) -> str:
        text = _clean(self._cells.get(role, ""))
        return "" if text.lower() in _ABSENT else text

    def _list(self, role: str) -> list[str]:
        items = _LIST_ITEM.findall(self._cells.get(role, ""))
        if len(items) > _MAX_LISTED:
            raise Damaged("one of its cells lists more than {:,} names", _MAX_LISTED)
        return [text for text in dict.fromkeys(map(_clean, items)) if text and text.lower() not in _ABSENT]

    def _names(self, role: str, by_commas: bool) -> list[str]:
        """The commas of `Минск, город` and `Пушкин, Александр` never part names."""
        if not by_commas or self._ending != _PLACE:
            return self._list(role)
        parted: list[list[str]] = []
        for name in self._list(role):
            for position, piece in enumerate(_BETWEEN_COMMAS.findall(name)):
                if position and piece[:1] == " " and piece[1:2].islower():
                    parted[-1].append(piece)
                else:
                    parted.append([piece])
        return [name for pieces in parted if (name := ",".join(pieces).strip())]

    def _name(self, block: str, text: str, *before: str) -> Body:
        return _field(block + self._ending, *before, f"a{text}", indicators=_INDICATORS.get(self._ending, "  "))

    def _coordinates(self, repairs: list[str]) -> Iterator[Body]:
        if bool(self._text("latitude")) != bool(self._text("longitude")):
            repairs.append(N_("half of a pair of coordinates left out"))
        if self._text("latitude") and self._text("longitude"):
            north, east = (read_angle(self._text(role), role) for role in ("latitude", "longitude"))
        elif self._text("coordinates"):
            north, east = read_point(self._text("coordinates"))
        else:
            return
        if north or east:  # exports write 0, 0 for an unknown place
            yield _field("034", f"d{east:+011.6f}", f"e{east:+011.6f}", f"f{north:+011.6f}", f"g{north:+011.6f}")

    def _parents(self, heading_of: Callable[[str], str | None]) -> Iterator[Body]:
        ids = self._list("parent id")
        for text in map(_whole_number, ids or self._list("parent")):
            if heading := heading_of(text):
                yield _field("551", "wg", f"a{heading}", f"0{text}")
            elif text == "0":
                continue
            elif ids or (" " not in text and re.search(r"^\d+$|[A-Za-z\\].*\d", text)):
                yield _field("551", "wg", f"0{text}")
            elif re.fullmatch(r"[a-z_:-]+|[A-Z_:-]+", text):  # such as `usa`: an id or a name in another file
                yield _field("551", "wg", f"a{text}", f"0{text}")
            else:
                yield _field("551", "wg", f"a{text}")


def _field(tag: str, *subfields: str, indicators: str = "  ") -> Body:
    return tag, DELIMITER.join([indicators, *subfields])


def _clean(cell: str) -> str:
    text = unicodedata.normalize("NFC", " ".join(_INVISIBLE.sub("", cell).split()))
    protected = _PROTECTED.fullmatch(text)
    return protected[1] or protected[2] or "" if protected else text


def _whole_number(text: str) -> str:
    """A column of ids with gaps in it comes out of some tools as `12.0`."""
    return text[:-2] if re.fullmatch(r"\d+[.,]0", text) else text


def _made_id(fields: list[Body]) -> str:
    """From what tells homonyms apart, so that loading the table again finds the same records."""
    telling = "\n".join(body for tag, body in fields if tag[0] in "015")
    return "g" + hashlib.sha256(telling.encode()).hexdigest()[:12]
