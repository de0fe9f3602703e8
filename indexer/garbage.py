"""How often Sverka looks for garbage. A program that imports Sverka keeps its own setting, except during a load."""

import gc

Thresholds = tuple[int, int, int]

# Both make many short-lived objects and hardly a cycle. By default, looking takes an eighth of the time of matching,
# and a fifth of that of a load.
WHILE_MATCHING = (20_000, 20, 100)
WHILE_LOADING = (100_000, 50, 100)


def collect_rarely(thresholds: Thresholds = WHILE_MATCHING) -> None:
    gc.set_threshold(*thresholds)
