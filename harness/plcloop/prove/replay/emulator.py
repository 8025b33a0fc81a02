"""Taking a counterexample's steps on the emulated machine, to see whether it breaks the rule."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import pairwise

from plcloop.bench.steps import wait_step
from plcloop.campaign.checks.scenario import Scenario, run_scenario
from plcloop.campaign.failures.rerun import rerun
from plcloop.campaign.session import Failed, Session
from plcloop.judge.episode import Episode
from plcloop.links.embedded import OUTAGE
from plcloop.prove.circuit import OFF, Circuit
from plcloop.prove.model import Goal
from plcloop.prove.plant.conditions import Gates
from plcloop.prove.replay.steps import POWER_CYCLE, Script
from plcloop.prove.search.simulation import Simulation, Stretch
from plcloop.record.run import Check
from plcloop_emulators.rules import POWER_LOST, Rule
from plcloop_emulators.signals import Condition, Signal
from plcloop_emulators.ties import Fails, Lag


def check_id(goal: Goal) -> str:
    return f"proof.{goal.function.name}.{goal.rule.name}"


def breach_text(goal: Goal) -> str:
    if goal.is_monitored or not goal.rule.breach:
        return f"it is not always so that {goal.rule.requirement}"
    return goal.rule.breach.replace("{hazards}", goal.rule.hazard).replace("{step}", "")


async def failed_check(
    session: Session, goal: Goal, script: Script, tick: Callable[[], None]
) -> Check | None:
    """None if the emulated machine does not break the rule on those steps."""
    tail = wait_step(goal.function.energy_limit + session.timing.dwell)
    for steps in script.variants():
        tick()
        episode = await rerun(session, [*steps, tail])
        if goal.is_monitored:
            losses = sorted(episode.losses, key=lambda one: not _alike(one.rule, goal.rule))
            counts = losses and (script.is_whole or _alike(losses[0].rule, goal.rule))
            text = losses[0].text if counts else ""
        else:
            text = breach_text(goal) * _Observer(session, episode).sees(goal.rule.never, tick)
        if text:
            run = partial(_fail, [*steps, tail], text)
            scenario = Scenario(check_id(goal), goal.rule.requirement, goal.function.name, run)
            check = await run_scenario(session, scenario)
            if check.failure and not goal.is_monitored:
                check.failure.remedy = (
                    f"Change the logic so that this holds: {goal.rule.requirement}."
                )
            return check
    return None


async def can_start(session: Session) -> bool:
    try:
        async with session.episode(judge=False):
            return True
    except Failed:
        return False


async def _fail(steps: list[str], text: str, session: Session, _: Check) -> None:
    await rerun(session, steps)
    raise Failed(text)


def _alike(rule: Rule, other: Rule) -> bool:
    """Which rule of starting a start breaks can turn on a single scan."""
    return rule.name == other.name or (rule.is_about_starting and other.is_about_starting)


class _Observer(Gates):
    """Judges an episode by a rule that the monitor cannot, because it reads the PLC's terminals."""

    def __init__(self, session: Session, episode: Episode) -> None:
        super().__init__(Circuit(), session.bench.table.plc.scan)
        self._episode = episode
        self._leaves: dict[int, Condition] = {}
        self._cuts = [time for time, step in episode.log if step == POWER_CYCLE]

    def leaf(self, condition: Condition) -> int:
        if not (isinstance(condition, Signal | Fails) or condition is POWER_LOST):
            return OFF
        self._leaves[(literal := self.circuit.free()) >> 1] = condition
        return literal

    def lag(self, lag: Lag, at_once: int = OFF) -> int:
        """A scan sooner, since a sample shows an input only after the scan that read it."""
        return super().lag(replace(lag, rise=max(lag.rise - self.scan, 0)), at_once)

    def sees(self, never: Condition, tick: Callable[[], None]) -> bool:
        goal, episode = self.of(never), self._episode
        times = [one[0] for one in episode.samples] + [time for time, _ in episode.log]
        times += [episode.end, self.scan, *(cut + OUTAGE for cut in self._cuts)]
        steps = sorted({-(-time // self.scan) for time in times})
        trace = [
            Stretch(
                frozenset(
                    node for node, one in self._leaves.items() if self._holds(one, step * self.scan)
                ),
                end - step,
            )
            for step, end in pairwise(steps)
        ]
        return any(
            run.values[goal] for run in Simulation(self.circuit, [goal], tick).through(trace)
        )

    def _holds(self, condition: Condition, time: int) -> bool:
        if isinstance(condition, Fails):
            injected = f"inject {condition.fault}"
            return any(at <= time and step == injected for at, step in self._episode.log)
        if condition is POWER_LOST:
            return not time or any(cut <= time < cut + OUTAGE for cut in self._cuts)
        return condition.at(self._episode.sample_at(time))
