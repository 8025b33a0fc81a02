"""Some steps of a circuit in a SAT solver, from any state at all."""

from collections.abc import Callable, Container, Iterable, Sequence
from itertools import product

from plcloop.prove.circuit import Lead, Number, direction, mark_of, span_of
from plcloop.prove.search.simulation import State, Stretch, Trace
from plcloop.prove.search.solving.clauses import Clauses
from plcloop.prove.search.solving.clocks import Clocks
from plcloop.prove.search.solving.formula import TRUE, Formula


class Unrolling:
    def __init__(self, clauses: Clauses) -> None:
        self._clauses = clauses
        self._formula = Formula()
        self._steps: list[list[int]] = []
        """The solver's literal for each of the clauses', the negative ones from the end."""
        self._clocks = Clocks(self._formula, clauses.moves, self._steps)

    def __len__(self) -> int:
        return len(self._steps)

    def extend(self) -> None:
        clauses, step = self._clauses, len(self._steps)
        own = [TRUE, *self._formula.variables(clauses.size)]
        for node, following in clauses.next.items() if step else ():
            own[clauses.of(2 * node)] = self._steps[-1][following]
        for node, (number, least) in clauses.tests.items():
            mark, denies = mark_of(number, least)
            own[clauses.of(2 * node)] = self.reached(number, mark, step) * (-1) ** denies
        self._steps.append(own := own + [-one for one in own[:0:-1]])
        add, renamed = self._formula.add, own.__getitem__
        for clause in clauses.clauses:
            add(list(map(renamed, clause)))

    def at(self, step: int, fact: int | Lead) -> int:
        if isinstance(fact, Lead):
            return self._clocks.lead(*fact, step)
        return self._steps[step][self._clauses.of(fact)]

    def reached(self, clock: Number, progress: int, step: int) -> int:
        return self._clocks.lead(clock, None, progress, step)

    def counts(self, clock: Number, step: int) -> list[int]:
        """That it does in this step, in one way or another."""
        return [
            self._steps[step][one.guard]
            for one in self._clauses.moves[clock]
            if one.source and one.stride
        ]

    def counted(self, clock: Number, steps: range, step: int) -> list[int]:
        """That by then it has counted one of so many steps."""
        least, beyond = (span_of(clock)[0] + one for one in (steps.start, steps.stop))
        return [self.reached(clock, least, step), -self.reached(clock, beyond, step)]

    def unmoved(self, sticky: Container[int], steps: Sequence[int]) -> list[int]:
        """That throughout these steps those inputs stay as they are, and all others off."""
        switch = self.switch()
        for node, step in product(self._clauses.inputs, steps):
            now = self.at(step, 2 * node)
            first = self.at(steps[0], 2 * node) if node in sticky else -TRUE
            self.add([-switch, -now, first])
            self.add([-switch, now, -first])
        return [switch]

    def held(self, steps: Sequence[int]) -> list[int]:
        return self.unmoved(self._clauses.inputs, steps)

    def switch(self) -> int:
        return self._formula.variable()

    def add(self, clause: Iterable[int]) -> None:
        self._formula.add(list(clause))

    def allows(self, assumed: list[int], spend: Callable[[], None]) -> bool:
        """`spend` is called before each portion of the work, and may raise."""
        self._clocks.link()
        return self._formula.allows(assumed, spend)

    def core(self) -> set[int]:
        """Of the assumptions that it last did not allow."""
        return self._formula.core()

    def starting_in(self, state: State) -> list[int]:
        clauses, on, assumed = self._clauses, state.on, list[int]()
        for number in filter(clauses.moves.__contains__, state.numbers):
            progress = state.progress(number)
            assumed += self.reached(number, progress, 0), -self.reached(number, progress + 1, 0)
        return assumed + [self.at(0, 2 * node ^ (node not in on)) for node in clauses.latches]

    def found(self, numbers: Iterable[Number], length: int) -> tuple[State, Trace]:
        """The first state and the inputs of what it last allowed."""
        clauses, holds = self._clauses, self._formula.model()

        def on(nodes: list[int], step: int) -> frozenset[int]:
            return frozenset(node for node in nodes if holds(self.at(step, 2 * node)))

        latches, progress = on(clauses.latches, 0), self._clocks.least_progress(holds)
        values = {
            number: direction(number) * progress[number]
            if number in progress
            else sum((one >> 1 in latches) << place for place, one in enumerate(number.bits))
            for number in numbers
        }
        inputs = [Stretch(on(clauses.inputs, step)) for step in range(length)]
        return State(latches, values), inputs
