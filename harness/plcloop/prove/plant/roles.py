"""The ties that follow from the roles of devices: what people do to demands and buttons."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import NamedTuple

from plcloop.bench import BenchFile, Function
from plcloop.campaign.operator import SHORT_DEMAND
from plcloop_emulators.machine import Machine
from plcloop_emulators.roles import Button, Channel, Demand, Hazard, Tag
from plcloop_emulators.rules import POWER_LOST, Before, Memory, changed, fell, rose
from plcloop_emulators.signals import FALSE, TRUE, Condition, all_of, any_of
from plcloop_emulators.ties import Carried, Disturbed, Fails, Lag, Tie
from plcloop_emulators.units import format_duration

TESTING = Condition()
"""From some moment on, a tester may move single channels, and the power may fail."""


@dataclass(frozen=True, eq=False)
class Wish(Condition):
    """Like Free, but the steps are those of a lever that follows it."""


class Turn(IntEnum):
    """Steps of one scan look simultaneous to the PLC, but the monitor sees their order. They are
    taken in that of a proper start, as a proof's rules read them."""

    CLEAR = auto()
    SELECT = auto()
    RESET = auto()
    TAKE_HOLD = auto()
    OTHER = auto()
    DEMAND = auto()


class Lever(NamedTuple):
    """What a person moves, with the steps that set and clear it: all of it, and each part."""

    parts: tuple[Condition, ...]
    whole: tuple[str, str]
    alone: tuple[tuple[str, str], ...] = ()
    at_first: bool = False
    is_exact: bool = True
    """False if the steps only have much the same effect at the PLC."""
    order: tuple[Turn, Turn] = (Turn.OTHER, Turn.OTHER)
    """Of setting it, and of clearing it."""


