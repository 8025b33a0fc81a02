"""What a slot can hold from one scan to the next, and the latches that hold it."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from math import gcd, inf
from typing import NamedTuple

from plcloop.prove.circuit import ON, Circuit, Number, Update
from plcloop.prove.encoding.values import (
    SYMBOLS,
    Cases,
    Instant,
    Unknown,
    Value,
    Word,
    bounds,
    cases_of,
    grid,
    is_integer,
    one_of,
    packed,
    word,
)

AGES = 2**61
"""No time lies further back, in µs."""
FURTHEST_BACK = 2**46
"""Two years. Beyond that no time is counted."""
MOST_CONSTANTS = 256
STATES = range(4, 17)
"""So many values get a latch each. A lemma can then say that a state machine is out of one state,
while it goes from one of the others to the next."""
PATIENCE = 3
"""How often a slot may come up with something new before it is taken to count."""
_LIMITS = (2**15, 2**16, 2**31, 2**32, 2**63, 2**64)


class Span(NamedTuple):
    low: int
    high: int
    step: int

    def joined(self, values: Collection[Word | int]) -> "Span":
        low, high, step = grid([self.low, self.high, *values])
        return Span(low, high, gcd(step, self.step))


@dataclass(frozen=True)
class Domain:
    constants: tuple[Value, ...]
    """The value at a cold start comes first, unless it is among `numbers`."""
    numbers: Span | None = None
    instants: Span | None = None
    """Offsets from the time of a scan. Of any earlier time, only that is known."""
    has_unknown: bool = False
    surprises: int = 0

    def joined(self, value: Value, literals: Collection[object], scan: int) -> "Domain":
        """One that also holds this value."""
        values = [one for _, one in cases_of(value)]
        grown = self
        if offsets := [one.offset for one in values if type(one) is Instant]:
            grown = grown._with_instants(offsets, scan)
        if any(type(one) is Unknown for one in values):
            grown = replace(grown, has_unknown=True)
        known = {(type(one), one) for one in self.constants}
        new = [
            one
            for one in values
            if type(one) not in SYMBOLS
            and (type(one), one) not in known
            and not (self.numbers and is_integer(one))
        ]
        is_surprise = any(one not in literals and type(one) is not bool for one in new)
        is_endless = is_surprise and self.surprises >= PATIENCE
        is_endless |= len(known) + len(new) > MOST_CONSTANTS
        numbers = [one for one in values if is_integer(one)]
        if numbers and (is_endless or self.numbers or Word in map(type, numbers)):
            grown = grown._with_numbers(numbers)
            new = [one for one in new if not is_integer(one)]
        if new and is_endless:
            return replace(grown, has_unknown=True)
        if new:
            surprises = grown.surprises + is_surprise
            return replace(grown, constants=(*grown.constants, *new), surprises=surprises)
        return grown

    def further_back(self, time: float) -> "Domain":
        assert self.instants
        low, high, step = self.instants
        if time - low > FURTHEST_BACK:
            return self
        return replace(self, instants=Span(low + int(-time // step) * step, high, step))

    def _with_numbers(self, values: list[Word | int]) -> "Domain":
        if not (old := self.numbers):
            low, high, step = grid([*values, *filter(is_integer, self.constants)])
            others = tuple(one for one in self.constants if not is_integer(one))
            return replace(self, constants=others, numbers=Span(low, high, step or 1))
        low, high, step = new = old.joined(values)
        if new == old:
            return self
        if max(-low, high) > _LIMITS[-1]:
            return replace(self, has_unknown=True)
        if self.surprises >= PATIENCE:
            if high > old.high:
                high += (next((x - 1 for x in _LIMITS if x > high), high) - high) // step * step
            if low < old.low:
                low -= (next(x for x in _LIMITS if x >= -low) + low) // step * step
        return replace(self, numbers=Span(low, high, step), surprises=self.surprises + 1)

    def _with_instants(self, offsets: list[Value], scan: int) -> "Domain":
        old = self.instants or Span(-scan, -scan, scan)
        _, high, step = old.joined([one for one in offsets if is_integer(one)])
        is_lost = any(type(one) is Unknown and one.high >= old.low for one in offsets)
        if high > old.high and self.surprises > PATIENCE:
            high, is_lost = old.high, True
        return replace(
            self,
            instants=Span(old.low, high, step),
            has_unknown=self.has_unknown or is_lost,
            surprises=self.surprises + (high > old.high),
        )


class Slot:
    """A register tells which kind of value it holds, and one more holds each kind of number."""

    def __init__(self, circuit: Circuit, slot: int, domain: Domain, cold: Value) -> None:
        self._circuit, self._domain = circuit, domain
        self._words: dict[str, tuple[Number, Span]] = {}
        kinds: dict[object, Value] = {(type(one), one): one for one in domain.constants}
        first: object = type(cold), cold
        if span := domain.numbers:
            first = "number" if is_integer(cold) else first
            start = cold if is_integer(cold) else span.low
            kinds["number"] = self._word(f"m[{slot}]", "number", span, start)
        if span := domain.instants:
            kinds["instant"] = Instant(self._word(f"m[{slot}]", "instant", span, span.low))
            kinds["long ago"] = Instant(Unknown(-AGES, span.low - span.step, slot))
        if domain.has_unknown:
            kinds["unknown"] = Unknown()
        self._codes = {one: 1 << n if len(kinds) in STATES else n for n, one in enumerate(kinds)}
        *codes, last = self._codes.values()
        self._kind = circuit.latches(last.bit_length(), self._codes[first])
        guards = [circuit.equals(self._kind, code) for code in codes]
        guards.append(circuit.any(guards) ^ 1)
        self.value = one_of(circuit, zip(guards, kinds.values(), strict=True))

    def _word(self, name: str, kind: str, span: Span, first: int) -> Word | int:
        steps = (first - span.low) // span.step
        number = self._circuit.number(f"{name} {kind}", (span.high - span.low) // span.step, steps)
        self._words[kind] = number, span
        return word(number.bits, span.step, span.low, span.low, span.high)

    def drive(self, value: Value) -> None:
        """With what it holds at the next scan, which its domain must allow for."""
        circuit = self._circuit
        sorted_out = [each for guard, one in cases_of(value) for each in self._sort(guard, one)]
        numbered: Cases = [(guard, self._codes[kind]) for guard, kind, _ in sorted_out]
        circuit.drive(self._kind, packed(circuit, numbered, 0, 1, len(self._kind)))
        for name, (number, span) in self._words.items():
            own = [(guard, one) for guard, kind, one in sorted_out if kind == name and guard]
            number.updates = [self._update(guard, one, span) for guard, one in own]

    def _update(self, guard: int, value: Word | int, span: Span) -> Update:
        if not isinstance(value, Word):
            return Update(guard, (value - span.low) // span.step)
        offset, factor = (value.bias - span.low) // span.step, value.scale // span.step
        if not (found := self._circuit.number_in(value.bits)):
            return Update(guard, offset, value.bits, factor)
        if found[1]:
            offset, factor = offset + factor * ((1 << len(value.bits)) - 1), -factor
        return Update(guard, offset, found[0], factor)

    def _sort(self, guard: int, value: Value) -> list[tuple[int, object, Value]]:
        circuit, numbers, instants = self._circuit, self._domain.numbers, self._domain.instants
        if type(value) not in SYMBOLS and (type(value), value) in self._codes:
            return [(guard, (type(value), value), None)]
        if numbers and is_integer(value) and numbers.joined([value]) == numbers:
            return [(guard, "number", value)]
        if instants and type(value) is Instant:
            offset = value.offset
            low, high = bounds(offset)
            if high < instants.low:
                return [(guard, "long ago", None)]
            if is_integer(offset) and high <= instants.high and low > -inf:
                recent = ON
                if isinstance(offset, Word) and low < instants.low:
                    steps = -((offset.bias - instants.low) // offset.scale)
                    recent = circuit.at_least(offset.bits, steps)
                return [
                    (circuit.both(guard, recent), "instant", offset),
                    (circuit.both(guard, recent ^ 1), "long ago", None),
                ]
        return [(guard, "unknown", None)]
