"""A stretch of a curve of cycles, as polynomials in s and a thin tube around them.

For each s in [-1, 1] the argument of shooting.py is made, with Taylor models in place of balls.
So every function along the curve is a polynomial with a small error, whose sign is easily read.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce

from flint import arb, arb_poly, arb_series, ctx

from exactcycles.arithmetic.balls import Number
from exactcycles.checks.numbers.proofs.evaluation import (
    ORDER,
    UNIT,
    Formulas,
    Names,
    Vector,
    rows_of,
    run,
    size,
    slopes,
)
from exactcycles.checks.numbers.proofs.margins import Matrix, after, determinant
from exactcycles.checks.numbers.proofs.shooting import (
    EnclosedCycle,
    Variation,
    closing,
    cramer,
    require_smooth,
    solved,
    without,
)
from exactcycles.checks.numbers.proofs.systems import CycleSystem
from exactcycles.errors import ProofError

# The bound on a remainder may be this much above the one aimed at, before an arc is shortened.
_EXCESS, _MOST_CUTS = 256, 12


class TaylorModel:
    """A function on [-1, 1], which at each s lies in the value of a polynomial of balls."""

    def __init__(self, polynomial: arb_poly) -> None:
        self.polynomial = polynomial

    def __add__(self, other: "TaylorModel | int") -> "TaylorModel":
        return TaylorModel(self.polynomial + _polynomial(other))

    def __mul__(self, other: "TaylorModel | int") -> "TaylorModel":
        product = self.polynomial * _polynomial(other)
        return TaylorModel(product.truncate(ORDER) + product.right_shift(ORDER)(UNIT) * UNIT)

    def __neg__(self) -> "TaylorModel":
        return TaylorModel(-self.polynomial)

    def __sub__(self, other: "TaylorModel | int") -> "TaylorModel":
        return self + -other

    def __rsub__(self, other: int) -> "TaylorModel":
        return -self + other

    __radd__, __rmul__ = __add__, __mul__

    def over(self, s: arb) -> arb:
        """Its values for s in a ball."""
        value: arb = self.polynomial(arb_poly([s.mid(), s.rad()]))(UNIT)
        return value

    def positive_until(self, start: arb, end: arb, finest: arb) -> arb:
        """An s up to which it is positive from `start`, or `start` if that is not shown at all."""
        step = end - start
        while start < end and step >= finest:
            following = min((start + step).mid(), end)
            if self.over(start.union(following)) > 0:
                start, step = following, step * 1.5
            else:
                step = (following - start).mid() / 4
        return start


def _polynomial(x: TaylorModel | int) -> arb_poly | int:
    return x if isinstance(x, int) else x.polynomial


def _models(formulas: Formulas, names: Names, curves: Sequence[arb_poly]) -> list[TaylorModel]:
    """Taylor's theorem at s = 0. The remainder is the next coefficient at some point of [-1, 1]."""
    moved = arb_poly([UNIT, 1])
    centre = run(formulas, names, [arb_series(p.coeffs(), prec=ORDER) for p in curves])
    anywhere = run(formulas, names, [arb_series(p(moved).coeffs(), prec=ORDER + 1) for p in curves])
    if any(isinstance(series, arb_series) and series.prec <= ORDER for series in anywhere):
        raise ProofError("the map is not shown to be defined there")
    return [
        TaylorModel(arb_poly(a.coeffs()) + b[ORDER] * UNIT)
        if isinstance(a, arb_series)
        else TaylorModel(arb_poly([a]))
        for a, b in zip(centre, anywhere, strict=True)
    ]


def _bounds(matrix: Matrix) -> Matrix:
    return [[entry.polynomial(UNIT) for entry in row] for row in matrix]


