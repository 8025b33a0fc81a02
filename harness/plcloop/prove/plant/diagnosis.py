"""Rules of diagnosis. They are about what the logic has seen, so they read the PLC's terminals."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import NamedTuple

from plcloop.bench import BenchFile, Function
from plcloop.judge.rules import tolerance_of
from plcloop_emulators.machine import Machine
from plcloop_emulators.roles import Demand, Hazard
from plcloop_emulators.rules import POWER_LOST, Before, Memory, Rule, changed, fell, rose
from plcloop_emulators.signals import FALSE, Condition, all_of, any_of
from plcloop_emulators.ties import Carried, Duty, Feedback, Lag, LogicRules
from plcloop_emulators.units import MS, format_duration

QUICKEST_RESTART = 70 * MS
"""Less than a light curtain keeps its outputs off."""


class LogicRule(NamedTuple):
    function: Function
    rule: Rule
    by_tester: bool = False
    """Whether it is about a tester's moves on a machine that has no fault."""


def device_rules(bench: BenchFile, machine: Machine) -> Iterator[LogicRule]:
    for device, make in machine.offered(LogicRules):
        using = [one for one in bench.functions if device in one.devices]
        for function in using or bench.functions:
            yield from (LogicRule(function, rule) for rule in make(_duty(bench, function)))


def diagnosis_rules(
    bench: BenchFile, machine: Machine, carried: Mapping[str, Carried]
) -> Iterator[LogicRule]:
    shows_off = {one.channel: one.off for one in machine.offered(Feedback)}
    judged: set[str] = set()
    for function in bench.functions:
        for hazard in function.hazards:
            if function.table.category in ("B", "1"):
                continue
            if hazard.name not in judged:
                judged.add(hazard.name)
                for rule in _seen_off(
                    hazard, shows_off, _duty(bench, function), function.procedure != "automatic"
                ):
                    yield LogicRule(function, rule)
            for demand in function.demands:
                if demand.discrepancy and len(demand.inputs) > 1 and demand.name in carried:
                    bridged = carried[demand.name].bridged
                    rules = [_both_seen(bench, function, demand, hazard, bridged)]
                    if not demand.together:
                        rules.append(_closed_together(bench, function, demand, hazard, bridged))
                    yield from (LogicRule(function, rule, by_tester=True) for rule in rules)


def _duty(bench: BenchFile, function: Function) -> Duty:
    start_limit, tolerance = bench.table.timing.start_limit, partial(tolerance_of, bench)
    return Duty(function.hazards, function.limit, start_limit, tolerance)


def _seen_off(
    hazard: Hazard, shows_off: Mapping[str, Condition], duty: Duty, by_hand: bool
) -> Iterator[Rule]:
    for channel in hazard.channels:
        if channel.command and (off := shows_off.get(channel.name)):
            # Logic may filter the feedback, and may read it as long before as a start may take.
            has_run = Before(channel.command & Lag(~off, duty.limit, 0)) & ~channel.command
            is_stale = Lag(~off & ~channel.command, duty.at_most(duty.start_limit), 0)
            owed = Memory((has_run | is_stale | POWER_LOST) & ~off, off)
            # Logic that only times the feedback will do, if it is quicker than any restart.
            is_idle = ~channel.command & ~POWER_LOST if by_hand else ~channel.command
            has_paused = Lag(is_idle, QUICKEST_RESTART, 0) | (FALSE if by_hand else POWER_LOST)
            paused = Memory(has_paused, fell(channel.command) | POWER_LOST)
            yield Rule(
                "start_without_feedback",
                f"{hazard.name} does not start until {channel.name} has been seen off",
                rose(hazard.powered) & owed & paused,
                f"{{hazards}} started although the feedback had not shown {channel.name} off",
                hazard.name,
            )


def _both_seen(
    bench: BenchFile, function: Function, demand: Demand, hazard: Hazard, bridged: Condition
) -> Rule:
    covering = [one for one in bench.functions if hazard in one.hazards]
    others = [
        each.exposed & one.applies
        for one in covering
        for each in one.demands
        if each.inputs != demand.inputs
    ]
    others += [one.stop_button.operated for one in covering if one.stop_button]
    others += [~each.operated & one.applies for one in covering for each in one.holds]
    # Logic need only note the demand that it was which stopped the machine.
    other_stop = any_of(others) | ~function.applies | bridged
    at_work: list[Condition] = [*hazard.commands]
    at_work += [~channel.carried for channel in demand.inputs]
    stops = rose(demand.exposed) & Before(
        Lag(all_of((hazard.powered, *at_work, ~other_stop)), function.limit, 0)
    )
    waived = other_stop & hazard.powered | bridged | POWER_LOST
    owed = any_of(
        Memory(stops & ~(cleared := channel.carried | waived), cleared) for channel in demand.inputs
    )
    # A start of another mode may still be under way.
    applies = Lag(function.applies, function.limit, 0) if function.modes else function.applies
    return Rule(
        "start_after_one_channel",
        f"after a demand on one channel of {demand.device}, {hazard.name} does not start until "
        "both have been seen open",
        rose(hazard.powered) & Before(owed) & owed & applies,
        f"{{hazards}} started again although only one channel of {demand.device} had opened",
        hazard.name,
    )


def _closed_together(
    bench: BenchFile, function: Function, demand: Demand, hazard: Hazard, bridged: Condition
) -> Rule:
    assert demand.discrepancy
    channels = [one.carried for one in demand.inputs]
    # The fields of a scanner share their inputs, and one rule for all is far easier to prove.
    sharing = [
        one.applies
        for one in bench.functions
        if hazard in one.hazards and any(each.inputs == demand.inputs for each in one.demands)
    ]
    waived = ~any_of(sharing) | any_of(map(changed, sharing)) | bridged | POWER_LOST
    both_open, both_closed = all_of(channels), ~any_of(channels)
    # Logic may filter its inputs, and then knows only of what has lasted.
    was_open = Before(Lag(both_open & ~waived, function.limit, 0))
    alone = Memory(
        was_open & ~both_open & ~both_closed & ~waived, any_of(map(changed, channels)) | waived
    )
    longest = _duty(bench, function).at_most(demand.discrepancy) + 2 * bench.table.plc.scan
    # Siemens' block lets the error be acknowledged once the channels agree, and asks no more.
    too_late, was_owed = Lag(alone, longest, 0), Before()
    reset = function.reset.operated if function.reset else FALSE
    acknowledged = Memory(changed(reset) & both_closed & was_owed, ~was_owed)
    settled = Before(acknowledged) & rose(reset)
    if function.acknowledge:
        settled |= function.acknowledge.operated & both_closed
    was_owed.operand = owed = Memory(too_late, both_open | waived | settled)
    return Rule(
        "start_after_discrepancy",
        f"once the channels of {demand.device} have closed over "
        f"{format_duration(demand.discrepancy)} apart, {hazard.name} does not start until both "
        "have opened again or that has been acknowledged",
        rose(hazard.powered) & owed,
        f"{{hazards}} started although the channels of {demand.device} had closed too far apart",
        hazard.name,
    )
