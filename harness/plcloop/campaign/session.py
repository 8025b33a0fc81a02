"""What scenarios are written against: an operator, and episodes that start from a known state."""

from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from plcloop.bench import BenchFile
from plcloop.campaign.operator import PAUSE, SHORT_DEMAND, Operator
from plcloop.errors import LinkError
from plcloop.judge.episode import Episode
from plcloop.links.embedded import RigState, embedded_rig
from plcloop.links.rig import Glitch, Rig, Stall
from plcloop.program.bound import BoundProgram
from plcloop_emulators.machine import Machine
from plcloop_emulators.roles import Mode

if TYPE_CHECKING:
    from plcloop.links.wire import WireRig

Result = TypeVar("Result")

ATTEMPTS = 3
"""Of anything that ends in doubt or in a glitch."""
SPARE_ATTEMPTS = 7
"""For stalls in which nothing went wrong. A busy computer makes them in bursts."""


class Failed(Exception):
    """The logic did something wrong. The message says what."""


class Doubt(Exception):
    """What was seen supports neither a pass nor a fail."""


class Session(Operator):
    wire: "WireRig | None" = None
    """The same rig, if it is a wire."""

    def __init__(self, bench: BenchFile, machine: Machine, rig: Rig) -> None:
        super().__init__(bench, machine, rig)
        self.simulated = 0
        self.repeat = 1
        """How often each measurement is taken."""
        self.lamp_trusted: bool | None = None
        """Whether the fault output stays off when there is no fault; None until that is tried."""
        self.repeated: list[str] = []
        """Why something had to be taken again on a wire. Whoever reads it also empties it."""
        self.witness: Callable[[Episode, bool], None] | None = None
        """Is shown each episode when it is over, and told whether it began cold."""
        self.power_up_sample = machine.sample()
        self._cold = self.virtual.snapshot() if self.virtual else None
        self._running: dict[Mode | None, RigState] = {}
        self._recovered: set[Mode | None] = set()
        self._watched_since = 0
        """On a wire: from when the machine has been seen to go on running."""
        self._stalling = False
        """Whether stalls have outlasted the last attempts, so that spare ones would be wasted."""
        self._twin: Machine | None = None
        self._brisk: bool | None = False if "dwell" in self.timing.model_fields_set else None
        """Whether recovery can do without the operator's dwell; None until it has worked with."""

    @property
    def twin(self) -> Machine:
        """A second machine, to work out what would have happened otherwise."""
        if self._twin is None:
            self._twin = self.bench.build_machine()
        return self._twin

    @asynccontextmanager
    async def episode(self, *, cold: bool = False, judge: bool = True) -> AsyncIterator[Episode]:
        """Start from a machine proven to run, or a `cold` one, with no fault.

        With `judge`, a lost function raises Failed and doubt raises Doubt. On a wire nothing
        counts until the PLC has stopped and started the machine again afterwards, because a dead
        PLC looks like one that refuses a restart, or like one that never stops.
        """
        await (self._power_up() if cold else self._bring_up())
        self._recovered.clear()
        episode = self.record()
        if not cold:
            episode.doubt = self.rig.doubt(self._watched_since)
        failure = glitch = None
        try:
            yield episode
        except Failed as error:
            failure = error
        except Glitch as error:
            glitch = error
        finally:
            episode.close(self.machine, self.rig, self.bench.functions)
            self.simulated += episode.end - episode.start
            if self.witness:
                self.witness(episode, cold)
        if glitch:
            episode.losses = [one for one in episode.losses if one.at < glitch.began]
            if not episode.losses:
                raise glitch
        if not self.virtual:
            await self._confirm(episode, failure, judge)
        if judge and episode.losses:
            raise Failed(episode.losses[0].text)
        if glitch:
            raise glitch
        if failure:
            raise Doubt(f"{episode.doubt}, and {failure}") if episode.doubt else failure
        if episode.doubt and judge:
            raise Doubt(episode.doubt)

    def patience(self) -> Callable[[str | None], bool]:
        """For one pass, probe or check: told of each attempt's doubt, it says whether to go again.

        Attempts that looked wrong stay few, or a PLC that is right now and then would pass.
        """
        left, spare = 1 if self.virtual else ATTEMPTS, 0 if self._stalling else SPARE_ATTEMPTS

        def again(doubt: str | None) -> bool:
            nonlocal left, spare
            self._stalling = isinstance(doubt, Stall)
            if self._stalling and spare:
                spare -= 1
            else:
                left -= 1
            return bool(doubt and left)

        return again

    async def despite_glitches(self, attempt: Callable[[], Awaitable[Result]]) -> Result:
        """Make the attempt again if the link breaks off. Its first episode recovers the PLC."""
        for _ in range(ATTEMPTS):
            try:
                return await attempt()
            except Glitch as glitch:
                self.repeated.append(str(glitch))
        raise LinkError(f"the link broke off {ATTEMPTS} times in a row: {self.repeated[-1]}")

    async def _confirm(self, episode: Episode, failure: Failed | None, judge: bool) -> None:
        recover = partial(self._recover, known_bad=bool(failure or episode.losses) and judge)
        if episode.losses or (failure and not episode.doubt):
            # What went wrong on a sound link must not get a second chance from a later glitch.
            await self.despite_glitches(recover)
        else:
            await recover()
            if episode.doubt:
                self.repeated.append(episode.doubt)
        self.current = episode

    async def _power_up(self) -> None:
        if self.virtual and self._cold:
            self.virtual.restore(self._cold)
            if self.mode:
                self.machine.perform(self.mode.select)
        else:
            # The nearest that a wire allows: whatever the PLC did before, it must now be stopped.
            await self._clear_up()
            await self._cycle_demands()
            self._select_mode()

    async def _bring_up(self) -> None:
        if not self.virtual:
            if not await self._still_runs():
                await self._recover(known_bad=True)
        elif self.mode in self._running:
            self.virtual.restore(self._running[self.mode])
        else:
            await self._power_up()
            self.record()
            await self.dwell()
            await self.prepare()
            if not await self.start():
                raise Failed(f"{self._idle_hazards()} did not start on {self._start_words()}")
            await self.dwell()
            await self.align()
            if not self.running():
                raise Failed(
                    f"{self._idle_hazards()} started on {self._start_words()} but did not stay on"
                )
            self._running[self.mode] = self.virtual.snapshot()

    async def _still_runs(self) -> bool:
        """A stall since the recovery may have set off a stop that the next fault would get the
        credit for."""
        if self.mode not in self._recovered:
            return False
        await self.wait(0)
        if self.rig.doubt(self._watched_since):
            await self.wait(PAUSE)  # The stall lasts until the next exchange.
            self._watched_since = self.now
            await self.wait(PAUSE + max(function.limit for function in self.bench.functions))
        return self.running()

    async def prepare(self) -> None:
        """Take the bench's own steps for a PLC that has just been switched on."""
        if steps := self.bench.table.steps.power_up:
            for step in steps:
                await self.step(step)
            await self.dwell()

    async def start(self) -> bool:
        """Go through every function's start procedure, and learn how long a start takes."""
        asked = self.now
        await self.command_start()
        released = self.now
        started = await self.until(self.running, self.start_wait)
        # In virtual time it is learnt once, so that no trial depends on what ran before it.
        # Where nothing was pressed, the machine may have set off long before we looked.
        if started and self.mode not in self._running and released - asked >= self.timing.press:
            wait = (self.now - released) * 3 // 2 + 2 * PAUSE + 4 * self.rig.resolution
            self._start_waits[self.mode] = min(wait, self.timing.start_limit)
        return started

    async def _clear_up(self) -> None:
        self.record()
        for fault in sorted(self.machine.active | self._link_faults):
            self.repair(fault)
        self.machine.tidy()
        await self.wait(0)  # A link that broke off comes back in this wait.
        if self.wire:
            self.wire.paced.release_outputs()

    async def _recover(self, known_bad: bool) -> None:
        self._recovered.clear()
        await self._clear_up()
        self._select_mode()
        # Nothing is judged here, so the dwell shows nothing, unless the logic needs it.
        if self._brisk and await self._cycle_demands() and await self._start_anew(PAUSE):
            return
        self._brisk = self._brisk is None
        for _ in range(self.bench.table.recovery.attempts):
            stopped = await self._cycle_demands()
            if not stopped:
                await self.dwell()  # Logic that bridges a demand may need to see it end.
            elif await self._start_anew(self.timing.dwell):
                return
        problem = f"{self._idle_hazards()} does not start" if stopped else "the machine runs on"
        problem += " although every demand was made, cleared and reset with no fault present"
        if known_bad and self.rig.proves_life:
            raise Failed(problem)
        raise LinkError(f"{problem}. Is the PLC running? If it needs more, see [recovery].")

    async def _start_anew(self, dwell: int) -> bool:
        await self.quiet()
        await self.wait(dwell)
        await self.prepare()
        for step in self.bench.table.recovery.steps:
            await self.step(step)
        # Logic may take one press to acknowledge a fault and another to start.
        if await self.start() or await self.start():
            self._watched_since = self.now
            await self.wait(PAUSE)
            if self.running():
                self._recovered = {self.mode}
        return bool(self._recovered)

    async def _cycle_demands(self) -> bool:
        """Make and clear a demand on every input. Return whether the machine stopped."""
        functions = self.bench.functions
        demands = {one: each for each in functions for one in each.distinct_demands}
        for demand in sorted(demands, key=lambda one: bool(one.access)):
            await self.begin(demands[demand], demand)
        self.leave_alone(one for one in demands if one.at_rest)
        await self.wait(SHORT_DEMAND)
        stopped = await self.until(
            lambda: not any(map(self.powered, functions)), self.timing.start_limit
        )
        await self.quiet()
        for demand in demands:
            if not demand.at_rest:
                self.do(demand.end)
        return stopped

    def _select_mode(self) -> None:
        if self.mode:
            self.do(self.mode.select)

    def _start_words(self) -> str:
        if self.bench.table.steps.start:
            return "the bench's own steps for a start"
        return " or ".join(dict.fromkeys(one.start_words for one in self._applying()))

    def _idle_hazards(self) -> str:
        hazards = self.machine.hazards.values()
        idle = [one.name for one in hazards if not self.machine.value(one.powered)]
        return ", ".join(idle) or "the machine"


def embedded_session(
    bench: BenchFile, program: BoundProgram, machine: Machine | None = None, *, skip: bool = True
) -> Session:
    machine, plc = machine or bench.build_machine(), bench.table.plc
    rig = embedded_rig(machine, program.start(plc.scan), plc.scan, plc.delays, skip=skip)
    return Session(bench, machine, rig)
