"""A mode selector, with one contact for each position."""

from functools import partial
from typing import Annotated, Self

from pydantic import Field, model_validator

from plcloop_emulators.cable import Conductor, Protection, lay_cable
from plcloop_emulators.circuit import SUPPLY
from plcloop_emulators.design import Subsystem
from plcloop_emulators.machine import Machine
from plcloop_emulators.part import Part
from plcloop_emulators.roles import SHORTEST_SETTING, Action, Mode
from plcloop_emulators.rules import Before, Memory, changed
from plcloop_emulators.signals import FALSE, INPUT, TRUTH, any_of
from plcloop_emulators.sketch import Sketch, Terminal
from plcloop_emulators.spec import DeviceSpec, Name, Rated, SignalName
from plcloop_emulators.ties import Fails, Free, Premise, declare, tie
from plcloop_emulators.units import Period

_BETWEEN = ("none", "all")
"""Where a selector that is worn, or only half turned, can stand: no contact closed, or all."""


class SelectorSpec(DeviceSpec, Rated):
    positions: Annotated[dict[Name, SignalName], Field(min_length=2, max_length=8)]
    """Each mode, with the PLC input that is TRUE in it. The machine is switched on in the first.
    A function's `applies` names one as `Selector.mode`."""
    cable: Protection = "unprotected"
    cycle: Period
    """Operating time between two changes of mode."""

    @model_validator(mode="after")
    def _names_are_free(self) -> Self:
        if taken := [one for one in _BETWEEN if one in self.positions]:
            raise ValueError(f"'{taken[0]}' stands for the selector between its positions")
        return self

    def sketch(self) -> Sketch:
        contacts = [
            Terminal(signal=signal, element="make_contact", label=position)
            for position, signal in self.positions.items()
        ]
        return Sketch(title="mode selector", terminals=contacts)

    def build(self, name: str, machine: Machine) -> None:
        Selector(machine, name, self)
        # A wrong mode takes two wrong contacts: one that opens, and one that closes.
        contacts = [self.component(name, self.cycle, "plausibility")]
        machine.subsystems[name] = [
            Subsystem(name=name, role="input", channel1=contacts, channel2=contacts, channels=2)
        ]


class Selector(Part[str]):
    def __init__(self, machine: Machine, name: str, spec: SelectorSpec) -> None:
        self._usual = next(iter(spec.positions))
        super().__init__(machine, name, self._usual)
        circuit, conductors = machine.circuit, []
        self._contacts = {}
        for position, signal in spec.positions.items():
            pole, terminal = circuit.net(f"{name}.{position}"), circuit.net(signal)
            self._contacts[position] = circuit.contact(SUPPLY, pole, closed=False)
            machine.sense(machine.add_signal(signal, INPUT), terminal)
            conductors.append(Conductor(position, pole, terminal, name))
            self.add_fault(f"{position}.bridged", f"{name}: {position} is always closed", share=50)
        lay_cable(machine, f"{name}-cabinet", conductors, spec.cable, device=name)
        self._truths = {}
        for position in (*spec.positions, *_BETWEEN):
            mode, is_selected = f"{name}.{position}", position in spec.positions
            self._truths[position] = active = machine.add_signal(mode, TRUTH)
            turn, possible = partial(self._turn, position), partial(self._is_not, position)
            machine.add_action(Action(f"select {mode}", turn, possible, everyday=is_selected))
            machine.modes[mode] = Mode(mode, name, active, f"select {mode}", is_selected)
        self.refresh()
        self._tie(spec)

    def _tie(self, spec: SelectorSpec) -> None:
        machine, name, truths = self.machine, self.name, self._truths
        # All positions share one clock, since each costs a proof dearly.
        just_turned, chosen, others = Before(), FALSE, list(truths)[1:]
        for position in reversed(others):
            steps = f"select {name}.{position}", f"select {name}.{self._usual}"
            wanted = Free(*steps, truths[position], is_exclusive=True)
            stays = just_turned & Before(truths[position])
            tie(machine, truths[position], stays | ~just_turned & wanted & ~chosen)
            chosen |= wanted
        turned = any_of(changed(truths[one]) for one in others)
        just_turned.operand = Memory(turned, lasts=SHORTEST_SETTING)
        tie(machine, truths[self._usual], ~any_of(truths[one] for one in others))
        for position, signal in spec.positions.items():
            closed = truths[position] & ~Fails(f"{name}-cabinet.{position}.open")
            bridged = Fails(f"{name}.{position}.bridged") & ~truths["none"]
            tie(machine, machine.signals[signal], closed | bridged | truths["all"])
        declare(machine, Premise(f"While {name} is between its positions, it has no other fault."))

    def _is_not(self, position: str) -> bool:
        return self.state != position

    def _turn(self, position: str) -> None:
        self.state = position
        self.refresh()

    def tidy(self) -> None:
        self._turn(self._usual)

    def refresh(self) -> None:
        for position, truth in self._truths.items():
            self.machine.set(truth, self.state == position)
        for position, contact in self._contacts.items():
            closed = self.state in (position, "all") or self.has(f"{position}.bridged")
            self.machine.circuit.set(contact, closed)
