"""From the matrix to P_n and its parts (Theorems 3, 6 and 7)."""

from functools import reduce
from math import log2, prod

from flint import fmpz_mpoly
from flint.utils.flint_exceptions import DomainError

from exactcycles.arithmetic.counting import shorter_classes
from exactcycles.arithmetic.polynomial_ring import LAM, RING, normalised
from exactcycles.equations.orbit_types import ORIGIN, OrbitType
from exactcycles.errors import ComputationError
from exactcycles.exact.cyclic.determinant import characteristic_polynomial, point_seconds
from exactcycles.exact.cyclic.reduction import CycleAlgebra
from exactcycles.exact.cyclic.rule import Rule
from exactcycles.exact.multipliers import (
    at_eigenvalue,
    at_target,
    coefficients_in_lam,
    repeated,
    with_lam,
)
from exactcycles.exact.parts import Part
from exactcycles.running.estimate import BASE_MEMORY, Estimate
from exactcycles.running.runner import Runner


class MatrixMethod:
    """A scaled polynomial is monic in lam, and its roots are the multipliers times scale^period."""

    def __init__(self, rule: Rule, runner: Runner) -> None:
        self.rule, self._runner = rule, runner
        self._scaled: dict[OrbitType, fmpz_mpoly] = {ORIGIN: LAM - rule.slope[0]}

    def all_fixed_points(self, period: int, matrix: list[list[fmpz_mpoly]]) -> fmpz_mpoly:
        """A_n, scaled."""
        t_degree, b_degree = (self.rule.degree_bound(v, period, len(matrix)) for v in (0, 1))
        eigenvalue = self.rule.multiplier_bound(period)
        return characteristic_polynomial(matrix, (t_degree, b_degree), eigenvalue, self._runner)

    def shorter_cycles(self, cycles: OrbitType) -> dict[OrbitType, fmpz_mpoly]:
        """The factors of the scaled A_n that belong to other classes (Theorem 6)."""
        period, factors = cycles.period, {}
        if self.rule.odd:
            factors[ORIGIN] = LAM - self.rule.slope[0] ** period * cycles.sign
        for d, sign in shorter_classes(period, cycles.sign, self.rule.odd):
            shorter = OrbitType(d, sign)
            factors[shorter] = repeated(self.scaled(shorter), period // d, self.rule.determinant(d))
        return factors

    def scaled(self, cycles: OrbitType) -> fmpz_mpoly:
        """The polynomial of one class: A_n without its shorter cycles (Theorem 3), up to sign."""
        if cycles not in self._scaled:
            shorter = list(self.shorter_cycles(cycles).values())
            self._runner.progress("matrix", 0)
            matrix = CycleAlgebra(self.rule, cycles.period, cycles.sign).matrix()
            self._scaled[cycles] = quotient(self.all_fixed_points(cycles.period, matrix), shorter)
        return self._scaled[cycles]

    def unscaled(self, scaled: fmpz_mpoly, period: int) -> fmpz_mpoly:
        """In the true multiplier, with no more of a denominator than it takes to clear them all."""
        if self.rule.scale.is_one():
            return scaled
        poly = with_lam(scaled, LAM * self.rule.scale**period)
        return poly / reduce(lambda a, b: a.gcd(b), reversed(coefficients_in_lam(poly)))

    def evaluate(self, part: Part) -> fmpz_mpoly:
        """The part's polynomial. Shorter cycles go first, since at lam = 1 they can vanish."""
        rule, period = self.rule, part.cycles.period
        poly = self.unscaled(self.scaled(part.cycles), period)
        if part.target is None:
            return poly
        if rule.coupling:
            scale = rule.scale ** (2 * period)
            poly = at_eigenvalue(poly, part.target, rule.determinant(period), scale)
        else:
            poly = at_target(poly, part.target)
        return quotient(poly, [normalised(self.evaluate(branch)) for branch in part.without])


def quotient(poly: fmpz_mpoly, factors: list[fmpz_mpoly]) -> fmpz_mpoly:
    """The exact quotient. A remainder would contradict the theory, so it is an error."""
    try:
        return poly / prod(factors, start=RING.constant(1)) if poly and factors else poly
    except (DomainError, ZeroDivisionError):
        raise ComputationError(
            "The factors of shorter cycles do not divide this polynomial, so there is no result."
        ) from None


def matrix_estimate(rule: Rule, period: int, values: float, cores: int) -> Estimate:
    """For `values` conjugate values of the multiplier, or 0 to keep it as a variable."""
    monomials = float(rule.degree) ** period
    size = monomials / period / (2 if rule.odd else 1) * 1.05 + 1
    t_growth, b_growth = float(rule.growth(0)), float(rule.growth(1))
    points = (t_growth * period * size + 1) * (b_growth * period * size + 1)
    # Two steps' growth, less the power of 2 that divides a quadratic map's whole matrix.
    slope = rule.multiplier_bound(2) / (4 if rule.degree == 2 and not rule.coupling else 1)
    bits = size * (1 + period * (log2(slope.numerator + 1) - log2(slope.denominator)) / 2)
    primes, layers = bits / 63 + 1, 2 * t_growth * period + 1
    seconds = primes * points * point_seconds(size, layers) + 1e-5 * monomials * size
    memory = points * size * (60 * primes + 200) + 100 * size * size * layers
    answer = points / 2 * values ** (3 if b_growth else 2) * (bits + size * period) / 8
    workers = cores if seconds > 1 and cores > 1 else 0
    return Estimate(
        seconds + 2e-8 * answer * values * values,
        BASE_MEMORY * (1 + workers / 2) + memory + 4 * answer * values,
    )