@dataclass(frozen=True)
class TaylorArc:
    """For each s from `start` to `end`, the tube holds exactly one solution of the system."""

    system: CycleSystem
    axis: int
    """The coordinate of (x_0, t) that is linear in s, and has no error."""
    curves: list[list[arb_poly]]
    """Each point, and lastly [t]."""
    radii: list[arb]
    start: arb
    end: arb
    monodromy: Matrix

    def at(self, s: arb) -> tuple[list[Vector], arb]:
        """Balls around the points and the parameter, for s in a ball."""
        *points, (t,) = (
            [TaylorModel(p).over(s) + UNIT * radius for p in curve]
            for curve, radius in zip(self.curves, self.radii, strict=True)
        )
        return points, t

    def parameter(self, s: arb) -> arb:
        """A ball around the parameter, for s in a ball."""
        return TaylorModel(self.curves[-1][0]).over(s) + UNIT * self.radii[-1]

    def along(self, formulas: Formulas, k: int) -> list[TaylorModel]:
        """Formulas at point k of the curve."""
        tube = _tube(self.curves, self.radii, k)
        return _models(formulas, self.system.names, tube) if formulas else []

    def holds(self, solution: EnclosedCycle, end: arb) -> bool:
        """Whether a solution of the same equations is on this arc, with s up to `end`."""
        line = [*self.curves[0], *self.curves[-1]][self.axis]
        s = ([*solution.points[0], solution.t][self.axis] - line[0]) / line[1]
        rows = zip([*solution.points, [solution.t]], self.curves, self.radii, strict=True)
        return self.start <= s <= end and all(
            abs(x - p(s)) < radius
            for row, curve, radius in rows
            for x, p in zip(row, curve)  # noqa: B905
        )


def _tube(curves: list[list[arb_poly]], radii: list[arb], k: int) -> list[arb_poly]:
    return [p + UNIT * radii[j] for j in (k, -1) for p in curves[j]]


