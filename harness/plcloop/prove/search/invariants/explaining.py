"""The facts that account for a number's values along a real run.

While it counts beside a clock, its lead over that clock does. Elsewhere it takes a mark for each
value.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import takewhile
from typing import NamedTuple

from plcloop.prove.circuit import Lead, Number
from plcloop.prove.search.abstraction import Facts
from plcloop.prove.search.simulation import Run

MARGIN = 3
"""Steps to allow for beyond those of one run, since others take a little longer."""
NEAR, LONG = 32, 20
WORTH_A_LEAD = 12
MOST_MARKS, MOST_LEADS = 120, 6


def explain(
    number: Number,
    runs: Sequence[Run],
    since: int,
    tested: Mapping[Number, list[int]],
    margin: int,
    facts: Facts,
) -> None:
    """From when it last began to count, before the run at `since`."""
    begun = min(since, len(runs))
    while begun and _stride(number, runs[begun - 1]) >= 0:
        begun -= 1
    earlier, runs = runs[:begun], runs[begun:]
    covered: set[int] = set()
    beside = sorted(_beside(number, runs, tested), key=lambda one: (one.short_by > 0, -one.steps))
    if margin and _by_long_clocks(number, earlier, runs, beside, max(tested[number]), facts):
        return
    leads = 0
    for _, other, span, short_by in beside:
        if leads < MOST_LEADS and 2 * len(covered.intersection(span)) < len(span):
            leads += 1
            first, last = runs[span[0]].before, runs[span[-1]].after
            own = last.progress(number)
            facts.leads.add(Lead(number, other, own - last.progress(other) + 1 + margin))
            if short_by:  # Another way may wait for it.
                facts.mark(number, *range(own + short_by, own + short_by + WORTH_A_LEAD + margin))
            else:
                covered.update(span)
            head_start = first.progress(other)
            if span[0] and _stride(other, runs[span[0] - 1]) > 0:
                facts.mark(other, *range(head_start - WORTH_A_LEAD, head_start + 1))
    values: dict[int, None] = {}
    for index, run in enumerate(runs):
        start, end = run.before.progress(number), run.after.progress(number)
        if index not in covered:
            values |= dict.fromkeys(range(start, end + 1) if end - start <= NEAR else (start, end))
        elif index + 1 not in covered or index - 1 not in covered:
            values[start if index + 1 in covered else end] = None
    for value in list(values)[:MOST_MARKS]:
        facts.mark(number, *range(value, value + 2 * margin + 2))


class _Beside(NamedTuple):
    """A clock that counts in step with the number."""

    steps: int
    other: Number
    span: range
    """Of the runs."""
    short_by: int
    """Of its next mark, if it passes none."""


def _by_long_clocks(
    number: Number,
    earlier: Sequence[Run],
    runs: Sequence[Run],
    beside: Sequence[_Beside],
    mark: int,
    facts: Facts,
) -> bool:
    """The first guess: a long clock that began with it runs out sooner, whatever this run did."""
    guesses = []
    for steps, other, span, short_by in beside:
        before = [*earlier, *runs[: span[0]]][::-1]
        head_start = sum(one.steps for one in takewhile(partial(_counts, other), before))
        start, last = runs[span[0]].before.progress(number), runs[span[-1]].after
        own = last.progress(number) + head_start
        is_near = head_start <= NEAR and start - runs[0].before.progress(number) <= NEAR
        lead = Lead(number, other, own - last.progress(other) + 1)
        is_known = any(one[:2] == lead[:2] and one.least >= lead.least for one in facts.leads)
        if is_near and not is_known and steps + short_by > LONG and own + short_by < mark:
            guesses.append((steps + short_by, lead, start, own + short_by))
    longest = max((one[0] for one in guesses), default=0)
    for length, lead, start, end in guesses:
        if 3 * length > longest:
            margin = MARGIN * (3 if mark - end > NEAR else 1)
            facts.leads.add(lead._replace(least=lead.least + margin))
            facts.mark(number, *range(runs[0].before.progress(number), start + margin + 2))
            facts.mark(number, *range(end + margin, end + margin + WORTH_A_LEAD + 2 * MARGIN))
    return bool(guesses)


def _counts(number: Number, run: Run) -> bool:
    return _stride(number, run) > 0


def _beside(
    number: Number, runs: Sequence[Run], tested: Mapping[Number, list[int]]
) -> Iterator[_Beside]:
    for other, marks in tested.items():
        alike = [0 < _stride(number, run) == _stride(other, run) for run in runs]
        start = steps = 0
        for index, run in enumerate(runs if other is not number else ()):
            if not alike[index]:
                start, steps = index + 1, 0
                continue
            steps += run.steps
            before, after = run.before.progress(other), run.after.progress(other)
            short_by = min((max(one - after, 0) for one in marks if one > before), default=-1)
            is_last = short_by > 0 and steps > MARGIN and not any(alike[index + 1 : index + 2])
            if (short_by == 0 or is_last) and steps + short_by >= WORTH_A_LEAD:
                yield _Beside(steps, other, range(start, index + 1), short_by)


def _stride(number: Number, run: Run) -> int:
    return run.after.progress(number) - run.before.progress(number)
