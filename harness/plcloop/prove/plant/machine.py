"""A bench's machine as a circuit: its ties, its faults, its power and its I/O delays."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from plcloop.bench import BenchFile, Function
from plcloop.prove.circuit import OFF, ON, Circuit
from plcloop.prove.plant.conditions import Gates
from plcloop.prove.plant.roles import TESTING, Lever, Turn, Wish
from plcloop.prove.search.simulation import FOR_EVER, Simulation, Stretch
from plcloop_emulators.machine import Machine
from plcloop_emulators.rules import POWER_LOST
from plcloop_emulators.signals import INPUT, OUTPUT, Condition, Signal, all_of, walk
from plcloop_emulators.ties import Disturbed, Fails, Free, Lag, Tie

LONGEST_SETTLING = 500
"""Runs."""


class Hardship(NamedTuple):
    """Inputs that a search holds on or off: what the machine may meet with."""

    testing: int
    faulty: int
    disturbed: int


class _Filter(Lag):
    """An input's. They all round alike for as long as the PLC is on, since equal delays cannot
    bring two moves closer together."""


class Plant(Gates):
    def __init__(
        self, bench: BenchFile, machine: Machine, ties: Sequence[Tie], rules: Iterable[Condition]
    ) -> None:
        super().__init__(circuit := Circuit(), bench.table.plc.scan)
        self._bench, self._machine = bench, machine
        self._ties: dict[str, list[Tie]] = {}
        for one in ties:
            self._ties.setdefault(one.signal.name, []).append(one)
        self.untied: dict[int, str] = {}
        """The inputs that stand for what nothing ties, with its name."""
        self.loose: set[int] = set()
        """The inputs that stand for PLC inputs with no tie."""
        self.levers: list[Lever] = []
        self.outputs = [circuit.latch() for _ in machine.outputs]
        """As the last scan left them."""

        self.hardship = Hardship(circuit.free(), circuit.free(), circuit.free())
        self.lateness = circuit.free()
        """An input like those. While it is off, times end as early as they can."""
        self.power_cuts = circuit.free()
        """Another. Without it the power does not fail, even in testing."""
        self.unplugged = circuit.free()
        """An input that lets every PLC input do anything."""
        self.roundings: dict[tuple[int, int], int] = {}
        read = walk([*rules, *(one.condition for one in ties)])
        named = {one.fault for one in read if isinstance(one, Fails)}
        possible = [one for one in machine.faults if one in named and one not in bench.excluded]
        held = circuit.latches(len(possible).bit_length())
        has_come = circuit.any(held)
        number = [
            circuit.select(has_come, one, circuit.both(self.hardship.faulty, circuit.free()))
            for one in held
        ]
        circuit.drive(held, number)
        self.has_fault = circuit.any(number)
        self.faults = {one: circuit.equals(number, n) for n, one in enumerate(possible, 1)}

        first, was_off = circuit.latch(first=True), circuit.latch()
        may_be_off = circuit.either(circuit.both(self.hardship.testing, self.power_cuts), was_off)
        stays_off = circuit.free()
        self.idle = frozenset([stays_off >> 1])
        """The inputs with which the PLC stays off, and nothing is moved."""
        self.power_off = circuit.either(first, circuit.both(may_be_off, stays_off))
        circuit.drive([first, was_off], [OFF, self.power_off])
        self._is_fresh = circuit.either(was_off, self.power_off)
        """Nothing is under way in the I/O modules when they come on."""

    def program_inputs(self) -> list[int]:
        delays = self._bench.table.plc.delays
        signals = [self._machine.signals[name] for name in self._machine.inputs]
        if not delays.inward:
            return [self.of(one) for one in signals]
        inputs = []
        for signal in signals:
            raw, time = self.of(signal), delays.input_filter
            filtered = self.lag(_Filter(signal, time, time), at_once=self._is_fresh)
            inputs.append(
                self.circuit.select(self._is_fresh, raw, self._delayed(filtered, delays.bus, raw))
            )
        return inputs

    def settle(self) -> None:
        """Begin with a PLC that has been off for long, so that waiting longer changes nothing."""
        circuit = self.circuit
        everything = [2 * node for node in (*circuit.next, *circuit.digits)]
        runs = Simulation(circuit, everything, lambda: None).through([Stretch(self.idle, FOR_EVER)])
        *_, last = islice(runs, LONGEST_SETTLING)
        circuit.starts_on = set(last.after.latches)
        for number, value in last.after.numbers.items():
            number.first = value

    def tolerated(self, function: Function, also: Iterable[str]) -> int:
        """While there is no fault but one that the function must survive, or one of `also`."""
        survives = function.table.category in ("3", "4")
        devices = (self._machine.subsystems.get(one.device, []) for one in function.demands)
        parts = [*(one.subsystems for one in function.hazards), *devices]
        weaker = {
            component.name
            for subsystems in parts
            for subsystem in subsystems
            if subsystem.category in ("B", "1", "2")
            for component in subsystem.components
        }
        others = (
            literal
            for name, literal in self.faults.items()
            if name not in also and (not survives or self._machine.faults[name].component in weaker)
        )
        return self.circuit.any(others) ^ 1

    def rounding(self, lag: Lag) -> int:
        if isinstance(lag, _Filter):
            return self._filters_are_late ^ 1
        if (lag.rise, lag.fall) not in self.roundings:
            self.roundings[lag.rise, lag.fall] = self.circuit.free()
        return self.circuit.both(self.lateness, self.roundings[lag.rise, lag.fall]) ^ 1

    @cached_property
    def _filters_are_late(self) -> int:
        circuit, were_late = self.circuit, self.circuit.latch()
        self.roundings[0, 0] = chosen = circuit.free()
        are_late = circuit.select(self.power_off, circuit.both(self.lateness, chosen), were_late)
        circuit.drive([were_late], [are_late])
        return are_late

    def leaf(self, condition: Condition) -> int:
        circuit = self.circuit
        match condition:
            case Signal(name, inverted=True):
                return self._of(self._machine.signals[name]) ^ 1
            case Signal(name, bank) if bank == OUTPUT:
                output = self.outputs[self._machine.outputs.index(name)]
                delayed = self._delayed(output, self._bench.table.plc.delays.outward, OFF)
                return circuit.both(delayed, self.power_off ^ 1)
            case Signal(name, bank) if name in self._ties:
                ties = self._ties[name]
                tied = self._of(all_of(one.condition for one in ties)) ^ ties[0].signal.inverted
                return (
                    circuit.select(self.unplugged, circuit.free(), tied) if bank == INPUT else tied
                )
            case Signal(_, bank) if bank == INPUT:
                self.loose.add((literal := circuit.free(sticky=True)) >> 1)
                return literal
            case Free(begin, end, outcome, is_exclusive):
                parts = (outcome or condition,)
                order = (Turn.SELECT, Turn.CLEAR) if is_exclusive else (Turn.OTHER, Turn.OTHER)
                self.levers.append(Lever(parts, (begin, end), order=order))
                return circuit.free(sticky=True)
            case Wish():
                return circuit.free(sticky=True)
            case Fails(fault):
                return self.faults.get(fault, OFF)
            case Disturbed(fault):
                if fault in self._bench.excluded:
                    return OFF
                if fault in self._machine.faults:
                    self.levers.append(
                        Lever((condition,), (f"inject {fault}", f"repair {fault}"), is_exact=False)
                    )
                return circuit.both(self.hardship.disturbed, circuit.free())
        if condition in (POWER_LOST, TESTING):
            return self.power_off if condition is POWER_LOST else self.hardship.testing
        literal = circuit.free()
        self.untied[literal >> 1] = getattr(condition, "name", type(condition).__name__)
        return literal

    def _delayed(self, literal: int, delay: int, when_fresh: int) -> int:
        for _ in range(-(-delay // self.scan) if literal not in (OFF, ON) else 0):
            entering = self.circuit.select(self._is_fresh, when_fresh, literal)
            self.circuit.drive([latch := self.circuit.latch()], [entering])
            literal = latch
        return literal
