"""Loads at start-up what a command loads on demand. In a server, that pause would fall on everyone typing."""

from contextlib import suppress
from itertools import product
from typing import get_args

from analyzers.grammar.inflection import load_dictionary
from analyzers.spelling.channel import Direction, Habit, channel
from api.catalogue import Catalogue
from api.matching.types import Query
from api.suggest import suggest
from indexer.errors import DatabaseError


def warm_up(catalogue: Catalogue) -> None:
    load_dictionary()
    for habit, direction in product(get_args(Habit), get_args(Direction)):
        channel(habit, direction)
    with suppress(DatabaseError):
        catalogue.search_many([Query("Nischni Nowgorod"), Query("в г. Твери")])
        catalogue.find(Query("Карта Твери: Atlas of Moscow"))
        for typed in ("Tsch", "Leo Moscow Univ", "ВолгГТУ"):
            suggest(catalogue, typed)
