"""Running a circuit on given inputs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from plcloop.prove.circuit import ON, Circuit, Number, Update, direction

FOR_EVER = 2**40
"""Steps."""
_NOTHING = Update(ON, 0)
REMEMBERED = 64
"""Steps. A long way mostly repeats a few."""
_direction = lru_cache(direction)


class State(NamedTuple):
    latches: frozenset[int]
    """Those that are on."""
    numbers: dict[Number, int]

    def progress(self, number: Number) -> int:
        return _direction(number) * self.numbers[number]

    @property
    def on(self) -> frozenset[int]:
        """The latches, and the bits of numbers."""
        return self.latches.union(
            bit >> 1
            for number, value in self.numbers.items()
            for place, bit in enumerate(number.bits)
            if value >> place & 1
        )


class Stretch(NamedTuple):
    inputs: frozenset[int]
    """Those that are on."""
    steps: int = 1


Trace = list[Stretch]


def joined(way: Iterable[Stretch]) -> Trace:
    alike = groupby(way, lambda one: one.inputs)
    return [Stretch(inputs, sum(one.steps for one in each)) for inputs, each in alike]


class Run(NamedTuple):
    """Steps in which nothing happens but that numbers count, and no test of them changes."""

    values: bytearray
    """By literal."""
    steps: int
    before: State
    after: State


_Move = tuple[int, int, int]
"""A number becomes the first plus the second times the number at that place."""


class Simulation:
    def __init__(self, circuit: Circuit, watched: Iterable[int], tick: Callable[[], None]) -> None:
        """It runs only what the `watched` literals depend on."""
        self.cone, self.numbers = cone, numbers = circuit.cone(watched)
        self._tick = tick
        self._gates = [
            (2 * one, *circuit.gates[one]) for one in sorted(cone & circuit.gates.keys())
        ]
        self._next = [(node, circuit.next[node]) for node in cone & circuit.next.keys()]
        # Numbers go by their places in that list, which is much quicker than by their hashes.
        self._places = places = {number: place for place, number in enumerate(numbers)}
        self._tests, self._digits = (
            [(node, places[kind[node][0]], kind[node][1]) for node in cone & kind.keys()]
            for kind in (circuit.tests, circuit.digits)
        )
        self._decided = lru_cache(REMEMBERED)(self._decide)
        self._blank = bytearray([0, ON]) * circuit.size
        self.first = State(frozenset(circuit.starts_on & cone), {one: one.first for one in numbers})

    def through(self, trace: Trace, state: State | None = None) -> Iterator[Run]:
        state = state or self.first
        for inputs, left in trace:
            while left:
                run = self._run(state, inputs, left)
                yield run
                state, left = run.after, left - run.steps

    def until(self, goal: int, trace: Trace) -> Trace | None:
        """As much of it as leads to the goal, if any does."""
        state, taken = self.first, list[Stretch]()
        for stretch in trace:
            for run in self.through([stretch], state):
                if run.values[goal]:
                    return [*taken, stretch._replace(steps=1)]
                taken.append(stretch._replace(steps=run.steps))
                state = run.after
        return None

    def _run(self, state: State, inputs: frozenset[int], most: int) -> Run:
        self._tick()
        before = [state.numbers[one] for one in self.numbers]
        read = [node for node, place, least in self._tests if before[place] >= least]
        read += [node for node, place, digit in self._digits if before[place] >> digit & 1]
        values, latches, moves = self._decided(state.latches, inputs, tuple(read))
        after = [offset + factor * before[source] for offset, factor, source in moves]
        steps = 1
        if most > 1 and latches == state.latches:
            strides = [new - old for old, new in zip(before, after, strict=True)]
            steps = self._steps_alike(before, strides, moves, most)
            after = [old + steps * stride for old, stride in zip(before, strides, strict=True)]
        return Run(
            values, steps, state, State(latches, dict(zip(self.numbers, after, strict=True)))
        )

    def _decide(
        self, latches: frozenset[int], inputs: frozenset[int], read: tuple[int, ...]
    ) -> tuple[bytearray, frozenset[int], list[_Move]]:
        values = self._blank.copy()
        for node in (*latches, *inputs, *read):
            values[2 * node], values[2 * node + 1] = 1, 0
        for gate, a, b in self._gates:
            if values[a] and values[b]:
                values[gate], values[gate + 1] = 1, 0
        moves = []
        for number in self.numbers:
            holding = (one for one in number.updates if values[one.guard])
            _, offset, source, factor = next(holding, _NOTHING)
            if isinstance(source, Number):
                moves.append((offset, factor, self._places[source]))
            else:
                word = sum(values[bit] << digit for digit, bit in enumerate(source))
                moves.append((offset + factor * word, 0, 0))
        return values, frozenset([node for node, one in self._next if values[one]]), moves

    def _steps_alike(
        self, numbers: Sequence[int], strides: Sequence[int], moves: Sequence[_Move], most: int
    ) -> int:
        for stride, (_, factor, source) in zip(strides, moves, strict=True):
            if stride != factor * strides[source]:
                return 1
        if any(strides[place] for _, place, _ in self._digits):
            return 1
        for _, place, least in self._tests:
            stride, value = strides[place], numbers[place]
            if stride > 0 and value < least:
                most = min(most, -((value - least) // stride))
            elif stride < 0 and value >= least:
                most = min(most, (value - least) // -stride + 1)
        return most
