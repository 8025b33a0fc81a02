"""Steps: the one-line commands in which scenarios are stored, shown and typed.

`open B1`, `push S1`, `start`, `wait 500 ms`, `inject K1.welded`, `inject K1.welded for 2 s`,
`repair K1.welded`, `power cycle`, `set ServiceMode to TRUE`, and every
other action of the bench's devices.
"""

from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import Literal, NamedTuple

from plcloop.errors import suggest
from plcloop.links.embedded import OUTAGE
from plcloop_emulators.machine import Machine
from plcloop_emulators.roles import Button
from plcloop_emulators.units import SECOND, YEAR, parse_duration

LONGEST_WAIT = 100 * YEAR
EMBEDDED_ONLY = {
    "power cycle": "only the embedded PLC can be power cycled",
    "set": "only the embedded PLC's variables can be set",
}

Timed = tuple[int, str]
"""A step other than a wait, and when it was taken."""


class Step(NamedTuple):
    kind: Literal["action", "push", "start", "wait", "inject", "repair", "power cycle", "set"]
    target: str = ""
    duration: int | None = None
    value: str = ""


def parse_step(text: str, machine: Machine, link_faults: Collection[str] = ()) -> Step:
    """Raises ValueError with the cause."""
    text = " ".join(text.split())
    verb, _, rest = text.partition(" ")
    if text in machine.actions:
        return Step("action", text)
    if text == "power cycle":
        return Step("power cycle")
    if verb == "wait":
        return Step("wait", duration=_duration(rest))
    if verb == "set" and " to " in rest:
        name, _, value = rest.partition(" to ")
        return Step("set", name, value=value)
    if text == "start":
        return Step("start")
    if verb in ("push", "reset"):
        return Step("push", _known(rest, machine.buttons, "button"))
    faults = [*machine.faults, *link_faults]
    if verb == "repair":
        return Step("repair", _known(rest, faults, "fault"))
    if verb == "inject":
        fault, timed, duration = rest.partition(" for ")
        fault = _known(fault, faults, "fault")
        return Step("inject", fault, _duration(duration) if timed else None)
    raise ValueError(f"'{text}' is not a step" + suggest(text, machine.actions))


def push_step(button: Button) -> str:
    return f"{'reset' if button.resets else 'push'} {button.name}"


def wait_step(duration: int) -> str:
    """A wait that reads well and parses back to the same microsecond."""
    if duration >= 10 * SECOND and not duration % SECOND:
        return f"wait {duration // SECOND} s"
    whole, rest = divmod(duration, 1000)
    return f"wait {whole}.{rest:03}".rstrip("0").rstrip(".") + " ms"


def timed_steps(log: Iterable[Timed], start: int, end: int) -> list[str]:
    """The steps with the waits between them, so that they can be replayed."""
    steps = []
    for time, step in log:
        steps += [wait_step(time - start), step] if time > start else [step]
        start = time + OUTAGE * (step == "power cycle")
    return [*steps, wait_step(end - start)] if end > start else steps


@lru_cache
def _duration(text: str) -> int:
    duration = parse_duration(text)
    if duration > LONGEST_WAIT:
        raise ValueError(f"'{text}' is longer than the limit of {LONGEST_WAIT // YEAR} years")
    return duration


def _known(name: str, known: Collection[str], kind: str) -> str:
    if name not in known:
        raise ValueError(f"'{name}' is not a {kind} of this bench" + suggest(name, known))
    return name
