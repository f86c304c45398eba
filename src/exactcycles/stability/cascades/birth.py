"""The birth of a 2-cycle of a map g from a fixed point with eigenvalue -1, with proof.

With g the parent's return map that is a period doubling. With g = -f^n, half of a symmetric cycle,
it is a pitchfork. Write the child's two points as m + s v and m - s v, with v_1 = 1. The equations

    (g(m + s v) + g(m - s v))/2 = m,        (g(m + s v) - g(m - s v))/(2 s) = -v

are even in s, and at s = 0 they say that m is fixed, with the eigenvector v. So in the unknowns
(m, v, parameter) the birth is a regular point of a curve in q = s^2. Their derivatives are means of
those of g, up to the third, over the segment between the two points; Krawczyk's test then gives one
solution for each q from 0 to some q_0.

If the parameter's derivative by q is never 0, the child has no eigenvalue 1 for q > 0.
"""

from dataclasses import dataclass
from itertools import product as tuples

from flint import arb

from exactcycles.arithmetic.balls import Number, working_precision
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.arithmetic.reals import Exact, midpoint
from exactcycles.equations.cycle_curve import (
    DOUBLING,
    SUPERSTABLE,
    TESTS,
    TORUS,
    CycleCurve,
    evaluate_test,
)
from exactcycles.equations.return_map import Jet, ReturnMap, centred
from exactcycles.errors import ProofError
from exactcycles.formulas.program import Program
from exactcycles.solving.krawczyk import krawczyk_image, sign_of_ball, solve_enclosed
from exactcycles.solving.linear import Matrix, Vector, dot, inverse, product, times
from exactcycles.stability.cascades.cycle_points import CyclePoint, point_at

# The first amplitude tried, as a share of the distance over which g is far from linear.
_FIRST_AMPLITUDE = 0.5
_ATTEMPTS = 48
_ROOM = 1.5
# The child is handed over at this share of the amplitude that is proved.
_HANDOVER = 0.9


class _Chart:
    """Coordinates at the parent: along the eigenvector, across it, and along the parent's curve."""

    def __init__(self, parent: CyclePoint, bits: int) -> None:
        self.g, self.size = ReturnMap(parent.model, parent.orbit_type), len(parent.model.states)
        self.parent = parent.balls(bits)
        self.centre = [x.mid() for x in self.parent]
        rows = CycleCurve(parent.model, parent.orbit_type).at(self.centre).jacobian
        drift = solve_enclosed([row[:-1] for row in rows], [-row[-1] for row in rows])
        across = _eigenbasis(
            [[x + 2 * (i == j) for j, x in enumerate(r[:-1])] for i, r in enumerate(rows)]
        )
        self.directions = [*([*v, arb(0)] for v in across), [*(x.mid() for x in drift), arb(1)]]
        self.forms = inverse(list(zip(*self.directions, strict=True)))[:-1]

    def local(self, x: Vector, parameter: arb) -> list[Number]:
        """The coordinates of a point, but for the last, which is the change of the parameter."""
        return times(self.forms, [a - b for a, b in zip([*x, parameter], self.centre, strict=True)])

    def placed(self, z: Vector) -> list[Number]:
        """The point and the parameter that have these coordinates."""
        rows = zip(self.centre, zip(*self.directions, strict=True), strict=True)
        return [c + dot(row, z) for c, row in rows]

    def converted(self, jet: Jet) -> Jet:
        """A jet of g, with its values in these coordinates too."""
        return {
            index: times(self.forms, [*value, int(index == (self.size,))])
            if index
            else self.local(value, self.centre[-1])
            for index, value in jet.items()
        }


def _eigenbasis(matrix: Matrix) -> list[list[arb]]:
    """For a matrix with a simple eigenvalue near 0: its eigenvector, then a basis of the range."""
    if len(matrix) == 1:
        return [[arb(1)]]
    import numpy as np

    floats = np.array([[float(x) for x in row] for row in matrix])
    if not np.isfinite(floats).all():
        raise ProofError("The monodromy is not finite.")
    left, _, right = np.linalg.svd(floats)
    return [[arb(float(x)) for x in v] for v in (right[-1], *left.T[:-1])]


