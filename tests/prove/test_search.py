"""The searches against plain enumeration, on seeded circuits with clocks."""

import random
from collections import Counter
from contextlib import suppress
from itertools import combinations

import pytest

from plcloop.prove.circuit import OFF, Circuit, Update
from plcloop.prove.search.invariants.refinement import Search
from plcloop.prove.search.questions import Question, Questions
from plcloop.prove.search.simulation import Simulation, State, Stretch
from plcloop.prove.search.solving.clauses import Clauses
from plcloop.prove.search.solving.unrolling import Unrolling
from plcloop.prove.search.windows.facts import Knowledge
from plcloop.prove.search.windows.family import Family
from plcloop.prove.search.windows.induction import KInduction
from plcloop.prove.search.work import Unsettled, timer


def random_circuit(seed):
    rng, circuit = random.Random(seed), Circuit()
    inputs = [circuit.free(sticky=True) for _ in range(2)]
    latches = [circuit.latch(rng.random() < 0.3) for _ in range(3)]
    clocks = [circuit.number(f"clock {n}", rng.choice([5, 20, 37, 60])) for n in range(2)]
    full = [circuit.at_least(one.bits, one.most) for one in clocks]
    tests = [circuit.at_least(one.bits, rng.randint(1, one.most)) for one in clocks]

    def some(pool, count):
        return circuit.all(rng.choice(pool) ^ rng.getrandbits(1) for _ in range(count))

    pool = inputs + latches * 2 + tests
    awake = circuit.latch()  # Until an input comes on, it waits in its first state.
    circuit.drive([awake], [circuit.any([awake, *inputs])])
    for latch in latches:
        moved = circuit.either(some(pool, 2), some(pool, 3))
        circuit.drive([latch], [circuit.select(awake, moved, latch)])
    for clock, is_full in zip(clocks, full, strict=True):
        runs = circuit.both(awake, some(latches + inputs, 1))
        clock.updates = [
            Update(circuit.both(runs, is_full ^ 1), 1, clock),
            Update(circuit.both(runs, is_full), 0, clock),
        ]
    return circuit, inputs, circuit.all((full[0], some(latches, 1), some(tests + full[1:], 1)))


def is_reachable(simulation, inputs, goal):
    choices = [frozenset(x >> 1 for x in on) for n in range(3) for on in combinations(inputs, n)]
    waiting, seen = [simulation.first], set()
    while waiting:
        state = waiting.pop()
        for run in (next(simulation.through([Stretch(one)], state)) for one in choices):
            if run.values[goal]:
                return True
            if (key := (run.after.latches, *run.after.numbers.values())) not in seen:
                seen.add(key)
                waiting.append(run.after)
    return False


def by_induction(circuit, goal, tick):
    return Search(circuit, []).way_to(goal, lambda *_: None, tick)


def by_windows(circuit, goal, tick):
    return KInduction(Family(circuit, [goal], frozenset(), Knowledge([], []))).way_to(goal, tick)


def by_all(circuit, goal, tick):
    return Questions(circuit, [], circuit.free(), frozenset()).answer(Question(goal, ()), tick)


@pytest.mark.parametrize("search", [by_induction, by_windows, by_all])
def test_each_search_agrees_with_enumeration(search):
    settled = Counter()
    for seed in range(40):
        circuit, inputs, goal = random_circuit(seed)
        simulation = Simulation(circuit, [goal], lambda: None)
        expected = is_reachable(simulation, inputs, goal)
        with suppress(Unsettled):
            way = search(circuit, goal, timer(600))
            assert isinstance(way, list) if expected else way is None, seed
            assert not way or [*simulation.through(way)][-1].values[goal], seed
            settled[expected] += 1
    assert min(settled[True], settled[False]) >= 8
    assert settled.total() == 40 or search is by_windows


