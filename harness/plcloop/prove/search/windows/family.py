"""Goals that depend on much the same, with the windows and the samples that they share."""

from collections.abc import Sequence
from functools import cached_property

from plcloop.prove.circuit import Circuit
from plcloop.prove.search.simulation import Run, Simulation, State, Stretch, Trace
from plcloop.prove.search.solving.clauses import Clauses
from plcloop.prove.search.tidying import tidied_way
from plcloop.prove.search.windows.facts import Fact, Knowledge, holds
from plcloop.prove.search.windows.samples import Samples
from plcloop.prove.search.windows.window import Window
from plcloop.prove.search.work import Tick, Unsettled

SHORT, MEDIUM, LONGER = 24, 56, 88
MOST_CLAUSES = 1_500_000

BATCHES, AMPLE, MOST_BATCHES = 4, 16, 100
LONGEST_ROUND = 2_000
"""Runs in which a waiting circuit must come back to its first state."""


class Family:
    def __init__(
        self, circuit: Circuit, goals: Sequence[int], idle: frozenset[int], known: Knowledge
    ) -> None:
        """With the `idle` inputs on, the circuit waits in its first state. The families of one
        circuit share what is `known`."""
        self.circuit, self._goals, self._idle = circuit, goals, idle
        self._known, self.proved = known, known.lemmas
        self.clauses = Clauses(circuit, goals)
        self.simulation = Simulation(circuit, goals, lambda: None)
        self.windows: dict[int, Window] = {}
        """A solver fills in all the steps that it has, so each length has its own."""

    @cached_property
    def samples(self) -> Samples:
        return Samples(self.circuit, self._goals, self.simulation)

    def sample(self, tick: Tick, more: int = 0) -> Samples:
        wanted = min(max(len(self.samples), BATCHES) + more, MOST_BATCHES)
        while len(self.samples) < wanted:
            self.samples.grow(tick)
        return self.samples

    def fits(self, length: int) -> bool:
        return length * len(self.clauses.clauses) <= MOST_CLAUSES

    def window(self, length: int, tick: Tick) -> Window:
        """Raises Unsettled."""
        if not self.fits(length):
            raise Unsettled
        if length not in self.windows:
            self.windows[length] = Window(self.clauses, self.simulation, length)
        ruled_out = [one for one in self._known.ruled_out if one in self._goals]
        self.windows[length].catch_up(self.proved, ruled_out, tick)
        return self.windows[length]

    def way_on(
        self, goal: int, tick: Tick, state: State, length: int = MEDIUM, portions: int = 3
    ) -> Trace | None:
        """A short one from this state, if that is soon found."""
        if self.fits(length):
            window = self.window(length, tick)
            wanted = window.all_of([*window.steps.starting_in(state), window.somewhere(goal)])
            if window.soon_tells([wanted], portions, tick):
                return tidied_way(self.circuit, goal, state, window.inputs(length), tick)
        return None

    def can_wait(self, facts: Sequence[Fact]) -> bool:
        """Whether the circuit can stay at its beginning, with these never all holding."""
        runs = self._waiting
        return bool(runs) and not any(all(holds(one, run) for one in facts) for run in runs)

    @cached_property
    def _waiting(self) -> list[Run]:
        """From the first state until it is back there. Slow tasks keep their rhythm meanwhile."""
        state, runs = self.simulation.first, list[Run]()
        while len(runs) < LONGEST_ROUND:
            runs += self.simulation.through([Stretch(self._idle)], state)
            if (state := runs[-1].after) == self.simulation.first:
                return runs
        return []
