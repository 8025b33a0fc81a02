"""Limits that something renews: a timer is set back, and so the clock of a rule runs out first.

Such a way is far longer than a window, but little happens in most of it.
"""

from collections.abc import Iterator
from itertools import pairwise, permutations

from plcloop.prove.circuit import Number, direction, span_of
from plcloop.prove.search.simulation import Stretch
from plcloop.prove.search.solving.unrolling import Unrolling
from plcloop.prove.search.windows.facts import STEADY
from plcloop.prove.search.windows.family import LONGER, MEDIUM, SHORT, Family
from plcloop.prove.search.windows.samples import LONG, Origin
from plcloop.prove.search.work import Tick

ALIKE = 1.3
"""A rule's time is at most so many times that of the timer which it is about."""
EFFORT, BEGINNINGS = 40, 5
BEGUN = MEDIUM - 4


def rivals(family: Family, goal: int) -> Iterator[tuple[Number, Number]]:
    numbers = family.circuit.cone([goal])[1]
    clocks = [one for one in numbers if one in family.clauses.moves and one.most > LONGER]
    for ahead, behind in permutations(clocks, 2):
        # A rule only looks on, so its clock has no say in when the timer counts.
        if (
            1 < ahead.most / behind.most < ALIKE
            and ahead not in family.circuit.cone(behind.bits)[1]
        ):
            yield ahead, behind


def renewed(
    family: Family, goal: int, ahead: Number, behind: Number, tick: Tick
) -> Iterator[Origin]:
    """Real states in which `ahead` is about to run out, and `behind` has been set back."""
    if not family.fits(LONGER):
        return
    window = family.window(LONGER, tick)
    steps, first = window.steps, family.simulation.first
    # It takes a beginning after which the one can be set back while the other counts on.
    moments = [*range(0, SHORT + 1, 4), BEGUN, MEDIUM, MEDIUM + 4, LONGER]
    assumed = [*steps.starting_in(first), *_moves(family, steps, moments), switch := steps.switch()]
    assumed += steps.counted(behind, range(STEADY, MEDIUM), BEGUN - 1)
    assumed += steps.counted(behind, range(STEADY, LONG), LONGER - 1)
    assumed += steps.counted(ahead, range(LONG, LONGER), LONGER - 1)
    for _ in range(BEGINNINGS):
        if not window.soon_tells(assumed, EFFORT, tick):
            return
        origin = family.samples.after(Origin(first, frozenset()), window.inputs(BEGUN))
        found = _set_back(family, goal, ahead, behind, origin, tick)
        core = steps.core()
        yield from filter(None, [found])
        facts = (2 * node + (node not in origin.state.latches) for node in family.clauses.latches)
        blamed = [one for one in facts if not core or steps.at(0, one) in core]
        steps.add([-switch, *(-steps.at(BEGUN, one) for one in blamed)])


def _set_back(
    family: Family, goal: int, ahead: Number, behind: Number, origin: Origin, tick: Tick
) -> Origin | None:
    """Wait until `behind` is near its end. Put `ahead` near its own, and ask the solver to get to
    the goal with a long stillness in the middle. Keeping still for longer makes that real."""
    window = family.window(LONGER, tick)
    steps, samples = window.steps, family.samples

    def near_the_end(origin: Origin, clock: Number) -> Origin:
        left = span_of(clock)[1] - origin.state.progress(clock)
        return samples.after(origin, [Stretch(origin.held, max(left - STEADY, 1))])

    origin = near_the_end(origin, behind)
    value = direction(ahead) * (span_of(ahead)[1] - LONG)
    state = origin.state._replace(numbers=origin.state.numbers | {ahead: value})
    assumed = [*steps.starting_in(state), *_moves(family, steps, [0, 4, 8, 3 * STEADY])]
    assumed += steps.counted(behind, range(STEADY), STEADY)
    assumed += steps.held(range(3 * STEADY, LONGER))
    if not window.soon_tells([*assumed, window.somewhere(goal)], EFFORT, tick):
        return None
    return near_the_end(samples.after(origin, window.inputs(2 * STEADY)), ahead)


def _moves(family: Family, steps: Unrolling, moments: list[int]) -> list[int]:
    """Only sticky inputs, and only at these steps. That leaves the solver little to search."""
    spans = (range(*one) for one in pairwise(moments))
    return [one for span in spans for one in steps.unmoved(family.circuit.sticky, span)]
