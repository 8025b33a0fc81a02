"""How far the clocks of an unrolling have come, as literals that are made when asked for."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import product

from plcloop.prove.circuit import Number, span_of
from plcloop.prove.search.solving.clauses import Move
from plcloop.prove.search.solving.formula import TRUE, Formula

BRIEF = 5
"""A clock that goes no further is cheapest to follow from step to step."""
_STAYS_ZERO = [Move(0, None, 0)]

Clock = Number | None
"""None stands for zero."""


class Clocks:
    def __init__(
        self, formula: Formula, moves: Mapping[Number, list[Move]], steps: Sequence[list[int]]
    ) -> None:
        """`steps` has the formula's literal for each guard, and grows."""
        self._formula, self._moves, self._steps = formula, moves, steps
        self._chains: dict[tuple[Number, Clock, int], tuple[list[int], list[int]]]
        self._chains = defaultdict(lambda: ([], []))
        """For two clocks and a step: the leads that have a literal, rising, and those literals."""
        self._linked: set[tuple[int, ...]] = set()
        self._is_linked = True
        self._stopwatches = {
            clock: _Stopwatch(formula, own, steps)
            for clock, own in moves.items()
            if clock.most > BRIEF and [one[1:] for one in own if one.source] == [(clock, 1)]
        }

    def lead(self, ahead: Clock, behind: Clock, least: int, step: int) -> int:
        """Whether the progress of one is at least so much more than that of the other."""
        if ahead is behind:
            return TRUE if least <= 0 else -TRUE
        if ahead is None or (behind and behind.bits < ahead.bits):
            return -self.lead(behind, ahead, 1 - least, step)
        (low, high), (other_low, other_high) = span_of(ahead), span_of(behind)
        if not low - other_high < least <= high - other_low:
            return TRUE if least <= low - other_high else -TRUE
        leads, literals = self._chains[ahead, behind, step]
        at = bisect_left(leads, least)
        if leads[at : at + 1] == [least]:
            return literals[at]
        if not step:
            literal, self._is_linked = self._formula.variable(), False
        elif not behind and ahead in self._stopwatches:
            at_first = self.lead(ahead, None, least - step, 0)
            literal = self._stopwatches[ahead].shows(least, step, at_first)
        else:
            literal = self._moved_on(ahead, behind, least, step)
        if at:
            self._formula.add([-literal, literals[at - 1]])
        if at < len(leads):
            self._formula.add([literal, -literals[at]])
        leads.insert(at, least)
        literals.insert(at, literal)
        return literal

    def _moved_on(self, ahead: Number, behind: Clock, least: int, step: int) -> int:
        literal, add = self._formula.variable(), self._formula.add
        before, moves = self._steps[step - 1], self._moves
        for own, other in product(moves[ahead], moves[behind] if behind else _STAYS_ZERO):
            was = self.lead(own.source, other.source, least - own.stride + other.stride, step - 1)
            unless = [-before[own.guard], -before[other.guard]]
            add([*unless, -literal, was])
            add([*unless, literal, -was])
        return literal

    def least_progress(self, holds: Callable[[int], bool]) -> dict[Clock, int]:
        progress: dict[Clock, int] = {one: span_of(one)[0] for one in self._moves}
        progress[None] = 0
        bounds: list[tuple[Number, Clock, int]] = []
        for (ahead, behind, step), (leads, literals) in self._chains.items():
            reached = 0 if step else sum(map(holds, literals))
            if reached:
                bounds.append((ahead, behind, leads[reached - 1]))
            if behind and not step and reached < len(leads):
                bounds.append((behind, ahead, 1 - leads[reached]))
        for _, (ahead, behind, least) in product(range(3), bounds):
            wanted = max(progress[ahead], progress[behind] + least)
            progress[ahead] = min(wanted, span_of(ahead)[1])
        return progress

    def link(self) -> None:
        """At the first step, make each lead agree with how far its two clocks are."""
        pairs = [] if self._is_linked else [key for key in self._chains if key[1] and not key[2]]
        for ahead, behind, _ in pairs:
            assert behind
            for least, literal in zip(*self._chains[ahead, behind, 0], strict=True):
                self._carry(ahead, behind, least, literal)
                self._carry(behind, ahead, 1 - least, -literal)
        self._is_linked = True

    def _carry(self, ahead: Number, behind: Number, least: int, literal: int) -> None:
        marks, reached = self._chains[ahead, None, 0]
        others = zip(*self._chains[behind, None, 0], strict=True)
        known = 0
        for mark, other in ((span_of(behind)[0], TRUE), *others):
            if is_beyond := mark + least > span_of(ahead)[1]:
                clause = -literal, -other, -TRUE
            elif (at := bisect_right(marks, mark + least)) > known:
                clause, known = (-literal, -other, reached[at - 1]), at
            else:
                continue
            if clause not in self._linked:
                self._linked.add(clause)
                self._formula.add(list(clause))
            if is_beyond:
                return


class _Stopwatch:
    """A clock that in each step either counts one or is set to a constant.

    To follow it from step to step takes a literal for each value in each step. How far it is also
    shows in when it was last set, and that takes a few literals a step, however far it counts.
    """

    def __init__(self, formula: Formula, moves: list[Move], steps: Sequence[list[int]]) -> None:
        self._formula, self._steps = formula, steps
        (self._counts,) = (one.guard for one in moves if one.source)
        self._settings = [one for one in moves if not one.source]
        self._counted, self._last_set = cache(self._has_counted), cache(self._was_last_set)

    def shows(self, least: int, step: int, at_first: int) -> int:
        """`at_first` tells whether it does if it has counted in every step."""
        terms = [
            -self._last_set(one.guard, max(step - least + one.stride, 0), step)
            for one in self._settings
            if one.stride < least
        ]
        if at_first != TRUE:
            counted = self._counted(0, step)
            is_implied = counted in terms
            terms.append(at_first if is_implied else -self._formula.all((counted, -at_first)))
        return self._formula.all(terms)

    def _has_counted(self, start: int, end: int) -> int:
        if end - start == 1:
            return self._steps[start][self._counts]
        middle = _joint(start, end)
        return self._formula.all((self._counted(start, middle), self._counted(middle, end)))

    def _was_last_set(self, guard: int, start: int, end: int) -> int:
        """Whether that move came within these steps, and it has counted since."""
        if len(self._settings) == 1:
            return -self._counted(start, end)
        if end - start == 1:
            return self._steps[start][guard]
        middle = _joint(start, end)
        return self._formula.either_or_both(
            self._last_set(guard, middle, end),
            self._last_set(guard, start, middle),
            self._counted(middle, end),
        )


def _joint(start: int, end: int) -> int:
    """Where to part a stretch of steps so that its neighbours share both parts: at the roundest
    binary number in it, and from there one step at a time."""
    zeros = ((start - 1) ^ end).bit_length() - 1
    roundest = end >> zeros << zeros if start else 0
    return end - 1 if roundest == start else start + 1 if roundest == end else roundest
