"""A failure's account as lines of text."""

import re
from collections.abc import Iterable, Iterator

from plcloop.record.run import Failure, Mark, RunRecord, SourceLine
from plcloop.report.wording import trial_name

MAX_STEPS = 14

_FOLDER = re.compile(r".*[/\\](?=[^/\\]+:\d+$)")


def accounts(record: RunRecord) -> list[tuple[str, Failure]]:
    """Of the checks and trials that fail the run, with one for each distinct cause."""
    # A check of the whole machine, such as of a power cut, may fail before it comes to its point.
    checks = sorted(record.checks, key=lambda one: not one.function)
    found = [(one.id, one.failure) for one in checks if one.failure]
    if not found and record.verdict == "fail":
        reasons = " ".join(record.reasons)
        told = [one for one in record.trials if one.failure]
        # A lost function that no reason names is one that the category allows.
        lost = [one for one in told if one.outcome == "function_lost"]
        named = [one for one in lost if trial_name(one) in reasons]
        # A fault that goes undetected is the likeliest cause of a run that fails on its DC alone.
        missed = [one for one in told if one.outcome == "dangerous_undetected"]
        found = [(trial_name(one), one.failure) for one in named or missed if one.failure]
    distinct: dict[object, tuple[str, Failure]] = {}
    for name, failure in found:
        cause = failure.remedy, frozenset(line.place for line in failure.lines)
        distinct.setdefault(cause, (name, failure))
    return list(distinct.values())


def account(failure: Failure) -> Iterator[tuple[str, str]]:
    """Lines of text, each after what leads it in."""
    marks = failure.timeline
    head, tail = (marks[:4], marks[5 - MAX_STEPS :]) if len(marks) > MAX_STEPS else (marks, [])
    yield from map(_timed, head)
    if tail:
        yield f"{'...':>12}  ", f"{len(marks) - len(head) - len(tail)} more steps"
        yield from map(_timed, tail)
    if failure.triggers:
        yield "  Trigger: ", f"{'; '.join(failure.triggers)}."
    if failure.why:
        yield "  ", failure.why
    yield from (("    ", source_line(one)) for one in with_short_places(failure.lines))
    if failure.remedy:
        yield "  To mend it: ", failure.remedy
    if failure.scenario:
        yield "  Replay: ", f"{failure.scenario} beside the results, with --scenario."


def account_text(failure: Failure | None) -> str:
    return "\n".join(map("".join, account(failure))) if failure else ""


def _timed(mark: Mark) -> tuple[str, str]:
    return f"{mark.at_ms / 1000:10.3f} s  ", "LOST: " * (mark.kind == "lost") + mark.text


def with_short_places(lines: Iterable[SourceLine]) -> Iterator[SourceLine]:
    """A folder is named only where it changes."""
    last = ""
    for line in lines:
        folder = match[0] if (match := _FOLDER.match(line.place)) else ""
        place = line.place.removeprefix(last) if folder == last else line.place
        yield line.model_copy(update={"place": place})
        last = folder


def source_line(line: SourceLine) -> str:
    values = ", ".join(f"{name} = {value}" for name, value in line.values.items())
    return "  ".join(filter(None, (line.place, line.text, values and f"[{values}]")))
