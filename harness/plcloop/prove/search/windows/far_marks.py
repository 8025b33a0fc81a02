"""Real states in which a number has come further than any random run brings it.

For a counter, such as one of starts, find a way to count one and take it again and again. For a
clock, find a way to set it going, and then keep still.
"""

from collections.abc import Iterable, Iterator

from plcloop.prove.circuit import Number, direction, mark_of, span_of
from plcloop.prove.search.simulation import State, Trace, joined
from plcloop.prove.search.tidying import tidied_way
from plcloop.prove.search.windows.facts import STEADY
from plcloop.prove.search.windows.family import LONGER, MEDIUM, Family
from plcloop.prove.search.windows.samples import Origin
from plcloop.prove.search.work import Tick

FURTHEST = 5_000
MOST_WAYS = EFFORT = 8
STILL = 40
"""Steps in which short timers run out."""


def far_marks(family: Family, facts: Iterable[int]) -> Iterator[tuple[Number, int]]:
    """Those that these facts have a number at, and no sample has."""
    for fact in sorted(facts):
        if (test := family.circuit.tests.get(fact >> 1)) and not family.samples.steady(fact):
            number, (mark, denies) = test[0], mark_of(*test)
            if fact & 1 == denies and number in family.clauses.moves and family.fits(LONGER):
                yield number, mark


def near(
    family: Family, number: Number, mark: int, setting: Iterable[int], tick: Tick
) -> Iterator[Origin]:
    """States in which it is at the mark or nearly, in that setting if it can be."""
    if any(one[1:] == (number, 0) for one in family.clauses.moves[number]):
        yield from _counted_up(family, number, mark, tick)
    elif mark - span_of(number)[0] > MEDIUM:
        yield from _waited(family, number, mark, setting, tick)


def _waited(
    family: Family, clock: Number, mark: int, setting: Iterable[int], tick: Tick
) -> Iterator[Origin]:
    window, samples = family.window(LONGER, tick), family.samples
    steps, last = window.steps, LONGER - 1
    facts = samples.by_rarity(one for one in setting if one >> 1 in family.circuit.next)
    start = samples.nearest(facts)
    given = [*steps.starting_in(start.state), *steps.held(range(LONGER - STILL, LONGER))]
    given += steps.counted(clock, range(STILL, mark - span_of(clock)[0]), last)
    wished = [steps.at(last, one) for one in facts]
    for _ in range(MOST_WAYS):
        is_found = window.soon_tells([window.all_of(given), *wished], EFFORT, tick)
        if not is_found:
            if is_found is None or (core := steps.core()).isdisjoint(wished):
                return
            wished = [one for one in wished if one not in core]
            continue
        way = window.inputs(LONGER)
        begun = samples.after(start, way)
        left = mark - begun.state.progress(clock)
        origin = samples.after(begun, [way[-1]._replace(steps=max(left - STEADY, 1))])
        if mark - origin.state.progress(clock) <= STEADY:
            samples.go_on(tick, origin)
            yield origin
            return
        # A timer that ran out sooner has cut it short.
        onward = samples.after(begun, way[-1:])
        counting = (
            x for x in family.clauses.moves if onward.state.progress(x) > begun.state.progress(x)
        )
        sooner = [
            x for x in counting if x is not clock and span_of(x)[1] - begun.state.progress(x) < left
        ]
        if not sooner:
            return
        given += [-one for other in sooner for one in steps.counts(other, last)]


def _counted_up(family: Family, counter: Number, mark: int, tick: Tick) -> Iterator[Origin]:
    origin = Origin(family.simulation.first, frozenset())
    for _ in range(MOST_WAYS if mark - origin.state.progress(counter) <= FURTHEST else 0):
        if not (way := _one_more(family, counter, origin.state, tick)):
            return
        while True:
            onward = family.samples.after(origin, way)
            if onward.state.progress(counter) <= origin.state.progress(counter):
                break
            tick()
            if onward.state.progress(counter) >= mark:
                family.samples.go_on(tick, onward)
                yield from (onward, origin)
                return
            origin = onward


def _one_more(family: Family, counter: Number, state: State, tick: Tick) -> Trace | None:
    window, value = family.window(LONGER, tick), state.numbers[counter]
    wanted = window.steps.reached(counter, state.progress(counter) + 1, LONGER - 1)
    if not window.soon_tells(
        [window.all_of([*window.steps.starting_in(state), wanted])], EFFORT, tick
    ):
        return None
    circuit, falls = family.circuit.copy(), direction(counter) < 0
    goal = circuit.at_least(counter.bits, value + (not falls)) ^ falls
    return joined(tidied_way(circuit, goal, state, window.inputs(LONGER), tick))
