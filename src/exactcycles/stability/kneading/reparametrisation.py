"""From a family's parameter back to the user's, which may take each value several times."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from flint import arb, arb_poly, fmpq

from exactcycles.arithmetic.reals import (
    MINUS_INFINITY,
    PLUS_INFINITY,
    Computed,
    Exact,
    Real,
    by_size,
    compare,
    midpoint,
    rational_between,
    rising_bits,
)
from exactcycles.cycles.recurrence import poles
from exactcycles.families.recognition import family_ratio
from exactcycles.maps.model import Map
from exactcycles.solving.real_roots import evaluate, image, is_root, lone_root, real_roots
from exactcycles.stability.spans import Mark, Range


@dataclass(frozen=True)
class Piece:
    """An interval of the user's parameter on which the family's is monotone."""

    ends: Range
    limits: Range
    """The family's parameter at the two ends."""
    direction: int
    imaginary: bool
    """Whether the family's real cycles, 0 aside, are imaginary for the user's map."""
    joined: bool
    """Whether a window can run through the left end."""


@dataclass(frozen=True)
class Part:
    """An interval of the user's parameter that the family's window pulls back to."""

    lower: Mark | None
    centres: tuple[Mark, ...]
    upper: Mark | None
    imaginary: bool


class Pullback:
    def __init__(self, model: Map, side: int) -> None:
        self._ratio = ratio = family_ratio(model, side)
        self._top, self._bottom = top, bottom = ratio.numerator, ratio.denominator
        self._slope = top.derivative() * bottom - top * bottom.derivative()
        undefined = poles(model)
        lead = model.coefficients[-1]
        cubic = model.family == "cubic"
        turns = real_roots(self._slope * bottom * undefined * lead.numerator)
        self.pieces = []
        for left, right in pairwise([MINUS_INFINITY, *turns, PLUS_INFINITY]):
            inside = rational_between(left, right)
            direction = 1 if self._slope(inside) > 0 else -1
            limits = self._limit(left, -direction), self._limit(right, direction)
            imaginary = cubic and side * evaluate(lead, inside) > 0
            joined = not is_root(left, undefined)
            if joined and not cubic and is_root(left, lead.numerator):
                # The map is linear there, and every cycle but its fixed point has gone to infinity.
                slope = image(model.coefficients[1], left)
                joined = compare(Exact(fmpq(-1)), slope) < 0 < compare(Exact(fmpq(1)), slope)
            self.pieces.append(Piece((left, right), limits, direction, imaginary, joined))

    def _limit(self, end: Real, towards: int) -> Real:
        excess = self._top.degree() - self._bottom.degree()
        at_infinity = end in (MINUS_INFINITY, PLUS_INFINITY)
        if excess > 0 if at_infinity else is_root(end, self._bottom):
            return PLUS_INFINITY if towards > 0 else MINUS_INFINITY
        if at_infinity:
            degree = self._bottom.degree()
            return Exact(fmpq(self._top[degree], self._bottom[degree]))
        return image(self._ratio, end)

    def reach(self, between: Range, imaginary: bool) -> Range | None:
        """The least and greatest values of the family's parameter over a range of the user's."""
        values = []
        for piece in self.pieces:
            (left, right), (low, high) = piece.ends, between
            meets = compare(left, high) <= 0 <= compare(right, low)
            if meets and (imaginary or not piece.imaginary):
                for bound, past, end in ((low, right, 0), (high, left, 1)):
                    if compare(left, bound) < 0 < compare(right, bound):
                        values.append(image(self._ratio, bound))
                    else:
                        values.append(piece.limits[1 - end if bound.is_same(past) else end])
        return (min(values, key=by_size), max(values, key=by_size)) if values else None

    def parts(self, marks: Sequence[Mark], always_real: bool = False) -> Iterator[Part]:
        """The preimages of the window whose lower end, centre and upper end are `marks`."""
        found: list[Mark | None] = []
        for piece, following in zip(self.pieces, [*self.pieces[1:], None], strict=True):
            start, centre, stop = marks[:: piece.direction]
            entry, leave = (
                [piece.direction * compare(mark.value, limit) for mark in (start, centre, stop)]
                for limit in piece.limits
            )
            if entry[2] <= 0 or leave[0] >= 0:
                continue
            if entry[0] > 0:
                found = [self._preimage(piece, start)]
            elif not found:
                found = [_boundary(piece.ends[0], start if piece.joined and not entry[0] else None)]
            if entry[1] > 0 > leave[1]:
                found.append(self._preimage(piece, centre))
            imaginary = piece.imaginary and not always_real
            joined = following is not None and following.joined
            if leave[2] < 0:
                upper: Mark | None = self._preimage(piece, stop)
            elif joined and not leave[2]:
                upper = Mark(stop.kind, piece.ends[1])
            elif following and joined and (always_real or following.imaginary == imaginary):
                found += [] if leave[1] else [Mark(centre.kind, piece.ends[1])]
                continue
            else:
                upper = _boundary(piece.ends[1], None)
            yield Part(found[0], tuple(mark for mark in found[1:] if mark), upper, imaginary)
            found = []

    def piece_at(self, parameter: Real) -> Piece:
        """The piece that holds this parameter; the higher one where two meet."""
        return next(piece for piece in self.pieces if compare(parameter, piece.ends[1]) < 0)

    def within(self, piece: Piece, value: Real) -> Real | None:
        """The preimage of a value of the family's parameter in one piece, if it has one."""
        sides = [compare(value, limit) for limit in piece.limits]
        if 0 in sides:
            end = piece.ends[sides.index(0)]
            return None if end in (MINUS_INFINITY, PLUS_INFINITY) else end
        return None if sides[0] == sides[1] else self._solve(piece, value)

    def _preimage(self, piece: Piece, mark: Mark) -> Mark:
        return Mark(mark.kind, self._solve(piece, mark.value))

    def _solve(self, piece: Piece, value: Real) -> Real:
        left, right = piece.ends
        if value.exact is not None:
            roots = real_roots(self._top * value.exact.q - self._bottom * value.exact.p)
            (root,) = (t for t in roots if compare(left, t) < 0 < compare(right, t))
            return root
        simple = self._bottom.degree() == 0 and self._top.degree() <= 2
        solve = self._by_formula if simple else self._by_newton
        return Computed(partial(solve, piece, value))

    def _by_formula(self, piece: Piece, value: Real, bits: int) -> arb:
        c = self._top[0] - self._bottom[0] * value.ball(bits)
        b, a = self._top[1], self._top[2]
        if a == 0:
            return -c / b
        return (piece.direction * (b * b - 4 * a * c).sqrt() - b) / (2 * a)

    def _by_newton(self, piece: Piece, value: Real, bits: int) -> arb:
        low, high = (self._bracket(piece, value, end) for end in (0, 1))
        top, bottom = self._top, self._bottom
        return lone_root(
            lambda p: arb_poly(top) - arb_poly(bottom) * value.ball(p), low, high, bits
        )

    def _bracket(self, piece: Piece, value: Real, end: int) -> fmpq:
        """A rational between the preimage of `value` and one end of the piece."""
        outward, limit = 2 * end - 1, piece.ends[end]
        middle, attempts = rational_between(*piece.ends), rising_bits(2)
        while True:
            bits = next(attempts)
            if limit in (MINUS_INFINITY, PLUS_INFINITY):
                trial = middle + outward * 2**bits
            else:
                trial = midpoint(limit.ball(bits + 1)) - fmpq(outward, 2**bits)
            if outward * (trial - middle) > 0:
                side = compare(Exact(evaluate(self._ratio, trial)), value)
                if side * piece.direction == outward:
                    return fmpq(trial)


def _boundary(end: Real, mark: Mark | None) -> Mark | None:
    if end in (MINUS_INFINITY, PLUS_INFINITY):
        return None
    return Mark(mark.kind if mark else "degenerate", end)
