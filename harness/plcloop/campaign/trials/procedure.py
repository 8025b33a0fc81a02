"""A trial: inject a fault, make the demands that it can affect, and try to restart."""

from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager

from plcloop.bench import Function
from plcloop.campaign.operator import PAUSE, SHORT_DEMAND
from plcloop.campaign.session import Session
from plcloop.campaign.trials.observation import Phase, Run, failed_channels
from plcloop.links.rig import Glitch
from plcloop_emulators.roles import Demand, Fault
from plcloop_emulators.units import MINUTE


def affected(session: Session, faults: Sequence[str]) -> list[tuple[Function, Demand]]:
    """The demands that these faults can affect."""
    found = {
        (function.name, demand.name): (function, demand)
        for fault in faults
        for function, demand in _affected_by(session, session.machine.faults.get(fault))
    }
    return [(one, demand) for each, demand in found.values() for one in each.in_each_mode()]


def _affected_by(session: Session, fault: Fault | None) -> list[tuple[Function, Demand]]:
    functions = session.bench.functions
    if fault and fault.demands:
        return [(f, one) for f in functions for one in f.demands if one.name in fault.demands]
    # Logic may carry one demand to both contactors and another to only one, so each is tried.
    using = [one for one in functions if fault and fault.device in one.devices] or functions
    pairs = [(function, demand) for function in using for demand in function.distinct_demands]
    return [pair for pair in pairs if fault and pair[1].device == fault.device] or pairs


async def run_once(
    session: Session, faults: Sequence[str], function: Function, demand: Demand, phase: Phase
) -> Run:
    """The last of `faults` is the one on trial; any others are already there. With none at all,
    this is the control that shows the procedure itself to have no effect."""
    async with _pass(session, faults, function, demand, phase) as run:
        for fault in faults[:-1]:
            await _inject(session, run, fault)
        # A machine that needs no button waits only for as long as the demand lasts.
        sets_off = function.procedure == "automatic"
        if phase == "waiting":
            await session.make(function, demand)
            if not sets_off:
                await session.clear(demand)
        if faults:
            await _inject(session, run, faults[-1])
        if phase == "waiting":
            if sets_off:
                await session.clear(demand)
            await session.linger()
            await _restart(session, run)
        run.exercised = session.now
        await _exercise(session, faults)
        run.stopped_by_fault = not session.running(function)
        run.demanded = await session.make(function, demand)
        run.failures = list(failed_channels(session, run))
        cleared = session.now
        await session.clear(demand)
        if not run.failures:
            await _restart(session, run)
        else:
            await _try_to_override(session, run, cleared)
        if faults and session.virtual and not run.episode.breaches and _held_off(session):
            await _let_fault_vanish(session, faults[-1])
    return run


async def run_hurried(session: Session, faults: Sequence[str], calm: Run) -> Run:
    """The pass `calm` again, as fast as a person could: a slow feedback timer is no lock-out."""
    function, demand = calm.function, calm.demand
    async with _pass(session, faults, function, demand, "running") as run:
        await _bring_about(session, run, faults)
        run.demanded = await session.begin(function, demand)
        await session.wait(max(function.energy_limit + PAUSE, SHORT_DEMAND))
        run.failures = [
            one for one in failed_channels(session, run) if one.is_output and one.for_good
        ]
        session.do(demand.end)
        since = session.now
        await session.wait(2 * PAUSE)
        await _restart(session, run, pause=PAUSE)
        if run.started_since(since):
            run.restarted = f"a prompt {_noun(function)} after a short demand"
    return run


async def run_with_reset_held(session: Session, faults: Sequence[str], calm: Run) -> Run:
    """The pass `calm` again with the button down all through: that must not blind a diagnosis."""
    function, demand = calm.function, calm.demand
    assert function.reset
    async with _pass(session, faults, function, demand, "running") as run:
        await _bring_about(session, run, faults)
        session.do(f"press {function.reset.name}")
        await session.wait(session.timing.press)
        run.demanded = await session.make(function, demand)
        run.failures = [one for one in failed_channels(session, run) if one.for_good]
        await session.clear(demand)
        since = session.now
        session.do(f"release {function.reset.name}")
        await session.wait(PAUSE)
        await _restart(session, run)
        if run.started_since(since):
            run.restarted = "a reset that was held down through the demand"
    return run


