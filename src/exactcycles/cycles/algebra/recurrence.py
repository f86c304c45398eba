"""The equations of a cycle of a `PolynomialForm` in x alone, with f evaluated by FLINT.

They are several times quicker than `orbit_system`, against which they are tested.
"""

from dataclasses import dataclass, field

from flint import acb, arb, arb_poly, ctx

from exactcycles.arithmetic.balls import Number, magnitude, working_precision
from exactcycles.cycles.algebra.polynomial_form import PolynomialForm
from exactcycles.solving.linear import Matrix, Vector


@dataclass(frozen=True)
class Recurrence:
    """x_(k+1) = f(x_k) + b x_(k-1) in balls. In the plane, b is not 0."""

    form: PolynomialForm
    _known: dict[tuple[int, bool], tuple[Number, ...]] = field(default_factory=dict)

    def parts(self, sample: Number) -> tuple[Number, ...]:
        """f, f' and b at the current precision; real if the sample is."""
        key = ctx.prec, isinstance(sample, arb)
        if key not in self._known:
            whole = self.form.f.balls()
            f: Number = arb_poly([c.real for c in whole.coeffs()]) if key[1] else whole
            self._known[key] = f, f.derivative(), arb(self.form.b)
        return self._known[key]

    def product(self, xs: Vector) -> Matrix:
        """The derivative of (x_n, x_(n-1)) by (x_0, x_-1) along xs; on the line, of x_n alone."""
        _, slope, b = self.parts(xs[0])
        p, q, r, s = arb(1), arb(0), arb(0), arb(1)
        for d in map(slope, xs):
            p, q, r, s = (d * p + b * r, d * q + b * s, p, q) if self.form.b else (d * p, q, r, s)
        return [[p, q], [r, s]] if self.form.b else [[p]]

    def monodromy(self, points: Matrix) -> Matrix:
        """The Jacobian along a cycle, in the states of the map."""
        rows = self.product([point[self.form.place] for point in points])
        if self.form.follower is None:
            return rows
        (p, q), (r, s), scale = *rows, self.form.follower[1]
        return (
            [[s, r * scale], [q / scale, p]]
            if self.form.place
            else [[p, q / scale], [r * scale, s]]
        )

    def growth_bits(self, xs: list[acb]) -> int:
        """By how many bits the radius of a complex ball can grow once around the cycle."""
        with working_precision(64):
            (_, slope, b), new, old, worst = self.parts(xs[0]), arb(1), arb(1), arb(1)
            for x in xs:
                new, old = (2 * slope(x).abs_upper() * new + abs(b) * old + 1).upper(), new
                worst = worst.max(new)
            return magnitude(worst.upper())


@dataclass(frozen=True)
class EveryValue:
    """The equations in x_0, ..., x_(n-1)."""

    recurrence: Recurrence
    guard_bits: int

    def residual(self, u: Vector) -> Vector:
        """How far each value is from following the two before it."""
        f, _, b = self.recurrence.parts(u[0])
        return [f(x) + b * u[k - 1] - u[(k + 1) % len(u)] for k, x in enumerate(u)]

    def jacobian(self, u: Vector) -> Matrix:
        """For each equation, its derivatives by the values."""
        _, slope, b = self.recurrence.parts(u[0])
        rows: list[list[Number]] = [[arb(0)] * len(u) for _ in u]
        for k, x in enumerate(u):
            rows[k][k] += slope(x)
            rows[k][k - 1] += b
            rows[k][(k + 1) % len(u)] -= 1
        return rows


@dataclass(frozen=True)
class FirstValues:
    """The equations in x_0, and in the plane x_-1, from which the others follow."""

    recurrence: Recurrence
    period: int
    guard_bits: int

    def _values(self, u: Vector) -> list[Number]:
        """x_0, ..., x_n; by the mean value theorem, so that balls grow only as the map does."""
        (f, slope, b), xs = self.recurrence.parts(u[0]), list(u[::-1])
        for _ in range(self.period):
            middle = xs[-1].mid()
            image = f(middle) + slope(xs[-1]) * (xs[-1] - middle)
            xs.append(image + b * xs[-2] if len(u) > 1 else image)
        return xs[len(u) - 1 :]

    def points(self, u: Vector) -> list[Vector]:
        """The points of a solution in the states of the map, and the first once more."""
        points: list[Vector] = [*self.recurrence.form.points(self._values(u)[:-1])]
        return [*points, points[0]]

    def residual(self, u: Vector) -> Vector:
        """How far the last values are from the first."""
        xs = self._values(u)
        return [xs[-1 - i] - x for i, x in enumerate(u)]

    def jacobian(self, u: Vector) -> Matrix:
        """For each equation, its derivatives by the first values."""
        rows = self.recurrence.product(self._values(u)[:-1])
        return [[x - int(i == j) for j, x in enumerate(row)] for i, row in enumerate(rows)]
