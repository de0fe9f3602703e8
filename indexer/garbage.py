"""How often Sverka's own processes look for garbage. A program that imports Sverka keeps its own setting."""

import gc


def collect_rarely() -> None:
    """Matching makes many short-lived objects and hardly a cycle: by default, an eighth of its time goes on looking."""
    gc.set_threshold(20_000, 20, 100)
