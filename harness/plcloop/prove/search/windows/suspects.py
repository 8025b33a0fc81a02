"""Why a way to a goal may be unreal: a few facts that it rests on, which last on that way and
never last together in the samples, such as "the logic is ready" and "a reset is owed"."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations, permutations, product

from plcloop.prove.circuit import Circuit, Lead, Number, direction, mark_of
from plcloop.prove.search.simulation import Run
from plcloop.prove.search.windows.facts import STEADY, Fact, Lemma
from plcloop.prove.search.windows.samples import LONG, RUNS_EACH, Samples

SLACK = 6
"""Steps within which a lead counts as close to the greatest."""
MOST_FACTS = 3
UNSEEN = 50
"""Samples that a fact is credited with, so that one which no run has met is still a suspect."""

PASSING = 0.1
"""The weight of a fact that merely lasts, against one that is needed all the while."""


def causes(circuit: Circuit, runs: Sequence[Run], ends: Sequence[Iterable[Fact]]) -> list[set[int]]:
    """For each step, the latches and tests that decide that the last steps have these `ends`."""
    found: list[set[int]] = []
    waiting, numbers = list[int](), set[Number]()
    for back, run in enumerate(reversed(runs), 1):
        values, earlier = run.values, set[Number]()
        for number in numbers:
            active = next((one for one in number.updates if values[one.guard]), None)
            waiting += [active.guard] if active else [one.guard for one in number.updates]
            if active and isinstance(active.source, Number):
                earlier.add(active.source)
            elif active:
                waiting += active.read
        for fact in ends[-back] if back <= len(ends) else ():
            if isinstance(fact, Lead):
                earlier.update(fact[:2])
            else:
                waiting.append(fact)
        read = _read(circuit, values, sorted(waiting))
        tested = (circuit.tests.get(node) or circuit.digits.get(node) for node in read)
        numbers = earlier | {one[0] for one in tested if one}
        waiting = [circuit.next[node] for node in read & circuit.next.keys()]
        kept = (node for node in read if node in circuit.next or node in circuit.tests)
        found.append({2 * node + values[2 * node + 1] for node in kept})
    return found[::-1]


def _read(circuit: Circuit, values: bytearray, literals: list[int]) -> set[int]:
    """Nodes that are enough to give these literals their values."""
    seen, gates = set[int](), circuit.gates
    waiting, undecided = [one >> 1 for one in literals], list[tuple[int, int]]()
    while waiting or undecided:
        if not waiting:  # Either operand keeps this gate off, and by now one may be needed anyway.
            a, b = undecided.pop()
            waiting.append(b if b in seen else a)
        if (node := waiting.pop()) not in seen:
            seen.add(node)
            a, b = gates.get(node, (0, 0))
            if values[a] != values[b]:
                waiting.append((b if values[a] else a) >> 1)
            elif values[a]:
                waiting += a >> 1, b >> 1
            elif b:
                undecided.append((a >> 1, b >> 1))
    return seen


def suspects(
    circuit: Circuit,
    runs: Sequence[Run],
    needed: Sequence[set[int]],
    samples: Samples,
    clocks: Container[Number],
    least_surprise: float,
) -> Iterator[Lemma]:
    """The smaller ones first, and among those the most surprising. Surprise counts the samples
    that would have shown the facts together, if they had nothing to do with each other."""
    steady, among = cache(samples.steady), samples.among
    count = cache(lambda facts: among(facts).bit_count() + UNSEEN * (len(facts) == 1))
    groups: dict[tuple[int, ...], list[tuple[int, Lead]]] = {}
    remembered: set[int] = set()
    for end in range(STEADY, len(runs) + 1, 4):
        lasting, wanted = runs[end - STEADY : end], sorted(needed[end - 1])
        remembered |= set.intersection(*needed[end - STEADY : end])
        facts = (one for one in wanted if steady(one) or one in remembered)
        group = tuple(one for one in facts if all(run.values[one] for run in lasting))
        groups[group] = list(_races(circuit, wanted, lasting, clocks))
    known: set[tuple[Lemma, Lead]] = set()
    paired: dict[Lemma, set[int]] = defaultdict(set)
    for size in range(2, MOST_FACTS + 1):
        surprise: dict[Lemma, float] = {}
        for group, leads in groups.items():
            for part in filter(count, combinations(group, size - 1)):
                later = [x for x in group[group.index(part[-1]) + 1 :] if x not in paired[part]]
                paired[part].update(later)
                seen = among(part) if later else 0
                for lemma in [(*part, one) for one in later if not seen & steady(one)]:
                    pairs = zip(combinations(lemma, size - 1), reversed(lemma), strict=True)
                    expected = min(count(most) * count((last,)) for most, last in pairs)
                    surprise[lemma] = expected / count(())
            for (running, lead), rest in product(leads, combinations(group, size - 2)):
                part = (*(one for one in rest if one != running), running)
                if (part, lead) not in known and (seen := among(part)) and not seen & steady(lead):
                    known.add((part, lead))
                    surprise |= {(*part, one): near for one, near in _bounds(lead, seen, samples)}
        likely = {
            lemma: weight
            * PASSING ** sum(isinstance(one, int) and one not in remembered for one in lemma)
            for lemma, weight in surprise.items()
            if weight >= least_surprise
        }
        yield from sorted(likely, key=likely.__getitem__, reverse=True)


def _bounds(lead: Lead, among: int, samples: Samples) -> Iterator[tuple[Lead, float]]:
    """A bound is the more likely to be real, the more samples come close to it."""
    most = samples.greatest_lead(lead.ahead, lead.behind, among)
    weight = (among & samples.steady(lead._replace(least=most - SLACK))).bit_count() / RUNS_EACH
    for least in (min((most + lead.least + 1) // 2, most + LONG), lead.least):
        yield lead._replace(least=least), weight


def _races(
    circuit: Circuit, facts: Sequence[int], runs: Sequence[Run], clocks: Container[Number]
) -> Iterator[tuple[int, Lead]]:
    """Leads between long clocks that count throughout, no greater than it takes to win. With each
    comes the fact that one has not run out: the one ahead if it rests there, as timers do."""
    first, last, marks = runs[0].before, runs[-1].before, dict[Number, tuple[int, int]]()
    for test in (one for one in facts if one >> 1 in circuit.tests):
        number, least = circuit.tests[test >> 1]
        mark, now = mark_of(number, least)[0], last.progress(number)
        counts = now - first.progress(number) == len(runs) - 1
        if counts and mark > now and number.most > LONG and number in clocks:
            marks[number] = min((mark, test), marks.get(number, (mark, test)))
    for ahead, behind in permutations(marks, 2):
        lead = last.progress(ahead) - last.progress(behind)
        winning = Lead(ahead, behind, min(lead, marks[ahead][0] - marks[behind][0]))
        yield marks[ahead if direction(ahead) < 0 else behind][1], winning
