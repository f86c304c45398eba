"""The parts of an answer, for any polynomial map of the line, from the cycles of its folded map."""

import logging
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from math import gcd, inf, prod

from flint import fmpz_mpoly, fmpz_poly

from exactcycles.arithmetic.algebra.polynomial_ring import (
    LAM,
    RING,
    B,
    in_t,
    normalised,
    primitive_in,
    to_columns,
)
from exactcycles.arithmetic.counting import divisors
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ProofError
from exactcycles.exact.cyclic.method import MatrixMethod, matrix_estimate, quotient
from exactcycles.exact.cyclic.rule import line_rule
from exactcycles.exact.multipliers import at_target, repeated
from exactcycles.exact.parts import ONSET, SUPERSTABLE, Part, Target
from exactcycles.exact.product.general.cost import ProductCost
from exactcycles.exact.product.general.critical_orbit import CriticalOrbit, critical_orbits
from exactcycles.exact.product.general.product import TypeProduct
from exactcycles.families.polynomial import FoldedType, PolynomialFamily, cleared
from exactcycles.running.machine import usable_memory
from exactcycles.running.runner import Runner

_log = logging.getLogger("exactcycles")

# Up to these costs the matrix, or P_n(t, lam), stands in for one type. Beyond the first, the
# matrix is better run on the whole job.
_DETOUR_SECONDS, _LAM_SECONDS = 60, 3600
# The matrix cannot give up, so it goes first unless it is slower by this many seconds.
_HEAD_START = 0.5


