"""States that a circuit really reaches, from seeded random runs.

They tell a likely invariant from a false one, and often run into a goal. Each batch of runs goes on
from the rarer states of those before it. A set of samples is an integer with a bit for each.
"""

import random
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import islice, zip_longest
from operator import and_
from typing import NamedTuple

from plcloop.prove.circuit import Circuit, Lead, Number, direction
from plcloop.prove.search.abstraction import in_bits
from plcloop.prove.search.lanes import Lanes
from plcloop.prove.search.simulation import FOR_EVER, Simulation, State, Stretch, Trace, joined
from plcloop.prove.search.windows.facts import STEADY, Fact
from plcloop.prove.search.work import Tick

LONG = 40
"""A clock that goes further is worth comparing with others."""
STEPS, BUSY_STEPS = 32, 12
ORIGINS, RUNS_EACH = 64, 64
LANES = ORIGINS * RUNS_EACH
EVERYWHERE = (1 << LANES) - 1
STEP_WORK = 3
WAITING = 5
"""Origins of a batch that first wait for a long timer."""


class Origin(NamedTuple):
    state: State
    held: frozenset[int]
    sample: int | None = None
    since: Sequence[Stretch] = ()
    """The way from that sample."""


class _Batch(NamedTuple):
    origins: list[Origin]
    inputs: list[dict[int, int]]
    """For each step, by the whole circuit's node."""
    end: dict[int, int]


