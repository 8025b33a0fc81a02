"""A counterexample as the steps of a scenario."""

from collections.abc import Iterator, Sequence

from plcloop.bench.steps import wait_step
from plcloop.prove.plant.roles import Lever
from plcloop.prove.replay.soft_plc import Replay
from plcloop_emulators.units import MS, SECOND

HUMAN_PAUSE = 300 * MS
WARM_UP = 5 * SECOND
"""Devices may take this long to come on, while a proof has them ready at once."""
POWER_CYCLE = "power cycle"


class Script:
    def __init__(self, replay: Replay) -> None:
        model = replay.model
        self.is_whole = not replay.reads_loose_inputs
        """False if the counterexample needs something that no step does in just that way."""
        self._moments: list[tuple[list[str], int]] = [([], 0)]
        """Steps that are taken together, and the pause after them."""
        levers = [[one.at_first] * len(parts) for one, parts in model.levers]
        free, faults = [one.value for one in model.free], set[str]()
        was_off = has_been_on = False
        for run in replay.runs:
            moved = [[bool(run.values[one]) for one in parts] for _, parts in model.levers]
            values = replay.free_values(run)
            steps = [
                one.step(new)
                for one, old, new in zip(model.free, free, values, strict=True)
                if new != old
            ]
            present = {name for name, one in model.plant.faults.items() if run.values[one]}
            steps += [f"inject {name}" for name in present - faults]
            changes = zip(model.levers, levers, moved, strict=True)
            for (lever, _), before, after in sorted(
                changes, key=lambda one: one[0][0].order[sum(one[2]) < sum(one[1])]
            ):
                if before != after:
                    self.is_whole &= lever.is_exact
                    steps += filter(None, _moves(lever, before, after))
            is_off = bool(run.values[model.plant.power_off])
            if was_off and not is_off and has_been_on:
                self.is_whole = False
                self._add([POWER_CYCLE], 0)
            self._add(steps, 0 if is_off else run.steps * model.plant.scan)
            levers, free, faults, was_off = moved, values, present, is_off
            has_been_on |= not is_off

    def variants(self) -> Iterator[list[str]]:
        """At a person's pace first, since that also runs on a wire."""
        yield [wait_step(WARM_UP), *self._steps(HUMAN_PAUSE)]
        yield self._steps(0)
        yield [wait_step(WARM_UP), *self._steps(0)]
        first = self._moments[0][0]
        yield [wait_step(WARM_UP), *first, POWER_CYCLE, *self._steps(0)[len(first) :]]

    def _add(self, steps: list[str], pause: int) -> None:
        earlier, waited = self._moments[-1]
        if steps and waited:
            self._moments.append((steps, pause))
        else:
            self._moments[-1] = earlier + steps, waited + pause

    def _steps(self, least: int) -> list[str]:
        return [
            one for steps, pause in self._moments for one in (*steps, wait_step(max(pause, least)))
        ]


def _moves(lever: Lever, before: Sequence[bool], after: Sequence[bool]) -> list[str]:
    if len(set(before)) == len(set(after)) == 1 or not lever.alone:
        return [lever.whole[not any(after)]]
    changes = zip(lever.alone, before, after, strict=True)
    return [steps[not new] for steps, old, new in changes if old != new]
