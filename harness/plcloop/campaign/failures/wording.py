"""What was out of the ordinary in a failure, and what would mend it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from plcloop.bench.steps import Timed
from plcloop.campaign.session import Session
from plcloop.judge.episode import Episode, Loss
from plcloop_emulators.units import HOUR, MINUTE, SECOND

LONG_WAIT = 10 * SECOND
OFTEN = 3

_REMEDIES = {
    "late_stop": "Let the demand switch the outputs off directly: no timer, mode or other "
    "variable may keep them on.",
    "ignored_stop": "Let the stop take precedence over every start and over the self-holding.",
    "runs_unprotected": "Make the outputs depend on a mode in which a function protects.",
    "runs_on_in_new_mode": "Drop the self-holding whenever the mode changes.",
    "late_power_off": "Remove power a fixed time after the demand, whatever the drive reports.",
    "power_too_soon": "Latch the removal of power, and release it only with the reset.",
    "late_rest": "Begin the braking sooner, or correct `harmless_within`.",
    "start_while_exposed": "Make the cleared demand a condition of the outputs themselves, with "
    "nothing in parallel to it.",
    "start_without_reset": "Latch every stop, and release the latch only on an edge of the reset "
    "that comes after the demand has ended. Forget a reset that starts nothing at once.",
    "start_without_command": "Start only on a new edge of the start command, and drop the "
    "self-holding on every demand, stop and power-up.",
}
UNDETECTED = (
    "Keep the machine off until the channel that failed has been seen to work: an input open, "
    "a contactor dropped out."
)


def remedy(log: Sequence[Timed], loss: Loss) -> str:
    if names := list(dict.fromkeys(_set_name(step) for _, step in log if step.startswith("set "))):
        return (
            f"Take {' and '.join(names)} out of the safety logic, or bind it to a device. If it "
            "cannot change on the machine, give its value in [plc.pin]."
        )
    is_about_channels = loss.rule.name in ("late_stop", "start_while_exposed")
    if is_about_channels and any(step.startswith("inject ") for _, step in log):
        return (
            "Let each channel stop the machine by itself, and refuse a start while one has "
            "failed. Where the wiring cannot show the fault, change it or justify an exclusion."
        )
    general = f"Change the logic so that this holds: {loss.rule.requirement}."
    return _REMEDIES.get(loss.rule.name, general)


def triggers(session: Session, episode: Episode, moment: int) -> Iterator[str]:
    log = [one for one in episode.log if one[0] <= moment]
    steps = [step for _, step in log]
    last_set = {_set_name(step): step for step in steps if step.startswith("set ")}
    yield from (
        step.removeprefix("set ").replace(" to ", " set to ", 1) for step in last_set.values()
    )
    yield from (f"the fault {step[7:]}" for step in steps if step.startswith("inject "))
    if "power cycle" in steps:
        yield "a power cut"
    for (began, step), (ended, _) in pairwise([(episode.start, "power-up"), *log, (moment, "")]):
        if ended - began >= LONG_WAIT:
            yield f"a wait of {_roughly(ended - began)} after '{step}'"
    for name in session.machine.buttons:
        yield from _held(name, log, moment, session.timing.press)
    begins = {one.begin for one in session.machine.demands.values()}
    counted = Counter(step for step in steps if step in begins or step.startswith("press "))
    yield from (f"'{step}' {count} times" for step, count in counted.items() if count >= OFTEN)
    samples = [one for one in episode.samples if one[0] <= moment]
    demands = [one for one in session.machine.demands.values() if not one.at_rest]
    exposed = [[one.name for one in demands if one.exposed.at(sample)] for sample in samples]
    if together := [names for names in exposed if len(names) > 1]:
        yield f"the demands on {' and '.join(together[-1])} at once"
    elif exposed[-1]:
        yield f"the demand on {exposed[-1][0]}"


def _held(button: str, log: Sequence[Timed], moment: int, usual: int) -> Iterator[str]:
    """Its last press, if that was a long one or something else was done during it."""
    presses = [index for index, (_, step) in enumerate(log) if step == f"press {button}"]
    if not presses:
        return
    began, during, ended = log[presses[-1]][0], [], moment
    for time, step in log[presses[-1] + 1 :]:
        if step == f"release {button}":
            ended = time
            break
        during.append(step)
    if during:
        yield f"{button} held down through '{during[-1]}'"
    elif ended - began > 2 * usual:
        yield f"{button} held down for {_roughly(ended - began)}"


def _set_name(step: str) -> str:
    return step.removeprefix("set ").partition(" to ")[0]


def _roughly(duration: int) -> str:
    unit, size = ("h", HOUR) if duration >= 59 * MINUTE else ("s", SECOND)
    if 2 * MINUTE <= duration < 59 * MINUTE:
        unit, size = "min", MINUTE
    return f"{round(duration / size, 1):g} {unit}"
