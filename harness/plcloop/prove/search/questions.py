"""Many searches of one circuit: in turns, within a time limit, on all cores if they are long."""

import time
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from copy import copy
from enum import Enum, auto
from typing import NamedTuple

from plcloop.campaign.scale.processes import cores, start_pool
from plcloop.prove.circuit import Circuit
from plcloop.prove.search.hubs import hubs_of, with_inputs_for
from plcloop.prove.search.oracle import Oracle
from plcloop.prove.search.simulation import Trace
from plcloop.prove.search.windows.facts import Knowledge
from plcloop.prove.search.work import PORTION, Tick, Undecided, Unsettled, timer

WORTH_WORKERS = 50 * PORTION
"""Work, after which a proof counts as long."""
MOST_TURNS = 24

Given = tuple[tuple[int, int], ...]
"""Inputs, and the levels at which they are held."""


class Question(NamedTuple):
    goal: int
    given: Given
    topic: str = ""
    """What is learnt about one question helps most with others of its topic."""
    loosely: bool = False
    """Whether to ask a looser and smaller circuit first."""
    is_helpful: bool = False
    """Whether others are much easier once it is answered."""


class Form(Enum):
    """Of the circuit. What a looser one cannot reach, the real one cannot."""

    UNPLUGGED = auto()
    HUBLESS = auto()
    REAL = auto()


Answer = Trace | Undecided | None
Known = dict[object, Knowledge]
"""By oracle."""


class Questions:
    def __init__(
        self,
        circuit: Circuit,
        expected: Sequence[Question],
        loosening: int,
        idle: frozenset[int],
    ) -> None:
        """While the input `loosening` is on, the circuit can do all that it can while it is off."""
        self._circuit, self._expected = circuit, expected
        self._hubs = hubs_of(circuit, [one.goal for one in expected])
        self._loosening, self._idle = loosening, idle
        self._oracles: dict[object, Oracle] = {}
        self._news: dict[object, list[Knowledge]] = {}
        self._hubless_hope = 1
        self._too_loose: set[tuple[Question, Form]] = set()

    def answer(self, question: Question, tick: Tick, turns: int = MOST_TURNS) -> Answer:
        for turn in range(turns):
            if not isinstance(answer := self.in_turn(question, turn, tick), Unsettled):
                return answer
        return _UNSETTLED

    def in_turn(self, question: Question, turn: int, tick: Tick) -> Answer | Unsettled:
        """A hard question must not keep an easy one, which may show a mistake, waiting."""
        try:
            is_hopeful = False
            for form in self._looser(question, turn):
                counts = turn > 0 and form is Form.HUBLESS
                try:
                    way = self._oracle(form, question).way_to(question.goal, turn, tick)
                except Unsettled:
                    is_hopeful = is_hopeful or form is Form.UNPLUGGED
                    self._hubless_hope -= counts
                    continue
                if way is None:
                    self._hubless_hope += counts
                    return None
                self._too_loose.add((question, form))
            if is_hopeful and turn == 1:
                return Unsettled()
            oracle = self._oracle(Form.REAL, question)
            return oracle.way_to(question.goal, turn, tick, is_shown=bool(question.topic))
        except (Undecided, Unsettled) as error:
            return error.with_traceback(None)

    def _looser(self, question: Question, turn: int) -> Iterator[Form]:
        if question.loosely and (question, Form.UNPLUGGED) not in self._too_loose:
            yield Form.UNPLUGGED
        is_worth_it = question.topic and (not turn or self._hubless_hope > 0)
        if self._hubs and is_worth_it and (question, Form.HUBLESS) not in self._too_loose:
            yield Form.HUBLESS

    def _oracle(self, form: Form, question: Question) -> Oracle:
        is_unplugged = form is Form.UNPLUGGED
        alike = [one for one in self._expected if one.given == question.given]
        goals = [one.goal for one in alike if one.loosely or not is_unplugged]
        goals = goals if question.goal in goals else [question.goal]
        key = form, question.given, goals[0]
        if key not in self._oracles:
            circuit = self._circuit
            if form is Form.HUBLESS:
                circuit = with_inputs_for(self._hubs, circuit)
            given = dict(question.given) | {self._loosening: int(is_unplugged)}
            self._oracles[key] = Oracle(circuit, goals, given, None if is_unplugged else self._idle)
        for news in self._news.pop(key, ()):
            self._oracles[key].adopt(news)
        return self._oracles[key]

    def known(self) -> Known:
        return {key: oracle.known for key, oracle in self._oracles.items()}

    def hear(self, others: Iterable[Known]) -> None:
        for known in others:
            for key, news in known.items():
                self._news.setdefault(key, []).append(news)

    def answers(
        self, end: float, jobs: int | None
    ) -> Generator[tuple[Question, Answer], None, None]:
        """To the expected questions. `end` is on the monotonic clock."""
        waiting = dict.fromkeys(self._expected, 0)
        on_time, spent = timer(end - time.monotonic()), 0

        def tick(work: int = 1) -> None:
            nonlocal spent
            spent += work
            on_time(work)

        while waiting:
            if spent > WORTH_WORKERS and (count := min(jobs or cores(), len(waiting))) > 1:
                yield from self._in_parallel(waiting, end, count)
                return
            question = min(waiting, key=lambda one: _place_in_line(one, waiting[one]))
            turn = waiting.pop(question)
            yield from _unless_put_off(waiting, question, turn, self.in_turn(question, turn, tick))

    def _in_parallel(
        self, waiting: dict[Question, int], end: float, count: int
    ) -> Iterator[tuple[Question, Answer]]:
        # A pool for each worker, so that it keeps what it has learnt about its questions.
        pools = [start_pool(1) for _ in range(count)]
        fresh = copy(self)
        fresh._oracles = {}  # Solvers cannot be sent.
        homes: dict[object, Executor] = {}
        known: dict[object, Known] = {None: self.known()}
        try:
            running: dict[Future[_Report], tuple[Executor, Question | None, int]] = {
                pool.submit(_adopt, fresh): (pool, None, 0) for pool in pools
            }
            while running:
                for future in wait(running, 0.2, FIRST_COMPLETED).done:
                    pool, question, turn = running.pop(future)
                    answer, known[pool] = future.result()
                    if question:
                        yield from _unless_put_off(waiting, question, turn, answer)
                    if waiting:
                        busy = {one.given for _, one, _ in running.values() if one}
                        question = _next_for(pool, waiting, homes, busy)
                        turn, left = waiting.pop(question), end - time.monotonic()
                        others = [one for source, one in known.items() if source is not pool]
                        work = pool.submit(_answer, question, turn, left, others)
                        running[work] = pool, question, turn
        finally:
            for pool in pools:
                for process in list(pool._processes.values()):
                    process.kill()
                pool.shutdown()


