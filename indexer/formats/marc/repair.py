"""The mending that is the same in every form. Only what is certain is mended, and each repair is named."""

import re
from functools import lru_cache

from indexer.formats.damage import Damaged
from indexer.formats.marc.stored_form import CONTROL_TAGS, DELIMITER, Body, build, is_control, pack_bodies
from indexer.messages import N_
from indexer.records.kinds import identify

_LOOK_ALIKES = dict(zip("аесорхукіјѕ", "aecopxykijs", strict=True))
_LOOK_ALIKE_CAPITALS = dict(zip("АВЕСНКМОРТХ", "abechkmoptx", strict=True))
# A Cyrillic letter that looks like no Latin one was typed on the right key in the wrong layout.
_SAME_KEYS = dict(zip("йцнгшщзфывплдячмитьё", "qwyuiopasdgklzxvbnm`", strict=True))
_LATIN = {
    **{letter.upper(): latin for letter, latin in _SAME_KEYS.items() if latin.isalpha()},
    **{letter: latin for letter, latin in _SAME_KEYS.items() if latin.isalpha()},
    **_LOOK_ALIKES,
    **_LOOK_ALIKE_CAPITALS,
}
_LEADER_TAGS = frozenset(["000", "LDR"])
_PLAIN_CONTROL_TAGS = CONTROL_TAGS - _LEADER_TAGS
_DATA_TAGS = frozenset(f"{number:03}" for number in range(10, 1000))
_ENTITY_CODES = {"200": "a", "210": "b", "215": "c", "219": "c", "220": "e", "230": "f", "240": "h", "250": "j"}
_BLANK_SIGNS = str.maketrans("#^\\_-\xa0", "      ")

_CONTROLS = "\x00-\x08\x0b\x0c\x0e-\x1e\ud800-\udfff\ufffe\uffff"
_CONTROL = re.compile(f"\x1b\\[[0-9;]*m|[{_CONTROLS}]")
_SOUND_DATA = re.compile(f"[ -~]{{2}}(?:\x1f[!-~][^\x1f{_CONTROLS}]*+)++").fullmatch
_SOUND_CONTROL = re.compile(f"[^\x1f{_CONTROLS}]*+").fullmatch
_LONE_SUBFIELD = re.compile(" {0,2}\x1f[aA]([^\x1f]*)")
_GENERAL_DATA = re.compile(r"..\x1fa[\d #]{8}")


def assemble(leader: str | None, bodies: list[Body], repairs: list[str]) -> str:
    """The packed record, with what was mended added to `repairs`."""
    fields, bodies = bodies, []
    for tag, body in fields:
        if not (_SOUND_CONTROL(body) if tag in _PLAIN_CONTROL_TAGS else _SOUND_DATA(body) and tag in _DATA_TAGS):
            tag, body = _mend_field(tag, body, repairs)
            if tag in _LEADER_TAGS:
                if DELIMITER in body:
                    raise Damaged("it has a field with the tag {}, which is the leader's", tag)
                leader = leader or body or None
                continue
        bodies.append((tag, body))
    if not bodies:
        raise Damaged("it has no fields")
    if leader is None:
        leader = _supply_leader(bodies)
    # Lengths belong to one copy in ISO 2709. Without them the same record is equal in every form.
    leader, repair = _mend_leader(leader[5:12], leader[17:]) if len(leader) == 24 else _mend_odd_leader(leader)
    if repair:
        repairs.append(repair)
    if leader[9] == " " and _is_marc21(leader, bodies) and not all(body.isascii() for _, body in bodies):
        leader = f"{leader[:9]}a{leader[10:]}"  # a blank says MARC-8, which the text no longer is
    return pack_bodies(leader, bodies)


def _mend_field(tag: str, body: str, repairs: list[str]) -> Body:
    if not (len(tag) == 3 and tag.isascii() and tag.isalnum()):
        if not (tag.isascii() and tag.strip().isdigit() and len(tag.strip()) < 3):
            raise Damaged("{!r} is not a tag", tag[:20])
        tag = tag.strip().zfill(3)
        repairs.append(N_("short tag padded"))
    if _CONTROL.search(body):
        body = _CONTROL.sub("", body.replace("\x0b", " ").replace("\x0c", " "))
        repairs.append(N_("control characters removed"))
    if is_control(tag, body):
        if lone := _LONE_SUBFIELD.fullmatch(body):
            repairs.append(N_("subfield code removed from a control field"))
            return tag, lone[1]
        if DELIMITER in body:  # such as a local 009 with subfields
            return tag, _mend_subfields(tag, body, repairs)
        return tag, body
    return tag, _mend_subfields(tag, body, repairs)


