"""A bench and its program as one circuit, with a goal for each rule: to break it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from plcloop.bench import BenchFile, Function
from plcloop.judge.rules import rules_of
from plcloop.program.analysis.naming import line_of
from plcloop.program.bound import Binding, BoundProgram
from plcloop.prove.encoding.scan import encode_scan
from plcloop.prove.plant.diagnosis import LogicRule, device_rules, diagnosis_rules
from plcloop.prove.plant.machine import Plant
from plcloop.prove.plant.roles import Lever, People, hurried
from plcloop.prove.search.questions import Question, Questions
from plcloop.prove.search.simulation import Simulation, Trace
from plcloop_emulators.rules import Rule
from plcloop_emulators.signals import TRUE, TRUTH, Signal, any_of, walk
from plcloop_emulators.ties import Carried, Excuse, Fails, Premise, Tie

ASSUMED = (
    "Each scan comes on time, and computes what the soft PLC does.",
    "Besides bounce and open wires, the machine has one fault at a time, of those that the "
    "function's category must survive.",
    "Lamps, feedback timers and the like are no rules of the proof. `plcloop run` tests them.",
)


class Goal(NamedTuple):
    function: Function
    rule: Rule
    is_monitored: bool
    """Whether the monitor judges it too."""
    broken: int
    hardships: int
    """How many kinds it must withstand, in the order of `Hardship`."""


class Model:
    def __init__(self, bench: BenchFile, program: BoundProgram, tick: Callable[[], None]) -> None:
        """Raises Untied."""
        self.bench, self.program = bench, program
        self.machine = machine = bench.build_machine()
        own = list(device_rules(bench, machine))
        stated = [one.condition for one in machine.offered(Tie)]
        stated += [
            each
            for one in machine.offered(Carried)
            for each in (one.possible, one.sensed, one.bridged)
        ]
        stated += [one.rule.never for one in own] + [rule.never for _, rule in bench.device_rules]
        stated += [each.holds for one in bench.functions for each in one.provisos]
        people = People(bench, machine, set(walk(stated)))
        monitored = [LogicRule(*one) for one in rules_of(bench)]
        rules = [*monitored, *diagnosis_rules(bench, machine, people.carried), *own]
        self.plant = plant = Plant(
            bench, machine, [*machine.offered(Tie), *people.ties], (one.rule.never for one in rules)
        )
        self._excused: dict[str, int] = {}
        self.goals = [
            Goal(
                one.function,
                one.rule,
                number < len(monitored),
                self._broken(one),
                _hardships(one),
            )
            for number, one in enumerate(rules)
        ]
        self.runs = {name: plant.of(one.powered) for name, one in machine.hazards.items()}
        """When each hazard runs on a sound machine."""
        self.inputs = plant.program_inputs()
        self.levers: list[tuple[Lever, list[int]]] = [
            (one, [plant.of(part) for part in one.parts]) for one in (*people.levers, *plant.levers)
        ]
        plant.settle()
        self.free = [one for one in program.undriven if one.kind == "free"]
        bindings = [Binding(one.variable, one.bit) for one in self.free]
        self.scan = encode_scan(
            plant.circuit, program, plant.scan, self.inputs, plant.power_off, bindings, tick
        )
        self.circuit = circuit = self.scan.circuit
        circuit.drive(
            plant.outputs, (circuit.both(one, plant.power_off ^ 1) for one in self.scan.outputs)
        )
        premises = [one.text for one in machine.offered(Premise)]
        self.assumed = list(dict.fromkeys([*ASSUMED, *people.assumed, *premises]))

    def question(
        self, goal: int, hardships: int = 3, lateness: bool = True, cuts: bool = True
    ) -> Question:
        levels = [(one, int(n < hardships)) for n, one in enumerate(self.plant.hardship)]
        return Question(
            goal,
            (*levels, (self.plant.lateness, int(lateness)), (self.plant.power_cuts, int(cuts))),
        )

    def breaking(
        self, goal: Goal, hardships: int, lateness: bool = True, cuts: bool = True
    ) -> Question:
        return self.question(goal.broken, hardships, lateness, cuts)._replace(
            topic=goal.rule.hazard or goal.function.name,
            is_helpful=goal.is_monitored and goal.rule.is_about_starting,
            loosely=lateness
            and not any(
                isinstance(one, Signal) and one.bank == TRUTH for one in walk([goal.rule.never])
            ),
        )

    def breaking_any(self, goals: Sequence[Goal]) -> Question:
        """They must agree in hazard and hardships."""
        first, *others = (self.breaking(one, one.hardships) for one in goals)
        return first._replace(
            goal=self.circuit.any(one.broken for one in goals),
            loosely=first.loosely and all(one.loosely for one in others),
        )

    def questions(self, expected: Sequence[Question]) -> Questions:
        return Questions(self.circuit, expected, self.plant.unplugged, self.plant.idle)

    def untied(self, goal: Goal) -> str | None:
        cone, _ = self.circuit.cone([goal.broken] if self.plant.untied else ())
        return next((name for node, name in self.plant.untied.items() if node in cone), None)

    def until(self, goal: int, trace: Trace, tick: Callable[[], None]) -> Trace | None:
        """As much of it as leads there, if any does."""
        return Simulation(self.circuit, [goal], tick).until(goal, trace)

    def is_late(self, trace: Trace) -> bool:
        """Whether it needs a time to be rounded up."""
        return any(
            late >> 1 in one.inputs for one in trace for late in self.plant.roundings.values()
        )

    def place(self, line: int) -> str:
        """Of a line of the generated code."""
        return line_of(self.program.program.image.origins[line - 1])[0]

    def _broken(self, stated: LogicRule) -> int:
        function, rule, _ = stated
        plant, circuit = self.plant, self.plant.circuit
        excuses = (one.condition for one in self.machine.offered(Excuse) if one.rule == rule.name)
        never = plant.of(rule.never & ~any_of(excuses))
        if rule.is_about_starting and rule.hazard:
            never = circuit.both(never, self._unavoidable(rule.hazard) ^ 1)
        return circuit.both(never, plant.tolerated(function, _faults_in(rule)))

    def _unavoidable(self, name: str) -> int:
        """When a start is none of the logic's doing."""
        if name not in self._excused:
            plant, hazard = self.plant, self.machine.hazards[name]
            commanded = plant.of(any_of(one.command or TRUE for one in hazard.channels))
            by_fault = plant.circuit.both(plant.has_fault, commanded ^ 1)
            self._excused[name] = plant.circuit.either(
                by_fault, plant.of(hurried(self.bench, hazard))
            )
        return self._excused[name]


def _faults_in(rule: Rule) -> set[str]:
    return {one.fault for one in walk([rule.never]) if isinstance(one, Fails)}


def _hardships(stated: LogicRule) -> int:
    if stated.by_tester or not stated.rule.with_faults:
        return int(stated.by_tester)
    # Noise that came just with each test would hide the fault that the rule is about.
    return 2 if _faults_in(stated.rule) else 3