class People:
    def __init__(self, bench: BenchFile, machine: Machine, read: Collection[Condition]) -> None:
        """`read` holds what devices' own ties and rules are made of."""
        self._bench, self._machine = bench, machine
        self.ties: list[Tie] = []
        self.levers: list[Lever] = []
        self.carried: dict[str, Carried] = {}
        self.assumed: list[str] = []
        for button in machine.buttons.values():
            self._tie_button(button)
        alike: set[object] = set()
        for carried in machine.offered(Carried):
            demand = machine.demands[carried.demand]
            functions = [one for one in bench.functions if demand in one.demands]
            key = demand.inputs, demand.at_rest, carried[1:], *(one.name for one in functions)
            if key in alike and demand.exposed not in read:
                # One guard of a chain, moved channel by channel, does all that several can.
                self.ties.append(Tie(demand.exposed, FALSE))
            else:
                alike.add(key)
                self.carried[demand.name] = carried
                self._tie_demand(demand, carried, functions)

    def _tie_demand(self, demand: Demand, carried: Carried, functions: Sequence[Function]) -> None:
        shortest = carried.shortest or min([SHORT_DEMAND, *(one.limit for one in functions)])
        scan = self._bench.table.plc.scan
        shortest = max(shortest, (1 - -carried.response // scan) * scan)
        hazards = sum({hazard.powered.mask for one in functions for hazard in one.hazards})
        sharing = [one for one in self._bench.functions if one.hazard_mask & hazards]
        buttons = dict.fromkeys(button for one in sharing for button in one.buttons)
        worked = [each for one in buttons for each in (one.pressed, self._shorted(one))]
        whole, young, moved = Wish(), Before(), []
        for _ in demand.inputs:
            wish = ~whole if demand.at_rest else whole
            if len(demand.inputs) > 1:
                apart = Wish() & TESTING
                wish = wish & ~apart | ~wish & apart if demand.at_rest else wish | apart
            was = Before()
            was.operand = wish & (was | carried.possible & ~carried.bridged) | was & young
            moved.append(was.operand)
        begins = (rose(each & one.applies) for each in moved for one in functions if one.modes)
        events = any_of((*map(rose, moved), *begins, *map(changed, worked)))
        young.operand = self._recently(events, shortest)
        self.ties.append(Tie(demand.exposed, any_of(moved)))
        # With a control that is held, wires that fail and mend would pass for a hand.
        noise = [FALSE if demand.at_rest else Disturbed() for _ in moved]
        recovery = carried.response if carried.recovery is None else carried.recovery
        for channel, one, causeless in zip(demand.inputs, moved, noise, strict=True):
            shown = Lag(one & carried.sensed, carried.response, recovery)
            self.ties.append(_showing(channel, shown | causeless))
        steps = demand.access.force if demand.access else demand.begin, demand.end
        alone = demand.by_channel if len(demand.by_channel) == len(moved) else ()
        order = Turn.DEMAND, Turn.TAKE_HOLD if demand.at_rest else Turn.CLEAR
        self.levers.append(Lever(tuple(moved), steps, alone, demand.at_rest, order=order))
        unexplained = tuple(one & ~own for one, own in zip(noise, moved, strict=True))
        self.levers.append(Lever(unexplained, steps, alone, is_exact=False, order=order))
        self.assumed.append(
            f"A demand shows at one input at least, for at least {format_duration(shortest)}. A "
            "button that moves within that time of its end counts as moved after it."
        )

    def _tie_button(self, button: Button) -> None:
        functions, name = self._bench.functions, button.name
        pressed: Condition = Wish()
        stopping = [one.limit for one in functions if one.stop_button == button]
        holding = [one.limit for one in functions if button in one.holds]
        if stopping or holding:
            shortest = min(SHORT_DEMAND, *stopping, *holding)
            young = Before()
            halts = (pressed if stopping else ~pressed) | young
            young.operand = self._recently(rose(halts), shortest)
            pressed = halts if stopping else ~halts
            self.assumed.append(f"A stop by {name} lasts at least {format_duration(shortest)}.")
        shorted = self._shorted(button)
        operated = pressed & ~shorted if button.input.safe else pressed | shorted
        # To a PLC that has just come on, a reset that is held looks newly pressed.
        seen = ~POWER_LOST if button.resets else TRUE
        self.ties += [
            Tie(button.pressed, pressed),
            Tie(button.operated, operated & seen),
            _showing(button.input, ~operated),
        ]
        turn = Turn.RESET if button.resets else Turn.OTHER
        order = (Turn.DEMAND, Turn.CLEAR) if stopping else (turn, turn)
        self.levers.append(Lever((pressed,), (f"press {name}", f"release {name}"), order=order))

    def _shorted(self, button: Button) -> Condition:
        return any_of(map(Fails, self._machine.tagged(Tag("bridged", button.name))))

    def _recently(self, event: Condition, duration: int) -> Condition:
        """One scan less than that, as it is read a scan later."""
        scan = self._bench.table.plc.scan
        return Memory(event, lasts=duration - scan) if duration >= 2 * scan else FALSE


def hurried(bench: BenchFile, hazard: Hazard) -> Condition:
    """After a stop with no demand, if a button moved while the hazard was on its way off. Logic
    may take that for a command, although the hazard then still ran."""
    covering = [one for one in bench.functions if hazard in one.hazards]
    buttons = {each for one in covering for each in one.buttons if each != one.stop_button}
    moved = any_of(changed(one.pressed) for one in sorted(buttons, key=lambda one: one.name))
    demanded = any_of(one.demanded for one in covering)
    over = fell(demanded) | rose(hazard.powered) | POWER_LOST
    lately = Memory(moved, lasts=max(one.limit for one in covering))
    on_its_way_off = (
        fell(hazard.powered) & lately | hazard.powered & ~all_of(hazard.commands) & moved
    )
    return Before(Memory(on_its_way_off & ~demanded & ~over, over))


def _showing(channel: Channel, at_safe_level: Condition) -> Tie:
    return Tie(channel.signal, at_safe_level if channel.safe else ~at_safe_level)