_UNSETTLED = Undecided("no search could settle it")


def _place_in_line(question: Question, turn: int) -> float:
    return turn - 0.5 * (question.is_helpful and turn > 0)


def _next_for(
    pool: Executor, waiting: Mapping[Question, int], homes: dict[object, Executor], busy: set[Given]
) -> Question:
    """One that this worker has begun, or of a topic that it has, if there is any. Two workers
    on questions with the same inputs given would find the same lemmas twice."""

    def strangeness(question: Question) -> tuple[float, int]:
        home = homes.get(question) if waiting[question] > 1 else None
        home = home or homes.get((question.topic, question.given, question.loosely))
        place = _place_in_line(question, waiting[question]) + 0.75 * (question.given in busy)
        return place + 2 * (home not in (pool, None)), home is not pool

    question = min(waiting, key=strangeness)
    homes.setdefault((question.topic, question.given, question.loosely), pool)
    homes[question] = pool
    return question


def _unless_put_off(
    waiting: dict[Question, int], question: Question, turn: int, answer: Answer | Unsettled
) -> Iterator[tuple[Question, Answer]]:
    if not isinstance(answer, Unsettled):
        yield question, answer
    elif turn + 1 < MOST_TURNS:
        waiting[question] = turn + 1
    else:
        yield question, _UNSETTLED


_adopted: list[Questions] = []
_Report = tuple[Answer | Unsettled, Known]


def _adopt(questions: Questions) -> _Report:
    _adopted.append(questions)
    return None, {}


def _answer(question: Question, turn: int, seconds: float, others: list[Known]) -> _Report:
    (questions,) = _adopted
    questions.hear(others)
    return questions.in_turn(question, turn, timer(seconds)), questions.known()