def race(head_start):
    """Two clocks that count while an input is on. The goal: the longer runs out first."""
    circuit = Circuit()
    on, is_late = circuit.free(sticky=True), circuit.latch()
    rule, logic = circuit.number("rule", 5_000), circuit.number("logic", 4_990)
    ended = [circuit.at_least(one.bits, one.most) for one in (rule, logic)]
    waits = circuit.all((on, circuit.free(), circuit.at_least(rule.bits, head_start) ^ 1))
    circuit.drive([is_late], [circuit.both(on, circuit.either(is_late, ended[1]))])
    for clock, counts, is_over in zip(
        (rule, logic), (on, circuit.both(on, waits ^ 1)), ended, strict=True
    ):
        clock.updates = [
            Update(circuit.both(counts, is_over ^ 1), 1, clock),
            Update(circuit.both(counts, is_over), 0, clock),
        ]
    return circuit, circuit.all((on, ended[0], is_late ^ 1))


@pytest.mark.parametrize(("head_start", "is_won"), [(2, True), (9, True), (10, False), (30, False)])
def test_a_race_far_longer_than_any_window_is_judged_to_the_step(head_start, is_won):
    circuit, goal = race(head_start)
    way = by_all(circuit, goal, timer(600))
    assert way is None if is_won else Simulation(circuit, [goal], lambda: None).until(goal, way)
    with suppress(Unsettled):
        assert (by_windows(circuit, goal, timer(600)) is None) == is_won


def test_windows_prove_nothing_of_a_circuit_that_cannot_wait():
    """Only its first steps lead to the goal, so no long way does."""
    circuit = Circuit()
    first, second = circuit.latch(first=True), circuit.latch()
    circuit.drive([first, second], [OFF, first])
    assert by_windows(circuit, second, timer(600))


@pytest.mark.parametrize("seed", range(12))
def test_an_unrolling_shows_each_clock_where_the_simulation_has_it(seed):
    """Clocks that count up and down, and are set to any of two constants."""
    rng, circuit = random.Random(seed), Circuit()
    most, stride = rng.choice([7, 13, 40]), rng.choice([1, -1])
    clock, sets, other = circuit.number("clock", most), circuit.free(), circuit.free()
    tests = [circuit.at_least(clock.bits, least) for least in range(1, most + 1)]
    has_room = tests[-1] ^ 1 if stride > 0 else tests[0]
    clock.updates = [Update(circuit.both(sets ^ 1, has_room), stride, clock)]
    if seed % 3:
        clock.updates.append(Update(circuit.both(sets, other), rng.randint(1, most)))
    steps = Unrolling(Clauses(circuit, [*tests, sets, other]))
    for _ in range(70):
        steps.extend()
    for _ in range(10):
        state = State(frozenset(), {clock: rng.randint(0, most)})
        chosen = [
            {x for x, p in ((sets, 0.07), (other, 0.5)) if rng.random() < p} for _ in range(70)
        ]
        way = [Stretch(frozenset(x >> 1 for x in one)) for one in chosen]
        runs = list(Simulation(circuit, tests, lambda: None).through(way, state))
        given = steps.starting_in(state)
        given += [
            steps.at(n, x ^ (x not in on)) for n, on in enumerate(chosen) for x in (sets, other)
        ]
        assert steps.allows(given, lambda: None)
        wrong = [steps.at(n, x ^ run.values[x]) for n, run in enumerate(runs) for x in tests]
        steps.add([-(switch := steps.switch()), *wrong])
        assert not steps.allows([*given, switch], lambda: None)


def test_a_goal_that_is_made_after_the_hubs_were_found(monkeypatch):
    monkeypatch.setattr("plcloop.prove.search.hubs.MANY", 4)
    circuit = Circuit()
    spokes, hub, loosening = circuit.latches(12), circuit.latch(), circuit.free()
    circuit.drive([*spokes, hub], [*(circuit.free() for _ in spokes), circuit.all(spokes)])
    questions = Questions(circuit, [Question(hub, ())], loosening, frozenset())
    later = circuit.both(hub, spokes[0] ^ 1)
    way = questions.answer(Question(later, (), "topic"), timer(600))
    assert Simulation(circuit, [later], lambda: None).until(later, way)
