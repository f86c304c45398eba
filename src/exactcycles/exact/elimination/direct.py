"""Small cases with the parameters kept as variables, so that the result is proved."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from math import comb, prod

from flint import fmpz_mpoly

from exactcycles.arithmetic.algebra.groebner import Budget, OverBudgetError
from exactcycles.arithmetic.algebra.polynomial_ring import (
    Product,
    degree_in,
    normalised,
    parameter_ring,
    primitive_in,
)
from exactcycles.arithmetic.algebra.rational_functions import RationalFunction
from exactcycles.checks.irreducibility import factored
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ComputationError
from exactcycles.exact.elimination.cycle_rings import CurveOfCycles, fixed_point_branches
from exactcycles.exact.elimination.observables import Observation
from exactcycles.exact.symmetry import class_equations, points_in_class
from exactcycles.maps.line_map import LineMap
from exactcycles.maps.model import Map

# Past this degree of f^n, even the dynatomic polynomial is better not formed over the integers.
_LARGEST_DEGREE = 32
# Up to this degree a resultant is a short formula, however many parameters it has.
_SHORT_DEGREE = 3


def by_resultants(
    line: LineMap, cycles: OrbitType, odd: bool, budget: Budget
) -> tuple[Product, bool]:
    """P_n of one class of cycles, and whether every point has the period instead.

    OverBudgetError, before the work is done, if it would be too much.
    """
    own = line.bottom[0].context()
    ring, period = own.append_gens("x"), cycles.period
    *_, lam, x = ring.gens()
    if period > _LARGEST_DEGREE or line.degree**period > _LARGEST_DEGREE:
        raise OverBudgetError
    terms = sum(map(len, (*line.top, *line.bottom)))
    reach = sum(line.degree**k for k in range(period))
    sizes = map(max, zip(*(c.degrees() for c in (*line.top, *line.bottom)), strict=True))
    box = prod(max(int(size), 0) * reach + 1 for size in sizes) * line.degree**period
    budget.spend(min(box, comb(terms + reach, reach)))
    top, bottom = ([c.project_to_context(ring) for c in side] for side in (line.top, line.bottom))
    points, above, below = class_equations(top, bottom, x, cycles, odd)
    if points.is_zero():
        return [], True
    # Where above/below = x, the quotient rule gives this.
    relation = lam * below - above.derivative("x") + x * below.derivative("x")
    factors = [(f, power) for f, power, _ in factored(points) if degree_in(f, -1)]
    budget.spend(sum(_resultant_work(f, relation) for f, _ in factors))
    found: dict[str, tuple[fmpz_mpoly, int]] = {}
    for f, power in factors:
        norm = primitive_in(f.resultant(relation, "x").project_to_context(own))
        for g, repeats, _ in factored(norm):
            found[str(g)] = g, found.get(str(g), (g, 0))[1] + power * repeats
    size = points_in_class(cycles, odd)
    if any(power % size for _, power in found.values()):
        raise ComputationError("The points of a cycle do not share a multiplier.")
    return [(g, power // size) for g, power in found.values()], False


def _resultant_work(first: fmpz_mpoly, second: fmpz_mpoly) -> float:
    """From a bound on the terms of the resultant in the last variable."""
    (*ours, degree), (*theirs, other) = (list(map(int, f.degrees())) for f in (first, second))
    if degree <= _SHORT_DEGREE:
        return len(first) * len(second)
    box = prod(other * a + degree * b + 1 for a, b in zip(ours, theirs, strict=True))
    return float(degree**2 * box**1.2 / 20)


def by_groebner_bases(model: Map, observation: Observation, budget: Budget) -> tuple[Product, bool]:
    """The polynomial of an observation, and whether a curve of orbits was left out.

    OverBudgetError as soon as the work is too much.
    """
    branches = [(observation.step, 1)]
    if observation.orbits == OrbitType(1):
        branches = fixed_point_branches(model)
    ring = parameter_ring(len(model.parameters))

    class Metered(RationalFunction):
        def _reduced(self, top: fmpz_mpoly, bottom: fmpz_mpoly) -> RationalFunction:
            words = max(top.leading_coefficient().bit_length() // 64, 1) if top else 1
            budget.spend(5 + (len(top) + len(bottom)) * words)
            return super()._reduced(top, bottom)

    one, *variables = (Metered(v, ring.constant(1)) for v in (ring.constant(1), *ring.gens()))

    def solved(simple: bool) -> Product:
        each = ((replace(observation, step=step, simple=simple), power) for step, power in branches)
        found = ((o.at(one, variables[:-1], budget).coefficients, power) for o, power in each)
        return [(_cleared(row), power) for row, power in found if len(row) > 1]

    try:
        return solved(False), False
    except CurveOfCycles:
        return solved(True), True


def _cleared(coefficients: Sequence[RationalFunction]) -> fmpz_mpoly:
    """A monic polynomial in lam, times the least common denominator."""
    common = reduce(lambda a, b: a * (b / a.gcd(b)), (c.bottom for c in coefficients))
    lam = common.context().gens()[-1]
    terms = (c.top * (common / c.bottom) * lam**k for k, c in enumerate(coefficients))
    return normalised(sum(terms, lam * 0))
