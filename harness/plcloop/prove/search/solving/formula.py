"""Clauses in a SAT solver. Literals are signed numbers."""

from collections.abc import Callable, Iterable

from pysat.solvers import Glucose4

CONFLICTS = 500
TRUE = 1


class Formula:
    def __init__(self) -> None:
        self._solver, self._top = Glucose4(bootstrap_with=[[TRUE]]), TRUE
        self.add: Callable[[list[int]], None] = self._solver.add_clause

    def variables(self, count: int) -> range:
        self._top += count
        return range(self._top - count + 1, self._top + 1)

    def variable(self) -> int:
        self._top += 1
        return self._top

    def all(self, literals: Iterable[int]) -> int:
        terms = [one for one in literals if one != TRUE]
        if len(terms) < 2 or -TRUE in terms:
            return -TRUE if -TRUE in terms else max(terms, default=TRUE)
        self.add([gate := self.variable(), *(-one for one in terms)])
        for one in terms:
            self.add([-gate, one])
        return gate

    def either_or_both(self, a: int, b: int, c: int) -> int:
        """a, or both b and c."""
        gate = self.variable()
        for clause in ([gate, -a], [gate, -b, -c], [-gate, a, b], [-gate, a, c]):
            self.add(clause)
        return gate

    def allows(self, assumed: list[int], spend: Callable[[], None]) -> bool:
        """`spend` is called before each portion of the work, and may raise."""
        holds = None
        while holds is None:
            spend()
            self._solver.conf_budget(CONFLICTS)
            holds = self._solver.solve_limited(assumed, expect_interrupt=True)
        return bool(holds)

    def core(self) -> set[int]:
        """Of the assumptions that it last did not allow."""
        return set(self._solver.get_core() or ())

    def model(self) -> Callable[[int], bool]:
        """Whether a literal holds in what it last allowed."""
        model = self._solver.get_model()
        return lambda one: model[abs(one) - 1] == one if abs(one) <= len(model) else one < 0
