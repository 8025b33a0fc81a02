"""Proving a bench's rules of its program."""

import asyncio
import time
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import cached_property
from typing import NamedTuple

from plcloop.campaign.session import Session
from plcloop.campaign.target import Target
from plcloop.errors import InputError
from plcloop.program import PlcStop
from plcloop.program.analysis.code import Opaque
from plcloop.prove.model import Goal, Model
from plcloop.prove.plant.conditions import Untied
from plcloop.prove.replay.emulator import breach_text, can_start, check_id, failed_check
from plcloop.prove.replay.soft_plc import Replay, blamed_lines
from plcloop.prove.replay.steps import Script
from plcloop.prove.search.questions import MOST_TURNS, Answer, Question
from plcloop.prove.search.simulation import Trace
from plcloop.prove.search.work import Undecided, timer
from plcloop.record.proof import Proof, RuleProof
from plcloop.record.run import Check, RunRecord

PLAINER = 2
"""Turns in which to look for a counterexample that asks less of the machine."""

SAYS_LEAST = "start_while_exposed"
"""Any start may fall together with a demand, so the other rules say more about it."""

Stated = tuple[Goal, RuleProof]


class Outcome(NamedTuple):
    proof: Proof
    checks: list[Check]
    """The failed one that tells of a violation."""


def prove(target: Target, seconds: float, jobs: int | None = 1) -> Outcome:
    """It ends at the first violation. Ctrl-C leaves the proof undecided."""
    outcome = Outcome(Proof(status="undecided"), [])
    try:
        _Prover(target, seconds, outcome).run(jobs)
    except Opaque as error:
        outcome.proof.reason = f"the program cannot be followed: {error}"
    except (Untied, Undecided) as error:
        outcome.proof.reason = str(error)
    except KeyboardInterrupt:
        outcome.proof.reason = "the proof was interrupted"
    for check in outcome.checks:
        check.found_by = "proof"
    return outcome


def add_proof(record: RunRecord, target: Target, seconds: float, jobs: int | None) -> None:
    """To the record of a campaign, whose verdict must then be concluded again."""
    try:
        if record.interrupted:
            raise InputError("the run did not come to its end")
        if not (target.embedded or target.bench.table.plc.program):
            raise InputError("the bench names no program")
        record.proof, checks = prove(target, seconds, jobs)
    except InputError as error:  # On a wire, nothing has read the program yet.
        record.proof.reason = str(error)
        return
    record.checks += checks
    if not target.embedded:
        record.proof.caveat = "for the bench's program; the PLC's copy was not compared"


