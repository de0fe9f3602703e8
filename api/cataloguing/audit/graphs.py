"""Groups of records that pairs tie together. Nothing recurses, since a chain may be as long as the file."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

Pair = tuple[str, str]
_Graph = dict[str, list[str]]


def clusters(pairs: Collection[Pair]) -> Iterator[list[str]]:
    """The connected components."""
    graph = _graph([*pairs, *((other, one) for one, other in pairs)])
    seen: set[str] = set()
    for start in list(graph):
        if start not in seen:
            yield sorted(_finished(graph, start, seen))


def cycles(arrows: Collection[Pair]) -> Iterator[list[str]]:
    """The strongly connected components of two or more records, by Kosaraju's method."""
    forwards, backwards = _graph(arrows), _graph((end, start) for start, end in arrows)
    seen: set[str] = set()
    order = [node for start in list(forwards) if start not in seen for node in _finished(forwards, start, seen)]
    seen.clear()
    for start in reversed(order):
        if start not in seen and len(component := _finished(backwards, start, seen)) > 1:
            yield sorted(component)


def _graph(arrows: Iterable[Pair]) -> _Graph:
    graph: _Graph = defaultdict(list)
    for start, end in arrows:
        graph[start].append(end)
    return graph


def _finished(graph: _Graph, start: str, seen: set[str]) -> list[str]:
    """What a depth-first walk newly reaches, in the order in which it leaves each."""
    seen.add(start)
    stack = [(start, iter(graph.get(start, ())))]
    order = []
    while stack:
        following = next((node for node in stack[-1][1] if node not in seen), None)
        if following is None:
            order.append(stack.pop()[0])
        else:
            seen.add(following)
            stack.append((following, iter(graph.get(following, ()))))
    return order
