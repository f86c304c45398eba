"""From the matrix to P_n and its parts (Theorems 3, 6 and 7)."""

from math import log2, prod

from flint import fmpz_mpoly
from flint.utils.flint_exceptions import DomainError

from exactcycles.arithmetic.algebra.polynomial_ring import at_fraction, normalised, primitive_in
from exactcycles.arithmetic.counting import shorter_classes
from exactcycles.equations.orbit_types import ORIGIN, OrbitType
from exactcycles.errors import ComputationError
from exactcycles.exact.cyclic.determinant import (
    characteristic_polynomial,
    is_expanded,
    point_seconds,
)
from exactcycles.exact.cyclic.reduction import CycleAlgebra
from exactcycles.exact.cyclic.rule import RewritingRule
from exactcycles.exact.multipliers import (
    at_eigenvalue,
    at_target,
    lam_of,
    repeated,
)
from exactcycles.exact.parts import Part
from exactcycles.running.estimate import BASE_MEMORY, Estimate
from exactcycles.running.runner import Runner


class MatrixMethod:
    """A scaled polynomial is monic in lam, and its roots are the multipliers times scale^period."""

    def __init__(self, rule: RewritingRule, runner: Runner) -> None:
        self.rule, self._runner, self._lam = rule, runner, lam_of(rule.scale)
        self._scaled: dict[OrbitType, fmpz_mpoly] = {ORIGIN: self._lam - rule.slope[0]}

    def all_fixed_points(self, period: int, matrix: list[list[fmpz_mpoly]]) -> fmpz_mpoly:
        """A_n, scaled: the characteristic polynomial of the matrix."""
        degrees = [self.rule.degree_bound(v, period, len(matrix)) for v in self.rule.parameters]
        eigenvalue = self.rule.multiplier_bound(period)
        return characteristic_polynomial(matrix, degrees, eigenvalue, self._runner)

    def shorter_cycles(self, cycles: OrbitType) -> dict[OrbitType, fmpz_mpoly]:
        """The factors of the scaled A_n that belong to other classes (Theorem 6)."""
        period, factors = cycles.period, {}
        if self.rule.odd:
            factors[ORIGIN] = self._lam - self.rule.slope[0] ** period * cycles.sign
        for d, sign in shorter_classes(period, cycles.sign, self.rule.odd):
            shorter = OrbitType(d, sign)
            factors[shorter] = repeated(self.scaled(shorter), period // d, self.rule.determinant(d))
        return factors

    def scaled(self, cycles: OrbitType) -> fmpz_mpoly:
        """The polynomial of one class: A_n without its shorter cycles (Theorem 3), up to sign."""
        if cycles not in self._scaled:
            shorter = list(self.shorter_cycles(cycles).values())
            matrix = CycleAlgebra(self.rule, cycles.period, cycles.sign).matrix(
                self._runner.progress
            )
            self._scaled[cycles] = quotient(self.all_fixed_points(cycles.period, matrix), shorter)
        return self._scaled[cycles]

    def unscaled(self, scaled: fmpz_mpoly, period: int) -> fmpz_mpoly:
        """In the true multiplier, with no more of a denominator than it takes to clear them all."""
        if self.rule.scale.is_one():
            return scaled
        return primitive_in(at_fraction(scaled, -1, self._lam * self.rule.scale**period))

    def multiplier_polynomial(self, cycles: OrbitType) -> fmpz_mpoly:
        """P_n of one class of cycles."""
        return self.unscaled(self.scaled(cycles), cycles.period)

    def evaluate(self, part: Part) -> fmpz_mpoly:
        """The part's polynomial. Shorter cycles go first, since at lam = 1 they can vanish."""
        rule, period = self.rule, part.cycles.period
        poly = self.multiplier_polynomial(part.cycles)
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
        return poly / prod(factors, start=poly**0) if poly and factors else poly
    except (DomainError, ZeroDivisionError):
        raise ComputationError(
            "The factors of shorter cycles do not divide this polynomial, so there is no result."
        ) from None


def matrix_estimate(rule: RewritingRule, period: int, values: float, cores: int) -> Estimate:
    """The cost for `values` conjugate values of the multiplier, or 0 to keep it as a variable."""
    monomials = float(rule.degree) ** period
    size = monomials / period / (2 if rule.odd else 1) * 1.05 + 1
    t_growth, *others = (float(rule.growth(v)) for v in rule.parameters)
    points = prod(growth * period * size + 1 for growth in (t_growth, *others))
    if is_expanded(size, len(rule.parameters)):
        # Only a small share of the monomials within the degree bounds occurs.
        terms = points ** (2 / 3)
        # A product over many values of the multiplier has more terms, and longer ones.
        answer = terms * max(values - 2, 0) ** min(len(rule.parameters), 2)
        seconds = 2e-9 * size**3 * terms**1.5 + answer * (1e-6 + 1e-9 * values * size)
        return Estimate(seconds, BASE_MEMORY + 200 * size * terms + answer * (50 + values / 8))
    # Two steps' growth, less the power of 2 that divides a quadratic map's whole matrix.
    slope = rule.multiplier_bound(2) / (4 if rule.degree == 2 and not rule.coupling else 1)
    bits = size * (1 + period * (log2(slope.numerator + 1) - log2(slope.denominator)) / 2)
    primes, layers = bits / 63 + 1, 2 * t_growth * period + 1
    seconds = primes * points * point_seconds(size, layers) + 1e-5 * monomials * size
    # Interpolating and lifting, which tell only where the matrix is small beside its grid.
    seconds += 3e-6 * (primes + 1) * points * size * any(others) * (not rule.coupling)
    memory = points * size * (60 * primes + 200) + 100 * size * size * layers
    answer = points / 2 * values ** (2 + sum(map(bool, others))) * (bits + size * period) / 8
    workers = cores if seconds > 1 and cores > 1 else 0
    # The resultant with the values' polynomial is taken in the lower of the two degrees.
    degree = min(values, size)
    return Estimate(
        seconds + 2e-8 * answer * values * degree,
        BASE_MEMORY * (1 + workers / 2) + memory + 4 * answer * degree,
    )
