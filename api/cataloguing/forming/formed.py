"""What forming gives."""

from dataclasses import dataclass, field

from api.cataloguing.phrases import Phrase
from indexer.records.model import Name


@dataclass
class Formed:
    name: Name
    """Its `display` is empty until it has been written as a field."""
    locations: tuple[str, ...] = ()
    """Where the source puts a place, narrowest first. The convention decides which of these become qualifiers."""
    references: list[Name] = field(default_factory=list)
    """Forms that the rules turned down, under which people will still look."""
    doubts: list[Phrase] = field(default_factory=list)
    event: bool = False
    jurisdiction: bool = False
    """The body stands under the name of a territory."""
