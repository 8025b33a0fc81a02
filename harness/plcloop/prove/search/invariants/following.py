"""Following an abstraction's way in the whole circuit, and learning from where that fails."""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

from plcloop.prove.circuit import Circuit, Number, mark_of
from plcloop.prove.search.abstraction import Abstraction, Facts
from plcloop.prove.search.invariants.explaining import MARGIN, NEAR, WORTH_A_LEAD, explain
from plcloop.prove.search.simulation import FOR_EVER, Run, Simulation, State, Stretch, Trace

LONG = 100
PATIENCE = 60
"""Runs of a wait, or rounds of a loop, in which a number may come no nearer to its mark."""
LONGEST_WAIT = 200_000
"""Runs."""
LONGEST_LOOP = 60


class _Taken(NamedTuple):
    inputs: frozenset[int]
    run: Run


class _Miss(NamedTuple):
    """The abstraction had a number on the other side of a mark."""

    number: Number
    distance: int
    since: int
    until: int
    """The runs from its discovery to the end of the wait for it."""


class Following:
    def __init__(
        self,
        circuit: Circuit,
        simulation: Simulation,
        goal: int,
        abstraction: Abstraction,
        tick: Callable[[], None],
    ) -> None:
        self._circuit, self._simulation, self._goal = circuit, simulation, goal
        self._abstraction, self._tick = abstraction, tick
        self._taken: list[_Taken] = []
        self._misses: list[_Miss] = []
        self._misread: set[Number] = set()
        self._marks: dict[Number, list[int]] = {}
        """Those that the circuit itself tests."""
        for node in sorted(simulation.cone & circuit.tests.keys()):
            number, least = circuit.tests[node]
            self._marks.setdefault(number, []).append(mark_of(number, least)[0])

    def attempt(
        self, steps: list[set[int]], onward: Callable[[State], Trace | None]
    ) -> Trace | None:
        """Take the same inputs. Where a number has not come as far yet, wait until it has.

        `onward` looks for a new way from where a long wait ends.
        """
        abstraction, digits = self._abstraction, self._circuit.digits
        facts = {
            (number, mark): literal
            for number, marks in self._marks.items()
            for mark in marks
            if (literal := abstraction.latches.get((number, mark)))
        }
        planned = Simulation(abstraction.circuit, [abstraction.goal], self._tick)
        facts = {key: one for key, one in facts.items() if one >> 1 in planned.cone}
        read = {node: one for node, one in abstraction.inputs.items() if one >> 1 in planned.cone}
        inputs, passed, is_astray = frozenset[int](), set(), False
        fresh: list[tuple[int, State]] = []
        for run in planned.through([Stretch(frozenset(one)) for one in steps]):
            passed, before = {key for key, one in facts.items() if run.values[one]}, passed
            for number, mark in facts:
                since, is_there = len(self._taken), self._progress(number) >= mark
                if (number, mark) in passed - before and not is_there:
                    distance = mark - self._progress(number)
                    if self._wait(number, mark, inputs):
                        return self._trace()
                    if distance > NEAR and self._progress(number) >= mark:
                        fresh.append((len(self._taken), self._state))
                    self._misses.append(_Miss(number, distance, since, len(self._taken)))
                    is_astray = True
                elif is_there and (number, mark) not in passed and not is_astray:
                    self._misses.append(_Miss(number, 0, since, since))
            chosen = {node for node, one in read.items() if run.values[one]}
            self._misread.update(
                digits[node][0]
                for node in read.keys() & digits.keys()
                if self._state.numbers.get(digits[node][0], 0) >> digits[node][1] & 1
                != (node in chosen)
            )
            inputs = frozenset(chosen - digits.keys())
            if self._take(Stretch(inputs)):
                return self._trace()
        if self._take(Stretch(inputs, NEAR)):
            return self._trace()
        for since, state in fresh[-1:]:
            if rest := onward(state):
                return self._trace()[:since] + rest
        return self._renewed()

    def refine(self, facts: Facts, thoroughly: bool) -> None:
        """Keep the facts which would have shown how far those numbers really were.

        A long wait early on is seldom what spoils a way, and facts about it only make ways longer.
        """
        known, runs = len(facts), [one.run for one in self._taken]
        early = [one for one in self._misses if one.distance]
        likely = early[-1:] + [one for one in early[:-1] if one.distance <= WORTH_A_LEAD]
        attempts = [(likely, MARGIN), (early, MARGIN), (self._misses, MARGIN), (self._misses, 0)]
        for misses, margin in attempts[thoroughly:]:
            for number, _, since, until in misses:
                self._tick()
                explain(number, runs[:until], since, self._marks, margin, facts)
            if len(facts) > known:
                return
        facts.exact |= self._misread or {one.number for one in self._misses}

    @property
    def _state(self) -> State:
        return self._taken[-1].run.after if self._taken else self._simulation.first

    def _progress(self, number: Number) -> int:
        return self._state.progress(number)

    def _take(self, stretch: Stretch) -> bool:
        """Return whether that reaches the goal."""
        for run in self._simulation.through([stretch], self._state):
            if self._note(stretch.inputs, run):
                return True
        return False

    def _note(self, inputs: frozenset[int], run: Run) -> bool:
        is_there = bool(run.values[self._goal])
        self._taken.append(_Taken(inputs, run._replace(steps=1) if is_there else run))
        return is_there

    def _trace(self) -> Trace:
        return [Stretch(inputs, run.steps) for inputs, run in self._taken]

    def _renewed(self) -> Trace | None:
        """Where a long clock began anew while the one that fell short ran on, wait before that."""
        misses = [one for one in self._misses if one.distance > NEAR and one.number.most > LONG]
        if not misses:
            return None
        (number, distance, since, until), trace = misses[-1], self._trace()
        renewals = [
            index
            for index, (_, run) in enumerate(self._taken[:since])
            for other, value in run.before.numbers.items()
            if other.most > LONG
            and run.after.numbers[number] > run.before.numbers[number] > 0
            and abs(run.after.numbers[other] - value) > run.steps
            and value
            and index
        ]
        for renewal in renewals[:2]:
            begun = max(
                n for n in range(renewal) if n == 0 or not self._taken[n].run.after.numbers[number]
            )
            half = distance // 2
            for held, index in product(
                (trace[renewal].inputs, trace[begun].inputs), (begun + 1, renewal - 1)
            ):
                held = held & self._circuit.sticky
                pause = Stretch(held, half)
                way = [*trace[:index], pause, *trace[index : renewal + 1]]
                way += [Stretch(held, distance - half + NEAR), *trace[until:]]
                if found := self._simulation.until(self._goal, way):
                    return found
        return None

    def _wait(self, number: Number, mark: int, inputs: frozenset[int]) -> bool:
        """Hold the inputs, or else do again what made it count. Return whether that is the goal."""
        since, best, idle = len(self._taken), self._progress(number), 0
        start = best
        for run in self._simulation.through([Stretch(inputs, FOR_EVER)], self._state):
            if run.steps > FOR_EVER // 2:
                break
            if self._note(inputs, run):
                return True
            progress = self._progress(number)
            best, idle = max(best, progress), 0 if progress > best else idle + 1
            if progress >= mark or progress < best:
                return False
            if idle > PATIENCE or len(self._taken) - since > LONGEST_WAIT:
                break
        if best > start + 1:
            return False
        del self._taken[since:]
        return self._repeat(number, mark)

    def _repeat(self, number: Number, mark: int) -> bool:
        """Find the shortest end of the way so far that counts on each time it is taken."""
        since, trace = len(self._taken), self._trace()
        for length in range(2, min(len(trace), LONGEST_LOOP) + 1):
            progress = self._taken[-length].run.before.progress(number)
            while progress < self._progress(number) < mark:
                progress = self._progress(number)
                if any(self._take(one) for one in trace[-length:]):
                    return True
                if len(self._taken) - since > LONGEST_WAIT:
                    break
            if self._progress(number) >= mark:
                return False
            del self._taken[since:]
        return False
