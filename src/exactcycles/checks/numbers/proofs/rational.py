"""Algebraic maps, where elimination decides what no finite number of balls can.

A branch is followed to infinity or to a pole, if Cramer's rule gives it as a rational function of
t, or if it is a branch of the line, where resultants tell at which t a margin or a guard may be 0.
And a cycle of the line that is neutral or multiple is a root of a polynomial.
"""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from math import prod
from typing import Any

from flint import arb, fmpz_poly

from exactcycles.arithmetic.algebra.rational_functions import RationalFunction
from exactcycles.arithmetic.kinds import Ring
from exactcycles.checks.numbers.proofs.borders import watched
from exactcycles.checks.numbers.proofs.evaluation import (
    Formulas,
    Names,
    Vector,
    ball,
    rows_of,
    run,
    slopes,
    substituted,
)
from exactcycles.checks.numbers.proofs.margins import Matrix, after, margins
from exactcycles.checks.numbers.proofs.pieces import SmoothStep
from exactcycles.checks.numbers.proofs.shooting import EnclosedCycle, require_smooth, solved
from exactcycles.checks.numbers.proofs.systems import plain
from exactcycles.errors import ProofError
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import is_algebraic, nodes, symbols_in
from exactcycles.maps.model import Map

_MOST_STEPS = 32
# The degree in x of an iterate: with t as a second variable, and at one value of t.
_DEGREE_IN_TWO, _DEGREE_IN_ONE = 32, 256


class _Fraction(RationalFunction):
    def __rsub__(self, other: int) -> RationalFunction:
        return -self + other


_X, _T = (_Fraction(v.top, v.bottom) for v in RationalFunction.variables(2))


def _at(formulas: Formulas, names: Names, x: Vector, t: RationalFunction) -> Vector:
    return Program(formulas, names).bound(Ring(_T**0))(*x, t)


def _orbit(
    steps: Sequence[Formulas], names: Names, x: Vector, t: RationalFunction, most: int
) -> list[Vector]:
    points = [x]
    for formulas in steps:
        points.append(_at(formulas, names, points[-1], t))
        if any(side.degrees()[0] > most for y in points[-1] for side in (y.top, y.bottom)):
            raise ProofError("the degree is too high for exact arithmetic")
    return points


def _monodromy(
    steps: Sequence[Formulas], names: Names, points: list[Vector], t: RationalFunction
) -> Matrix:
    pairs = zip(steps, points, strict=False)
    jacobians = [rows_of(_at(slopes(f, names), names, x, t), len(names)) for f, x in pairs]
    return reduce(lambda first, second: after(second, first), jacobians)


def _univariate(polynomial: Any, variable: int) -> fmpz_poly:
    terms = {powers[variable]: coefficient for powers, coefficient in polynomial.terms()}
    return fmpz_poly([terms.get(k, 0) for k in range(max(terms, default=0) + 1)])


def _real_roots(polynomial: Any) -> list[arb]:
    return [root.real for root, _ in polynomial.complex_roots() if root.imag.is_zero()]


def horizon(cycle: EnclosedCycle, way: int) -> arb | None:
    """The parameter at which a stable branch goes to a pole; None if it is stable for ever.

    ProofError if neither is shown, as when something else may come first.
    """
    try:
        is_rational, poles, others = _critical_parameters(cycle)
    except ZeroDivisionError:
        raise ProofError("the branch is not isolated") from None
    factors: dict[str, tuple[fmpz_poly, bool]] = {}
    for polynomial, is_pole in [*((p, False) for p in others), *((p, True) for p in poles)]:
        if polynomial.is_zero():
            raise ProofError("a margin is 0 on some part of the curve of cycles")
        factors |= {str(f): (f, is_pole) for f, _ in _univariate(polynomial, 1).factor()[1]}
    ahead = [
        (root, is_pole)
        for factor, is_pole in factors.values()
        for root in _real_roots(factor)
        if not way * (root - cycle.t) < 0
    ]
    if not ahead:
        return None
    first, is_pole = min(ahead, key=lambda pair: way * pair[0].mid())
    if not (is_rational and is_pole and sum(first.overlaps(root) for root, _ in ahead) == 1):
        raise ProofError("the window may end before")
    return first


