"""Guessing lemmas from unreal ways, and proving them by k-induction.

Most guesses are wrong, and most right ones are easy. So they first go through a sieve: a short
window, in which each must stand alone. Only then are they proved with each other's help.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from plcloop.prove.search.simulation import Run
from plcloop.prove.search.windows.facts import STEADY, Lemma, first_breach, holds, is_no_weaker
from plcloop.prove.search.windows.family import LONGER, MEDIUM, MOST_BATCHES, SHORT, Family
from plcloop.prove.search.windows.suspects import causes, suspects
from plcloop.prove.search.work import Tick

SIEVE = 2 * STEADY
MOST_SIFTED = 12
"""Guesses from one way that may fail in the sieve."""
FEW = 4
"""Of guesses that are looked at closely, that wait for each other's proofs, and that fail."""
SURPRISING, WILD = 4.0, 0.01
RARE, MOST_RARE = 200, 3
"""The samples of a rare fact, and the rare facts of one way at which more are taken."""

Needed = Sequence[set[int]]


class Lemmas:
    def __init__(self, family: Family) -> None:
        self._family = family
        self._wrong: dict[int, list[Lemma]] = defaultdict(list)
        """By the length at which they could not be proved."""
        self._breaches: list[list[Run]] = []
        """Ways through the sieve that keep all proved lemmas."""
        self._visited: set[frozenset[object]] = set()

    def learn(self, runs: Sequence[Run], needed: Needed, tick: Tick) -> bool:
        """From a way through a window. Return whether anything was proved."""
        length = len(runs)
        if self._sift(runs, needed, length, tick):
            return True
        lemma = self._likeliest(self._guesses(runs, needed, length), needed, length, tick)
        return lemma is not None and self._prove(lemma, length, tick)

    def _guesses(self, runs: Sequence[Run], needed: Needed, length: int) -> Iterator[Lemma]:
        family, samples = self._family, self._family.samples
        # Wild guesses get their chance once a longer window alone has not helped.
        least = WILD if length == LONGER else SURPRISING
        found = suspects(family.circuit, runs, needed, samples, family.clauses.moves, least)
        return (one for one in found if one not in family.proved and family.can_wait(one))

    def _sift(self, runs: Sequence[Run], needed: Needed, length: int, tick: Tick) -> bool:
        family, wrong, failures = self._family, self._wrong[SIEVE], 0
        samples = family.sample(tick)
        kept = (one for one in needed[STEADY - 1] if all(run.values[one] for run in runs[:-STEADY]))
        for fact in samples.by_rarity(kept)[:MOST_RARE]:
            if samples.steady(fact).bit_count() < RARE:
                self._visit((fact,), needed[0], tick)
        # What this way first breaks late, it would break in the sieve too.
        for lemma in self._guesses(runs[:SHORT], needed, length):
            if lemma in wrong or any(_first_breaks(lemma, one) for one in self._breaches):
                continue
            window = family.window(SIEVE, tick)
            switch = window.all_of([*window.lasting(lemma, SIEVE), window.kept_so_far(lemma)])
            is_broken = window.soon_tells([switch], 8, tick)
            if is_broken is False:
                self._adopt([lemma])
                return True
            if is_broken:
                self._breaches.append(window.runs())
            else:
                wrong.append(lemma)
            window.steps.add([-switch])
            if (failures := failures + 1) == MOST_SIFTED:
                break
        return False

    def _adopt(self, lemmas: Iterable[Lemma]) -> None:
        for lemma in lemmas:
            self._family.proved.append(lemma)
            self._breaches = [one for one in self._breaches if not first_breach(lemma, one)]

    def _likeliest(
        self, guesses: Iterable[Lemma], needed: Needed, length: int, tick: Tick
    ) -> Lemma | None:
        """One to which the solver finds no real exception."""
        samples, wrong = self._family.samples, self._wrong[length]
        fresh = (
            lemma
            for lemma in guesses
            if not samples.among(lemma) and not any(is_no_weaker(lemma, one) for one in wrong)
        )
        for lemma in islice(fresh, FEW):
            if not self._visit(lemma, needed[0], tick):
                return lemma
            wrong.append(lemma)
        return None

    def _prove(self, guess: Lemma, length: int, tick: Tick) -> bool:
        """With further guesses, each with the help of all. Return whether any was proved."""
        family, wrong = self._family, self._wrong[length]
        known, patience = len(family.proved), len(wrong) + FEW
        switches = {guess: family.window(length, tick).kept_so_far(guess)}
        rests_on: dict[Lemma, set[int]] = {}
        while unproved := [one for one in switches if one not in rests_on]:
            lemma, window = unproved[-1], family.window(length, tick)
            broken = window.all_of(window.lasting(lemma, length))
            if not window.allows([broken, *switches.values()], tick):
                rests_on[lemma] = window.steps.core()
                continue
            if len(wrong) < patience:
                runs = window.runs()
                needed = causes(family.circuit, runs, [lemma] * STEADY)
                if self._sift(runs[:-STEADY], needed, length, tick):
                    continue
                guesses = self._guesses(runs[:-STEADY], needed, length)
                others = (one for one in guesses if one not in switches)
                if len(unproved) < FEW and (
                    helper := self._likeliest(others, needed, length, tick)
                ):
                    switches[helper] = window.kept_so_far(helper)
                    continue
                self._visited.discard(frozenset(lemma))
                self._visit(lemma, needed[-STEADY], tick)
            wrong.append(lemma)
            window.steps.add([-(switch := switches.pop(lemma))])
            rests_on = {one: core for one, core in rests_on.items() if switch not in core}
        self._adopt(switches)
        return len(family.proved) > known

    def _visit(self, lemma: Lemma, setting: set[int], tick: Tick) -> bool:
        """Let the solver find a real way to where these last, and take samples there."""
        family, samples = self._family, self._family.samples
        if frozenset(lemma) in self._visited or len(samples) >= MOST_BATCHES:
            return False
        window = family.window(MEDIUM, tick)
        facts = [one for one in lemma if isinstance(one, int)]
        origin = samples.nearest([*facts, *samples.by_rarity(setting)])
        wanted = [*window.steps.starting_in(origin.state), *window.lasting(lemma, MEDIUM)]
        if is_real := window.soon_tells([window.all_of(wanted)], 2, tick):
            samples.go_on(tick, samples.after(origin, window.inputs(MEDIUM - STEADY // 2)))
        self._visited.add(frozenset(lemma))
        return bool(is_real)


def _first_breaks(lemma: Lemma, runs: Sequence[Run]) -> bool:
    """Whether they break it with their last step, and no sooner."""
    return all(holds(one, runs[-1]) for one in lemma) and first_breach(lemma, runs) == len(runs)
