"""A bench's rules: those that follow from its functions' tables, and those of its devices.

They are stated here once. The monitor evaluates them, for campaigns and searches alike.
"""

from collections.abc import Iterator, Sequence

from plcloop.bench import BenchFile, Function
from plcloop.judge.procedures import PROCEDURES, Procedure
from plcloop_emulators.roles import Hazard
from plcloop_emulators.rules import (
    POWER_LOST,
    Before,
    Deadline,
    Memory,
    RanOut,
    Rule,
    changed,
    countdown,
    fell,
    held_for,
    rose,
)
from plcloop_emulators.signals import FALSE, TRUE, Condition, all_of, any_of
from plcloop_emulators.units import format_duration


def rules_of(bench: BenchFile) -> list[tuple[Function, Rule]]:
    def tolerance(declared: int) -> int:
        return tolerance_of(bench, declared)

    procedures = [PROCEDURES[one.procedure](one, tolerance) for one in bench.functions]
    hazards = {one.name: one for function in bench.functions for one in function.hazards}
    rules, start_limit = [], bench.table.timing.start_limit
    for hazard in hazards.values():
        covering = [one for one in procedures if hazard in one.function.hazards]
        start = Start(hazard, covering, start_limit + tolerance(start_limit))
        for procedure in covering:
            kinds = _stopping, _coming_to_rest, _starting, _provisos
            own = [rule for kind in kinds for rule in kind(start, procedure)]
            rules += [(procedure.function, rule) for rule in own]
    return rules + bench.device_rules


def tolerance_of(bench: BenchFile, declared: int) -> int:
    """How far a timer of the logic may be from its declared value."""
    return max(round(declared * bench.table.timing.tolerance), 3 * bench.table.plc.scan)


def is_protected(hazard: Hazard, functions: Sequence[Function]) -> Condition:
    """Where functions of a hazard depend on the mode, it may run only while one of them applies."""
    bound = [one.applies for one in functions if one.modes and hazard in one.hazards]
    return any_of(bound) if bound else TRUE


class Start:
    """When one hazard may start, given every function that covers it."""

    def __init__(self, hazard: Hazard, covering: Sequence[Procedure], start_limit: int) -> None:
        self.hazard = hazard
        powered = hazard.powered
        self.unprotected = ~is_protected(hazard, [one.function for one in covering])
        manual = [one for one in covering if one.needs_command]
        blocked = any_of(one.objects for one in covering) | self.unprotected | POWER_LOST
        deliberate = any_of(one.command for one in manual if one.is_deliberate)
        deliberate &= ~any_of(one.objects for one in manual)
        self.refuses = {
            one: one.objects | one.function.applies & ~one.consents(deliberate, blocked)
            for one in covering
        }
        self.refused = any_of(self.refuses.values())
        consent = ~blocked & ~self.refused
        self.commanded = any_of(one.command for one in covering) & consent
        stopping = Before()
        # A command to a running hazard means nothing, unless that is still on its way down.
        is_down = ~powered | stopping | Memory(POWER_LOST & powered, ~powered)
        permit = Memory(self.commanded & is_down, rose(powered) | ~consent, lasts=start_limit)
        free = all_of(~one.function.applies for one in manual)
        may_start = Before(consent & (permit | free))
        self.after_demand = {one: self._owed(one, one.function.demanded) for one in covering}
        self.after_stop = {
            one: countdown(
                rose(one.halted),
                one.function.limit,
                fell(powered) | self.commanded,
            )
            for one in covering
            if one.halted is not FALSE
        }
        self.after_mode = {
            one: self._owed(one, self.unprotected) for one in covering if one.function.modes
        }
        self.after_selection = {
            one: countdown(
                one.selected,
                one.function.limit,
                fell(powered) | self.commanded & ~one.selected,
            )
            for one in covering
            if any(mode.is_selected for mode in one.function.modes)
        }
        owed = self.after_demand, self.after_stop, self.after_mode, self.after_selection
        stopping.operand = any_of(memory for each in owed for memory in each.values())
        # A valve or a contactor may also be on its way in when the PLC is switched off.
        longest = max(one.function.limit for one in covering)
        is_due = stopping.operand | Memory(POWER_LOST & may_start, lasts=longest)
        # A start that was under way when a stop was called for, or that somebody gave before the
        # logic could know of that, has until the limit to end.
        racing = Memory(is_due & (powered | may_start | _worked(covering)), ~is_due)
        self.unexpected = rose(powered) & ~may_start & ~Before(racing)

    def _owed(self, procedure: Procedure, cause: Condition) -> Memory:
        """TRUE while the limit for a stop is running."""
        powered = self.hazard.powered
        # A whole new start can come before the hazard is off.
        called_off = fell(powered) | self.commanded | procedure.command & ~cause & ~powered
        if not procedure.function.reset:
            called_off |= ~cause
        return countdown(rose(cause), procedure.function.limit, called_off)


def _worked(covering: Sequence[Procedure]) -> Condition:
    """Any event that logic may take for its cue to start."""
    buttons = dict.fromkeys(one.operated for each in covering for one in each.function.buttons)
    return any_of(map(changed, buttons)) | any_of(fell(one.function.demanded) for one in covering)