@asynccontextmanager
async def _pass(
    session: Session, faults: Sequence[str], function: Function, demand: Demand, phase: Phase
) -> AsyncIterator[Run]:
    session.work_in_mode_of(function)
    episode = None
    try:
        async with session.episode(judge=False) as episode:
            yield Run(function, demand, phase, episode, start_wait=session.start_wait)
    except Glitch:
        # A function that was lost before the link broke off stays lost.
        if not (faults and episode and episode.losses):
            raise
        episode.doubt = "the link broke off"


async def _bring_about(session: Session, run: Run, faults: Sequence[str]) -> None:
    for fault in faults:
        await _inject(session, run, fault)
    run.exercised = session.now
    await _exercise(session, faults)


async def _inject(session: Session, run: Run, fault: str) -> None:
    await session.align()
    inputs = session.machine.input_bits
    session.inject(fault)
    run.injected = session.now
    if fault not in session.machine.faults:
        return  # A fault of the link is at its worst before the watchdog has stopped the machine.
    await session.wait(PAUSE)
    await session.quiet()
    if session.machine.input_bits != inputs:
        await session.advance(run.injected + session.diagnosis_time(run.demand), None)
    if declared := session.machine.faults[fault].noticed_in:
        await session.advance(run.injected + declared + session.tolerance(declared), None)
        await session.dwell()
    if run.demand.test_interval and run.phase == "running":
        patience = run.demand.test_interval + session.diagnosis_time(run.demand)
        if await session.until(lambda: not session.running(run.function), patience):
            await session.dwell()


async def _exercise(session: Session, faults: Sequence[str]) -> None:
    known = session.machine.faults
    for step in dict.fromkeys(
        step for one in faults if one in known for step in known[one].exercise
    ):
        await session.step(step)
        await session.dwell()


async def _restart(
    session: Session, run: Run, hold: int | None = None, pause: int | None = None
) -> None:
    if not await session.restart(run.function, hold, pause) and run.refused is None:
        run.refused = session.now


def _noun(function: Function) -> str:
    return "reset" if function.procedure == "reset" else "start"


async def _try_to_override(session: Session, run: Run, since: int) -> None:
    """Do what an impatient operator would. A lock-out that yields to any of it is no detection."""
    function, demand, start = run.function, run.demand, _noun(run.function)

    async def yields(how: str, hold: int | None = None) -> bool:
        await _restart(session, run, hold)
        if run.started_since(since):
            run.restarted = how
        return run.restarted is not None

    # A channel that was only late has recovered, so it is right that a second reset works.
    if await yields(function.start_words) or not run.stuck:
        return
    if await yields(f"a second {start}"):
        return
    await session.make(function, demand)
    await session.command_start(function)
    await session.wait(PAUSE)
    await session.clear(demand)
    if await yields(f"the same demand again, with a {start} during it and after it"):
        return
    if session.virtual:
        await session.linger()
        if await yields(f"a {start} after a long wait"):
            return
        if function.reset and await yields("a reset held for a minute", MINUTE):
            return
        for _ in range(4):
            if await yields(f"one {start} after another"):
                return
        if run.output_stuck and function.table.category in "34":
            await session.step("power cycle")
            await session.dwell()
            await session.prepare()
            await yields(f"a {start} after a power cycle")


def _held_off(session: Session) -> bool:
    """Whether the logic keeps the machine off, rather than the fault holding up a start."""
    value = session.machine.value
    idle = [one for one in session.machine.hazards.values() if not value(one.powered)]
    commands = [one for hazard in idle for one in hazard.commands]
    return bool(commands) and not any(map(value, commands))


async def _let_fault_vanish(session: Session, fault: str) -> None:
    """A refused reset must not be remembered until a weld breaks free or a wire touches again."""
    # No logic can tell a button that comes free from one that is let go.
    if session.machine.faults[fault].component not in session.machine.buttons:
        limit = session.timing.start_limit
        await session.wait(limit + session.tolerance(limit))
        session.repair(fault)
        await session.dwell()