def _critical_parameters(cycle: EnclosedCycle) -> tuple[bool, list[Any], list[Any]]:
    """Whether the branch is rational; and polynomials in t for its poles, and for other ends."""
    system, names, d = cycle.system, cycle.system.names, len(cycle.points[0])
    images, equations = [step.image for step in system.steps], system.equations
    own = [(*step.image, *step.guards) for step in system.steps]
    if len(own) > _MOST_STEPS or not all(is_algebraic(*each) for each in (*own, *equations)):
        raise ProofError("the map is not algebraic, or the cycle is long")
    entries = (substituted(entry, {}) for f in equations for entry in slopes(f, names[:-1]))
    if is_affine := symbols_in(*entries).isdisjoint(names[:-1]):
        origin = _orbit(equations, names, [_T * 0] * d, _T, 0)
        start = solved(_monodromy(equations, names, origin, _T), origin[-1], d, 0)[:-1]
    elif d > 1:
        raise ProofError("the equations are not linear")
    points = _orbit(equations, names, start if is_affine else [_X], _T, _DEGREE_IN_TWO)
    monodromy = _monodromy(images, names, points, _T)
    signs = watched(cycle, monodromy, lambda f, k: _at(f, names, points[k], _T))
    zeros, poles = [value.top for _, value in signs], [x.bottom for row in points for x in row]
    for formulas, point in zip(own, points, strict=False):
        divisors = tuple(node.operands[1] for node in nodes(formulas) if node.operation == "/")
        poles += [value.top for value in _at(divisors, names, point, _T)]
    if is_affine:
        return True, poles, zeros
    # The branch lies on those factors that are not shown to be nonzero at the cycle. It stays
    # finite while their leading coefficients are not 0.
    critical, x = [], cycle.points[0][0]
    for curve, _ in (points[-1][0] - _X).top.factor()[1]:
        terms = [(int(i), int(j), c) for (i, j), c in curve.terms()]
        if not abs(sum((c * prod([x] * i + [cycle.t] * j) for i, j, c in terms), arb(0))) > 0:
            degree = curve.degrees()[0]
            critical.append(sum(c * _T.top**j for i, j, c in terms if i == degree))
            critical += [curve.resultant(other, 0) for other in (*zeros, *poles)]
    return False, [], critical


def algebraic_cycle(model: Map, box: arb, period: int, at: Fraction) -> EnclosedCycle | None:
    """For a map of the line: the cycle through a root of f^n(x) - x, if a ball holds just one."""
    if not model.is_algebraic or len(model.states) > 1:
        return None
    system, t = (
        plain(model, [SmoothStep(model.components)] * period),
        _T**0 * at.numerator / at.denominator,
    )
    with suppress(ProofError, ZeroDivisionError):
        orbit = _orbit(system.equations, system.names, [_X], t, _DEGREE_IN_ONE)
        factors = _univariate((orbit[-1][0] - _X).top, 0).factor()[1]
        roots = [(x, f, count) for f, count in factors for x in _real_roots(f) if x.overlaps(box)]
        if len(roots) == 1:
            ((x, factor, count),), points = roots, []
            for formulas in system.equations:
                points.append([x])
                (x,) = run(formulas, system.names, [x, ball(at)])
            require_smooth(system, points, ball(at))
            exact = margins(_monodromy(system.equations, system.names, orbit, t))
            zeros = [
                k for k, m in enumerate(exact) if _univariate(m.top, 0).gcd(factor).degree() > 0
            ]
            return EnclosedCycle(system, points, ball(at), tuple(zeros), count)
    return None
