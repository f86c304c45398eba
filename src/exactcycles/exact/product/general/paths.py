"""From each centre to the wanted multiplier, in floating point of any precision. Guesses only.

Near a centre the multiplier is like (t - centre)^m, and m paths leave it. They follow one arc in
the multiplier, off the real axis, where a real family may have critical values.
"""

from collections.abc import Iterator
from typing import NamedTuple

from flint import acb, arb, ctx, fmpq

from exactcycles.arithmetic.balls import magnitude, working_precision
from exactcycles.arithmetic.counting import proper_divisors
from exactcycles.arithmetic.dyadic import to_fixed
from exactcycles.exact.parts import Target
from exactcycles.exact.product.general.centres import (
    Centre,
    CriticalReturn,
    Dyadic,
    from_dyadic,
    to_dyadic,
)
from exactcycles.exact.product.proof import RootBox
from exactcycles.families.polynomial_cycle import PolynomialCycle
from exactcycles.solving.newton import Vector, adjugate

_ARC_ANGLES = (0.3, -0.5, 0.8)
_MAX_NEWTON_STEPS = 40
_MAX_PATH_STEPS = 2000
_DEEPENINGS = 12
_SMALL_MULTIPLIER = 2.0**-16
# A path that ends on a shorter cycle, at multiplier 1, is given up this near to its end.
_NEAREST_BITS = 10
_FIRST_SHORT_STEP, _LEAST_SHARE = 2.0**-4, 2.0**-60


class Arrival(NamedTuple):
    """A guess at a cycle and its parameter."""

    value: int
    """The index of its multiplier in `multipliers`."""
    point: Dyadic
    parameter: Dyadic
    bits: int
    """The precision at which it was found; at least 5/8 of these bits are right."""
    mark: tuple[int, int]
    """Its `signature`, rounded to units of 2^-(bits // 2)."""
    real: bool
    """Whether it seems to be its own conjugate. If not, it stands for its conjugate too."""


def multipliers(target: Target) -> list[arb | acb]:
    """The target's values, with one of each pair of conjugates, for roots of any order."""
    if target.root <= 2:
        return target.values()
    size = arb(fmpq(abs(target.value.numerator), target.value.denominator)).root(target.root)
    halves = range(target.value < 0, target.root + 1, 2)
    turns = (arb.sin_cos_pi_fmpq(fmpq(k, target.root)) for k in halves)
    return [size * (cosine if sine.is_zero() else acb(cosine, sine)) for sine, cosine in turns]


def signature(points: Vector, parameter: acb) -> acb:
    """A number that depends on a cycle and its parameter, and not on which point comes first."""
    pole = arb(0.7390851332151607)
    return acb(parameter + sum(1 / (y - pole) for y in points))


