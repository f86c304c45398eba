"""What the general root product costs. Degrees and heights are scaled up from a short period."""

from functools import cached_property
from math import log2, prod

from flint import fmpq, fmpz, fmpz_poly

from exactcycles.arithmetic.algebra.polynomial_ring import B, content, to_columns
from exactcycles.exact.cyclic.method import matrix_estimate
from exactcycles.exact.cyclic.rule import RewritingRule, line_rule
from exactcycles.exact.parts import SUPERSTABLE, Target
from exactcycles.exact.product.cost import product_estimate, product_seconds
from exactcycles.exact.product.general.critical_orbit import CriticalOrbit, critical_orbits
from exactcycles.exact.product.general.superstable import all_escape
from exactcycles.families.polynomial import PolynomialFamily, cleared
from exactcycles.running.estimate import BASE_MEMORY, Estimate

# The short period has at most this many points; and with more critical points, one step serves.
_SAMPLE_POINTS, _SAMPLE_CRITICAL_POINTS = 40, 6
_FAR_BITS = 24
_PATH_SECONDS_PER_STEP, _PATH_PRODUCTS_PER_STEP = 3e-4, 2000
# A family that hardly moves still has its orbits and resultants computed.
_LEAST_RATE = 0.05
_PRODUCTS_PER_TERM = 12
# Divisions are left to Arb, and so weigh more than the kernel's products.
_PRODUCTS_PER_POLE = 250
_CENTRE_SECONDS_PER_STEP, _CENTRE_SECONDS_PER_PAIR = 1e-4, 1e-7
_NORM_SECONDS_PER_BIT = 6e-9


def path_seconds(period: int) -> float:
    """The time to follow one path from its centre, and to prove its end."""
    return _PATH_SECONDS_PER_STEP * (period + 2)


def refinement_seconds(family: PolynomialFamily, period: int, bits: float) -> float:
    """The time to refine one root to `bits`, in Arb."""
    terms = sum(map(bool, family.folded[1:])) + log2(family.degree)
    poles = sum(len(a.bottom) > 1 for a in family.folded)
    products = period * _PRODUCTS_PER_TERM * terms + poles * _PRODUCTS_PER_POLE
    return products * product_seconds(bits) + path_seconds(period) / 2


def _rates_from_one_step(family: PolynomialFamily) -> tuple[float, float]:
    """`ProductCost._rates`, from how the product of the critical values grows with t."""
    top, bottom = cleared(family.coefficients)
    columns = to_columns(top + (1 - B) * bottom)

    def bits_at(t: fmpz) -> float:
        f = fmpz_poly([columns.get((i, 0), fmpz_poly())(t) for i in range(family.degree + 1)])
        return int(f.derivative().resultant(f).bit_length()) / family.degree

    near, far = (bits_at(fmpz(1) << k * _FAR_BITS) for k in (1, 2))
    return (far - near) / _FAR_BITS, max(bits_at(fmpz(2)), log2(family.degree))


class ProductCost:
    """Estimates for one family."""

    def __init__(self, family: PolynomialFamily) -> None:
        self._family = family
        self._steps = max(int(log2(_SAMPLE_POINTS) / log2(family.degree)), 2)
        self._is_sampled = sum(map(bool, family.slope)) < 3 or (
            len(family.slope) <= _SAMPLE_CRITICAL_POINTS + 1
        )
        self._is_sampled &= family.degree < _SAMPLE_POINTS

    def size(self, period: int) -> tuple[float, float]:
        """For one type and one multiplier, the degree in t and the bits of the coefficients."""
        points = float(self._family.degree) ** period / self._family.symmetry
        degree, bits = (points * max(rate, _LEAST_RATE) for rate in self._rates)
        return degree, bits

    def estimate(self, period: int, target: Target | None, cores: int) -> Estimate:
        """For the cycles of this period at a target, or with lam a variable."""
        family, values = self._family, target.count if target else 1
        if period == 1 or period * log2(family.degree) <= log2(_SAMPLE_POINTS):
            # This is no quicker than the matrix, and a closer look would cost as much as either.
            return matrix_estimate(self._rule, 1, values, cores)
        points = float(family.degree) ** period / family.symmetry
        roots, height = self.size(period)
        sizes = [orbit.size for orbit in self._orbits] or [len(family.slope) - 1]
        seconds = _NORM_SECONDS_PER_BIT * sum(size**4 for size in sizes) * roots * height
        # Half of that goes to dividing out the degenerate factors, if there are any.
        seconds /= 2 if self._rule.scale.is_constant() else 1
        memory = BASE_MEMORY + (1 + max(sizes)) * roots * height
        if target == SUPERSTABLE:
            return Estimate(seconds, memory)
        centres = roots / max((orbit.multiplicity for orbit in self._orbits), default=1)
        seconds += centres * _CENTRE_SECONDS_PER_STEP * (period + 2) * max(sizes) ** 1.5
        seconds += centres**2 * _CENTRE_SECONDS_PER_PAIR / len(sizes)
        seconds += roots * values / 2 * path_seconds(period)
        bound = self._rule.multiplier_bound(1)
        most = points * (log2(bound.numerator + bound.denominator) - log2(bound.denominator))
        bits = values * (height + points * log2(content(self._rule.scale))) + 200
        base = most + roots * (len(self._rule.scale) > 1)
        digits = base * points / period
        if target is None:
            # The paths to so small a multiplier need four times its bits.
            seconds += roots / 2 * period * _PATH_PRODUCTS_PER_STEP * product_seconds(4 * base)
            bits += digits
        elif not target.order:
            bits += points / period * target.polynomial.height_bits()
        if not (self._orbits and all_escape(self._orbits, self._steps)):
            bits += values * most + (digits if target is None else 0)
        copies = family.symmetry // (2 - family.symmetry % 2) if family.symmetry > 1 else 1
        each = refinement_seconds(family, period, bits)
        rest = product_estimate(roots * values, bits, each, copies, cores)
        return Estimate(seconds + rest.seconds, max(rest.memory, memory))

    @cached_property
    def _rule(self) -> RewritingRule:
        return line_rule(self._family.coefficients, False)

    @cached_property
    def _orbits(self) -> list[CriticalOrbit]:
        return critical_orbits(self._family) if self._is_sampled else []

    @cached_property
    def _rates(self) -> tuple[float, float]:
        """The answer's degree and the bits of its coefficients, for each periodic point."""
        if not self._orbits:
            return _rates_from_one_step(self._family)
        points = self._family.degree**self._steps
        norms = [(o.displacement_norm(self._steps), o.multiplicity) for o in self._orbits]
        moving = [(norm, power) for norm, power in norms if norm]
        unit = prod((n.unit**power for n, power in moving), start=fmpq(self._family.degree**points))
        bits = sum(n.core.height_bits() * power for n, power in moving) + unit.p.bit_length()
        return sum(n.core.degree() * power for n, power in moving) / points, bits / points