def _applied(jet: Jet, vectors: Matrix, *also: int) -> list[Number]:
    """A derivative of g along each of the vectors, and then along the coordinates in `also`."""
    size = len(jet[0,])
    total = [arb(0)] * size
    for index in tuples(range(size), repeat=len(vectors)):
        term = jet[tuple(sorted((*index, *also)))]
        for vector, k in zip(vectors, index, strict=True):
            term = [x * vector[k] for x in term]
        total = [a + b for a, b in zip(total, term, strict=True)]
    return total


def _slopes(jet: Jet, v: Vector, q: arb) -> tuple[Matrix, Vector]:
    """The two equations' derivatives by (m, v_2, ..., parameter), and those by q."""
    size, columns = len(v), []
    for k in range(size + 1):
        bend = _applied(jet, [v], k)
        columns.append([*(x - int(i == k) for i, x in enumerate(jet[k,])), *bend])
    for k in range(1, size):
        by_v = [x + int(i == k) for i, x in enumerate(jet[k,])]
        columns.insert(-1, [*(q * x for x in columns[k][size:]), *by_v])
    by_q = [*(x / 2 for x in _applied(jet, [v] * 2)), *(x / 6 for x in _applied(jet, [v] * 3))]
    return list(zip(*columns, strict=True)), by_q


