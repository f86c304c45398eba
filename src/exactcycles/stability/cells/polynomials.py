"""The exact polynomials, as the windows need them."""

from functools import lru_cache, partial
from itertools import accumulate, zip_longest
from math import inf, prod
from typing import cast

from flint import arb, arb_poly, fmpq_poly, fmpz_poly

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.reals import Real, rising_bits
from exactcycles.errors import ComputationError, InputError
from exactcycles.exact.answer import Options, exact_polynomial
from exactcycles.families.recognition import member_of
from exactcycles.maps.model import Map
from exactcycles.records.polynomial import Factor, Kind
from exactcycles.solving.real_roots import Algebraic, irreducible_factors, minimal_polynomial

_BITS, _MAX_PIECES = 512, 20_000
_MULTIPLIERS = {"onset": 1, "superstable": 0, "bifurcation": -1}


# A polynomial is cheap up to so many periodic points, times the degree in the parameter: for
# Hénon's map and polynomials of the line, for other maps of the line, and for the rest.
_CHEAP_CLASSICAL, _CHEAP_ON_LINE, _CHEAP_IN_SPACE = 129, 32, 16


def periodic_points(model: Map, period: int) -> float:
    """About how many points of this period an algebraic map has, complex ones included."""
    size = len(model.states)
    degrees = (
        max(int(sum(powers[:size])) for side in (f.top, f.bottom) for powers in side.monoms())
        for f in model.rational_components
    )
    return float(max(prod(max(d, 1) for d in degrees), 2)) ** period if period < 64 else inf


@lru_cache(maxsize=64)
def condition_factors(model: Map, kind: str, period: int) -> list[fmpz_poly]:
    """Polynomials whose roots hold every parameter at which a cycle comes to meet the condition.

    A cycle that meets it for every parameter is left out, so that the others' roots remain.
    """
    result = exact_polynomial(model, cast(Kind, kind), period, Options(jobs=1))
    if result.guarantee != "proved":
        raise ComputationError("The polynomial of an end is not proved.")
    if result.holds != "always":
        return [fmpz_poly(list(f.coefficients)) ** f.multiplicity for f in result.factors]
    if len(model.states) > 1:
        raise ComputationError("A cycle keeps its eigenvalue for every parameter.")
    whole = exact_polynomial(model, "multiplier", period, Options(jobs=1))
    return [_lowest_term(factor, _MULTIPLIERS[kind]) for factor in whole.factors]


def named_end(model: Map, kind: str, period: int, end: Real) -> fmpz_poly | None:
    """The minimal polynomial of a landmark of a cycle, if it is known or cheap."""
    if (known := minimal_polynomial(end)) is not None:
        return known
    factors = _cheap_factors(model, "onset" if kind == "symmetry breaking" else kind, period)
    attempts = rising_bits()
    while factors:
        # One of them vanishes there: the last that cannot be ruled out.
        bits = next(attempts)
        with working_precision(2 * bits):
            factors = [poly for poly in factors if poly(end.ball(bits)).contains(0)]
        if not factors:
            raise ComputationError("A point of a window is no root of its exact polynomial.")
        if all(poly == factors[0] for poly in factors):
            return factors[0]
    return None


@lru_cache(maxsize=64)
def _cheap_factors(model: Map, kind: str, period: int) -> list[fmpz_poly]:
    if not model.is_algebraic or kind in ("border", "degenerate"):
        return []
    points = periodic_points(model, period)
    degree = int(max(f.degrees()[-1] for c in model.rational_components for f in (c.top, c.bottom)))
    if model.is_classical and len(model.states) > 1:
        # From period 7 on, an end's own polynomial is too long to be reported.
        cheap = period < 7
    elif member := member_of(model):
        cheap = points // 2 * member.inner.degree <= _CHEAP_CLASSICAL // 2
    elif model.is_classical:
        cheap = points * degree <= 2 * _CHEAP_CLASSICAL or points <= _CHEAP_ON_LINE
    else:
        cheap = points * degree <= (_CHEAP_IN_SPACE if len(model.states) > 1 else _CHEAP_ON_LINE)
    try:
        polys = condition_factors(model, kind, period) if cheap else []
    except (ComputationError, InputError):
        return []
    return [factor for poly in polys for factor in irreducible_factors(poly)]


def _lowest_term(factor: Factor, value: int) -> fmpz_poly:
    """The first non-zero coefficient of the factor, expanded around this multiplier."""
    around = fmpq_poly([value, 1])
    rows = [fmpq_poly(list(row))(around) for row in factor.coefficients]
    terms = (fmpq_poly([row[k] for row in rows]) for k in range(max(map(len, rows))))
    return next(term for term in terms if not term.is_zero()).numer()


def most_attracting(model: Map, period: int, cut: Algebraic) -> float:
    """A bound on the roots of P_n strictly between -1 and 1, at this parameter."""
    whole = exact_polynomial(model, "multiplier", period, Options(jobs=1))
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
