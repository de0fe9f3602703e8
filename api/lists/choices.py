"""What a user may choose about a run."""

from dataclasses import dataclass, field, fields
from typing import Literal

from api.messages import Language, current_language
from indexer.records.model import EntityType

Format = Literal["csv", "tsv", "xlsx", "marc"]
Links = Literal["standard", "koha"]
"""How a bibliographic heading cites its record: by $3 or $0, or by Koha's $9."""

Column = int | str
"""A number from 1, or a name in the header."""


@dataclass(frozen=True)
class Choices:
    """None leaves a choice to detection. For a single column, 0 says that there is none."""

    header: int | None = None
    """The header's row, from 1; 0 where there is no header."""
    column: Column | None = None
    forename_columns: list[Column] | None = None
    within_columns: list[Column] | None = None
    type_column: Column | None = None
    year_column: Column | None = None
    coordinate_columns: list[Column] | None = None
    """One column holding both, or latitude and longitude."""
    born_column: Column | None = None
    """Of birth, or of both years of life."""
    died_column: Column | None = None
    identifier_columns: list[Column] | None = None
    within: list[str] | None = None
    type: EntityType | Literal["any"] | None = None
    """`any` overrules a type that the column's name implies."""
    year: int | None = None
    links: Links = "standard"
    titles: bool = False
    """The list's column holds titles or other texts, to be searched for the names inside."""
    subjects: bool = False
    """Propose the subject headings that a bibliographic record's title names."""
    threshold: float | None = None
    language: Language = field(default_factory=current_language)

    @property
    def columns(self) -> list[Column | list[Column] | None]:
        return [getattr(self, each.name) for each in fields(self) if "column" in each.name]
