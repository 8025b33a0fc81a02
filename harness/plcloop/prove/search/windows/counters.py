"""Counters that must go far, such as one of starts: find a way to count one, and take it again."""

from collections.abc import Iterable, Iterator

from plcloop.prove.circuit import Number, direction, mark_of
from plcloop.prove.search.simulation import State, Trace, joined
from plcloop.prove.search.tidying import tidied_way
from plcloop.prove.search.windows.family import LONGER, Family
from plcloop.prove.search.windows.samples import Origin
from plcloop.prove.search.work import Tick

FURTHEST = 5_000
MOST_WAYS = 8


def far_marks(family: Family, facts: Iterable[int]) -> Iterator[tuple[Number, int]]:
    """Those that these facts have a counter at, and no sample has."""
    for fact in sorted(facts):
        if (test := family.circuit.tests.get(fact >> 1)) and not family.samples.steady(fact):
            counter, (mark, denies) = test[0], mark_of(*test)
            keeps = any(one[1:] == (counter, 0) for one in family.clauses.moves.get(counter, ()))
            if keeps and fact & 1 == denies:
                yield counter, mark


def counted_up(family: Family, counter: Number, mark: int, tick: Tick) -> Iterator[Origin]:
    """Real states in which it is about to pass the mark, and in which it has."""

    def progress(origin: Origin) -> int:
        return direction(counter) * origin.state.numbers[counter]

    origin = Origin(family.simulation.first, frozenset())
    for _ in range(MOST_WAYS if mark - progress(origin) <= FURTHEST else 0):
        if not (way := _one_more(family, counter, origin.state, tick)):
            return
        while progress(onward := family.samples.after(origin, way)) > progress(origin):
            tick()
            if progress(onward) >= mark:
                family.samples.go_on(tick, onward)
                yield from (onward, origin)
                return
            origin = onward


def _one_more(family: Family, counter: Number, state: State, tick: Tick) -> Trace | None:
    if not family.fits(LONGER):
        return None
    window, value = family.window(LONGER, tick), state.numbers[counter]
    wanted = window.steps.reached(counter, direction(counter) * value + 1, LONGER - 1)
    if not window.soon_tells([window.all_of([*window.steps.starting_in(state), wanted])], 8, tick):
        return None
    circuit, falls = family.circuit.copy(), direction(counter) < 0
    goal = circuit.at_least(counter.bits, value + (not falls)) ^ falls
    return joined(tidied_way(circuit, goal, state, window.inputs(LONGER), tick))
