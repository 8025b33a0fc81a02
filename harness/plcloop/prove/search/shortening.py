"""Cutting a random way to a goal down to what it needs."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from plcloop.prove.search.simulation import Simulation, Trace, joined

Edit = Callable[[Trace], Trace]
LONGEST, MOST_STRETCHES = 300, 30_000
"""Of a way that is worth the try, and of all tries together."""


def shortened(simulation: Simulation, goal: int, way: Trace, tick: Callable[[], None]) -> Trace:
    left = MOST_STRETCHES

    def attempt(edit: Edit) -> bool:
        nonlocal way, left
        if (left := left - len(way)) < 0:
            return False
        tick()
        trial = joined(edit(way))
        if trial == way or not (found := simulation.until(goal, trial)):
            return False
        way = joined(found)
        return True

    def leave_out(nodes: Sequence[int]) -> None:
        if not attempt(_without(nodes, range(len(way)))) and len(nodes) > 1:
            leave_out(nodes[: len(nodes) // 2])
            leave_out(nodes[len(nodes) // 2 :])

    way = joined(way)
    if len(way) > LONGEST:
        return way
    for least in (8, 1):
        size = len(way) // 2
        while size >= least:
            for start in reversed(range(0, len(way), size)):
                attempt(_cut(start, size))
            size //= 2
        leave_out(sorted(frozenset().union(*(one.inputs for one in way))))
    for node in sorted(frozenset().union(*(one.inputs for one in way))):
        while any(attempt(_without([node], span)) for span in _spans(way, node)):
            pass
    return way


def _spans(way: Trace, node: int) -> Iterator[range]:
    for is_on, places in groupby(range(len(way)), lambda place: node in way[place].inputs):
        if is_on and (span := list(places)):
            yield range(span[0], span[-1] + 1)


def _cut(start: int, size: int) -> Edit:
    return lambda way: way[:start] + way[start + size :]


def _without(nodes: Sequence[int], span: range) -> Edit:
    return lambda way: [
        one._replace(inputs=one.inputs.difference(nodes)) if place in span else one
        for place, one in enumerate(way)
    ]
