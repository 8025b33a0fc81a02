"""Giving a counterexample's inputs to the soft PLC, and comparing its outputs scan by scan."""

import sys
from collections.abc import Callable, Sequence
from typing import Any

from plcloop.campaign.failures.lines import Witness, lines_behind, witness_for
from plcloop.program.bound import Binding, BoundPlc
from plcloop.prove.model import Goal, Model
from plcloop.prove.search.simulation import Run, Simulation, Trace
from plcloop.prove.search.work import Undecided
from plcloop.record.proof import Change
from plcloop_emulators.units import format_duration

MOST_SCANS = 1_000_000
MOST_CHANGES = 200
MOST_PLACES = 4


class Replay:
    def __init__(self, model: Model, goal: int, trace: Trace, tick: Callable[[], None]) -> None:
        self.model, self._tick = model, tick
        cone, _ = model.circuit.cone([goal])
        self.reads_loose_inputs = not cone.isdisjoint(model.plant.loose)
        self._guessed = sorted({line for node, line in model.scan.guesses.items() if node in cone})
        self._compared = [n for n, one in enumerate(model.plant.outputs) if one >> 1 in cone]
        watched = [goal, model.plant.power_off, *model.inputs, *model.plant.faults.values()]
        watched += [one for _, parts in model.levers for one in parts]
        watched += [one for bits, _ in model.scan.free for one in bits]
        self.runs = list(Simulation(model.circuit, watched, tick).through(trace))

    def free_values(self, run: Run) -> list[Any]:
        """Of the undriven variables. One that is not encoded keeps its first."""
        values = []
        for loose, (bits, low) in zip(self.model.free, self.model.scan.free, strict=True):
            number = low + sum(run.values[one] << place for place, one in enumerate(bits))
            values.append(type(loose.value)(number) if bits else loose.value)
        return values

    def on_the_soft_plc(self, witness: Witness | None = None) -> list[Change]:
        """The last changes at its terminals. Raises Undecided if it differs, and PlcStop."""
        model, scan = self.model, self.model.plant.scan
        plc, changes, shown = model.program.start(scan), list[Change](), dict[str, str]()
        self._scans = now = 0
        for run in self.runs:
            inputs = [run.values[one] for one in model.inputs]
            outputs = [run.values[one] for one in model.scan.outputs]
            free, times = (
                self.free_values(run),
                range(now + scan, now + (run.steps + 1) * scan, scan),
            )
            if is_off := run.values[model.plant.power_off]:
                plc.plc.warm_start()
            else:
                for loose, value in zip(model.free, free, strict=True):
                    Binding(loose.variable, loose.bit).put(plc.plc.memory, value)
                if witness:
                    witness(times[0], plc.plc.memory.copy(), _packed(inputs), _packed(outputs))
                self._scan(plc, times, inputs, outputs)
            texts = {"": f"the PLC is {'off' if is_off else 'on'}"}
            texts |= {
                one.name: one.step(value) for one, value in zip(model.free, free, strict=True)
            }
            levels = dict(zip(model.machine.inputs, inputs, strict=True))
            levels |= {model.machine.outputs[n]: outputs[n] and not is_off for n in self._compared}
            texts |= {name: f"{name} = {int(level)}" for name, level in levels.items()}
            new = (text for name, text in texts.items() if shown.get(name) != text)
            changes += [Change(at_ms=times[0] / 1000, text=text) for text in new]
            shown, now = texts, times[-1]
        return changes[-MOST_CHANGES:]

    def _scan(
        self, plc: BoundPlc, times: range, inputs: Sequence[int], outputs: Sequence[int]
    ) -> None:
        bits, now = _packed(inputs), times[0]
        while now <= times[-1]:
            self._tick()
            self._scans += 1
            if self._scans > MOST_SCANS // 100 and len(times) > MOST_SCANS:
                raise Undecided(
                    f"it may break after {format_duration(times[-1])}, which is too long to replay"
                )
            seen, wake = plc.scan(now, bits)
            if any(seen >> n & 1 != outputs[n] for n in self._compared):
                places = ", ".join(dict.fromkeys(map(self.model.place, self._guessed[:3])))
                raise Undecided(
                    f"it depends on what is calculated at {places}, which is not encoded"
                    if places
                    else "a counterexample did not replay on the soft PLC"
                )
            now += max(-((now - wake) // times.step), 1) * times.step


def _packed(levels: Sequence[int]) -> int:
    return sum(level << n for n, level in enumerate(levels))


def blamed_lines(replay: Replay, goal: Goal) -> str:
    """The places in the program that had the hazard's outputs on, as the end of a sentence."""
    hazards = [one for one in goal.function.hazards if goal.rule.hazard in ("", one.name)]
    replay.on_the_soft_plc(witness := witness_for(goal.rule, hazards, sys.maxsize))
    scan = witness.decisive(goal.rule)[0] or witness.held
    places = [one.place for one in lines_behind(replay.model.program, scan)] if scan else []
    return f"; see {', '.join(places[:MOST_PLACES])}" * bool(places)