def _stopping(start: Start, procedure: Procedure) -> Iterator[Rule]:
    hazard, function = start.hazard, procedure.function

    def in_time(name: str, owed: Memory, cause: str, breach: str, with_faults: bool = True) -> Rule:
        limit = format_duration(function.limit)
        return Rule(
            name,
            f"{hazard.name} is off within {limit} of {cause}",
            RanOut(owed) & hazard.powered,
            f"{{hazards}} {{took}} {breach}; the limit is {limit}",
            hazard.name,
            Deadline(function.limit, ~hazard.powered),
            with_faults,
        )

    yield in_time(
        "late_stop", start.after_demand[procedure], "a demand", "on the demand on {demands}"
    )
    if owed := start.after_stop.get(procedure):
        # An ordinary stop is no safety function, so it need not survive a fault.
        yield in_time(
            "ignored_stop", owed, procedure.stop_words, f"on {procedure.stop_words}", False
        )
    if owed := start.after_mode.get(procedure):
        cause = "a mode in which nothing protects from it"
        yield in_time("runs_unprotected", owed, cause, f"in {cause}")
    if owed := start.after_selection.get(procedure):
        yield in_time("runs_on_in_new_mode", owed, "a change of mode", "on a change of mode")


def _coming_to_rest(start: Start, procedure: Procedure) -> Iterator[Rule]:
    hazard, function = start.hazard, procedure.function
    demanded, energised = function.demanded, hazard.energised
    # Once begun, a stop goes on to its end: only a whole new start calls it off. Other rules judge
    # that start, and the return of power. If either races with a demand, the time counts from it.
    restarted = start.commanded & ~demanded if procedure.needs_command else ~demanded
    if energised:
        limit = function.energy_limit
        barred = procedure.tripped & function.applies | procedure.let_go
        if function.modes:
            barred |= start.unprotected
        anew = rose(hazard.powered) | rose(energised)
        owed = countdown(
            rose(barred), limit, ~barred & (~energised | restarted | anew), anew & barred
        )
        yield Rule(
            "late_power_off",
            f"{hazard.name} is without power within {format_duration(limit)} of a demand",
            RanOut(owed) & energised,
            f"{{hazards}} {{took}} having power once a stop was due; the limit is "
            f"{format_duration(limit)}",
            hazard.name,
            Deadline(limit, ~energised),
        )
        under_way = Memory(barred & Before(~barred), lasts=function.limit + 1)
        yield Rule(
            "power_too_soon",
            f"{hazard.name} gets no power from a demand until it may be started again",
            rose(energised) & barred & ~under_way,
            "{hazards} got its power back during a demand or before the reset{step}",
            hazard.name,
        )
    if limit := function.table.harmless_within or 0:
        called_off = ~hazard.dangerous | restarted | rose(hazard.powered) | POWER_LOST
        if energised and function.stop_button:
            # An ordinary stop may let it coast, and what coasts can no longer be braked.
            pressed = rose(function.stop_button.operated)
            called_off |= fell(energised) & Memory(pressed, lasts=function.limit)
        begins = rose(demanded) & (energised or hazard.dangerous)
        owed = countdown(begins, limit, called_off, rose(hazard.powered) & demanded)
        yield Rule(
            "late_rest",
            f"{hazard.name} is at rest within {format_duration(limit)} of a demand",
            RanOut(owed) & ~hazard.at_rest,
            f"{{hazards}} {{took}} being dangerous on the demand on {{demands}}; the limit is "
            f"{format_duration(limit)}",
            hazard.name,
            Deadline(limit, hazard.at_rest),
            with_faults=not energised,  # A ramp is not safety-rated; the removal of power is.
        )


def _provisos(start: Start, procedure: Procedure) -> Iterator[Rule]:
    hazard, function = start.hazard, procedure.function
    for proviso in function.provisos:
        if proviso.hazard in (None, hazard.name):
            needed = any_of(mode.active for mode in proviso.modes) if proviso.modes else TRUE
            unmet = held_for(function.applies & needed & ~proviso.holds, function.limit)
            yield Rule(
                proviso.name,
                f"{hazard.name} does not run while {proviso.otherwise}",
                rose(unmet & hazard.powered),
                f"{{hazards}} ran while {proviso.otherwise}{{step}}",
                hazard.name,
            )


def _starting(start: Start, procedure: Procedure) -> Iterator[Rule]:
    name, function = start.hazard.name, procedure.function
    yield Rule(
        "start_while_exposed",
        f"{name} does not start during a demand",
        start.unexpected & function.demanded,
        "{hazards} started during the demand on {demands}",
        name,
    )
    # If no function refuses the start and yet nobody asked for it, it is held against each.
    unasked = ~start.refused & (
        start.unprotected if not procedure.needs_command else function.applies | start.unprotected
    )
    blamed = start.unexpected & ~function.demanded & (start.refuses[procedure] | unasked)
    awaits_reset = FALSE
    if function.reset:
        awaits_reset = procedure.tripped if procedure.is_deliberate else TRUE
        yield Rule(
            "start_without_reset",
            f"{name} does not start without a reset",
            blamed & awaits_reset,
            "{hazards} started without a reset{step}",
            name,
        )
    if awaits_reset is not TRUE:
        yield Rule(
            "start_without_command",
            f"{name} does not start without {procedure.command_words}",
            blamed & ~awaits_reset,
            f"{{hazards}} started without {procedure.command_words}{{step}}",
            name,
        )
