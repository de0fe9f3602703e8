"""What the cataloguer's tools say, in English and Russian."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from api.matching.types import Language


class Phrase(NamedTuple):
    code: str
    values: tuple[str, ...] = ()

    def text(self, language: Language) -> str:
        return _wordings()[self.code][language == "ru"].format(*self.values)


@cache
def _wordings() -> dict[str, list[str]]:
    lines = Path(__file__).with_suffix(".txt").read_text(encoding="utf-8").splitlines()
    rows = [line.split(" | ") for line in lines if line and not line.startswith("#")]
    return {code: wordings for code, *wordings in rows}
