"""A number of steps of a circuit from any state at all, with all that has been proved of it."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from plcloop.prove.search.simulation import Run, Simulation, Trace
from plcloop.prove.search.solving.clauses import Clauses
from plcloop.prove.search.solving.unrolling import Unrolling
from plcloop.prove.search.windows.facts import STEADY, Fact, Lemma
from plcloop.prove.search.work import PORTION, Tick, Unsettled, limited


class Window:
    def __init__(self, clauses: Clauses, simulation: Simulation, length: int) -> None:
        self._clauses, self._simulation, self.length = clauses, simulation, length
        self.steps = Unrolling(clauses)
        self._endings: dict[int, int] = {}
        self._lemmas = self._ruled_out = 0
        """How many of each the solver has."""

    def catch_up(self, lemmas: Sequence[Lemma], ruled_out: Sequence[int], tick: Tick) -> None:
        steps = self.steps
        while len(steps) < self.length:
            tick(PORTION // 32)
            steps.extend()
        for lemma in lemmas[self._lemmas :]:
            if all(self._clauses.knows(one) for one in lemma):
                for end in range(STEADY, self.length + 1):
                    steps.add(-one for one in self.lasting(lemma, end))
        for goal in ruled_out[self._ruled_out :]:
            for step in range(self.length):
                steps.add([-steps.at(step, goal)])
        self._lemmas, self._ruled_out = len(lemmas), len(ruled_out)

    def allows(self, assumed: list[int], tick: Tick) -> bool:
        return self.steps.allows(assumed, lambda: tick(PORTION))

    def soon_tells(self, assumed: list[int], portions: int, tick: Tick) -> bool | None:
        """Whether it allows that. None if that takes more work."""
        with suppress(Unsettled):
            return self.allows(assumed, limited(tick, portions * PORTION))
        tick(0)  # It may have been the caller's work that ran out.
        return None

    def lasting(self, facts: Sequence[Fact], end: int) -> list[int]:
        return [self.steps.at(step, one) for step in range(end - STEADY, end) for one in facts]

    def kept_so_far(self, lemma: Lemma) -> int:
        """A switch that supposes it of all but the last step."""
        switch = self.steps.switch()
        for end in range(STEADY, self.length):
            self.steps.add([-switch, *(-one for one in self.lasting(lemma, end))])
        return switch

    def only_at_the_end(self, goal: int) -> list[int]:
        if goal not in self._endings:
            *earlier, last = (self.steps.at(step, goal) for step in range(self.length))
            self._endings[goal] = self.all_of([last, *(-one for one in earlier)])
        return [self._endings[goal]]

    def all_of(self, literals: Iterable[int]) -> int:
        """A switch for them. The solver learns less well under many assumptions."""
        switch = self.steps.switch()
        for one in literals:
            self.steps.add([-switch, one])
        return switch

    def somewhere(self, goal: int) -> int:
        switch = self.steps.switch()
        self.steps.add([-switch, *(self.steps.at(step, goal) for step in range(self.length))])
        return switch

    def inputs(self, length: int) -> Trace:
        """Of what it last allowed."""
        return self.steps.found((), length)[1]

    def runs(self) -> list[Run]:
        state, way = self.steps.found(self._simulation.numbers, self.length)
        return list(self._simulation.through(way, state))