class _Prover:
    def __init__(self, target: Target, seconds: float, outcome: Outcome) -> None:
        self._target, (self._proof, self._checks) = target, outcome
        self._end, self._tick = time.monotonic() + seconds, timer(seconds)
        self._model = model = Model(target.bench, target.program, self._tick)
        self._doubts: list[str] = []
        self._proof.assumed = model.assumed
        self._proof.rules = [
            RuleProof(
                function=one.function.name,
                name=one.rule.name,
                requirement=one.rule.requirement,
                status="not_run",
            )
            for one in model.goals
        ]

    @cached_property
    def _session(self) -> Session:
        return self._target.virtual_session()

    def run(self, jobs: int | None) -> None:
        model, proof = self._model, self._proof
        asking = self._bundles()
        runs = {model.question(one, 0, lateness=False): name for name, one in model.runs.items()}
        self._questions = model.questions([*runs, *asking])
        for line, literal in model.scan.given_up.items():
            if self._ask(model.question(literal)) is not None:
                raise Undecided(
                    f"{model.place(line)} has a loop or an address that cannot be followed"
                )
        with closing(self._questions.answers(self._end, jobs)) as answers:
            for question, answer in answers:
                if question in runs:
                    self._judge_running(runs[question], answer)
                if question in asking:
                    self._judge_all(asking[question], answer)
                if self._checks:
                    proof.status, proof.reason = "violated", self._checks[0].detail
                    return
        self._doubts += [
            f"{one.requirement}: {one.detail}" for one in proof.rules if one.status != "proved"
        ]
        self._doubts += self._stops()
        if self._doubts:
            more = len(self._doubts) - 1
            proof.reason = self._doubts[0] + f" (and {more} more)" * bool(more)
        else:
            proof.status = "proved"

    def _bundles(self) -> dict[Question, list[Stated]]:
        """Rules that are alike cost little more together than one of them alone."""
        alike: dict[object, list[Stated]] = {}
        pairs = zip(self._model.goals, self._proof.rules, strict=True)
        for goal, entry in sorted(pairs, key=lambda one: one[1].name == SAYS_LEAST):
            if untied := self._model.untied(goal):
                entry.status = "undecided"
                entry.detail = f"no device says how {untied} follows from the PLC's terminals"
            else:
                kind = goal.rule.is_about_starting or goal.rule.name
                key = (kind, goal.rule.hazard, goal.hardships) if goal.is_monitored else id(goal)
                alike.setdefault(key, []).append((goal, entry))
        asking: dict[Question, list[Stated]] = {}
        for bundle in alike.values():
            question = self._model.breaking_any([goal for goal, _ in bundle])
            asking.setdefault(question, []).extend(bundle)
        return asking

    def _judge_all(self, bundle: list[Stated], answer: Answer) -> None:
        """A way breaks one of them. If that is not confirmed, the others are asked again."""
        others = []
        answer = self._most_telling([goal for goal, _ in bundle], answer)
        for goal, entry in bundle:
            if isinstance(answer, list) and self._checks:
                return
            if not isinstance(answer, list):
                self._judge(goal, entry, answer)
            elif way := self._model.until(goal.broken, answer, self._tick):
                self._judge(goal, entry, way)
            else:
                others.append((goal, entry))
        if others and not self._checks:
            question = self._model.breaking_any([goal for goal, _ in others])
            self._judge_all(others, self._ask(question))

    def _most_telling(self, goals: list[Goal], answer: Answer) -> Answer:
        telling = [one for one in goals if one.rule.name != SAYS_LEAST]
        if isinstance(answer, list) and 0 < len(telling) < len(goals):
            question = self._model.breaking_any(telling)
            if not self._model.until(question.goal, answer, self._tick):
                other = self._ask(question, PLAINER)
                return other if isinstance(other, list) else answer
        return answer

    def _ask(self, question: Question, turns: int = MOST_TURNS) -> Answer:
        return self._questions.answer(question, self._tick, turns)

    def _judge(self, goal: Goal, entry: RuleProof, answer: Answer) -> None:
        try:
            if isinstance(answer, Undecided):
                raise answer
            if answer is not None and self._checks:
                return
            if answer is not None:
                self._checks.append(self._confirmed(goal, entry, answer))
        except (Undecided, PlcStop) as error:
            entry.status = "undecided"
            entry.detail = (
                f"the PLC can stop: {error}" if isinstance(error, PlcStop) else str(error)
            )
            return
        entry.status = "proved" if answer is None else "violated"
        if answer is not None:
            entry.detail, entry.check = self._checks[0].detail, self._checks[0].id

    def _confirmed(self, goal: Goal, entry: RuleProof, found: Trace) -> Check:
        """Raises Undecided unless it is real."""
        failure: Exception = Undecided(
            "a counterexample breaks it on the soft PLC, but the emulated machine did not follow "
            "its steps, so check this rule by hand"
        )
        for trace in self._counterexamples(goal, found):
            try:
                replay = Replay(self._model, goal.broken, trace, self._tick)
                changes, script = replay.on_the_soft_plc(), Script(replay)
                if check := asyncio.run(failed_check(self._session, goal, script, self._tick)):
                    entry.counterexample = changes
                    return check
                if not script.is_whole and not self._model.is_late(trace):
                    entry.counterexample, blamed = changes, blamed_lines(replay, goal)
            except (Undecided, PlcStop) as error:
                failure = error
        if not entry.counterexample:
            raise failure
        detail = f"{breach_text(goal)}, on inputs that no scenario can give{blamed}"
        return Check(
            id=check_id(goal),
            passed=False,
            title=goal.rule.requirement,
            function=goal.function.name,
            detail=detail,
        )

    def _counterexamples(self, goal: Goal, found: Trace) -> Iterator[Trace]:
        yield found
        plainest_first = [(n, False) for n in range(goal.hardships + 1)] + [(goal.hardships, True)]
        for hardships, cuts in plainest_first:
            question = self._model.breaking(goal, hardships, lateness=False, cuts=cuts)
            if isinstance(plainer := self._ask(question, PLAINER), list):
                yield plainer

    def _judge_running(self, hazard: str, answer: Answer) -> None:
        """Every rule holds of a machine that never runs."""
        if isinstance(answer, Undecided):
            self._doubts.append(f"{hazard} was not shown to be able to run: {answer}")
        elif answer is None and asyncio.run(can_start(self._session)):
            self._doubts.append(f"{hazard} cannot run under what the proof assumes")
        elif answer is None:
            detail = f"no sequence of inputs makes {hazard} run"
            self._checks.append(
                Check(id="proof.can_run", passed=False, title=f"{hazard} can run", detail=detail)
            )

    def _stops(self) -> Iterator[str]:
        """A stop is like a power cut, which the rules hold through. But it is no way to end."""
        model = self._model
        for line, literal in model.scan.stops.items():
            if (answer := self._ask(model.question(literal), PLAINER)) is None:
                continue
            try:
                with suppress(Undecided):
                    if isinstance(answer, list):
                        Replay(model, literal, answer, self._tick).on_the_soft_plc()
            except PlcStop as stop:
                yield f"the PLC can stop: {stop}"
            else:
                self._proof.assumed.append(
                    f"If {model.place(line)} stops the PLC, its outputs go off."
                )
