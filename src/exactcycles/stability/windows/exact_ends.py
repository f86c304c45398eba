"""The exact polynomials, as the windows need them."""

from functools import partial
from itertools import accumulate, zip_longest
from math import inf
from typing import cast

from flint import arb, arb_poly, fmpq_poly, fmpz_poly

from exactcycles.arithmetic.balls import working_precision
from exactcycles.errors import ComputationError
from exactcycles.exact.answer import Options, exact_polynomial
from exactcycles.maps.model import Map
from exactcycles.records.polynomial import Factor, Kind
from exactcycles.solving.real_roots import Algebraic

_BITS, _MAX_PIECES = 512, 20_000
_MULTIPLIERS = {"onset": 1, "superstable": 0, "bifurcation": -1}


def condition_factors(
    model: Map, kind: str, period: int, jobs: int | None, force: bool
) -> list[fmpz_poly]:
    """Polynomials whose roots hold every parameter at which a cycle comes to meet the condition.

    A cycle that meets it for every parameter is left out, so that the others' roots remain.
    """
    options = Options(jobs=jobs, force=force)
    result = exact_polynomial(model, cast(Kind, kind), period, options)
    if result.holds != "always":
        return [fmpz_poly(list(factor.coefficients)) for factor in result.factors]
    whole = exact_polynomial(model, "multiplier", period, options)
    if model.is_henon:
        raise ComputationError("A Hénon cycle keeps its multiplier for every parameter.")
    return [_lowest_term(factor, _MULTIPLIERS[kind]) for factor in whole.factors]


def _lowest_term(factor: Factor, value: int) -> fmpz_poly:
    """The first non-zero coefficient of the factor, expanded around this multiplier."""
    around = fmpq_poly([value, 1])
    rows = [fmpq_poly(list(row))(around) for row in factor.coefficients]
    terms = (fmpq_poly([row[k] for row in rows]) for k in range(max(map(len, rows))))
    return next(term for term in terms if not term.is_zero()).numer()


def most_attracting(
    model: Map, period: int, cut: Algebraic, jobs: int | None, force: bool
) -> float:
    """A bound on the roots of P_n strictly between -1 and 1, at this parameter."""
    whole = exact_polynomial(model, "multiplier", period, Options(jobs=jobs, force=force))
    minimal, count = fmpq_poly(cut.poly), 0.0
    for factor in whole.factors:
        rows = list(zip_longest(*factor.coefficients, fillvalue=0))
        falling = [fmpq_poly(list(row)) % minimal for row in reversed(rows)]
        for root in (1, -1):
            falling = _without_root(falling, root)
        with working_precision(_BITS):
            poly = arb_poly([arb_poly(c)(cut.ball(_BITS)) for c in reversed(falling)])
            count += factor.multiplicity * _most_small_roots(poly)
    return count


def _horner(root: int, value: fmpq_poly, coefficient: fmpq_poly) -> fmpq_poly:
    return value * root + coefficient


def _without_root(falling: list[fmpq_poly], root: int) -> list[fmpq_poly]:
    """Horner's division by lam - root, for as long as it is exact."""
    while len(falling) > 1:
        *quotient, remainder = accumulate(falling, partial(_horner, root))
        if not remainder.is_zero():
            break
        falling = quotient
    return falling


def _most_small_roots(poly: arb_poly) -> float:
    """A bound on the roots in [-1, 1], from pieces on which `poly` or its slope is not 0."""
    pending, slope, count = [(arb(-1), arb(1))], poly.derivative(), 0
    for _ in range(_MAX_PIECES):
        if not pending:
            return count
        low, high = pending.pop()
        ball = low.union(high)
        if not slope(ball).contains(0):
            count += not poly(low) * poly(high) > 0
        elif poly(ball).contains(0):
            # Off centre, because a root at a division would be counted twice.
            middle = (low + (high - low) * 0.4837).mid()
            pending += [(low, middle), (middle, high)]
    return inf
