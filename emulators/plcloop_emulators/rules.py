"""Rules: what must never happen, as conditions on ground truth and its past.

A rule is observed whenever a signal that it names changes, and whenever one of its times runs out.
An event, such as `rose(x)`, is TRUE in one observation only.
"""

from dataclasses import dataclass
from typing import NamedTuple

from plcloop_emulators.signals import FALSE, Condition, Signal


@dataclass(eq=False)
class Before(Condition):
    """What `operand` was at the last observation; FALSE at the first.

    Conditions that depend on each other's past make one of these first, and set `operand` later.
    """

    operand: Condition = FALSE

    @property
    def operands(self) -> tuple[Condition, ...]:
        return (self.operand,)


@dataclass(frozen=True, eq=False)
class Memory(Condition):
    """TRUE from `set` until `clear`, and FALSE at first. Where both hold, `set` wins."""

    set: Condition
    clear: Condition = FALSE
    lasts: int | None = None
    """It also ends this many µs after it was last set, which then must be by an event."""

    @property
    def operands(self) -> tuple[Condition, ...]:
        return self.set, self.clear


@dataclass(frozen=True, eq=False)
class RanOut(Condition):
    """The event in which a memory ends because its time is over."""

    memory: Memory

    @property
    def operands(self) -> tuple[Condition, ...]:
        return (self.memory,)


POWER_LOST = Condition()
"""The event in which the PLC is switched off."""


def rose(condition: Condition) -> Condition:
    return condition & ~Before(condition)


def fell(condition: Condition) -> Condition:
    return ~condition & Before(condition)


def changed(condition: Condition) -> Condition:
    return rose(condition) | fell(condition)


def countdown(start: Condition, limit: int, cancel: Condition, anew: Condition = FALSE) -> Memory:
    """It runs out once more than `limit` has passed. Another `start` meanwhile buys no time;
    only the event `anew` does."""
    running = Before()
    running.operand = memory = Memory(start & ~running | anew, cancel, lasts=limit + 1)
    return memory


def held_for(condition: Condition, duration: int) -> Condition:
    """TRUE once `condition` has been so for longer than `duration`, until it ends."""
    return Memory(RanOut(countdown(rose(condition), duration, ~condition)), ~condition)


class Deadline(NamedTuple):
    """Of a rule that is broken by being late. With it, a breach says how long it did take, and is
    only a doubt where a link's uncertainty straddles the limit."""

    limit: int
    met: Condition
    """On the present alone."""


@dataclass(frozen=True, eq=False)
class Rule:
    name: str
    requirement: str
    """In words, as in "Motor is off within 100 ms of a demand"."""
    never: Condition
    breach: str = ""
    """What to say when it is broken. {hazards} and {demands} stand for their names, {step} for the
    last step taken, and {took} for the time that a deadline's stop took."""
    hazard: str = ""
    deadline: Deadline | None = None
    with_faults: bool = True
    """False for what need only hold on a sound machine, such as an ordinary stop."""
    outputs: tuple[Signal, ...] = ()
    """The PLC outputs whose last switching explains a breach, unless they are the hazard's."""

    @property
    def is_about_starting(self) -> bool:
        """It is broken at the moment when its hazard gets power. Its name says so."""
        return self.name.startswith("start")
