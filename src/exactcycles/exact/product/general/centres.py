"""The parameters at which a critical point is periodic. They are only starting points.

They are the roots of an exact polynomial, which is evaluated through the orbit: its coefficients
would need thousands of bits. The centres of one period lie near those of the period before.
"""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from flint import acb, acb_poly, arb, ctx, fmpz_poly, nmod_poly

from exactcycles.arithmetic.balls import working_precision
from exactcycles.errors import ProofError
from exactcycles.exact.product.general.critical_orbit import CriticalOrbit
from exactcycles.exact.product.general.superstable import dynatomic_norm
from exactcycles.families.polynomial import (
    FoldedType,
    PolynomialFamily,
    Ratios,
    by_parameter,
)
from exactcycles.families.polynomial_cycle import derivatives, values_at
from exactcycles.solving.aberth import Limbs, Points, aberth, spacings
from exactcycles.solving.complex_roots import enclose_by_flint

Dyadic = tuple[tuple[int, int], tuple[int, int]]
"""A complex number that pickles: the mantissa and the exponent of each part."""

_FIRST_BITS, _MAX_BITS = 128, 8192
# A component of the parameter plane is about as wide as the square of its distance from the next.
_MARGIN_BITS = 32
# Doubles end soon after this, and `paths` goes on from there.
_SMALLEST_STEP = 2.0**-1000
# A few roots may lie in a tight cluster, which is approached one bit at a time.
_SWEEPS = 2000
_SEED_TOLERANCE = 2.0**-6
_FLINT_DEGREE = 12
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
_PRIME = 2**61 - 1


class Centre(NamedTuple):
    """A superstable parameter, known to far better than 2^-depth, which is inside its component."""

    parameter: Dyadic
    depth: int

    @property
    def is_below_axis(self) -> bool:
        """Whether its imaginary part is negative, and larger than its error."""
        mantissa, exponent = self.parameter[1]
        return mantissa < 0 and mantissa.bit_length() + exponent > -self.depth // 2


def to_dyadic(value: acb) -> Dyadic:
    """The midpoint of a ball."""
    (a, e), (b, f) = value.real.mid().man_exp(), value.imag.mid().man_exp()
    return (int(a), int(e)), (int(b), int(f))


def from_dyadic(value: Dyadic) -> acb:
    """The exact ball of this number."""
    return acb(arb(value[0]), arb(value[1]))


@dataclass(frozen=True)
class CriticalReturn:
    """The dynatomic polynomial at the roots of one factor of f', as a function of t."""

    family: PolynomialFamily
    period: int
    flatness: int
    """The order of the zero of f' at these critical points."""
    equation: Ratios
    equation_by_parameter: Ratios
    quotient_by_parameter: Ratios
    gaps: tuple[tuple[FoldedType, int], ...]
    """Those that are not always 0, with their powers."""

    @staticmethod
    def of(orbit: CriticalOrbit, cycles: FoldedType) -> "CriticalReturn":
        """For the critical points of this orbit, and the cycles of this type."""
        family, powers = orbit.family, orbit.family.dynatomic_powers(cycles).items()
        slopes = (tuple(map(by_parameter, p)) for p in (orbit.equation, family.quotient))
        gaps = tuple((gap, power) for gap, power in powers if orbit.gap_norm(gap))
        return CriticalReturn(
            family,
            cycles.period,
            orbit.multiplicity,
            orbit.equation,
            next(slopes),
            next(slopes),
            gaps,
        )

    def logarithmic_derivatives(self, t: acb) -> list[tuple[acb, acb]]:
        """Each critical point, and the logarithmic derivative by t of the polynomial there."""
        family, period = self.family, self.period
        equation = acb_poly(values_at(self.equation, t))
        moving = acb_poly(values_at(self.equation_by_parameter, t))
        step, slope = derivatives(values_at(family.folded, t), t, 2)
        drift = acb_poly(values_at(family.folded_by_parameter, t))
        if family.symmetry > 1:
            g, g_by_y = derivatives(values_at(family.quotient, t), t, 2)
            g_by_t = acb_poly(values_at(self.quotient_by_parameter, t))
        result = []
        for c in _roots(equation):
            c_by_t = -moving(c) / equation.derivative()(c)
            y, y_by_t, ratio, ratio_by_t, total = c, c_by_t, acb(1), acb(0), acb(0)
            for steps in range(1, period + 1):
                if family.symmetry > 1:
                    factor, by_t = g(y), g_by_y(y) * y_by_t + g_by_t(y)
                    ratio, ratio_by_t = ratio * factor, ratio_by_t * factor + ratio * by_t
                y, y_by_t = step(y), slope(y) * y_by_t + drift(y)
                for gap, power in self.gaps:
                    if gap.period == steps and family.symmetry == 1:
                        total += power * (y_by_t - c_by_t) / (y - c)
                    elif gap.period == steps:
                        turns = acb_poly(fmpz_poly.cyclotomic(gap.order))
                        total += power * turns.derivative()(ratio) * ratio_by_t / turns(ratio)
            result.append((c, total))
        return result


