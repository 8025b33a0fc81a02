"""The goals of one circuit, put to each kind of search in turn: the cheapest first."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial

from plcloop.prove.circuit import Circuit, Lead
from plcloop.prove.search.invariants.induction import Lemma as Invariant
from plcloop.prove.search.invariants.refinement import Search
from plcloop.prove.search.merging import merged
from plcloop.prove.search.shortening import shortened
from plcloop.prove.search.simulation import Simulation, State, Stretch, Trace
from plcloop.prove.search.windows.facts import Fact, Knowledge
from plcloop.prove.search.windows.family import SHORT, Family
from plcloop.prove.search.windows.induction import KInduction
from plcloop.prove.search.work import PORTION, Tick, Unsettled, limited

GROWTH = 2
"""Of the work that a search may do, from one turn to the next."""
HOPEFUL_TURNS = 2
MOST_LONG_WINDOWS = 6
"""Each takes some 50 MB."""
LIKENESS = 0.6
"""A solver that holds much else is slow, and so is filling a new one."""

Attempt = tuple[str, Callable[[Tick], Trace | None], float]
"""Its kind, the search, and how many portions of work it may do."""


class Oracle:
    def __init__(
        self,
        circuit: Circuit,
        goals: Sequence[int],
        given: Mapping[int, int],
        idle: frozenset[int] | None,
    ) -> None:
        """`given` holds some inputs at OFF or ON. With the `idle` ones on, the circuit waits. With
        none it is only asked for proofs, and windows can give none."""
        self._circuit, self._literals = merged(circuit, given)
        self._goals = list(dict.fromkeys(self._literals[one] for one in goals))
        self._idle = idle
        self._held_on = frozenset(one >> 1 for one, level in given.items() if level)
        self._windows: dict[tuple[int, ...], KInduction] = {}
        self.known = Knowledge([], [])
        self._invariants: list[Invariant] = []
        self._settled = Counter[str]()
        self._searches: dict[int, Search] = {}
        self._ways: dict[int, Trace | None] = {}

    def way_to(self, goal: int, turn: int, tick: Tick, is_shown: bool = False) -> Trace | None:
        """Raises Unsettled. A later turn goes on from there, and does more work."""
        goal = self._literals[goal]
        for kind, attempt, work in self._attempts(goal, turn) if goal not in self._ways else ():
            with suppress(Unsettled):
                way = attempt(limited(tick, work * PORTION))
                if way is not None:
                    simulation = Simulation(self._circuit, [goal], tick)
                    if not (way := simulation.until(goal, way)):
                        raise Unsettled
                    if is_shown and kind == "windows":
                        way = shortened(simulation, goal, way, tick)
                self._ways[goal] = way
                self._settled[kind] += 1
                if way is None:
                    self.known.ruled_out.append(goal)
                break
        if goal not in self._ways:
            raise Unsettled
        way = self._ways[goal]
        return way and [Stretch(inputs | self._held_on, steps) for inputs, steps in way]

    def adopt(self, news: Knowledge) -> None:
        """From its twin in another process, whose numbers are other objects."""

        def own(fact: Fact) -> Fact:
            if not isinstance(fact, Lead):
                return fact
            ahead, behind = (self._circuit.digits[one.bits[0] >> 1][0] for one in fact[:2])
            return Lead(ahead, behind, fact.least)

        lemmas, ruled_out = self.known
        lemmas += [new for one in news.lemmas if (new := tuple(map(own, one))) not in lemmas]
        ruled_out += [one for one in news.ruled_out if one not in ruled_out]

    def _attempts(self, goal: int, turn: int) -> Iterator[Attempt]:
        def onward(tick: Tick, state: State) -> Trace | None:
            return self._windows_of(goal).family.way_on(goal, tick, state)

        alone = self._searches.setdefault(goal, Search(self._circuit, self._invariants))
        by_invariants, work = partial(alone.way_to, goal, onward), GROWTH**turn
        if self._idle is None:
            yield "invariants", by_invariants, 32 * work * bool(turn)
        elif not turn:
            yield "glance", partial(self._windows_of(goal).at_a_glance, goal), 100
        else:
            # Which search suits a circuit shows in the goals that it has settled.
            wins = self._settled
            share = (3 + wins["windows"]) / (4 + wins["windows"] + 2 * wins["invariants"])
            known = len(self.known.lemmas)
            yield "windows", partial(self._windows_of(goal).way_to, goal), 32 * work * share
            # While lemmas keep coming, windows are the better hope.
            if turn > HOPEFUL_TURNS or len(self.known.lemmas) == known:
                yield "invariants", by_invariants, 24 * work * (1 - share)

    def _windows_of(self, goal: int) -> KInduction:
        family = self._families[goal]
        if family not in self._windows:
            shared = Family(self._circuit, family, self._idle or frozenset(), self.known)
            self._windows[family] = KInduction(shared)
        self._windows[family] = own = self._windows.pop(family)
        long = [
            key for key, one in self._windows.items() if max(one.family.windows, default=0) > SHORT
        ]
        for key in long[:-MOST_LONG_WINDOWS]:
            del self._windows[key]
        return own

    @cached_property
    def _families(self) -> dict[int, tuple[int, ...]]:
        """Of goals that depend on much the same."""
        families: list[tuple[set[int], list[int]]] = []
        for goal in self._goals:
            cone, _ = self._circuit.cone([goal])
            for nodes, members in families:
                if len(cone & nodes) >= LIKENESS * len(cone | nodes):
                    nodes |= cone
                    members.append(goal)
                    break
            else:
                families.append((cone, [goal]))
        return {goal: tuple(members) for _, members in families for goal in members}
