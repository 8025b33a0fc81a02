"""The start procedures. Each says, over ground truth, what its function makes of the buttons."""

from collections.abc import Callable

from plcloop.bench import Function
from plcloop.bench.model import Start
from plcloop_emulators.rules import POWER_LOST, Before, Memory, changed, fell, rose
from plcloop_emulators.signals import FALSE, TRUE, Condition, all_of, any_of
from plcloop_emulators.units import format_duration


class Procedure:
    needs_command = True
    """False if the hazard may start whenever nothing objects."""
    is_deliberate = False
    """Whether its command is meant to start the machine, rather than to allow a start."""
    command_words = "a reset"

    def __init__(self, function: Function, tolerance: Callable[[int], int]) -> None:
        """`tolerance` gives how far the logic's timer may be from a declared time."""
        self.function = function
        self._tolerance = tolerance
        applies, stop = function.applies, function.stop_button
        self.selected = any_of(rose(one.active) for one in function.modes if one.is_selected)
        """The event in which a selector is turned to one of its modes."""
        self.let_go = any_of(one.exposed for one in function.demands if one.at_rest) & applies
        """While a control that is held to run is not. That calls for no reset."""
        tripping = any_of(one.exposed for one in function.demands if not one.at_rest) & applies
        self.tripped: Condition = tripping
        """From a demand until its reset, if it has one."""
        self.was_reset = FALSE
        if function.reset:
            # Pressing and letting go are both deliberate, so logic may act on either.
            self.was_reset = changed(function.reset.pressed) & ~tripping
            # With a start to follow, a reset moves nothing, so a fault may pass for one. To a PLC
            # that comes up, so may a button that is down.
            wire = function.reset.operated
            by_wire = (changed(wire) | wire & Before(POWER_LOST)) & ~tripping
            entered = rose(applies) | self.selected
            cleared = by_wire if function.awaits_start else FALSE
            if not self.is_deliberate:
                cleared |= self.was_reset
            self.tripped = Memory(tripping | POWER_LOST | entered, cleared)
        self.halted = self._stop_pressed = stop.operated & applies if stop else FALSE
        """While an ordinary stop is called for."""
        self.stop_words = f"the stop button {stop.name}" if stop else ""
        self.command = self._command() & applies
        """The event on which the hazard may start."""
        self.objects = self.tripped & applies | self.let_go | self.halted

    def _command(self) -> Condition:
        raise NotImplementedError

    def consents(self, deliberate: Condition, blocked: Condition) -> Condition:
        """Whether a hazard may start on another function's command. `deliberate` is any
        function's deliberate command, and `blocked` holds while any objects."""
        return TRUE


class Reset(Procedure):
    """The reset lets the load run. That suits logic which only enables a load, too."""

    def _command(self) -> Condition:
        return self.was_reset


class ResetThenStart(Procedure):
    is_deliberate = True

    def _command(self) -> Condition:
        function = self.function
        assert function.start_button
        down = function.start_button.operated
        self.command_words = f"a press of {function.start_button.name} since the last reset or stop"
        # The classic circuit runs again if its stop is let go while its start is still held.
        held_since_reset = Memory(rose(down) & ~self.tripped, ~down | self.tripped)
        return changed(down) | fell(self.halted) & held_since_reset

    def consents(self, deliberate: Condition, blocked: Condition) -> Condition:
        ended = self.objects | ~self.function.applies
        return Memory(deliberate & ~ended, ended)


class Automatic(Procedure):
    needs_command = False
    command_words = "the end of a demand, in a mode that allows it"

    def _command(self) -> Condition:
        return fell(self.function.demanded)


class HoldToRun(Procedure):
    is_deliberate = True

    def _command(self) -> Condition:
        function = self.function
        if not function.holds:
            return self._taken_hold_of()
        names = " and ".join(button.name for button in function.holds)
        held = all_of(button.operated for button in function.holds)
        self.halted |= ~held & function.applies
        self.stop_words = " or ".join(filter(None, (f"letting go of {names}", self.stop_words)))
        self.command_words = f"{names} being pressed anew"
        # As with a start button, logic may run again once a stop is let go.
        barred = ~held | self.tripped | self.let_go
        return rose(held) | fell(self._stop_pressed) & Memory(rose(held) & ~barred, barred)

    def _taken_hold_of(self) -> Condition:
        self.command_words = "its controls being let go and held anew"
        command = fell(self.let_go)
        demands = self.function.demands
        # Until something has run, a hand may slip off and press again.
        started = any_of(rose(hazard.powered) for hazard in self.function.hazards)
        for device, window in {one.device: one.together for one in demands}.items():
            if window:
                hands = [one.exposed for one in demands if one.device == device]
                free = all_of(hands)
                command &= Memory(
                    ~free & Before(free),
                    started | POWER_LOST,
                    lasts=window + self._tolerance(window),
                )
                self.command_words = (
                    f"all of {device} being let go, and then pressed within "
                    f"{format_duration(window)}"
                )
        return command

    def consents(self, deliberate: Condition, blocked: Condition) -> Condition:
        return Memory(self.command & ~blocked, blocked | ~self.function.applies)


PROCEDURES: dict[Start, type[Procedure]] = {
    "reset": Reset,
    "reset_then_start": ResetThenStart,
    "automatic": Automatic,
    "hold_to_run": HoldToRun,
}
