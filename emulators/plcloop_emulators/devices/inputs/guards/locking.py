"""A guard that a bolt holds shut until the hazard is at rest."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Self

from pydantic import model_validator

from plcloop_emulators.cable import Conductor, lay_cable
from plcloop_emulators.circuit import SUPPLY
from plcloop_emulators.design import Subsystem
from plcloop_emulators.devices.inputs.guards.actuator import Actuator, Words
from plcloop_emulators.devices.inputs.guards.cabling import Cabling
from plcloop_emulators.devices.inputs.guards.chain import ChainSpec
from plcloop_emulators.devices.inputs.guards.interlock import breakage
from plcloop_emulators.devices.inputs.guards.switch import SwitchContact
from plcloop_emulators.devices.outputs.wire import Wire
from plcloop_emulators.errors import SpecError
from plcloop_emulators.machine import Machine
from plcloop_emulators.part import Part
from plcloop_emulators.roles import Access, Action, Channel, Hazard, Proviso, Tag
from plcloop_emulators.rules import POWER_LOST, Before, Memory, Rule, fell
from plcloop_emulators.signals import INPUT, TRUTH, Condition
from plcloop_emulators.sketch import Sketch, Terminal
from plcloop_emulators.spec import Name, Rated, SignalName
from plcloop_emulators.ties import Disturbed, Fails, Lag, Premise, declare, tie
from plcloop_emulators.units import MS, SECOND, Period, format_duration


class LockedGuardSpec(ChainSpec):
    """One guard with two switches and a lock. The reliability data is that of each switch."""

    stage = 1

    cycle: Period
    """Operating time between two openings."""
    unlock: SignalName | None = None
    """Power to release: the PLC output that draws the bolt."""
    lock: SignalName | None = None
    """Power to lock: the PLC output that holds the bolt in."""
    locked: SignalName
    """The PLC input that is TRUE while the bolt is in."""
    request: Name
    """The button with which a person asks to be let in."""
    travel: Period = 50 * MS
    """Of the bolt, each way."""
    patience: Period = 20 * SECOND
    """How long a person waits for the bolt."""
    output_module: Name | None = None
    """The fail-safe output module that switches both poles of the solenoid."""
    bolt: Rated
    monitor: Rated
    """The reliability data of the bolt with its solenoid, and of the contact that reports it."""

    @model_validator(mode="after")
    def _one_principle(self) -> Self:
        if bool(self.unlock) == bool(self.lock):
            raise ValueError("give either unlock (power to release) or lock (power to lock)")
        return self

    @property
    def solenoid(self) -> str:
        return self.unlock or self.lock or ""

    def sketch(self) -> Sketch:
        terminals = [
            *super().sketch().terminals,
            Terminal(signal=self.locked, element="break_contact", label="bolt in"),
            Terminal(signal=self.solenoid, element="coil", label="lock" if self.lock else "unlock"),
        ]
        return Sketch(title="locked guard", terminals=terminals)

    def build(self, name: str, machine: Machine) -> None:
        if self.request not in machine.buttons:
            cause = f"'{self.request}' is not a button"
            raise SpecError(("request",), cause, self.request, machine.buttons)
        ends = self.connect_inputs(name, machine)
        guard = Actuator(machine, name, Words("force", "close", "open"), self.channel_count)
        guard.add_demand(name, ends.channels, self.cycle, self.discrepancy, ends.reported)
        station = self.add_contacts(name, guard, breakage(name, self.channel_count == 2))
        Cabling(machine, name, self.cable, [station]).lay(
            self.cabling, ends.sources, ends.terminals
        )
        bolt = Bolt(guard, self)
        force = machine.actions[f"force {name}"]

        def may_open() -> bool:
            return not bolt.state and force.possible()

        def open_guard() -> None:
            if may_open():
                force.perform()

        machine.add_action(replace(force, everyday=False))
        machine.add_action(Action(f"open {name}", open_guard, may_open))
        access = Access(self.request, ~bolt.is_in, bolt.reported, self.patience, force.name)
        machine.demands[name] = replace(machine.demands[name], begin=f"open {name}", access=access)
        machine.offer(Proviso, Proviso("runs_unlocked", name, bolt.is_in, f"{name} is not locked"))
        machine.add_rules(name, bolt.rules)
        # If the bolt does not go in, its monitor keeps the machine from running.
        lock = Subsystem(
            name=f"{name} lock",
            role="input",
            channel1=[self.bolt.component(bolt.name, self.cycle, "direct_monitoring")],
            channel2=[self.monitor.component(f"{name}.monitor", self.cycle, "cyclic_test")],
            channels=2,
        )
        switches = self.subsystem(name, {name: self.cycle})
        machine.subsystems[name] = [switches, lock, *ends.module, *bolt.wire.subsystems]
        machine.assumptions.append(f"The bolt of {name} holds against whoever pulls at the guard.")
        if self.lock:
            machine.assumptions.append(
                f"A power cut unlocks {name}, even if the hazard still moves."
            )


class Bolt(Part[bool]):
    """The state is whether it is in."""

    def __init__(self, guard: Actuator, spec: LockedGuardSpec) -> None:
        machine, name = guard.machine, guard.name
        super().__init__(machine, f"{name}.bolt", bool(spec.unlock))
        self._guard = guard
        self._spec = spec
        self.is_in = machine.add_signal(f"{name}.bolt_in", TRUTH)
        self._escape = machine.add_signal(f"{name}.escape_pulled", TRUTH)
        self.wire = Wire(
            machine,
            f"{name}.solenoid",
            spec.solenoid,
            self.refresh,
            device=name,
            component=self.name,
            module=spec.output_module,
        )
        for mode, text, share, tag in (
            ("stays_out", "does not go in", 90, Tag("stuck", self.name)),
            ("stays_in", "cannot be drawn", 0, None),
            (
                "escape_release",
                "is drawn from inside, by the escape release",
                0,
                Tag("released", name),
            ),
        ):
            text = f"the bolt of {name} {text}"
            self.add_fault(mode, text, device=name, share=share, demands=(name,), tag=tag)
        pole, terminal = machine.circuit.net(f"{name}.monitor"), machine.circuit.net(spec.locked)
        self._monitor = SwitchContact(
            machine, f"{name}.monitor", (SUPPLY, pole), device=name, demand=name, lag=None
        )
        conductor = Conductor("locked", pole, terminal, self._monitor.name)
        lay_cable(machine, f"{name}.lock", [conductor], spec.cable, device=name, demands=(name,))
        locked = machine.sense(machine.add_signal(spec.locked, INPUT), terminal)
        self.reported = Channel(locked.name, locked)
        guard.followers.append(lambda _: self.refresh())
        self._place(self.state)
        self._tie()

    def _tie(self) -> None:
        machine, spec, guard = self.machine, self._spec, self._guard.name
        escape, was_in = Fails(f"{self.name}.escape_release"), Before(self.is_in)
        held_out = machine.demands[guard].exposed | Fails(f"{self.name}.stays_out")
        if spec.lock:
            is_in: Condition = Lag(self.wire.tied & (was_in | ~held_out), spec.travel, spec.travel)
        else:
            is_in = ~Lag(self.wire.tied | Before(~self.is_in) & held_out, spec.travel, spec.travel)
        tie(machine, self.is_in, (is_in | was_in & Fails(f"{self.name}.stays_in")) & ~escape)
        tie(machine, self._escape, escape)
        bridged = Fails(f"{guard}.monitor.stuck_closed") & Before(self.reported.signal)
        broken = Disturbed(f"{guard}.lock.locked.open")
        tie(machine, self.reported.signal, (self.is_in | bridged) & ~broken)
        declare(
            machine, Premise(f"The bolt of {guard} takes {format_duration(spec.travel)} to move.")
        )

    def rules(self, hazards: Sequence[Hazard]) -> Iterator[Rule]:
        guard = self._guard.name
        for hazard in hazards:
            excused: Condition = self._escape
            if self._spec.lock:
                excused |= Memory(POWER_LOST, ~hazard.dangerous)
            yield Rule(
                "unlocked_too_soon",
                f"{guard} stays locked while {hazard.name} is dangerous",
                fell(self.is_in) & hazard.dangerous & ~excused,
                f"{guard} was unlocked while {{hazards}} was still dangerous{{step}}",
                hazard.name,
                outputs=(self.wire.command,),
            )

    def refresh(self) -> None:
        escape = self.has("escape_release")
        self.machine.set(self._escape, escape)
        if escape:
            self._place(False)
        pushed_in = self.wire.live == bool(self._spec.lock)
        if self.state:
            wanted = pushed_in or self.has("stays_in")
        else:
            wanted = pushed_in and all(self._guard.state) and not (escape or self.has("stays_out"))
        if wanted == self.state:
            self.cancel("travel")
        elif not self.remaining("travel"):
            self.after(self._spec.travel, "travel")

    def on_timer(self, timer: str) -> None:
        self._place(not self.state)

    def _place(self, is_in: bool) -> None:
        self.state = is_in
        self.machine.set(self.is_in, is_in)
        self._monitor.move(is_in)
