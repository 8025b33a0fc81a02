"""The source lines and variables behind the outputs, at the scan that decided a failure."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from plcloop.campaign.failures.rerun import rerun
from plcloop.campaign.session import Session
from plcloop.judge.episode import Episode
from plcloop.program.analysis.causes import Cause, Read, causes_of
from plcloop.program.analysis.code import Opaque
from plcloop.program.analysis.naming import CONNECTION, Named, line_of, value_text
from plcloop.program.bound import BoundProgram
from plcloop.program.compiler.types.datatypes import BOOL
from plcloop.record.run import SourceLine
from plcloop_emulators.roles import Hazard
from plcloop_emulators.rules import Rule
from plcloop_emulators.signals import Signal
from plcloop_emulators.units import format_duration

MAX_LINES = 12
MAX_VALUES = 8
MAX_CAUSES = 2_000
HELD = "held {} on"


class _Scan(NamedTuple):
    at: int
    memory: list[Any]
    """As it was before the scan."""
    inputs: int
    outputs: list[Signal]
    """Those to explain."""


class Witness:
    """Keeps the scans, up to a moment, that may have decided."""

    def __init__(self, commands: Sequence[Signal], moment: int) -> None:
        self.commands, self._moment = commands, moment
        self.on: list[Signal] = []
        self.last: _Scan | None = None
        self.held: _Scan | None = None
        self.rose: _Scan | None = None
        self.fell: _Scan | None = None

    def __call__(self, now: int, memory: list[Any], inputs: int, outputs: int) -> None:
        if now > self._moment:
            return
        before, self.on = self.on, [one for one in self.commands if one.at((0, 0, outputs, 0))]
        self.last = scan = _Scan(now, memory, inputs, [*self.commands])
        if self.on:
            self.held = scan._replace(outputs=self.on)
        if any(one not in before for one in self.on):
            self.rose = self.held
        if gone := [one for one in before if one not in self.on]:
            self.fell = scan._replace(outputs=gone)

    def decisive(self, rule: Rule | None) -> tuple[_Scan | None, str]:
        """The scan that explains a breach of that rule, and what it did to the outputs."""
        deadline = rule and rule.deadline
        if deadline and self.held and self.held.at > self._moment - deadline.limit:
            return self.held, HELD
        if rule and not rule.outputs:
            if not self.on:
                return None, ""
            # Other rules than those of a start can be broken long after it.
            if not rule.is_about_starting:
                return self.held, HELD
        if self.on:
            return self.rose, "switched {} on"
        return (self.fell, "switched {} off") if self.fell else (self.last, "kept {} off")


def witness_for(rule: Rule | None, hazards: Iterable[Hazard], moment: int) -> Witness:
    commands = (one for hazard in hazards for one in hazard.commands)
    return Witness(list(dict.fromkeys((rule and rule.outputs) or commands)), moment)


async def explain(
    session: Session, episode: Episode, hazards: Iterable[Hazard]
) -> tuple[str, list[SourceLine]]:
    """`episode` began at power-up. Without a loss, its last switching of an output is explained."""
    assert session.virtual
    loss = episode.losses[0] if episode.losses else None
    moment = loss.at if loss else episode.end
    rule = loss.rule if loss else None
    with session.virtual.watched(witness := witness_for(rule, hazards, moment)):
        await rerun(session, episode.steps())
    scan, verb = witness.decisive(rule)
    if scan is None:
        names = " and ".join(one.name for one in witness.commands)
        is_about_power = rule and (rule.deadline or rule.is_about_starting)
        cause = ", so the cause lies in the hardware" if is_about_power else ""
        return f"The program had {names} off{cause}." * bool(names), []
    what = verb.format(" and ".join(one.name for one in scan.outputs))
    at = moment if verb == HELD and witness.on else scan.at
    lines = lines_behind(session.virtual.program, scan)
    return f"These lines {what} at {format_duration(at)}." * bool(lines), lines


def lines_behind(program: BoundProgram, scan: _Scan) -> list[SourceLine]:
    for bit, binding in enumerate(program.inputs):
        binding.write(scan.memory, bool(scan.inputs >> bit & 1))
    outputs = [program.outputs[one.mask.bit_length() - 1] for one in scan.outputs]
    flow = None if isinstance(program.flow, Opaque) else program.flow
    bits = [one.bits for one in outputs if one]
    image = program.program.image
    lines: dict[str, SourceLine] = {}
    work = deque(causes_of(image, flow, program.sources, scan.memory, scan.at, bits))
    done: set[Cause] = set()
    while work and len(done) < MAX_CAUSES:
        cause = work.popleft()
        place, text = line_of(cause.at)
        if cause in done or not (place in lines or len(lines) < MAX_LINES):
            continue
        line = lines.setdefault(place, SourceLine(place=place, text=text))
        for read, named in _reads(program, cause, done):
            work += read.causes
            if named and not cause.in_library and len(line.values) < MAX_VALUES:
                of, suffix = (named.type, "") if read.bit is None else (BOOL, f".{read.bit}")
                line.values.setdefault(named.name + suffix, value_text(read.value, of))
    return list(lines.values())


def _reads(
    program: BoundProgram, cause: Cause, done: set[Cause]
) -> Iterator[tuple[Read, Named | None]]:
    """The contacts of a rung count as read by its coil."""
    waiting = [cause]
    for one in waiting:
        if one in done:
            continue
        done.add(one)
        for read in one.reads:
            named = program.names.of(read.slot)
            if named and CONNECTION.search(named.name):
                waiting += read.causes
            else:
                yield read, None if named and named.path[-1][1].section == "HIDDEN" else named