class GeneralRootMethod:
    """The root product in the family's parameter. Factors are kept apart, and are primitive."""

    def __init__(self, family: PolynomialFamily, runner: Runner) -> None:
        self._family, self._runner = family, runner
        self._types: dict[FoldedType, TypeProduct] = {}
        self._factors: dict[tuple[FoldedType, Target | None], list[fmpz_mpoly]] = {}

    def evaluate(self, part: Part) -> fmpz_mpoly:
        """The part's polynomial, up to a constant; ProofError if a root is unaccounted for."""
        try:
            factors, others = list(self._of_part(part)), []
            branches = [f for branch in part.without for f in self._of_part(branch)]
        except ProofError as error:
            reason = str(error)[0].lower() + str(error)[1:-1]
            raise ProofError(
                f"The root product cannot account for every root, since {reason}; "
                "--method matrix has no such limit."
            ) from None
        if not all(factors):
            return RING.constant(0)
        for factor in branches:
            if factor in factors:
                factors.remove(factor)
            else:
                others.append(factor)
        return quotient(prod(factors, start=RING.constant(1)), others)

    @cached_property
    def _orbits(self) -> list[CriticalOrbit]:
        return critical_orbits(self._family)

    def _of_part(self, part: Part) -> Iterator[fmpz_mpoly]:
        symmetry, cycles, target = self._family.symmetry, part.cycles, part.target
        if cycles.origin or (symmetry % 2 and symmetry > 1 and cycles.period == 1):
            yield self._origin(target)
        for folded, times, copies in folded_types(self._family, cycles):
            if target is None:
                (whole,) = self._of_type(folded, None)
                yield from [repeated(whole, times) if times > 1 else whole] * copies
            else:
                for root in _roots_of(target, times):
                    yield from self._of_type(folded, root) * copies

    def _origin(self, target: Target | None) -> fmpz_mpoly:
        slope = self._family.coefficients[1]
        whole = in_t(slope.denominator) * LAM - in_t(slope.numerator)
        return normalised(at_target(whole, target) if target else whole)

    def _of_type(self, cycles: FoldedType, target: Target | None) -> list[fmpz_mpoly]:
        if (cycles, target) not in self._factors:
            if cycles.period == 1:
                whole = _fixed_points(self._family, cycles.order)
                factors = [at_target(whole, target) if target else whole]
            else:
                try:
                    factors = self._by_roots(cycles, target)
                except ProofError as error:
                    factors = [self._by_detour(cycles, target, error)]
            self._factors[cycles, target] = list(map(normalised, factors))
        return self._factors[cycles, target]

    def _by_roots(self, cycles: FoldedType, target: Target | None) -> list[fmpz_mpoly]:
        if cycles not in self._types:
            self._types[cycles] = TypeProduct(self._orbits, cycles, self._runner)
        product = self._types[cycles]
        if target is None:
            return [product.in_lam()]
        if target == SUPERSTABLE:
            return [in_t(product.product.numerator())]
        branches = list(self._branches(cycles)) if target == ONSET else []
        columns = [to_columns(branch).get((0, 0), fmpz_poly()) for branch in branches]
        return [in_t(product.at(target, columns)), *branches]

    def _branches(self, cycles: FoldedType) -> Iterator[fmpz_mpoly]:
        """Where a shorter cycle of the folded map, or its fixed point 0, gives birth to these."""
        symmetry, period = self._family.symmetry, cycles.period
        for shorter in self._family.shorter_types(cycles):
            yield from self._of_type(shorter, Target(period // shorter.period))
        for order in divisors(period * symmetry) if symmetry > 1 else ():
            if (order // gcd(order, symmetry), order // gcd(order, period)) == cycles:
                yield self._origin(Target(order))

    def _by_detour(
        self, cycles: FoldedType, target: Target | None, error: ProofError
    ) -> fmpz_mpoly:
        """Through P_n(t, lam), whose roots at a small lam are simple; or else by the matrix."""
        family, period = self._family, cycles.period
        by_lam = ProductCost(family).estimate(period, None, 1)
        fits = by_lam.seconds < _LAM_SECONDS and by_lam.memory < usable_memory()
        rule = line_rule(family.coefficients, family.symmetry == 2)
        by_matrix = matrix_estimate(rule, period, 0, 1).seconds if family.symmetry <= 2 else inf
        if target and fits and by_lam.seconds + _HEAD_START < by_matrix:
            if by_lam.seconds > _DETOUR_SECONDS:
                _log.info("%s Going through P_n(t, lam) will take %s.", error, by_lam)
            with suppress(ProofError):
                (whole,) = self._by_roots(cycles, None)
                _log.debug("%s P_n(t, lam) stands in at period %d.", error, period)
                return at_target(whole, target)
        if by_matrix > _DETOUR_SECONDS:
            raise error
        _log.debug("%s The matrix stands in at period %d.", error, period)
        orbit_type = OrbitType(period, 1 if cycles.order == 1 else -1)
        return MatrixMethod(rule, self._runner).evaluate(Part(orbit_type, target))


def folded_types(family: PolynomialFamily, cycles: OrbitType) -> list[tuple[FoldedType, int, int]]:
    """The types under these cycles; how often each is run; how many cycles lie over one of its own.

    Mirror images count once, as they do in `parts_of`.
    """
    mirrors, types = 2 - family.symmetry % 2, []
    for order in divisors(family.symmetry):
        times = order // gcd(order, mirrors)
        sign = 1 if times == order else -1
        if not cycles.origin and sign == cycles.sign and cycles.period % times == 0:
            copies = family.symmetry // (mirrors * times)
            types.append((FoldedType(cycles.period // times, order), times, copies))
    return types


def _roots_of(target: Target, times: int) -> list[Target]:
    """Targets whose polynomials multiply to this one's at lam^times."""
    if target.order:
        orders = divisors(target.order * times)
        return [Target(order) for order in orders if order // gcd(order, times) == target.order]
    if not target.value:
        return [SUPERSTABLE] * (times * target.root)
    return [Target(value=target.value, root=target.root * times)]


def _fixed_points(family: PolynomialFamily, order: int) -> fmpz_mpoly:
    """The polynomial of the fixed points of F with a turn of this order, by one resultant."""

    top, bottom = cleared(family.folded)
    gap = top - B * bottom
    if family.symmetry > 1:
        ratio, common = cleared(family.quotient)
        turns = fmpz_poly.cyclotomic(order).coeffs()
        terms = (c * ratio**k * common ** (len(turns) - 1 - k) for k, c in enumerate(turns))
        gap = sum(terms, RING.constant(0))
    whole = gap.resultant(LAM * bottom - top.derivative("b"), "b")
    return primitive_in(whole)
