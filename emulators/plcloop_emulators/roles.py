"""What devices tell the machine about themselves. Campaigns know devices only through these."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from plcloop_emulators.design import Subsystem
from plcloop_emulators.signals import Condition, Signal
from plcloop_emulators.units import MS, SECOND

SHORTEST_SETTING = 300 * MS
"""For a proof: how long a person leaves a switch where it is, at least."""


@dataclass(frozen=True)
class Action:
    """Something that a person does, named verb first: `open B1`."""

    name: str
    perform: Callable[[], None]
    possible: Callable[[], bool] = lambda: True
    everyday: bool = True
    """False for what only a tester does, such as moving one channel of a switch."""


class Tag(NamedTuple):
    """What a fault does, so that a check can ask for one without knowing its name."""

    effect: Literal["stuck", "detached", "bridged", "dark", "released"]
    """Stuck: it stays as it is while the machine runs. Detached: it has lost its actuator.
    Bridged: a short in a cable feeds what follows it. Dark: a lamp does not light.
    Released: a lock is undone by hand."""
    subject: str
    """A demand, a channel of a hazard, or a part."""
    channel: int | None = None
    """Of a demand: the index of its channel."""


@dataclass(frozen=True)
class Fault:
    id: str
    description: str
    device: str
    """The bench file's device that it belongs to."""
    component: str
    """Whose diagnostic coverage it counts towards."""
    apply: Callable[[bool], None]
    """Called with True on injection and False on repair, once `Machine.active` is updated."""
    share: float = 0
    """Its weight among the component's dangerous failures; 0 if it is not dangerous by nature."""
    demands: tuple[str, ...] = ()
    """The demands that it can affect; if empty, one for each function that uses the device."""
    exercise: tuple[str, ...] = ()
    """Steps of normal work that may reveal it, taken before the demand."""
    noticed_in: int = 0
    """The time that the logic is declared to need to notice it, with nothing else happening."""
    tag: Tag | None = None
    in_cable: bool = False


@dataclass(frozen=True)
class Channel:
    """One of the paths that carry a demand, seen at `signal`."""

    name: str
    signal: Signal
    safe: bool = False
    """The level of `signal` that stops the machine."""
    command: Signal | None = None
    """For an output channel: the PLC output that drives it."""

    @property
    def carried(self) -> Condition:
        return self.signal if self.safe else ~self.signal

    @property
    def failing(self) -> Condition:
        """During a demand: it is asked to stop the machine, and does not."""
        return ~(self.carried | self.command) if self.command else ~self.carried


@dataclass(frozen=True)
class Access:
    """What a person must ask for before a demand can be made, as at a locked guard."""

    button: str
    granted: Condition
    """On the present alone. Until then the demand's `begin` does nothing."""
    reported: Channel
    """The PLC input that must show it as granted during the demand."""
    patience: int
    """How long a person waits for it."""
    force: str
    """The action with which a tester makes the demand without asking."""


@dataclass(frozen=True)
class Demand:
    """A way for a person to call on a safety function."""

    name: str
    device: str
    begin: str
    end: str
    """The actions that make and clear it."""
    exposed: Signal
    channels: tuple[Channel, ...]
    cycle: int | None = None
    """Operating time between two such demands."""
    discrepancy: int | None = None
    """The declared time within which the channels must agree."""
    by_channel: tuple[tuple[str, str], ...] = ()
    """For each channel, the actions that make and clear the demand on it alone."""
    test_interval: int | None = None
    """The time between automatic tests of the device, if the logic makes any."""
    reported: Channel | None = None
    """The one PLC input that carries it, where an input module compares the channels."""
    fleeting: bool = False
    """Whether it can be over in a moment, as when a hand goes through a light curtain."""
    at_rest: bool = False
    """Whether it is present until a person ends it, as with a control that must be held."""
    together: int | None = None
    """For a control with several such demands: a start counts only if all were present, and then
    ended within this time of each other."""
    access: Access | None = None

    @property
    def inputs(self) -> tuple[Channel, ...]:
        """What the program sees of it."""
        return (self.reported,) if self.reported else self.channels


@dataclass(frozen=True)
class Hazard:
    name: str
    device: str
    powered: Signal
    channels: tuple[Channel, ...]
    subsystems: tuple[Subsystem, ...]
    """Of the parts that switch it off."""
    lingers: Signal | None = None
    """TRUE while it still moves or holds pressure, if it can do so without power."""
    energised: Signal | None = None
    """If it is stopped under power, as a drive is: TRUE until its channels have taken that away.
    `powered` then says whether it is told to run, which is not safety-rated."""

    @property
    def commands(self) -> list[Signal]:
        """The PLC outputs that switch its channels."""
        return [one.command for one in self.channels if one.command]

    @property
    def at_rest(self) -> Condition:
        return ~(self.powered | self.lingers) if self.lingers else ~self.powered

    @property
    def dangerous(self) -> Condition:
        return ~self.at_rest | self.energised if self.energised else ~self.at_rest


@dataclass(frozen=True)
class Button:
    name: str
    pressed: Signal
    """By a person."""
    operated: Signal
    """As far as its wire tells, which a fault can falsify."""
    input: Channel
    """Its PLC input, whose `safe` level is that of the button at rest."""
    resets: bool = False
    """Whether it is for resets or acknowledgements. Recovery may use one that no function names."""


@dataclass(frozen=True)
class Mode:
    """A state that a person chooses, and on which it may depend whether a function applies."""

    name: str
    device: str
    active: Condition
    """On the present alone."""
    select: str
    """The action that chooses it."""
    is_selected: bool = False
    """Whether it is a position of a mode selector: choosing it stops the machine, and the machine
    must then be able to run under the functions that apply, whatever the others see."""


@dataclass(frozen=True)
class Proviso:
    """What must be so for the hazards of a device's functions to run. Once it has not been for
    the function's response limit, they must be off."""

    name: str
    device: str
    holds: Condition
    """On the present alone."""
    otherwise: str
    """In words, to follow "while": "B1 is not locked"."""
    hazard: str | None = None
    """If it concerns only one."""
    modes: tuple[Mode, ...] = ()
    """If it is needed only in these."""


class Support(NamedTuple):
    """A device that makes no demand, but on which logic may rely to know that a hazard is at rest.
    It counts as a part of each function that keeps people from that hazard until then."""

    device: str
    hazard: str


class PeriodicTest(NamedTuple):
    """A part of a single channel that the logic tests while the machine runs."""

    name: str
    """Of the demand or the hazard."""
    interval: int
    under_test: Callable[[], bool]
    shut_off: int | None = 0
    """What it takes, beyond the response limit, to stop the machine when the part is stuck. None
    if the logic has no means to."""


@dataclass(frozen=True)
class HeldOn:
    """A hazard's channel that the logic holds on through demands, and drops for a test."""

    channel: Channel
    make_test_due: str
    """The step after which the logic owes it that test."""


@dataclass(frozen=True)
class Passivation:
    """A pair of channels that an input module switches off for good when they disagree."""

    device: str
    passivated: Signal
    reintegrate: Signal | None
    """The PLC output that ends it; None if the module does that by itself."""


def await_test(interval: int) -> tuple[str]:
    """The steps in which a periodic test falls due, and has time to act on what it finds."""
    return (f"wait {interval + interval // 10 + SECOND} us",)
