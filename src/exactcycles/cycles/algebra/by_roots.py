"""All orbits of an algebraic map as the roots of a polynomial, which also sees where they coincide.

A point is known by its label: a weighted sum of its states.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from math import prod
from typing import TypeVar

from flint import acb, fmpq, fmpq_poly, fmpz_poly

from exactcycles.arithmetic.algebra.gaussian import GaussianPolynomial
from exactcycles.arithmetic.balls import Number, working_precision
from exactcycles.arithmetic.counting import divisors
from exactcycles.arithmetic.rationals import to_fmpq
from exactcycles.cycles.algebra.periodic_points import formal_polynomial, unit_weights
from exactcycles.cycles.instance import Instance
from exactcycles.cycles.proved.cycle import Cycle
from exactcycles.cycles.proved.exact_values import EXACT_VALUES, NotExact
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ComputationError, ProofError
from exactcycles.solving.all_roots import enclose_all
from exactcycles.solving.linear import Matrix, Vector, dot

_ATTEMPTS = 10

Algebraic = Callable[[int], acb]
"""An algebraic number, to about that many bits."""
Item = TypeVar("Item")


@dataclass(frozen=True)
class _Rational:
    """An `Algebraic` of degree 1."""

    value: Fraction

    def __call__(self, bits: int) -> acb:
        with working_precision(bits + 32 + int(abs(self.value)).bit_length()):
            return acb(to_fmpq(self.value))


def orbits_by_roots(instance: Instance, orbit_type: OrbitType) -> tuple[list[Cycle], int]:
    """Every orbit of this exact type, and how many more cycles have shrunk onto shorter ones.

    CurveOfCycles if they are not isolated.
    """
    for attempt in range(_ATTEMPTS):
        weights = [fmpq(attempt + 2, 2 * attempt + 7) ** k for k in range(instance.size)]
        try:
            with working_precision(128 << attempt):
                return _orbits(instance, orbit_type, weights, 128 << attempt)
        except ProofError:
            continue
    raise ComputationError("The periodic points could not be told apart.")


def _orbits(
    instance: Instance, orbit_type: OrbitType, weights: list[fmpq], bits: int
) -> tuple[list[Cycle], int]:
    period, preperiod = orbit_type.period, orbit_type.preperiod
    types = [OrbitType(d, preperiod=k) for d in divisors(period) for k in range(preperiod + 1)]
    *lower, whole = (formal_polynomial(instance, each, weights) for each in types)
    states_of = _Unlabelling(instance, types, weights, bits)
    points, lost = [], 0
    for factor, power in whole.over_rationals().numer().factor()[1]:
        shared = [(poly, n) for poly in lower if (n := _power_in(poly.over_rationals(), factor))]
        for label in _roots(factor, bits):
            if multiplicity := _order(whole, power, label(bits)):
                states = states_of(label)
                if any(_order(poly, n, label(bits)) for poly, n in shared):
                    lost += multiplicity
                else:
                    points.append((label(bits), states, multiplicity))
    seen, orbits = set[int](), []
    for index, (_, states, multiplicity) in enumerate(points):
        if index in seen:
            continue
        real = not instance.complex_value and all(x(bits).imag.is_zero() for x in states)
        orbit = partial(_orbit, instance, orbit_type, states, real)
        exact = _exact_orbit(instance, orbit_type, states) if real else None
        count = 1 if preperiod else multiplicity
        orbits.append(Cycle(instance, orbit_type, real, orbit, count, exact=exact))
        if not all(x.is_finite() for point in orbit(bits) for x in point):
            raise ProofError("An orbit could not be told from one through a pole.")
        for point in orbit(bits) if not preperiod else ():
            own = acb(dot(point, weights))
            seen.add(_only([i for i, (ball, _, _) in enumerate(points) if ball.overlaps(own)]))
    return orbits, 0 if preperiod else lost // period


def _orbit(
    instance: Instance, orbit_type: OrbitType, states: Sequence[Algebraic], real: bool, bits: int
) -> Matrix:
    first = [x(bits).real if real else x(bits) for x in states]
    return instance.system(orbit_type).points(first)[:-1]


def _exact_orbit(
    instance: Instance, orbit_type: OrbitType, states: Sequence[Algebraic]
) -> list[Vector] | None:
    first = [EXACT_VALUES.constant(x.value) for x in states if isinstance(x, _Rational)]
    with suppress(NotExact):
        if len(first) == len(states):
            return instance.system(orbit_type).points(first)[:-1]
    return None


def _only(candidates: list[Item]) -> Item:
    if len(candidates) != 1:
        raise ProofError("Two periodic points could not be told apart.")
    return candidates[0]


def _power_in(poly: fmpq_poly, factor: fmpz_poly) -> int:
    power = 0
    while (poly % fmpq_poly(factor)).is_zero():
        poly, power = poly // fmpq_poly(factor), power + 1
    return power


def _order(poly: GaussianPolynomial, total: int, root: acb) -> int:
    """The multiplicity of a root in `poly`, given that in `poly.over_rationals()`.

    A derivative that is not 0 bounds it from above, and likewise in the conjugate. The two add up
    to the total, so bounds that do so are exact.
    """
    if poly.imag.is_zero():
        return total

    def at_most(balls: Number) -> int:
        order = 0
        while order < total and balls(root).contains(0):
            balls, order = balls.derivative(), order + 1
        return order

    own = at_most(poly.balls())
    if own + at_most(poly.conjugate().balls()) != total:
        raise ProofError("A root could not be told from its conjugate's.")
    return own


class _Unlabelling:
    """Finds the states of the point with a label, among the roots of each state's polynomial."""

    def __init__(
        self, instance: Instance, types: list[OrbitType], weights: list[fmpq], bits: int
    ) -> None:
        self._weights, self._bits, self._roots = weights, bits, []
        if instance.size == 1:
            return
        import numpy as np

        from exactcycles.arithmetic.intervals.interval import Interval

        self._enclosed, self._sums = Interval.of, [Interval.of(0)] * 2
        for unit, weight in zip(unit_weights(instance.size), weights, strict=True):
            # With the lower types, so that a label that one of them shares is a point it shares.
            whole = prod(formal_polynomial(instance, each, unit).real for each in types)
            factors = fmpq_poly(whole).numer().factor()[1]
            self._roots.append([root for factor, _ in factors for root in _roots(factor, bits)])
            terms = [root(bits) * weight for root in self._roots[-1]]
            for k, part in enumerate(("real", "imag")):
                row = Interval.stack([Interval.of(getattr(z, part)) for z in terms], ())
                total = self._sums[k]
                self._sums[k] = Interval(*(np.asarray(e)[..., None] for e in (total.lo, total.hi)))
                self._sums[k] += row

    def __call__(self, label: Algebraic) -> list[Algebraic]:
        """Some choice of roots is the point, so a sole one with the right sum is."""
        if not self._roots:
            return [label]
        ball, (real, imag) = label(self._bits), self._sums
        apart = real.meet(self._enclosed(ball.real)).is_empty
        apart |= imag.meet(self._enclosed(ball.imag)).is_empty
        choices = (
            [roots[k] for roots, k in zip(self._roots, places, strict=True)]
            for places in zip(*(~apart).nonzero(), strict=True)
        )
        sums = ((c, dot([x(self._bits) for x in c], self._weights)) for c in choices)
        return _only([choice for choice, total in sums if total.overlaps(ball)])


def _roots(factor: fmpz_poly, bits: int) -> list[Algebraic]:
    """Of an irreducible polynomial. A real root has an imaginary part of exactly 0."""
    if factor.degree() == 1:
        return [_Rational(Fraction(-int(factor[0]), int(factor[1])))]

    @cache
    def isolated(precision: int) -> list[acb]:
        return [acb(root) for root in enclose_all(factor, precision)]

    def root(ball: acb, precision: int) -> acb:
        if precision <= bits:
            return ball
        return _only(
            [each for each in isolated(1 << precision.bit_length()) if each.overlaps(ball)]
        )

    return [partial(root, ball) for ball in isolated(bits)]
