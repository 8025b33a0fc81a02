"""What lemmas are made of."""

from collections.abc import Sequence
from typing import NamedTuple

from plcloop.prove.circuit import Lead
from plcloop.prove.search.simulation import Run

STEADY = 16
"""Steps for which something must hold to count as steady."""


Fact = int | Lead
Lemma = tuple[Fact, ...]
"""These never all hold for STEADY steps on end."""


class Knowledge(NamedTuple):
    """What has been proved of a circuit."""

    lemmas: list[Lemma]
    ruled_out: list[int]
    """Goals."""


def holds(fact: Fact, run: Run) -> bool:
    if not isinstance(fact, Lead):
        return bool(run.values[fact])
    return run.before.progress(fact.ahead) - run.before.progress(fact.behind) >= fact.least


def first_breach(lemma: Lemma, runs: Sequence[Run]) -> int | None:
    """After how many steps."""
    steady = 0
    for end, run in enumerate(runs, 1):
        steady = steady + 1 if all(holds(one, run) for one in lemma) else 0
        if steady >= STEADY:
            return end
    return None


def is_no_weaker(lemma: Lemma, other: Lemma) -> bool:
    def is_implied(fact: Fact) -> bool:
        if not isinstance(fact, Lead):
            return fact in other
        leads = (one for one in other if isinstance(one, Lead))
        return any(one[:2] == fact[:2] and one.least >= fact.least for one in leads)

    return all(map(is_implied, lemma))