def arc_from(solution: EnclosedCycle, way: int, depth: int) -> TaylorArc:
    """An arc through a solution, along which t moves this way, with errors of about 2^-depth."""
    system, names = solution.system, solution.system.names
    (axis, curves), thin = _predicted(solution, way, depth), arb(2) ** -(depth // 2)
    curves, radii, defects = _fitted(system, curves, thin)
    tubes = [_tube(curves, radii, k) for k in range(len(system.steps))]
    boxes = [[p(UNIT) for p in tube] for tube in tubes]
    require_smooth(system, [box[:-1] for box in boxes], boxes[0][-1])

    def variation_of(formulas: Sequence[Formulas]) -> Variation:
        pairs = zip(formulas, tubes, strict=True)
        jacobians = [rows_of(_models(slopes(f, names), names, x), len(names)) for f, x in pairs]
        return Variation(jacobians, _bounds)

    variation = variation_of(system.equations)
    divisor = determinant(without(closing(variation.monodromy), axis))
    # The arc goes as far as the determinant stays above `floor`, which bounds Cramer's rule.
    divisor *= 1 if divisor.polynomial[0] > 0 else -1
    floor = (divisor.polynomial[0].mid() * thin.sqrt()).mid()
    numerators = cramer(without(closing(variation.bounds), axis), variation.gather(defects))
    e = [UNIT * numerator / floor for numerator in numerators]
    e.insert(axis, arb(0))
    errors = [*variation.spread(e[:-1], e[-1]), e[-1:]]
    if not (floor > 0 and all(size(e) < radius for e, radius in zip(errors, radii, strict=True))):
        raise ProofError("no tube is found around the curve of cycles")
    end = (divisor - TaylorModel(arb_poly([floor]))).positive_until(-thin, arb(1), thin)
    images = tuple(step.image for step in system.steps)
    own = variation if images == system.equations else variation_of(images)
    return TaylorArc(system, axis, curves, radii, -thin, end, own.monodromy)


def _fitted(
    system: CycleSystem, curves: list[list[arb_poly]], thin: arb
) -> tuple[list[list[arb_poly]], list[arb], list[Vector]]:
    """The curves, shortened until their defects are small; the tube's radii; and the defects."""
    rounding = arb(2) ** -(ctx.prec * 3 // 8)
    for _ in range(_MOST_CUTS):
        motions = (size([p.right_shift(1)(UNIT) for p in curve]) for curve in curves)
        radii, excess = [(motion * thin + rounding).upper() for motion in motions], arb("nan")
        with suppress(ProofError):
            defects = [
                [(f.polynomial - p)(UNIT) for f, p in zip(image, following, strict=True)]
                for k, following in enumerate([*curves[1:-1], curves[0]])
                for image in [_models(system.equations[k], system.names, curves[k] + curves[-1])]
            ]
            pairs = zip(defects, [*radii[1:-1], radii[0]], strict=True)
            excess = size([size(row) / (radius * thin + rounding**2) for row, radius in pairs])
        if excess < _EXCESS:
            return curves, radii, defects
        share = excess.root(ORDER).min(arb(4)) ** -1 if excess.is_finite() else arb(0.25)
        line = arb_poly([0, share.mid()])
        curves = [[arb_poly([c.mid() for c in p(line).coeffs()]) for p in each] for each in curves]
    raise ProofError("the map is not shown to be smooth there")


# All that follows only guesses.


def _predicted(solution: EnclosedCycle, way: int, depth: int) -> tuple[int, list[list[arb_poly]]]:
    """The axis in which the curve's series reaches furthest, and the series scaled to fit."""
    system, start = solution.system, [x.mid() for x in (*solution.points[0], solution.t)]
    series: Vector = [_series(x, 1) for x in start]
    rows = closing(_orbit(system, series, 1)[1])
    axis = max(range(len(start)), key=lambda k: size([determinant(without(rows, k))[0]]))
    length = 1
    while length < ORDER:
        length *= 2
        series = [_series(x, length) for x in series]
        series[axis] = arb_series([start[axis], 1], prec=length)
        orbit, monodromy = _orbit(system, series, length)
        misses = [a - b for a, b in zip(orbit[-1], series, strict=False)]
        try:
            steps = solved(monodromy, misses, axis, 0)
        except (ValueError, ZeroDivisionError):
            raise ProofError("the curve of cycles is singular there") from None
        series = [_series(x + e, length) for x, e in zip(series, steps, strict=True)]
    charts = []
    for k, x in enumerate(series):
        if abs(x[1]) > arb(2) ** -(ctx.prec // 4):
            inverse = _series(arb_series([0, *x.coeffs()[1:]], prec=ORDER).reversion(), ORDER)
            chart = [_series(y(inverse), ORDER) for y in series]
            radius = min(size([4 * (1 + abs(x[0]))]), *map(_convergence, chart))
            charts.append(((radius / abs(x[1])).mid(), k, radius, chart))
    if not charts:
        raise ProofError("the curve of cycles is singular there")
    _, axis, radius, series = max(charts, key=lambda chart: chart[0])
    step = radius * arb(2) ** (-arb(depth) / ORDER) * (way if series[-1][1] > 0 else -way)
    series = [_series(x(arb_series([0, step.mid()], prec=ORDER)), ORDER) for x in series]
    series[axis] = arb_series([series[axis][0], step.mid()], prec=ORDER)
    points = [*_orbit(system, series, ORDER, False)[0][:-1], series[-1:]]
    return axis, [[arb_poly(x.coeffs()) for x in point] for point in points]


def _convergence(series: arb_series) -> arb:
    """About the radius at which the last terms are as large as the first."""
    noise = arb(2) ** -(ctx.prec // 2)
    radii = [
        max(((abs(series[low]) + noise) / abs(series[top])).root(top - low).mid() for low in (1, 2))
        for top in (ORDER - 2, ORDER - 1)
        if abs(series[top]) > noise
    ]
    return min(radii, default=arb("inf"))


def _series(x: Number, length: int) -> arb_series:
    terms = x.coeffs() if isinstance(x, arb_series) else [x]
    return arb_series([term.mid() for term in terms], prec=length)


def _orbit(
    system: CycleSystem, start: Vector, length: int, with_slopes: bool = True
) -> tuple[list[Vector], Matrix]:
    """The points of one round from series for (x_0, t), and the monodromy."""
    names, points, jacobians = system.names, [start[:-1]], []
    for f in system.equations:
        values = run((*f, *slopes(f, names)) if with_slopes else f, names, [*points[-1], start[-1]])
        points.append([_series(x, length) for x in values[: len(f)]])
        jacobians.append(rows_of(values[len(f) :], len(names)))
    if not with_slopes:
        return points, []

    def times(first: Matrix, second: Matrix) -> Matrix:
        return [[_series(x, length) for x in row] for row in after(second, first)]

    identity = [[int(i == j) for j in range(len(names))] for i in range(len(names) - 1)]
    return points, reduce(times, jacobians, identity)
