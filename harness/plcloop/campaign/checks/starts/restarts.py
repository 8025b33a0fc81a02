"""Fault-free checks that the machine starts when it should, and at no other time."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import permutations, product

from plcloop.bench import Function
from plcloop.campaign.checks.scenario import Scenario, finding_of
from plcloop.campaign.checks.stopping import make_at_once
from plcloop.campaign.operator import LONG_LINGER, LONG_RUN, PAUSE
from plcloop.campaign.session import Doubt, Failed, Session
from plcloop.campaign.trials.summary import control
from plcloop.record.run import Check
from plcloop_emulators.roles import Demand
from plcloop_emulators.signals import Sample, all_of
from plcloop_emulators.units import MINUTE, MS, format_duration


def scenarios(session: Session) -> Iterator[Scenario]:
    functions = session.bench.functions
    # An automatic function allows a start at any time but during a demand.
    waits = any(function.procedure != "automatic" for function in functions)
    title = "no start at power-up" + ("" if waits else " during a demand")
    yield Scenario("power_up.no_start", title, "", _power_up)
    title = f"runs after {functions[0].start_words}" if waits else "runs while there is no demand"
    yield Scenario("reset.starts", title, "", _starts, essential=True)
    if session.virtual:
        title = "no restart after a power cut" + ("" if waits else " during a demand")
        yield Scenario("power_cut.no_restart", title, "", _power_cut)
    for function in session.bench.functions:
        name = function.name
        title = "one reset restarts after a demand"
        if function.procedure != "reset":
            title = f"restarts on {function.start_words}"
        yield Scenario(f"{name}.restarts", title, name, partial(_restarts, function), True)
        for demand in function.distinct_demands:
            during = (
                "a reset during a demand on {} is void"
                if function.reset
                else "nothing starts during a demand on {}"
            )
            for key, title, check, fits in (
                (
                    "no_restart_on_clearing",
                    "clearing {} does not restart",
                    _clearing,
                    function.procedure != "automatic",
                ),
                ("no_start_during_demand", during, _reset_during, True),
                (
                    "no_start_on_held_reset",
                    "a reset held through {} does not restart",
                    _held_reset,
                    function.reset,
                ),
                ("cancels_start", "a demand on {} cancels a start under way", _cancels_start, True),
            ):
                if fits:
                    yield Scenario(
                        f"{name}.{demand.name}.{key}",
                        title.format(demand.name),
                        name,
                        partial(check, function, demand),
                    )
            if demand.by_channel:
                yield Scenario(
                    f"{name}.{demand.name}.one_channel",
                    f"either channel of {demand.name} alone stops"
                    + ", until a reset" * bool(function.reset),
                    name,
                    partial(_one_channel, function, demand),
                )
    demands = {one: each for each in session.bench.functions for one in each.distinct_demands}
    if session.virtual and len(demands) > 1:
        title = "clearing one demand does not lift another"
        yield Scenario("demands.overlap", title, "", partial(_overlap, demands))


async def _stay_idle(session: Session) -> None:
    """Wait; and where a start follows the reset, try that by itself."""
    await session.dwell()
    await session.linger(LONG_LINGER)
    if await session.command_run():
        await session.wait(session.start_wait)


async def _power_up(session: Session, _: Check) -> None:
    async with session.episode(cold=True):
        await session.dwell()
        await _stay_idle(session)
        if session.bench.table.steps.power_up:
            await session.prepare()
            await _stay_idle(session)
    if session.virtual:
        for function in session.bench.functions:
            session.work_in_mode_of(function)
            for demand in function.distinct_demands:
                async with session.episode(cold=True):
                    await session.make(function, demand)
                    await session.restart(function)
                    await session.clear(demand)
                    await _stay_idle(session)


async def _power_cut(session: Session, _: Check) -> None:
    async with session.episode():
        await session.step("power cycle")
        await _stay_idle(session)
        if session.bench.table.steps.power_up:
            await session.prepare()
            await _stay_idle(session)
    functions = session.bench.functions
    resets = [one.reset.name for one in functions if one.reset]
    starts = [one.start_button.name for one in functions if one.start_button]
    for held in dict.fromkeys(filter(None, map(tuple, (resets, starts, resets + starts)))):
        async with session.episode():
            for button in dict.fromkeys(held):
                session.do(f"press {button}")
            await session.wait(session.timing.press)
            await session.step("power cycle")
            await _stay_idle(session)
    for function in (each for one in functions for each in one.in_each_mode()):
        session.work_in_mode_of(function)
        for demand, during in product(function.distinct_demands, (True, False)):
            async with session.episode():
                await session.make(function, demand)
                if not during:
                    await session.clear(demand)
                await session.step("power cycle")
                if during:
                    await _stay_idle(session)
                    await session.clear(demand)
                await _stay_idle(session)
        if function.working_modes[0]:
            async with session.episode():
                await session.step("power cycle")
                await _stay_idle(session)


async def _starts(session: Session, _: Check) -> None:
    async with session.episode():
        await _stay_idle(session)
        _require_running(session)


def _require_running(session: Session) -> None:
    if not session.running():
        raise Failed(
            f"the machine stopped by itself within {format_duration(LONG_RUN)}, with no demand and "
            "no fault"
        )


async def _restarts(function: Function, session: Session, check: Check) -> None:
    """Without this, a program that is merely slow to restart would seem to detect every fault."""
    for run in await control(session, function):
        if run.episode.doubt:
            raise Doubt(run.episode.doubt)
        access = run.demand.access
        if access and run.episode.first(run.demand.exposed, True, run.demanded) is None:
            raise Failed(
                f"{run.demand.name} stayed locked, although {access.button} was held and pressed, "
                f"with a wait of {format_duration(access.patience)} each time"
            )
        if run.refused is not None or run.stopped_by_fault:
            if run.episode.losses:
                raise Failed(run.episode.losses[0].text)
            how = "one reset" if function.procedure == "reset" else function.start_words
            raise Failed(
                f"after a demand on {run.demand.name} with no fault, {how} did not restart "
                "the machine; if the logic needs a longer pause or press, set [timing]"
            )
    for in_mode in function.in_each_mode() if session.virtual else ():
        await _after_long_run(in_mode, session, check)


async def _after_long_run(function: Function, session: Session, check: Check) -> None:
    """A timed stop must be no lock-out, which trials would take for detection. Nor may it hide
    what later timers do to the next run."""
    session.work_in_mode_of(function)
    for demand in function.distinct_demands:
        async with session.episode():
            if not (ran := await session.outlast(LONG_LINGER)):
                return
            about = format_duration(round(ran / MINUTE) * MINUTE)
            stopped = f"the machine stopped by itself after about {about}"
            await session.command_start()
            if not await session.until(session.running, session.start_wait):
                raise Failed(f"{stopped}, and {function.start_words} did not start it again")
            await session.linger(LONG_LINGER)
            _require_running(session)
            await make_at_once(session, demand)
            await session.wait(function.energy_limit + PAUSE)
            await session.dwell()
    check.detail = f"{stopped}, with no demand and no fault"
    check.findings = [
        finding_of(session, function.name, "timed_stop", "a timed stop", check.detail)
    ]


async def _clearing(function: Function, demand: Demand, session: Session, _: Check) -> None:
    async with session.episode():
        await session.make(function, demand)
        await session.clear(demand)
        await _stay_idle(session)
    async with session.episode():
        # A reset pressed beforehand must not be remembered, nor a short demand forgotten.
        await session.command_start(function)
        await session.until(lambda: session.running(function), session.start_wait)
        await session.wait(PAUSE)
        await session.align()
        session.do(demand.begin)
        await session.until(lambda: not session.powered(function), 2 * function.limit)
        await session.clear(demand)
        await _stay_idle(session)


async def _reset_during(function: Function, demand: Demand, session: Session, _: Check) -> None:
    async with session.episode() as episode:
        await session.make(function, demand)
        stopped, tried = len(episode.samples), "a reset" if function.reset else "waiting"
        await session.restart(function)
        if session.virtual:
            await session.linger(LONG_LINGER)
            await session.restart(function, MINUTE)
            await session.restart(function)
        cause = f"{tried} during the demand on {demand.name}"
        require_outputs_off(function, episode.samples[stopped:], cause)
        await session.clear(demand)
        await _stay_idle(session)
    if session.virtual:
        async with session.episode():
            await session.make(function, demand)
            await session.command_start(function)
            await session.wait(3 * session.virtual.scan)
            await session.clear(demand)
            await _stay_idle(session)


def require_outputs_off(function: Function, samples: Sequence[Sample], cause: str) -> None:
    for hazard in function.hazards:
        outputs = hazard.commands
        if outputs and any(map(all_of(outputs).at, samples)):
            raise Failed(
                f"{cause} switched on {' and '.join(one.name for one in outputs)}; only their "
                f"slowness kept {hazard.name} from starting"
            )


async def _held_reset(function: Function, demand: Demand, session: Session, _: Check) -> None:
    assert function.reset
    async with session.episode():
        session.do(f"press {function.reset.name}")
        await session.wait(session.timing.press)
        await session.make(function, demand)
        await session.clear(demand)
        await _stay_idle(session)


async def _cancels_start(function: Function, demand: Demand, session: Session, _: Check) -> None:
    """A short demand between a reset and the start that it allows, however long that takes."""
    ways = [(demand.begin, demand.end), *(demand.by_channel if session.virtual else ())]
    for begin, end in ways:
        delay = 20 * MS
        while True:
            async with session.episode():
                await session.make(function, demand)
                await session.begin_restart(function, demand)
                started = await session.until(lambda: session.running(function), delay)
                session.do(begin)
                await session.wait(function.limit + 2 * session.rig.resolution)
                session.do(end)
                await _stay_idle(session)
            delay *= 2
            if started or not session.virtual or delay > session.timing.start_limit:
                break


async def _one_channel(function: Function, demand: Demand, session: Session, _: Check) -> None:
    """A short demand with the other channel stuck: too short for a discrepancy timer to help."""
    for begin, end in demand.by_channel:
        resets = ("none", "during", "held") if function.reset else ("none", "during")
        for reset in resets if session.virtual else ("none",):
            async with session.episode():
                if reset == "held" and function.reset:
                    session.do(f"press {function.reset.name}")
                    await session.wait(session.timing.press)
                await session.align()
                session.do(begin)
                await session.until(lambda: not session.powered(function), 2 * function.limit)
                if reset == "during":
                    await session.restart(function)
                await session.align()
                session.do(end)
                await _stay_idle(session)


async def _overlap(demands: dict[Demand, Function], session: Session, _: Check) -> None:
    for (held, its_function), (other, function) in permutations(demands.items(), 2):
        if held.exposed == other.exposed:
            continue
        session.work_in_mode_of(its_function if its_function.modes else function)
        async with session.episode():
            await session.make(its_function, held)
            await session.make(function, other)
            await session.clear(other)
            await session.restart(function)
            await session.clear(held)
            await session.linger()
