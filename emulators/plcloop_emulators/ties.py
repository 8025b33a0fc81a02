"""What a proof may take for granted about a device: how its signals follow from each other.

A tie defines a signal by a condition, so ties cannot contradict each other. They must allow all
that the device can do. A PLC input with no tie may do anything at any time. A rule that reads a
truth with no tie cannot be proved.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from plcloop_emulators.machine import Machine
from plcloop_emulators.roles import Hazard
from plcloop_emulators.rules import Before, Memory, Rule, changed
from plcloop_emulators.signals import FALSE, TRUE, Condition, Signal


@dataclass(frozen=True, eq=False)
class Free(Condition):
    """What a person chooses: any value at any time. FALSE is how the machine powers up."""

    begin: str
    end: str
    """The steps that make it TRUE and FALSE."""
    outcome: Condition | None = None
    """What those steps really set, where that does not always follow the choice."""
    is_exclusive: bool = False
    """Whether its first step also clears others, as turning a selector does."""


@dataclass(frozen=True, eq=False)
class Fails(Condition):
    """TRUE from any moment on, for good. There is one such fault at a time, and only one that is
    not excluded, and that the function's category must survive or that the rule itself reads."""

    fault: str


@dataclass(frozen=True, eq=False)
class Disturbed(Condition):
    """Any value at any time, for bounce, broken wires and other harmless faults in any number.
    It is FALSE for the rules that need hold only on a sound machine."""

    fault: str = ""
    """One whose injection has this effect, if there is any."""


@dataclass(frozen=True, eq=False)
class Lag(Condition):
    """It follows `operand` once that has been TRUE for `rise`, or FALSE for `fall`."""

    operand: Condition
    rise: int
    fall: int

    @property
    def operands(self) -> tuple[Condition, ...]:
        return (self.operand,)


def lasting(choice: Condition, shortest: int) -> Condition:
    """Like `choice`, but it keeps each level for at least that long."""
    was, young = Before(), Before()
    was.operand = level = young & was | ~young & choice
    young.operand = Memory(changed(level), lasts=shortest)
    return level


class Tie(NamedTuple):
    signal: Signal
    condition: Condition


class Carried(NamedTuple):
    """A person can make and end this demand at any time, on any of its channels. That ties its
    `exposed` and its `inputs`, which may also call for a stop with no cause."""

    demand: str
    response: int = 0
    """From the demand until the PLC's inputs show it."""
    recovery: int | None = None
    """From its end until they show that, if it differs."""
    shortest: int | None = None
    """For how long it lasts at least; by default the response limit, up to 300 ms."""
    possible: Condition = TRUE
    """It can begin only while this holds, as a guard opens only when it is unlocked."""
    sensed: Condition = TRUE
    """The inputs show it only while this holds, as when a scanner has the right field."""
    bridged: Condition = FALSE
    """While this holds the logic may pass over the inputs, as in muting, so no demand begins."""


class Duty(NamedTuple):
    """Of a function that uses the device."""

    hazards: Sequence[Hazard]
    limit: int
    start_limit: int
    tolerance: Callable[[int], int]
    """How far a timer of the logic may be from this declared value."""

    def at_most(self, declared: int) -> int:
        return declared + self.tolerance(declared)


class LogicRules(NamedTuple):
    """Rules that only a proof checks. They may read the PLC's terminals, and use `Lag`."""

    device: str
    make: Callable[[Duty], Iterable[Rule]]


class Feedback(NamedTuple):
    """Nothing may switch a hazard on until this has shown that one of its channels is off."""

    channel: str
    off: Condition
    """On the PLC's inputs."""


class Excuse(NamedTuple):
    """No rule of that name counts as broken while this holds."""

    rule: str
    condition: Condition


class Premise(NamedTuple):
    """What the ties take for granted, as a sentence for the reports."""

    text: str


def tie(machine: Machine, signal: Signal, condition: Condition) -> None:
    """Several ties of one signal are in series: it is TRUE while all hold."""
    machine.offer(Tie, Tie(signal, condition))


def declare(machine: Machine, *facts: Carried | LogicRules | Feedback | Excuse | Premise) -> None:
    for fact in facts:
        machine.offer(type(fact), fact)