def _roots(monic: acb_poly) -> list[acb]:
    if monic.degree() == 1:
        return [-monic[0]]
    if monic.degree() == 2:
        root = (monic[1] * monic[1] - 4 * monic[0]).mid().sqrt()
        return [(root - monic[1]) / 2, (-root - monic[1]) / 2]
    exact = acb_poly([a.mid() for a in monic.coeffs()])
    try:
        return list(exact.roots(tol=arb((1, -ctx.prec * 3 // 4)), maxprec=4 * ctx.prec))
    except ValueError:
        raise ProofError("Two critical points could not be told apart.") from None


def find_centres(orbit: CriticalOrbit, cycles: FoldedType, attempt: int) -> list[Centre]:
    """Each parameter at which one of this orbit's critical points has this type, once."""
    margin = _MARGIN_BITS * (1 + attempt)

    def depths(spacing: Points, size: Points) -> Points:
        return np.asarray(margin + np.log2(1 + size) - 2 * np.log2(spacing))

    def deep(spacing: Points, size: Points) -> Points:
        return np.asarray(np.maximum(2 ** -depths(spacing, size), _SMALLEST_STEP))

    with working_precision(_FIRST_BITS + 2 * margin), np.errstate(all="ignore"):
        roots: list[acb] = []
        for period in range(1, cycles.period):
            shorter = cycles._replace(period=period)
            found = _search(orbit, shorter, roots, attempt, lambda s, _: _SEED_TOLERANCE * s)
            roots = found or roots
        if not (roots := _search(orbit, cycles, roots, attempt, deep)):
            return []
        limbs = _limbs(roots + [t for place in orbit.places for t in _all_roots(place)])
        needed = depths(spacings(limbs), abs(limbs[0]))[: len(roots)]
    if not np.isfinite(needed).all():
        raise ProofError("The search for the centres found one twice.")
    return [Centre(to_dyadic(t), math.ceil(d)) for t, d in zip(roots, needed, strict=True)]


def _search(
    orbit: CriticalOrbit,
    cycles: FoldedType,
    seeds: list[acb],
    attempt: int,
    tolerance: Callable[[Points, Points], Points],
) -> list[acb]:
    norm = dynatomic_norm(orbit, cycles)
    if norm is None or norm.core.degree() < 1:
        return []
    (largest, power), *others = sorted(_square_free(norm.core), key=lambda pair: -pair[0].degree())
    rest = [t for q, _ in others for t in _all_roots(q)]
    if largest.degree() <= _FLINT_DEGREE or not seeds:
        return rest + _all_roots(largest)
    returns = CriticalReturn.of(orbit, cycles)
    known = [(q, e) for q, e in (*others, *zip(orbit.places, norm.orders, strict=True)) if e]
    removed = [(acb_poly(q), acb_poly(q.derivative() * e)) for q, e in known]

    def newton_step(limbs: list[complex], small: float) -> complex:
        bits = _FIRST_BITS
        while bits <= _MAX_BITS:
            if small > abs(limbs[0]) * 2.0 ** (32 - bits):
                ctx.prec = bits
                t = _point(limbs)
                total = sum((term for _, term in returns.logarithmic_derivatives(t)), acb(0))
                step = power / (total - sum(slope(t) / q(t) for q, slope in removed))
                if float(step.rad()) < 2**-20 * max(abs(value := complex(step)), small):
                    return value
            bits *= 2
        return 0

    def correction(limbs: Limbs, rows: Points, small: Points) -> Points:
        with working_precision(_FIRST_BITS):
            return np.array(list(map(newton_step, limbs[:, rows].T.tolist(), small.tolist())))

    starts = _limbs(_around(seeds, largest.degree(), attempt))
    found = aberth(starts, np.arange(largest.degree()), correction, tolerance, _SWEEPS)
    ctx.prec = max(ctx.prec, 64 * len(found))
    return rest + list(map(_point, found.T.tolist()))


def _all_roots(poly: fmpz_poly) -> list[acb]:
    return [acb(root).mid() for root in enclose_by_flint(poly, ctx.prec)]


def _point(limbs: list[complex]) -> acb:
    return sum(map(acb, limbs), acb(0)).mid()


def _limbs(points: list[acb]) -> Limbs:
    rows = [list(map(complex, points))]
    while len(rows) <= ctx.prec // 64:
        points = [point - acb(limb) for point, limb in zip(points, rows[-1], strict=True)]
        rows.append(list(map(complex, points)))
    return np.array(rows)


def _square_free(poly: fmpz_poly) -> list[tuple[fmpz_poly, int]]:
    image = nmod_poly(poly, _PRIME)
    if image.gcd(image.derivative()).is_one():
        return [(poly, 1)]
    return list(poly.factor_squarefree()[1])


def _around(seeds: list[acb], count: int, attempt: int) -> list[acb]:
    """`count` points, shared evenly among small circles around the seeds."""
    starts = []
    for index, (seed, spacing) in enumerate(zip(seeds, spacings(_limbs(seeds)), strict=True)):
        share = count * (index + 1) // len(seeds) - count * index // len(seeds)
        angles = (
            _GOLDEN_ANGLE * (index + attempt + 1) + math.tau * k / share for k in range(share)
        )
        starts += [(seed + acb(cmath.rect(0.4 * spacing, angle))).mid() for angle in angles]
    return starts
