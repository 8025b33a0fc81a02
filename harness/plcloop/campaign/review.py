"""What is worked out once a campaign's checks and trials are over."""

import asyncio
from collections.abc import Iterator, Sequence
from functools import partial

from plcloop.bench import Function
from plcloop.campaign.checks.scenario import Scenario, run_scenario
from plcloop.campaign.failures.account import describe_steps
from plcloop.campaign.failures.rerun import rerun
from plcloop.campaign.session import Failed, Session
from plcloop.errors import LinkError
from plcloop.program.analysis.naming import line_of
from plcloop.record.run import Check, RunRecord, SourceLine, Trial
from plcloop_emulators.units import SECOND, format_duration

MAX_EXPLAINED = 60
"""Trials: thousands of pairs can fail for one reason."""


async def review(session: Session, record: RunRecord) -> None:
    if not session.virtual:
        return
    reach = session.virtual.program.reach
    reached = reach.reached
    for trial in record.trials:
        reached, trial.reached = reached | (trial.reached or 0), None
    if record.trials and not (record.resumed or record.shard):
        lines = dict(map(line_of, reach.unreached(reached)))
        record.unreached = [SourceLine(place=place, text=text) for place, text in lines.items()]
    record.assumed += _cut_waits(record)
    failed = [one for one in record.trials if one.outcome == "function_lost"]
    failed += [one for one in record.trials if one.outcome == "dangerous_undetected"]
    failed.sort(key=lambda one: len(one.faults))
    searching = all(one.passed for one in record.checks)
    for trial in failed[:MAX_EXPLAINED]:
        await asyncio.sleep(0)  # Virtual time never suspends, so this is where Ctrl-C gets in.
        function = _function_of(session, trial)
        try:
            steps = await _from_power_up(session, trial)
        except (Failed, LinkError):
            continue
        _, trial.failure = await describe_steps(session, steps, function)
        if searching and (check := await _without_faults(session, trial, steps)):
            check.found_by = "campaign"
            record.checks.append(check)
            searching = False


def _function_of(session: Session, trial: Trial) -> Function:
    functions = [one for one in session.bench.functions if one.name in trial.by_function]
    return max(
        functions or session.bench.functions,
        key=lambda one: (
            any(demand.name == trial.demand for demand in one.demands),
            trial.by_function.get(one.name) == trial.outcome,
        ),
    )


async def _from_power_up(session: Session, trial: Trial) -> list[str]:
    session.mode = session.machine.modes.get(trial.mode)
    async with session.episode(judge=False):
        return [*session.steps_since_power_up(), *trial.steps]


async def _without_faults(session: Session, trial: Trial, steps: list[str]) -> Check | None:
    """What gets past a fault may get past a sound device too: then the fault is beside the point.

    A stuck channel looks much like a demand that stands, so that is tried as well.
    """
    sound = [step for step in steps if not step.startswith(("inject ", "repair "))]
    demand = session.machine.demands.get(trial.demand)
    standing = [step for step in sound if not demand or demand.at_rest or step != demand.end]
    for variant in (sound, standing):
        if losses := (await rerun(session, variant)).losses:
            name = losses[0].function.name
            run = partial(_lose, variant)
            title = "what fails a trial does not lose the function without the fault"
            return await run_scenario(session, Scenario(f"{name}.no_bypass", title, name, run))
    return None


async def _lose(steps: Sequence[str], session: Session, _: Check) -> None:
    loss = (await rerun(session, steps)).losses[0]
    raise Failed(f"the function is lost with no fault: {loss.text}")


def _cut_waits(record: RunRecord) -> Iterator[str]:
    checks = [one for one in record.checks if one.waits_cut_ms]
    trials = [one for one in record.trials if one.waits_cut_ms]
    parts = []
    for noun, results in (("check", checks), ("trial", trials)):
        if waits := [round(wait * 1000) for one in results for wait in one.waits_cut_ms]:
            low, high = (
                format_duration(one // SECOND * SECOND or one) for one in (min(waits), max(waits))
            )
            lasted = low if low == high else f"{low} to {high}"
            parts.append(f"after {lasted} in {len(results)} {noun}" + "s" * (len(results) > 1))
    if parts:
        yield (
            f"Long waits were cut short {' and '.join(parts)}, with logic that can reach a safety "
            "output still at work. No test saw what it does later."
        )
