"""The parameters at which a cycle of an algebraic map can change, from the exact polynomials.

They cut the line into cells. Inside a cell a stable cycle stays stable, its multiplier or trace
keeps its sign, and it keeps away from poles and from infinity.
"""

from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import pairwise
from math import prod

from flint import arb, fmpz_poly

from exactcycles.arithmetic.reals import MINUS_INFINITY, PLUS_INFINITY, Real, by_size
from exactcycles.errors import ComputationError, InputError
from exactcycles.exact.answer import Options, exact_polynomial
from exactcycles.formulas.normal_form import written_out
from exactcycles.formulas.tree import symbol
from exactcycles.maps.model import Map
from exactcycles.solving.real_roots import is_root, real_roots
from exactcycles.stability.cells.polynomials import condition_factors, periodic_points
from exactcycles.stability.spans import short_between

# Up to so many periodic points the polynomials are affordable: for Hénon's map and polynomials of
# the line, for other maps of the line, and for the rest.
_MOST_CLASSICAL, _MOST_ON_LINE, _MOST_IN_SPACE = 4096, 64, 16
# With so few, the cells are quicker than a search.
_FEW_CLASSICAL, _FEW_POINTS = 64, 16
_BITS = 200


class Cuts:
    """The cuts for the cycles of one period. Get them from `cuts_of`."""

    def __init__(self, model: Map, period: int) -> None:
        self.model, self.period, size = model, period, len(model.states)
        kinds = ["onset", "bifurcation", *["superstable"] * (size < 3)]
        kinds += ["neimark-sacker"] * (size > 1 and not model.roles)
        self.factors = {kind: condition_factors(model, kind, period) for kind in kinds}
        self.factors["undefined"] = [_undefined(model)]
        self.factors["degenerate"] = [*self.factors["undefined"], *_degenerate(model, period)]
        roots = (t for polys in self.factors.values() for poly in polys for t in real_roots(poly))
        ordered = [MINUS_INFINITY, *sorted(roots, key=by_size), PLUS_INFINITY]
        self.values = [*(a for a, b in pairwise(ordered) if not a.is_same(b)), PLUS_INFINITY]
        """In order, with the two infinities. Cell k lies between the values k and k + 1."""

    @cached_property
    def _balls(self) -> list[arb]:
        return [value.ball(_BITS) for value in self.values]

    def vanishing(self, kind: str, cut: Real) -> int:
        """How many of the polynomials of this kind have the cut as a root."""
        return sum(is_root(cut, poly) for poly in self.factors.get(kind, ()))

    def cell_of(self, parameter: arb) -> int | None:
        """The cell that is proved to hold this ball, if any."""
        cell = bisect_left(self._balls, True, key=lambda ball: not ball < parameter) - 1
        return cell if cell >= 0 and parameter < self._balls[cell + 1] else None

    def near(self, parameter: arb) -> list[Real]:
        """The cuts that may lie in this ball."""
        pairs = zip(self.values, self._balls, strict=True)
        return [value for value, ball in pairs if ball.overlaps(parameter)]

    def sample(self, cell: int) -> Fraction:
        """A short parameter in a cell."""
        return short_between(*self.values[cell : cell + 2])


@lru_cache(maxsize=16)
def cuts_of(model: Map, period: int) -> Cuts | None:
    """None unless the map is algebraic, and its polynomials are affordable and proved."""
    if not (model.is_algebraic and _is_affordable(model, period)):
        return None
    try:
        return Cuts(model, period)
    except (ComputationError, InputError):
        return None


def has_few_points(model: Map, period: int) -> bool:
    """Whether the map is algebraic, and listing all its cycles in each cell is quick."""
    few = _FEW_CLASSICAL if model.is_classical else _FEW_POINTS
    return model.is_algebraic and periodic_points(model, period) <= few


def _is_affordable(model: Map, period: int) -> bool:
    size = len(model.states)
    most = _MOST_CLASSICAL if model.is_classical else _MOST_IN_SPACE if size > 1 else _MOST_ON_LINE
    return periodic_points(model, period) <= most


def _columns(poly: object) -> dict[tuple[int, ...], fmpz_poly]:
    """For each monomial in the states, its coefficient."""
    found: dict[tuple[int, ...], fmpz_poly] = {}
    for (*powers, last), coefficient in poly.terms():  # type: ignore[attr-defined]
        key = tuple(map(int, powers))
        found[key] = found.get(key, 0) + fmpz_poly([0] * int(last) + [coefficient])
    return found


def _undefined(model: Map) -> fmpz_poly:
    """Its roots are the parameters at which a denominator is 0 at every point."""
    contents = []
    for f in model.rational_components:
        contents.append(fmpz_poly(0))
        for coefficient in _columns(f.bottom).values():
            contents[-1] = contents[-1].gcd(coefficient)
    return prod(contents, start=fmpz_poly(1))


def _degenerate(model: Map, period: int) -> Iterator[fmpz_poly]:
    """Polynomials with a root wherever a cycle can reach infinity or a pole."""
    if model.roles:
        yield fmpz_poly([-1, 0, 1] if model.parameters == (model.roles.determinant,) else [0, 1])
        return
    if model.is_classical:
        yield model.coefficients[-1].numerator
        return
    size, reciprocals = len(model.states), []
    bottoms = [f.bottom for f in model.rational_components if any(f.bottom.degrees()[:size])]
    if size == 1 and bottoms:
        # A bounded cycle can near a pole only where the numerator is 0 too.
        top = model.rational_components[0].top
        yield from _columns(top.resultant(bottoms[0], top.context().names()[0])).values()
    elif bottoms:
        # Otherwise the reciprocal of each denominator is watched, as one more state.
        variables = [symbol(name) for name in (*model.states, *model.parameters)]
        reciprocals = [1 / written_out(bottom, variables) for bottom in bottoms]
    pairs = list(zip(model.states, model.components, strict=True))
    orders = [pairs[k:] + pairs[:k] for k in range(1 if model.delayed else size)]
    for order in (*orders, *([("w_0", w), *pairs] for w in reciprocals)):
        states, components = zip(*order, strict=True)
        watched = model if order == pairs else Map("watched", states, model.parameters, components)
        points = exact_polynomial(watched, "dynatomic", period, Options(jobs=1))
        if points.guarantee != "proved":
            raise ComputationError("The periodic points have no proved polynomial.")
        yield from (fmpz_poly(list(factor.coefficients[-1])) for factor in points.factors)
