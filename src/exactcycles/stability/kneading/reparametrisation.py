"""From a family's parameter back to the user's, which may take each value several times."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from math import prod

from flint import arb, arb_poly, fmpq, fmpz_poly

from exactcycles.arithmetic.algebra.polynomial_ring import Ratio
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
from exactcycles.families.recognition import family_ratio
from exactcycles.maps.model import Map
from exactcycles.solving.real_roots import evaluate, image, is_root, lone_root, real_roots
from exactcycles.stability.spans import Mark, Range


@dataclass(frozen=True)
class MonotoneStretch:
    """An interval of the user's parameter on which the family's is monotone."""

    ends: Range
    limits: Range
    """The family's parameter at the two ends."""
    direction: int
    imaginary: bool
    """Whether the family's real cycles, 0 aside, are imaginary for the user's map."""
    joined: bool
    """Whether a window can run through the left end."""
    centre_joined: bool
    """The same for the fixed point at the centre of an odd map."""


@dataclass(frozen=True)
class WindowPreimage:
    """An interval of the user's parameter that gives one of the family's windows, or some of it."""

    lower: Mark | None
    centres: tuple[Mark, ...]
    upper: Mark | None
    imaginary: bool


class Reparametrisation:
    """The family's parameter as a function of the user's, in monotone stretches."""

    def __init__(self, model: Map, side: int) -> None:
        self._ratio = ratio = family_ratio(model, side)
        self._top, self._bottom = top, bottom = ratio.numerator, ratio.denominator
        self._slope = top.derivative() * bottom - top * bottom.derivative()
        undefined = prod((c.denominator for c in model.coefficients), start=fmpz_poly(1))
        lead = model.coefficients[-1]
        turns = real_roots(self._slope * bottom * undefined * lead.numerator)
        self.stretches = []
        for left, right in pairwise([MINUS_INFINITY, *turns, PLUS_INFINITY]):
            inside = rational_between(left, right)
            direction = 1 if self._slope(inside) > 0 else -1
            limits = self._limit(left, -direction), self._limit(right, direction)
            imaginary = model.is_odd and side * evaluate(lead, inside) > 0
            joined = not is_root(left, undefined)
            if joined and is_root(left, lead.numerator):
                joined = _stays_finite(model, left)
            centre_joined = not is_root(left, undefined * model.centre.denominator)
            self.stretches.append(
                MonotoneStretch((left, right), limits, direction, imaginary, joined, centre_joined)
            )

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
        for stretch in self.stretches:
            (left, right), (low, high) = stretch.ends, between
            meets = compare(left, high) <= 0 <= compare(right, low)
            if meets and (imaginary or not stretch.imaginary):
                for bound, past, end in ((low, right, 0), (high, left, 1)):
                    if compare(left, bound) < 0 < compare(right, bound):
                        values.append(image(self._ratio, bound))
                    else:
                        values.append(stretch.limits[1 - end if bound.is_same(past) else end])
        return (min(values, key=by_size), max(values, key=by_size)) if values else None

    def preimages(self, marks: Sequence[Mark], of_centre: bool = False) -> Iterator[WindowPreimage]:
        """The preimages of the window whose lower end, centre and upper end are `marks`.

        `of_centre` says that its cycle is the centre of an odd map, which is always real.
        """

        def is_joined(stretch: MonotoneStretch) -> bool:
            return stretch.centre_joined if of_centre else stretch.joined

        found: list[Mark | None] = []
        for stretch, following in zip(self.stretches, [*self.stretches[1:], None], strict=True):
            start, centre, stop = marks[:: stretch.direction]
            entry, leave = (
                [stretch.direction * compare(mark.value, limit) for mark in (start, centre, stop)]
                for limit in stretch.limits
            )
            if entry[2] <= 0 or leave[0] >= 0:
                continue
            if entry[0] > 0:
                found = [self._preimage(stretch, start)]
            elif not found:
                found = [
                    _boundary(
                        stretch.ends[0], start if is_joined(stretch) and not entry[0] else None
                    )
                ]
            if entry[1] > 0 > leave[1]:
                found.append(self._preimage(stretch, centre))
            imaginary = stretch.imaginary and not of_centre
            joined = following is not None and is_joined(following)
            if leave[2] < 0:
                upper: Mark | None = self._preimage(stretch, stop)
            elif joined and not leave[2]:
                upper = Mark(stop.kind, stretch.ends[1])
            elif following and joined and (of_centre or following.imaginary == imaginary):
                found += [] if leave[1] else [Mark(centre.kind, stretch.ends[1])]
                continue
            else:
                upper = _boundary(stretch.ends[1], None)
            yield WindowPreimage(
                found[0], tuple(mark for mark in found[1:] if mark), upper, imaginary
            )
            found = []

    def place(self, value: Real, way: int) -> int:
        """The number of the stretch that lies just above (`way` 1) or below (-1) a parameter."""
        return sum(2 * compare(value, stretch.ends[1]) + way > 0 for stretch in self.stretches)

    def preimage_from(
        self, marks: Sequence[Mark], start: Real, way: int, end: int = 0
    ) -> WindowPreimage | None:
        """The one that runs up (`way` 1) or down (-1) from `start`, a preimage of marks[end]."""
        for preimage in self.preimages(marks):
            near = preimage.lower if way > 0 else preimage.upper
            is_alike = near and near.kind == marks[end].kind
            if near and is_alike and self.place(near.value, way) == self.place(start, way):
                return preimage
        return None

    def _preimage(self, stretch: MonotoneStretch, mark: Mark) -> Mark:
        return Mark(mark.kind, self._solve(stretch, mark.value))

    def _solve(self, stretch: MonotoneStretch, value: Real) -> Real:
        left, right = stretch.ends
        if value.exact is not None:
            roots = real_roots(self._top * value.exact.q - self._bottom * value.exact.p)
            (root,) = (t for t in roots if compare(left, t) < 0 < compare(right, t))
            return root
        simple = self._bottom.degree() == 0 and self._top.degree() <= 2
        solve = self._by_formula if simple else self._by_newton
        return Computed(partial(solve, stretch, value))

    def _by_formula(self, stretch: MonotoneStretch, value: Real, bits: int) -> arb:
        c = self._top[0] - self._bottom[0] * value.ball(bits)
        b, a = self._top[1], self._top[2]
        if a == 0:
            return -c / b
        return (stretch.direction * (b * b - 4 * a * c).sqrt() - b) / (2 * a)

    def _by_newton(self, stretch: MonotoneStretch, value: Real, bits: int) -> arb:
        low, high = (self._bracket(stretch, value, end) for end in (0, 1))
        top, bottom = self._top, self._bottom
        return lone_root(
            lambda p: arb_poly(top) - arb_poly(bottom) * value.ball(p), low, high, bits
        )

    def _bracket(self, stretch: MonotoneStretch, value: Real, end: int) -> fmpq:
        """A rational between the preimage of `value` and one end of the stretch."""
        outward, limit = 2 * end - 1, stretch.ends[end]
        middle, attempts = rational_between(*stretch.ends), rising_bits(2)
        while True:
            bits = next(attempts)
            if limit in (MINUS_INFINITY, PLUS_INFINITY):
                trial = middle + outward * 2**bits
            else:
                trial = midpoint(limit.ball(bits + 1)) - fmpq(outward, 2**bits)
            if outward * (trial - middle) > 0:
                side = compare(Exact(evaluate(self._ratio, trial)), value)
                if side * stretch.direction == outward:
                    return fmpq(trial)


def _stays_finite(model: Map, parameter: Real) -> bool:
    """Whether a cycle that is stable beside this parameter, where the map is linear, stays finite.

    It then tends to a fixed point, and its multiplier to the slope. At a slope of 1 or -1, a cubic
    map's cycle has the square (r - slope)/lead.
    """
    slope = image(model.coefficients[1], parameter)
    if model.is_odd and slope.exact in (1, -1):
        square = squared_size(model, 1 if slope.exact == 1 else -1)
        return not is_root(parameter, square.denominator * model.centre.denominator)
    return compare(Exact(-1), slope) < 0 < compare(Exact(1), slope)


def squared_size(model: Map, side: int) -> Ratio:
    """For an odd cubic, up to sign: the square of the distance from its centre to a point that it
    fixes (`side` 1) or mirrors (-1)."""
    return (family_ratio(model, 1) - Ratio.of(side)) / model.coefficients[-1]


def _boundary(end: Real, mark: Mark | None) -> Mark | None:
    if end in (MINUS_INFINITY, PLUS_INFINITY):
        return None
    return Mark(mark.kind if mark else "degenerate", end)