def _mend_subfields(tag: str, body: str, repairs: list[str]) -> str:
    head, *parts = body.split(DELIMITER)
    if len(head.strip()) > 3 or (not parts and head[2:].strip()) or re.search(r"[^\W\d]{2}.|.[^\W\d]{2}", head):
        has_indicators = re.match(r"[\d #|]{2}", head) and not head[:3].isdigit()
        head, text = (head[:2], head[2:]) if has_indicators else ("  ", head)
        parts.insert(0, "a" + text)
        repairs.append(N_("text outside any subfield put in $a"))
    if len(head) != 2:
        repairs.append(N_("extra indicators dropped") if len(head) > 2 else N_("missing indicators left blank"))
    indicators = head.ljust(2)[:2]
    if not (indicators.isascii() and indicators.isprintable()):
        indicators = "".join(sign if " " <= sign <= "~" else "0" if sign in "оО" else " " for sign in indicators)
        repairs.append(N_("unreadable indicator replaced"))
    mended = [indicators]
    for part in parts:
        if not part.strip():
            repairs.append(N_("empty subfield dropped"))
        elif "!" <= part[0] <= "~":
            mended.append(part)
        elif part[0] in _LATIN:
            mended.append(_LATIN[part[0]] + part[1:])
            repairs.append(N_("Cyrillic subfield code made Latin"))
        else:
            raise Damaged("field {} has {!r} for a subfield code", tag, part[0])
    return DELIMITER.join(mended)


@lru_cache(maxsize=256)
def _mend_leader(codes: str, tail: str) -> tuple[str, str]:
    leader = f"00000{codes[:5]}2200000{tail[:3]}45{tail[5:]}".translate(_BLANK_SIGNS)
    if leader.isascii() and leader.isprintable():
        return leader, ""
    mended = "".join(sign if " " <= sign <= "~" else _LATIN.get(sign, " ") for sign in leader)
    return mended, N_("Cyrillic letter in the leader made Latin") if _LATIN.keys() & leader else N_("leader cleaned")


def _mend_odd_leader(leader: str) -> tuple[str, str]:
    """Editors trim a leader's blanks at either end, and XML tools may run them together."""
    if len(leader) > 24 and len(leader.strip()) <= 24:
        leader = leader.strip()
    if re.match(r" *[a-z]", leader):
        leader = "00000" + leader.lstrip()
    if squeezed := re.fullmatch(r"(\d{5}[a-z]{2}) ([a-z]?)(22\d{5})(\w?) (450.?)", leader):
        leader = f"{squeezed[1]}{squeezed[2]:>3}{squeezed[3]}{squeezed[4]:<3}{squeezed[5]}"
    is_trimmed = leader[20:].rstrip() in ("45", "450", "4500")
    mended, repair = _mend_leader(leader[5:12].ljust(7), leader[17:24].ljust(7))
    return mended, repair or ("" if is_trimmed else N_("leader of the wrong length"))


def _is_marc21(leader: str, bodies: list[Body]) -> bool:
    """Certainly MARC 21. In UNIMARC, position 9 of the leader is the type of entity, and must be left alone."""
    if any(tag == "100" and _GENERAL_DATA.match(body) for tag, body in bodies):
        return False
    if any(tag == "008" and len(body) == 40 for tag, body in bodies):
        return leader[20:] == "4500"
    return leader[6] == "z" and not any(tag[0] == "2" for tag, _ in bodies)


def _supply_leader(bodies: list[Body]) -> str:
    """IRBIS and printed examples have none, and other systems will not take a record without one."""
    blank = "00000n    2200000   450 "
    kind, flavour, heading = identify(build(blank, bodies))
    if kind != "authority" or heading is None:
        return blank
    if flavour == "marc21":
        return "00000nz  a2200000n  4500"
    return f"00000nx  {_ENTITY_CODES.get(heading.tag, ' ')}2200000   450 "
