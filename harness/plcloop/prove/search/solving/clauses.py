"""One step of a circuit as clauses, whose literals are signed numbers.

Clocks stay out of them. A solver reasons far better about "at least 50" than about bits.
"""

from collections.abc import Sequence
from typing import NamedTuple

from pysat.process import Processor

from plcloop.prove.circuit import ON, Circuit, Lead, Number, direction


class Move(NamedTuple):
    """While `guard` holds, a clock's progress becomes `stride` more than that of `source`."""

    guard: int
    source: Number | None
    stride: int


class Clauses:
    def __init__(self, whole: Circuit, goals: Sequence[int]) -> None:
        circuit, numbers = whole.copy(), whole.cone(goals)[1]
        in_bits = _no_clocks(whole, goals)
        _spell_out(circuit, [one for one in numbers if one in in_bits])
        moves = {
            number: [
                Move(
                    guard,
                    source if isinstance(source, Number) else None,
                    direction(number) * offset,
                )
                for guard, offset, source, _ in circuit.all_updates(number.updates)
                if guard
            ]
            for number in numbers
            if number not in in_bits
        }
        guards = [move.guard for each in moves.values() for move in each]
        cone, _ = circuit.cone([*goals, *guards])
        self.latches = sorted(cone & circuit.next.keys())
        self.tests = {node: circuit.tests[node] for node in sorted(cone & circuit.tests.keys())}
        gates = sorted(cone & circuit.gates.keys())
        self.inputs = sorted(cone.difference(self.latches, self.tests, gates))
        following = [circuit.next[node] for node in self.latches]
        kept = {0, *self.latches, *self.tests, *self.inputs}
        kept.update(one >> 1 for one in (*goals, *guards, *following))
        self._variables = {node: n for n, node in enumerate(sorted(kept), 1)}
        self._variables |= {node: n for n, node in enumerate(sorted(cone - kept), len(kept) + 1)}
        clauses = [[self.of(ON)]]
        for node in gates:
            gate, (a, b) = self.of(2 * node), map(self.of, circuit.gates[node])
            clauses += [-gate, a], [-gate, b], [gate, -a, -b]
        self.clauses, self.size = _eliminated(clauses, len(kept))
        self.next = dict(zip(self.latches, map(self.of, following), strict=True))
        self.moves = {
            number: [one._replace(guard=self.of(one.guard)) for one in each]
            for number, each in moves.items()
        }

    def knows(self, fact: int | Lead) -> bool:
        if isinstance(fact, Lead):
            return fact.ahead in self.moves and fact.behind in self.moves
        return fact >> 1 in self.next or fact >> 1 in self.tests

    def of(self, literal: int) -> int:
        """For a goal, a latch, a test or an input."""
        variable = self._variables[literal >> 1]
        return -variable if literal & 1 else variable


def _no_clocks(circuit: Circuit, goals: Sequence[int]) -> set[Number]:
    """The numbers that are calculated or read bit by bit, and those copied from or to them."""
    cone, numbers = circuit.cone(goals)
    found = {circuit.digits[node][0] for node in cone & circuit.digits.keys()}
    copies = []
    for number in numbers:
        for _, _, source, factor in number.updates:
            if isinstance(source, Number):
                copies.append({number, source})
                if direction(number) * factor * direction(source) != 1:
                    found.add(number)
            elif source:
                found.add(number)
    while linked := [one for one in copies if one & found and one - found]:
        found.update(*linked)
    return found


def _spell_out(circuit: Circuit, numbers: Sequence[Number]) -> None:
    """Turn their bits into latches. Gates then no longer come after their operands."""
    circuit.digits = {node: one for node, one in circuit.digits.items() if one[0] not in numbers}
    for node, (number, least) in list(circuit.tests.items()):
        if number in numbers:
            del circuit.tests[node]
            circuit.gates[node] = circuit.at_least(number.bits, least), ON
    for number in numbers:
        updates = [one._replace(source=one.read) for one in number.updates]
        circuit.drive(number.bits, circuit.updated(updates, len(number.bits)))


def _eliminated(clauses: list[list[int]], kept: int) -> tuple[list[list[int]], int]:
    """Fewer clauses that allow the same of the first `kept` variables, and how many those use."""
    frozen = list(range(1, kept + 1))
    with Processor(bootstrap_with=clauses) as processor:
        fewer = processor.process(
            rounds=2, decompose=False, probe=False, probehbr=False, vivify=False, freeze=frozen
        ).clauses
    used = [*frozen, *sorted({abs(one) for clause in fewer for one in clause}.difference(frozen))]
    new = {sign * old: sign * n for n, old in enumerate(used, 1) for sign in (1, -1)}
    return [clauses[0], *([new[one] for one in clause] for clause in fewer)], len(used)