def arrivals(
    returns: CriticalReturn, centres: list[Centre], target: Target, attempt: int
) -> list[Arrival]:
    """The ends of the paths from these centres. A lost path is left out."""
    found: list[Arrival] = []
    height = target.polynomial.height_bits()
    for centre in centres:
        t, depth = from_dyadic(centre.parameter), centre.depth
        for _ in range(_DEEPENINGS):
            # Where f' has a zero of order e, e times the depth is lost to cancellation.
            bits = (returns.flatness + 2) * (max(depth, 32) + max(_size(t), 0)) + 4 * height
            with working_precision((bits // 64 + 2 + attempt) * 64):
                values, offset = multipliers(target), arb((1, -depth))
                beside = (t + offset).mid()
                terms = returns.logarithmic_derivatives(beside)
                periodic = [(c.mid(), w.mid()) for c, w in terms if abs(w.mid() * offset) > 0.1]
                if not periodic:
                    t = (beside - 1 / sum(w.mid() for _, w in terms)).mid()
                    continue
                starts = [_departure(returns, c, beside, offset, values[0]) for c, _ in periodic]
                if all(starts):
                    for start in filter(None, starts):
                        found += _arrivals_from(returns, start, values, height, attempt)
                    break
                # The component is narrower than its neighbours let on.
                pull = acb(sum(w for _, w in periodic))
                t, depth = (beside - round(float(abs(pull * offset))) / pull).mid(), depth * 3 // 2
    return found


def distinct(ends: list[Arrival]) -> list[Arrival]:
    """One guess for each cycle, in order of signature."""
    scale = max((end.bits // 2 for end in ends), default=0)

    def box(end: Arrival) -> RootBox:
        (x, y), unit = end.mark, 1 << (scale - end.bits // 2)
        return RootBox((x - 1) * unit, (x + 1) * unit, (y - 1) * unit, (y + 1) * unit)

    kept: list[Arrival] = []
    crossing: list[tuple[RootBox, int]] = []
    for here, end in sorted((box(end), end) for end in ends):
        crossing = [pair for pair in crossing if pair[0].right >= here.left]
        if not any(value == end.value and here.meets(other) for other, value in crossing):
            kept.append(end)
            crossing.append((here, end.value))
    return kept


def _size(value: acb) -> int:
    return magnitude(value.mid().abs_upper())


class _Departure(NamedTuple):
    centre: Vector
    velocity: Vector
    """The derivatives of y and t by multiplier^(1/order)."""
    order: int


def _departure(
    returns: CriticalReturn, y: acb, t: acb, offset: arb, value: arb | acb
) -> _Departure | None:
    """From a critical point, at `offset` from its centre; None if that is not near enough."""
    cycle, order = PolynomialCycle(returns.family, returns.period, lambda: 0), 0
    for _ in range(_MAX_NEWTON_STEPS):
        for count in range(_MAX_NEWTON_STEPS):
            (miss, multiplier), rows = cycle.linearised([y, t])
            multiplier, y = multiplier.mid(), (y - miss / rows[0][0]).mid()
            if not abs(multiplier) < _SMALL_MULTIPLIER:
                return None
            if count and not abs(rows[1][0] * miss).mid() > abs(multiplier).mid() * offset:
                break
        y_by_t = -rows[0][1] / rows[0][0]
        reach = (multiplier / (rows[1][0] * y_by_t + rows[1][1])).mid()
        if not order:
            slope = complex(offset / reach)
            order = round(slope.real) if 0.5 < slope.real < 2**20 else 0
            if not order or not abs(slope - order) < 0.1:
                return None
        root, back = multiplier.root(order), order * reach
        if abs(multiplier) < abs(value):
            velocity = [back * y_by_t / root, back / root]
            return _Departure([y - back * y_by_t, t - back], velocity, order)
        # The wanted multiplier is smaller still. Stop short of the centre, where the order is lost.
        back *= 1 - abs(root).sqrt()
        y, t = (y - back * y_by_t).mid(), (t - back).mid()
    return None


def _arrivals_from(
    returns: CriticalReturn, start: _Departure, values: list[arb | acb], height: int, attempt: int
) -> Iterator[Arrival]:
    cycle, bits = PolynomialCycle(returns.family, returns.period, lambda: 0), ctx.prec
    for index, value in enumerate(values):
        path = _Path(cycle, acb(value), start.order, attempt)
        for u in path.ends(start.centre, start.velocity, (_NEAREST_BITS << attempt) + height):
            points = cycle.orbit(u)
            gaps = (points[d] - points[0] for d in proper_divisors(cycle.period))
            if any(_size(gap) < -bits // 2 for gap in gaps):
                continue
            mark = signature(points[:-1], u[1]).mid()
            x, y = (int(to_fixed(v, bits // 2 + 1)[0] + 1) >> 1 for v in (mark.real, mark.imag))
            if isinstance(value, arb) and y < 0:
                u, y = [v.conjugate() for v in u], -y
            real = isinstance(value, arb) and y == 0
            yield Arrival(index, to_dyadic(u[0]), to_dyadic(u[1]), bits, (x, y), real)


class _Path:
    """The multiplier value * s^m * exp(i*angle*(1 - s^m)), for s from 0 to 1."""

    def __init__(self, cycle: PolynomialCycle, value: acb, order: int, attempt: int) -> None:
        self._cycle, self._value, self._order = cycle, value, order
        self._bend, self._caution = acb(0, _ARC_ANGLES[attempt]), 4.0 * 2**attempt

    def ends(self, centre: Vector, velocity: Vector, nearest_bits: int) -> Iterator[Vector]:
        """The ends of the m paths from a centre."""
        first = (self._value * self._bend.exp()).mid().root(self._order)
        for k in range(self._order):
            turn = first * acb(arb(fmpq(2 * k, self._order))).exp_pi_i()
            if end := self._follow(centre, [v * turn for v in velocity], nearest_bits):
                yield end

    def _follow(self, u: Vector, velocity: Vector, nearest_bits: int) -> Vector | None:
        s, step, shortest = arb(0), arb(0.5), arb((1, -nearest_bits))
        # Each coordinate is measured against the way that it has come.
        lengths = [abs(v).mid() * arb((1, -ctx.prec * 3 // 4)) for v in (1 + abs(u[0]), u[1])]
        for _ in range(_MAX_PATH_STEPS):
            there = s + step if s + step < 1 else arb(1)
            step = there - s
            moves = [(v * step).mid() for v in velocity]
            scales = [(old + abs(move)).mid() for old, move in zip(lengths, moves, strict=True)]
            reached = self._corrected(u, moves, scales, there, s == 0 and step < _FIRST_SHORT_STEP)
            if reached is None:
                step /= 2
                if step < shortest * (s + _LEAST_SHARE):
                    return None
            elif there == 1:
                return reached[0]
            else:
                (u, velocity), s, lengths, step = reached, there, scales, step * 3 / 2
        return None

    def _corrected(
        self, start: Vector, moves: Vector, scales: list[arb], s: arb, turns: bool
    ) -> tuple[Vector, Vector] | None:
        """The solution at s and its velocity, if Newton's steps shrink fast from the prediction.

        If the path `turns`, the point may start at rest, and its scale is widened to fit.
        """

        def length(vector: Vector) -> arb:
            return arb(sum(abs(v) / scale for v, scale in zip(vector, scales, strict=True))).mid()

        share = s**self._order
        multiplier = self._value * share * (self._bend * (1 - share)).exp()
        u, last = [(v + move).mid() for v, move in zip(start, moves, strict=True)], length(moves)
        for count in range(_MAX_NEWTON_STEPS):
            (miss, product), slopes = self._cycle.linearised(u)
            rows, determinant = adjugate(slopes)
            determinant = determinant.mid()
            steps = [((a * miss + b * (product - multiplier)) / determinant).mid() for a, b in rows]
            u = [(v - step).mid() for v, step in zip(u, steps, strict=True)]
            if max(map(_size, steps)) < -ctx.prec * 5 // 8:
                break
            if turns and not count:
                scales[0] += abs(steps[0]).mid() * 4 * self._caution
            if not length(steps) * self._caution < last:
                return None
            last = length(steps)
            if count and s < 1:
                break
        else:
            return None
        speed = multiplier * self._order / s * (1 - self._bend * share) / determinant
        return u, [row[1] * speed for row in rows]
