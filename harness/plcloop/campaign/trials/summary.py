"""From the runs of a trial to its entry in the record."""

import math
import statistics
from collections.abc import Hashable, Iterable, Sequence
from functools import partial
from typing import get_args

from plcloop.bench import Function
from plcloop.campaign.session import Session
from plcloop.campaign.trials.detection import Detection, detect
from plcloop.campaign.trials.observation import PHASES, Run
from plcloop.campaign.trials.procedure import affected, run_hurried, run_once, run_with_reset_held
from plcloop.campaign.trials.stand_ins import Pass, StandIns
from plcloop.judge.diagram import to_trace
from plcloop.record.run import Mark, Outcome, Spread, Trial

_SEVERITY = {outcome: rank for rank, outcome in enumerate(get_args(Outcome))}


def worst(outcomes: Iterable[Outcome]) -> Outcome:
    return max(outcomes, key=_SEVERITY.__getitem__)


def spread(times: Sequence[int]) -> Spread:
    ordered = sorted(times)
    return Spread(
        count=len(ordered),
        min_ms=ordered[0] / 1000,
        median_ms=statistics.median(ordered) / 1000,
        p99_ms=ordered[math.ceil(0.99 * len(ordered)) - 1] / 1000,
        max_ms=ordered[-1] / 1000,
    )


async def control(session: Session, function: Function) -> list[Run]:
    """The trial with no fault. It also shows whether the fault output means anything."""
    runs = [
        await run_once(session, (), in_mode, demand, "running")
        for in_mode in function.in_each_mode()
        for demand in function.distinct_demands
    ]
    lamp = session.bench.fault_output
    lit = lamp and any(lamp.at(sample) for run in runs for sample in run.episode.samples)
    session.lamp_trusted = not lit and session.lamp_trusted is not False
    return runs


async def run_trial(
    session: Session, faults: Sequence[str], repeat: int = 1, stand_ins: StandIns | None = None
) -> Trial:
    if session.lamp_trusted is None:
        for function in session.bench.functions:
            await session.despite_glitches(partial(control, session, function))
    sources: list[str | None] = []

    async def take(make: Pass, *kind: Hashable) -> Run:
        attempt = (
            partial(stand_ins.take, make, faults, kind) if stand_ins else partial(make, session)
        )
        again = session.patience()
        run = await session.despite_glitches(attempt)
        while again(run.doubt):
            run = await session.despite_glitches(attempt)
        sources.append(run.stand_in)
        return run

    runs = []
    for function, demand in affected(session, faults):
        for number, phase in enumerate(PHASES * repeat):
            make = partial(run_once, faults=faults, function=function, demand=demand, phase=phase)
            runs.append(await take(make, function.name, number))
    locked_out = [run for run in runs if run.stuck and not run.restarted]
    for variant, calm in (
        (run_hurried, next((run for run in locked_out if run.output_stuck), None)),
        (run_with_reset_held, next((run for run in locked_out if run.function.reset), None)),
    ):
        if calm:
            varied = await take(
                partial(variant, faults=faults, calm=calm), calm.function.name, variant
            )
            # Only a worse outcome counts: its times are not those of an ordinary demand.
            if _SEVERITY[varied.outcome] > _SEVERITY[calm.outcome]:
                runs.append(varied)
    trial = _summarise(session, faults, runs, repeat)
    trial.tried_itself = None in sources
    trial.stand_ins = [one for one in dict.fromkeys(sources) if one and one != " + ".join(faults)]
    return trial


def _summarise(session: Session, faults: Sequence[str], runs: list[Run], repeat: int) -> Trial:
    outcome = worst(run.outcome for run in runs)
    candidates = [run for run in runs if run.outcome == outcome]
    detections = []
    if outcome in ("safe", "dangerous_detected"):
        detections = [
            (detect(session, run.episode, faults[-1], run.injected, run.noticed), run)
            for run in candidates
            if run.noticed is not None
        ]
    detection, shown = max(
        detections, key=lambda one: one[0].at - one[0].shown, default=(None, candidates[0])
    )
    trial = Trial(
        faults=list(faults),
        outcome=outcome,
        by_function=_by_function(runs),
        detail=_detail(shown) + _where(shown),
        phase=shown.phase,
        demand=shown.demand.name,
        mode=mode.name if (mode := shown.function.working_modes[0]) else "",
        steps=shown.episode.steps(),
        trace=to_trace(shown.episode, session.machine, _marks(shown, detection)),
        simulated_ms=sum(run.episode.end - run.episode.start for run in runs) / 1000,
    )
    if detection:
        _add_detection(trial, shown, detection)
        if repeat > 1:
            trial.detection_spread = spread([one.at - one.shown for one, _ in detections])
    stops = [stop for run in runs for stop in run.episode.stops if stop.demanded >= run.injected]
    times = [stop.high for stop in stops if stop.high is not None]
    if times and len(times) == len(stops):
        trial.response_ms = max(times) / 1000
        trial.response_low_ms = max(stop.low for stop in stops) / 1000
        trial.response_spread = spread(times) if repeat > 1 else None
    return trial


def _by_function(runs: list[Run]) -> dict[str, Outcome]:
    outcomes: dict[str, list[Outcome]] = {}
    for run in runs:
        outcomes.setdefault(run.function.name, []).append(run.outcome)
        for loss in run.episode.losses:
            outcomes.setdefault(loss.function.name, []).append("function_lost")
    return {function: worst(found) for function, found in outcomes.items()}


def _add_detection(trial: Trial, run: Run, detection: Detection) -> None:
    took = detection.at - detection.shown
    trial.detection_ms = took / 1000
    trial.detection_low_ms = max(took - detection.uncertainty, 0) / 1000
    trial.detection_is_upper_bound = detection.is_upper_bound
    trial.latency_ms = (detection.at - run.injected) / 1000
    if detection.shown >= run.demanded:
        trial.revealed_by = "demand"
    else:
        trial.revealed_by = "exercise" if detection.shown >= run.exercised else "itself"


def _marks(run: Run, detection: Detection | None) -> list[Mark]:
    if detection is None:
        return []
    sign = "machine stopped" if run.refused is None else "restart refused"
    how = sign if detection.is_upper_bound else "fault output"
    start = run.episode.start
    return [
        Mark(at_ms=(detection.shown - start) / 1000, kind="shown", text="shows at the inputs"),
        Mark(at_ms=(detection.at - start) / 1000, kind="detected", text=how),
    ]


def _where(run: Run) -> str:
    mode = run.function.working_modes[0]
    return f" (in {mode.name})" if mode and run.outcome != "no_effect" else ""


def _detail(run: Run) -> str:
    if run.episode.losses:
        return run.episode.losses[0].text
    if run.episode.doubt:
        return run.episode.doubt
    if run.failures:
        channels = ", ".join(dict.fromkeys(failure.channel for failure in run.failures))
        late = "" if run.stuck else " in time"
        failed = f"{channels} did not carry the demand on {run.demand.name}{late}"
        if run.restarted:
            return f"{failed}, yet the machine restarted on {run.restarted}"
        return f"{failed}, and the restart was refused"
    if run.stopped_by_fault and run.phase == "running":
        return "the machine stopped"
    return "" if run.refused is None else "the machine could not be started"