@dataclass(frozen=True)
class DoublingBirth:
    """The child's curve near its parent. No eigenvalue of the child meets the unit circle on it."""

    parent: CyclePoint
    chart: _Chart
    amplitude: arb
    """The largest s that is covered."""
    reach: Vector
    """Balls for (m, v_2, ..., parameter), which hold exactly one solution for each s."""
    rates: Vector
    """Roughly, the derivatives of those by q."""
    direction: int
    """The side of the parent's parameter on which the child exists."""
    bits: int

    @property
    def gauge(self) -> Vector:
        """The linear form in the point and the parameter that measures the amplitude."""
        return [x.mid() for x in self.chart.forms[0]]

    def holds(self, balls: Vector) -> bool:
        """Whether a 2-cycle of g through these narrow balls is proved to be the child."""
        with working_precision(self.bits):
            first = self.chart.local(balls[:-1], balls[-1])
            second = self.chart.local(self.chart.g.at(balls, self.chart.directions)[()], balls[-1])
            s = (first[0] - second[0]) / 2
            middle = [(a + b) / 2 for a, b in zip(first, second, strict=True)]
            v = [(a - b) / (2 * s) for a, b in zip(first[1:], second[1:], strict=True)]
            unknowns = [*middle, *v, balls[-1] - self.chart.centre[-1]]
            inside = all(map(arb.contains_interior, self.reach, unknowns))
            return inside and 0 < abs(s) < self.amplitude

    def child(self) -> CyclePoint:
        """A point of the child, near the far end."""
        orbit_type, size = self.parent.child_type(), self.chart.size
        with working_precision(self.bits):
            for part in (_HANDOVER, 0.5, 0.2):
                s = part * self.amplitude
                w = [rate * s * s for rate in self.rates]
                z = [m + s * v for m, v in zip(w, [1, *w[size:-1]], strict=False)]
                *guess, at = self.chart.placed([*z, w[-1]])
                try:
                    point = point_at(self.parent.model, orbit_type, Exact(midpoint(at)), guess)
                    if self.holds(point.balls(self.bits // 2)):
                        return point
                except ProofError:
                    continue
        raise ProofError("The child was not found beside its parent.")


def born_at(parent: CyclePoint, bits: int) -> DoublingBirth:
    """The birth at a point where the parent is proved to have the eigenvalue -1.

    ProofError if it is degenerate, or the map lacks three derivatives there.
    """
    with working_precision(bits):
        chart = _Chart(parent, bits * 3 // 4)
        size, axis = chart.size, [arb(k == 0) for k in range(chart.size)]
        jet = chart.converted(chart.g.at(chart.parent, chart.directions, 3))
        slopes, by_q = _slopes(jet, axis, arb(0))
        rates = [-x.mid() for x in solve_enclosed(slopes, by_q)]
        bend = jet[0, 0][0].abs_upper() + jet[0, 0, 0][0].abs_upper().sqrt()
        amplitude = (_FIRST_AMPLITUDE / bend.max(1 / (1 + sum(map(abs, chart.centre))))).mid()
        # The parent's own eigenvector, scaled as v is, completes its solution at q = 0.
        rows = [[jet[k,][i] + int(i == k) for k in range(size)] for i in range(1, size)]
        v = solve_enclosed([row[1:] for row in rows], [-row[0] for row in rows]) if rows else []
        own = [
            *chart.local(chart.parent[:-1], chart.parent[-1]),
            *v,
            chart.parent[-1] - chart.centre[-1],
        ]
        bends = [_ROOM * x.abs_upper() for x in rates]
        for _ in range(_ATTEMPTS if all(x.is_finite() for x in (*rates, *own)) else 0):
            q = amplitude * amplitude
            reach = [
                arb(0, (b * q + 4 * x.abs_upper() + q * 2.0**-40).abs_upper())
                for b, x in zip(bends, own, strict=True)
            ]
            image, load, direction = _krawczyk(chart, amplitude, reach)
            if direction and all(map(arb.contains_interior, reach, image)):
                return DoublingBirth(parent, chart, amplitude, reach, rates, direction, bits)
            if load < 0.5 or direction:
                bends = [_ROOM * x.abs_upper() / q for x in image]
            if not direction:
                amplitude = (amplitude * 0.7).mid()
    raise ProofError("The doubling is degenerate, or the map is not smooth there.")


def _krawczyk(chart: _Chart, amplitude: arb, reach: Vector) -> tuple[Vector, float, int]:
    """Krawczyk's image of `reach`, its load, and the child's side, or 0 if a test may vanish."""
    size, v = chart.size, [arb(1), *reach[chart.size : -1]]
    q, s = arb(0).union(amplitude * amplitude), arb(0, amplitude)
    hull = [*(m + s * x for m, x in zip(reach, v, strict=False)), reach[-1]]
    middle, whole = map(chart.converted, chart.g.over(chart.centre, chart.directions, hull, 3))
    slopes, by_q = _slopes(whole := centred(middle, whole, hull), v, q)
    values = [*middle[()], *(x + int(i == 0) for i, x in enumerate(middle[0,]))]
    image, load = krawczyk_image(
        [a + q * b for a, b in zip(values, by_q, strict=True)], slopes, reach
    )
    half = list(zip(*(whole[k,] for k in range(size)), strict=True))
    watched = [DOUBLING, TORUS, *[SUPERSTABLE] * (size < 3)]
    clear = all(sign_of_ball(evaluate_test(TESTS[k], product(half, half))[0]) for k in watched)
    return image, load, -sign_of_ball(solve_enclosed(slopes, by_q)[-1]) if clear else 0


def best_turned(parent: CyclePoint, bits: int) -> CyclePoint:
    """The parent, begun at the point from which the child is best followed.

    On the line that is where its two points part fastest, beside the critical point. With several
    states it is where they part slowest, since a box there need not be thin across the attractor.
    """
    with working_precision(bits):
        model, tangent = parent.model, _Chart(parent, bits // 2).directions[0][:-1]
        points, size, lengths = parent.orbit(bits // 2), len(tangent), []
        slopes_at = Program(
            [x for row in model.jacobian for x in row], model.states, model.parameters
        )
        evaluate = slopes_at.bound(BALLS, points[0][-1:])
        for point in points:
            lengths.append(dot(tangent, tangent).mid())
            slopes = evaluate(*point[:-1])
            tangent = [dot(tangent, slopes[i * size :]).mid() for i in range(size)]
    return parent.turned((max if size == 1 else min)(range(len(lengths)), key=lengths.__getitem__))
