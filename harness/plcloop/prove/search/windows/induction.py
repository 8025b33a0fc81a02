"""k-induction: if no k steps from any state at all lead to the goal for the first time, none do.

That takes a first state which can wait as it is, so that every way can be made k steps long. A
window takes in all that happens quickly. What it cannot know is how the slow parts of the state
belong together, and lemmas tell it that: each is guessed from samples, and proved the same way.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

from plcloop.prove.search.simulation import Trace
from plcloop.prove.search.windows.facts import STEADY
from plcloop.prove.search.windows.family import AMPLE, BATCHES, LONGER, MEDIUM, SHORT, Family
from plcloop.prove.search.windows.far_marks import far_marks, near
from plcloop.prove.search.windows.lemmas import Lemmas
from plcloop.prove.search.windows.renewals import renewed, rivals
from plcloop.prove.search.windows.samples import Origin
from plcloop.prove.search.windows.suspects import causes
from plcloop.prove.search.work import Tick, Unsettled

LENGTHS = (MEDIUM, LONGER, 128, 176)
ROUNDS = 2
PERSISTENT = 16
"""Portions of work for a long real way, once a short window has not settled the goal."""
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
                is_last = self._setbacks[goal, attempt] + 1 == PATIENCE
                if is_last and (way := self._way_like(goal, needed, attempt, tick)):
                    return way
                family.sample(tick, BATCHES * (len(family.samples) < AMPLE))
                self._setbacks[goal, attempt] += 1
        if way := family.sample(tick, AMPLE).way_to(goal):
            return way
        raise Unsettled

    def _way_like(
        self, goal: int, needed: Sequence[set[int]], attempt: int, tick: Tick
    ) -> Trace | None:
        family, samples = self.family, self.family.samples
        for origin in self._like(goal, needed, tick):
            if rest := family.way_on(goal, tick, origin.state):
                return samples.way_into(origin) + rest
        if attempt:
            origin = samples.nearest(samples.by_rarity(set.intersection(*needed[:STEADY])))
            if rest := family.way_on(goal, tick, origin.state, LONGER, PERSISTENT):
                return samples.way_into(origin) + rest
        return None

    def _like(self, goal: int, needed: Sequence[set[int]], tick: Tick) -> Iterator[Origin]:
        """The end of an unreal way may well be real, from a real state like one on it."""
        family, samples = self.family, self.family.samples

        def on_time(_: int = 1) -> None:
            """These cannot go on where they left off, so they are not held to this turn's work."""
            tick(0)

        for facts in (needed[4 - MEDIUM], needed[-STEADY]):
            yield samples.nearest(samples.by_rarity(facts))
        kept = set.intersection(*needed[:STEADY])
        searches: list[tuple[object, Iterator[Origin]]] = [
            ((one, len(needed)), near(family, *one, kept, on_time))
            for one in far_marks(family, set().union(*needed))
        ]
        searches += [(one, renewed(family, goal, *one, on_time)) for one in rivals(family, goal)]
        for key, origins in searches:
            if (goal, key) not in self._tried:
                yield from origins
                self._tried.add((goal, key))
