"""k-induction: if no k steps from any state at all lead to the goal for the first time, none do.

That takes a first state which can wait as it is, so that every way can be made k steps long. A
window takes in all that happens quickly. What it cannot know is how the slow parts of the state
belong together, and lemmas tell it that: each is guessed from samples, and proved the same way.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain

from plcloop.prove.search.simulation import Trace
from plcloop.prove.search.windows.counters import counted_up, far_marks
from plcloop.prove.search.windows.facts import STEADY
from plcloop.prove.search.windows.family import AMPLE, BATCHES, LONGER, MEDIUM, SHORT, Family
from plcloop.prove.search.windows.lemmas import Lemmas
from plcloop.prove.search.windows.renewals import renewed, rivals
from plcloop.prove.search.windows.samples import Origin
from plcloop.prove.search.windows.suspects import causes
from plcloop.prove.search.work import Tick, Unsettled

LENGTHS = (MEDIUM, LONGER, 128, 176)
ROUNDS = 2
PATIENCE = 2
"""Unreal ways from which nothing is learnt, after which a longer window is the better hope."""


class KInduction:
    def __init__(self, family: Family) -> None:
        self.family, self._lemmas = family, Lemmas(family)
        self._setbacks = Counter[tuple[int, int]]()
        self._tried: set[object] = set()

    def at_a_glance(self, goal: int, tick: Tick) -> Trace | None:
        """Raises Unsettled."""
        family, window = self.family, self.family.window(SHORT, tick)
        if (
            family.can_wait([goal])
            and window.soon_tells(window.only_at_the_end(goal), 8, tick) is False
        ):
            return None
        if way := family.way_on(goal, tick, family.simulation.first, SHORT):
            return way
        raise Unsettled

    def way_to(self, goal: int, tick: Tick) -> Trace | None:
        """It may be long and random. If this raises Unsettled, asking again goes on from there."""
        family = self.family
        rounds = filter(family.fits, LENGTHS * ROUNDS) if family.can_wait([goal]) else ()
        for attempt, length in enumerate(rounds):
            while self._setbacks[goal, attempt] < PATIENCE:
                window = family.window(length, tick)
                if not window.allows(window.only_at_the_end(goal), tick):
                    return None
                runs = window.runs()
                if way := family.sample(tick).way_to(goal):
                    return way
                needed = causes(family.circuit, runs, [[goal]])
                if self._lemmas.learn(runs, needed, tick):
                    continue
                if self._setbacks[goal, attempt] + 1 == PATIENCE:
                    # The end of an unreal way may well be real, from a real state like it.
                    ends = map(family.samples.by_rarity, (needed[4 - MEDIUM], needed[-STEADY]))
                    origins = chain(
                        map(family.samples.nearest, ends),
                        self._far_off(goal, set().union(*needed), tick),
                    )
                    if way := self._from_any(goal, origins, tick):
                        return way
                family.sample(tick, BATCHES * (len(family.samples) < AMPLE))
                self._setbacks[goal, attempt] += 1
        if way := family.sample(tick, AMPLE).way_to(goal):
            return way
        raise Unsettled

    def _from_any(self, goal: int, origins: Iterable[Origin], tick: Tick) -> Trace | None:
        for origin in origins:
            if rest := self.family.way_on(goal, tick, origin.state):
                return self.family.samples.way_into(origin) + rest
        return None

    def _far_off(self, goal: int, facts: set[int], tick: Tick) -> Iterator[Origin]:
        """States that no random run comes to. Each is looked for once."""
        family = self.family

        def on_time(_: int = 1) -> None:
            """They cannot go on where they left off, so they are not held to this turn's work."""
            tick(0)

        searches = [(one, counted_up(family, *one, on_time)) for one in far_marks(family, facts)]
        races = [(one, renewed(family, goal, *one, on_time)) for one in rivals(family, goal)]
        for key, origins in (*searches, *races):
            if (goal, key) not in self._tried:
                yield from origins
                self._tried.add((goal, key))
