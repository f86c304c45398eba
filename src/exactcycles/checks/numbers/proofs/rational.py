"""A branch that is rational in t, all the way to infinity or to a pole.

If each equation is affine in the states, Cramer's rule gives the branch exactly. The margins and
guards are then rational functions, which keep their signs up to their first zero or pole.
"""

from functools import reduce
from typing import Any

from flint import arb, fmpz_poly

from exactcycles.arithmetic.algebra.rational_functions import RationalFunction
from exactcycles.arithmetic.kinds import Ring
from exactcycles.checks.numbers.proofs.borders import watched
from exactcycles.checks.numbers.proofs.evaluation import (
    Formulas,
    Vector,
    rows_of,
    slopes,
    substituted,
)
from exactcycles.checks.numbers.proofs.margins import Matrix, after
from exactcycles.checks.numbers.proofs.shooting import EnclosedCycle, solved
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import is_algebraic, nodes, symbols_in

_MOST_STEPS = 32


class _Fraction(RationalFunction):
    def __rsub__(self, other: int) -> RationalFunction:
        return -self + other


def horizon(solution: EnclosedCycle, way: int) -> tuple[arb | None, set[str]] | None:
    """Where a stable branch ends, if it runs for ever (None) or to a pole; and the kinds of end.

    None if the branch is not seen to be rational, or something else comes first.
    """
    system, names = solution.system, solution.system.names
    states = set(names[:-1])
    formulas = [f for step in system.steps for f in (*step.image, *step.guards)]
    equations = [f for each in system.equations for f in each]
    if len(system.steps) > _MOST_STEPS or not is_algebraic(*formulas, *equations):
        return None
    if states & symbols_in(*(substituted(f, {}) for f in slopes((*equations,), names[:-1]))):
        return None
    (variable,) = RationalFunction.variables(1)
    t = _Fraction(variable.top, variable.bottom)

    def at(formulas: Formulas, x: Vector) -> Vector:
        return Program(formulas, names).bound(Ring(t**0))(*x, t)

    def orbit(x: Vector) -> list[Vector]:
        return reduce(lambda known, f: [*known, at(f, known[-1])], system.equations, [x])

    def monodromy(steps: Any, points: list[Vector]) -> Matrix:
        pairs = zip(steps, points, strict=False)
        jacobians = [rows_of(at(slopes(f, names), x), len(names)) for f, x in pairs]
        return reduce(lambda first, second: after(second, first), jacobians)

    try:
        origin = orbit([t * 0] * len(states))
        points = orbit(solved(monodromy(system.equations, origin), origin[-1], len(states), 0)[:-1])
        whole = monodromy([step.image for step in system.steps], points)
        signs: list[tuple[str | None, Any]] = watched(
            solution, whole, lambda f, k: at(f, points[k])
        )
        poles = [x.bottom for point in points for x in point]
        for k, step in enumerate(system.steps):
            every = nodes([*step.image, *step.guards])
            divisors = tuple(node.operands[1] for node in every if node.operation == "/")
            poles += [value.top for value in at(divisors, points[k])]
    except ZeroDivisionError:
        return None
    causes: dict[str, tuple[Any, set[str]]] = {}
    for kind, whole in [*(("degenerate", p) for p in poles), *((k, v.top) for k, v in signs)]:
        for factor, _ in _univariate(whole).factor()[1]:
            causes.setdefault(str(factor), (factor, set()))[1].add(kind or "degenerate")
    ahead = [
        (root.real, kinds)
        for factor, kinds in causes.values()
        for root, _ in factor.complex_roots()
        if root.imag.is_zero() and not way * (root.real - solution.t) < 0
    ]
    if not ahead:
        return None, {"unbounded"}
    first, kinds = min(ahead, key=lambda pair: way * pair[0].mid())
    is_first = sum(first.overlaps(root) for root, _ in ahead) == 1
    is_pole = any(_univariate(pole)(first).contains(0) for pole in poles)
    return (first, kinds) if is_first and is_pole and "degenerate" in kinds else None


def _univariate(polynomial: Any) -> fmpz_poly:
    terms = {powers[0]: coefficient for powers, coefficient in polynomial.terms()}
    return fmpz_poly([terms.get(k, 0) for k in range(max(terms, default=0) + 1)])