class Samples:
    def __init__(self, circuit: Circuit, goals: Sequence[int], simulation: Simulation) -> None:
        self._circuit, self._goals, self._simulation = circuit, goals, simulation
        self._bits = bits = in_bits(circuit, goals)
        self._latches = sorted(simulation.cone & circuit.next.keys())
        facts = [*self._latches, *sorted(simulation.cone & circuit.tests.keys())]
        self._facts = [2 * node + sign for node in facts for sign in (0, 1)]
        self._digits = [bit for number in simulation.numbers for bit in number.bits]
        self._lanes = Lanes(bits.circuit, map(bits.of, (*goals, *self._facts, *self._digits)))
        self._random = random.Random(0)
        self._batches: list[_Batch] = []
        self._hits: dict[int, tuple[int, int]] = {}
        self._last: dict[int, int] = defaultdict(int)
        """Where each literal held in the last step."""
        self._steady: dict[int, int] = defaultdict(int)
        self._differences: dict[tuple[Number, Number], tuple[list[int], int]] = {}
        self.all = 0

    def __len__(self) -> int:
        """In batches."""
        return len(self._batches)

    def grow(self, tick: Tick) -> None:
        if not self._batches:
            self._run([Origin(self._simulation.first, frozenset())] * ORIGINS, tick)
            return
        rng, origins = self._random, list[Origin]()
        while len(origins) < ORIGINS:
            origin = self.nearest(rng.sample(self._facts, min(len(self._facts), 4)))
            origins.append(self._waited(origin) if len(origins) >= ORIGINS - WAITING else origin)
        self._run(origins, tick)

    def go_on(self, tick: Tick, origin: Origin) -> None:
        self._run([origin] * ORIGINS, tick)

    def steady(self, fact: Fact) -> int:
        """Where it held to the end. A lead need only hold at the end."""
        if not isinstance(fact, Lead):
            return self._steady[fact]
        digits, offset = self._difference(fact.ahead, fact.behind)
        least, found = fact.least - offset, self.all
        if least >> len(digits):
            return found * (least < 0)
        for place, digit in enumerate(digits):
            found = found & digit if least >> place & 1 else found | digit
        return found

    def among(self, facts: Iterable[Fact]) -> int:
        return reduce(and_, map(self.steady, facts), self.all)

    def by_rarity(self, facts: Iterable[int]) -> list[int]:
        return sorted(facts, key=lambda one: (self._steady[one].bit_count(), one))

    def greatest_lead(self, ahead: Number, behind: Number, among: int) -> int:
        digits, lead = self._difference(ahead, behind)
        for place in reversed(range(len(digits))):
            if higher := among & digits[place]:
                among, lead = higher, lead + (1 << place)
        return lead

    def nearest(self, wanted: Iterable[int]) -> Origin:
        """One in which as many of these hold as can, the earlier ones first."""
        among = self.all
        for literal in wanted:
            among = among & self._last[literal] or among
        start = self._random.randrange(among.bit_length())
        later = among >> start
        sample = start + (later & -later).bit_length() - 1
        batch, lane, of = self._batches[sample // LANES], sample % LANES, self._bits.of

        def is_on(literal: int) -> int:
            return batch.end[of(literal) >> 1] >> lane & 1

        numbers = {
            number: sum(is_on(bit) << place for place, bit in enumerate(number.bits))
            for number in self._simulation.numbers
        }
        state = State(frozenset(node for node in self._latches if is_on(2 * node)), numbers)
        return Origin(state, _on(batch.inputs[-1], lane) & self._circuit.sticky, sample)

    def way_to(self, goal: int) -> Trace | None:
        return self._trace(*self._hits[goal]) if goal in self._hits else None

    def way_into(self, origin: Origin) -> Trace:
        earlier = [] if origin.sample is None else self._trace(origin.sample, STEPS)
        return [*earlier, *origin.since]

    def _trace(self, sample: int, steps: int) -> Trace:
        batch, lane = self._batches[sample // LANES], sample % LANES
        own = joined(Stretch(_on(one, lane)) for one in batch.inputs[:steps])
        return self.way_into(batch.origins[lane // RUNS_EACH]) + own

    def after(self, origin: Origin, way: Trace) -> Origin:
        *_, last = self._simulation.through(way, origin.state)
        held = way[-1].inputs & self._circuit.sticky
        return Origin(last.after, held, origin.sample, [*origin.since, *way])

    def _waited(self, origin: Origin) -> Origin:
        """Until just before one of the next long timers runs out."""
        runs = self._simulation.through([Stretch(origin.held, FOR_EVER)], origin.state)
        waited, choices = 0, []
        for run in islice(runs, STEADY):
            if STEPS < run.steps < FOR_EVER // 2:
                choices.append((waited, run))
            waited += run.steps
        if not choices:
            return origin
        waited, run = self._random.choice(choices)
        steps = run.steps - self._random.randrange(BUSY_STEPS)
        (run,) = self._simulation.through([Stretch(origin.held, steps)], run.before)
        return origin._replace(state=run.after, since=[Stretch(origin.held, waited + steps)])

    def _run(self, origins: list[Origin], tick: Tick) -> None:
        bits, first = self._bits, len(self._batches) * LANES
        state: dict[int, int] = defaultdict(int)
        held: dict[int, int] = defaultdict(int)
        for number, (start, inputs, *_) in enumerate(origins):
            lanes = (1 << RUNS_EACH) - 1 << number * RUNS_EACH
            for node in start.on:
                state[bits.latches[node] >> 1] |= lanes
            for node in inputs:
                held[node] |= lanes
        chosen, steady = self._inputs(held), dict.fromkeys(self._facts, EVERYWHERE)
        own = {one: bits.of(one) for one in (*self._goals, *self._facts, *self._digits)}
        for step, levels in enumerate(chosen, 1):
            tick(STEP_WORK)
            pins = {bits.inputs[node] >> 1: lanes for node, lanes in levels.items()}
            values, state = self._lanes.step(state | pins, EVERYWHERE)
            for goal in self._goals:
                if lanes := values[own[goal]]:
                    self._hits.setdefault(goal, (first + lanes.bit_length() - 1, step))
            if step > STEPS - STEADY:
                steady = {one: lanes & values[own[one]] for one, lanes in steady.items()}
        for literal, lanes in steady.items():
            self._steady[literal] |= lanes << first
        for literal in (*self._facts, *self._digits):
            self._last[literal] |= values[own[literal]] << first
        self._batches.append(_Batch(origins, chosen, state))
        self._differences.clear()
        self.all |= EVERYWHERE << first

    def _inputs(self, held: dict[int, int]) -> list[dict[int, int]]:
        """Runs differ in how many inputs move, how fast, and whether they then stay, go back or
        go off."""

        def half() -> int:
            return self._random.getrandbits(LANES)

        crowded, busy, hectic, noisy, keeping, fast, restless, returning = (
            half() for _ in range(8)
        )
        calm, stormy = ~(restless & half()), half() & half() & half() & half()
        flips = [half() & (half() & half() | fast) & (half() | half()) for _ in range(64)]
        steps: list[dict[int, int]] = [{} for _ in range(STEPS)]
        for node in self._bits.inputs:
            moving = half() & (half() | crowded) & (half() | busy) & (half() & half() | hectic)
            if node in self._circuit.sticky:
                level = held[node] & (half() | half() | half() | keeping | moving)
            else:
                level, moving = stormy & half(), moving & half() & (half() & half() | noisy)
            for step, flip in enumerate(self._random.choices(flips, k=STEPS)):
                if step == BUSY_STEPS:
                    level ^= (level ^ held[node] & returning) & moving & calm & (half() | returning)
                    moving &= ~calm
                steps[step][node] = level = level ^ moving & flip
        return steps

    def _difference(self, ahead: Number, behind: Number) -> tuple[list[int], int]:
        """The binary digits of how far one leads the other, and a number to add to them."""
        if (ahead, behind) not in self._differences:
            terms, offset = [], 0
            for number, sign in ((ahead, direction(ahead)), (behind, -direction(behind))):
                terms.append([self._last[bit] ^ self.all * (sign < 0) for bit in number.bits])
                offset -= ((1 << len(number.bits)) - 1) * (sign < 0)
            digits, carry = [], 0
            for a, b in zip_longest(*terms, fillvalue=0):
                digits.append(a ^ b ^ carry)
                carry = a & b | (a ^ b) & carry
            self._differences[ahead, behind] = [*digits, carry], offset
        return self._differences[ahead, behind]


def _on(inputs: dict[int, int], lane: int) -> frozenset[int]:
    return frozenset(node for node, lanes in inputs.items() if lanes >> lane & 1)
