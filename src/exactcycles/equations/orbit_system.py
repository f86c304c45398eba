"""The one place where the equations of an orbit are written, for any map and kind of number."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, reduce
from operator import add

from flint import arb

from exactcycles.arithmetic.balls import Number
from exactcycles.arithmetic.kinds import BALLS, NumberKind, kind_of
from exactcycles.equations.conditions import Condition, matrix_program, point_program
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import derivative, replaced, symbol
from exactcycles.maps.model import Map
from exactcycles.maps.structure import moduli_over
from exactcycles.solving.linear import Matrix, Vector, dot, product


def orbit_system(
    model: Map,
    orbit_type: OrbitType,
    condition: Condition | None = None,
    *,
    at: Sequence[Number] | None = None,
    every_point: bool = False,
    guard_bits: int = 64,
) -> "OrbitSystem":
    """The equations of an orbit, and then of the condition on it.

    The unknowns are the states of the first point, or with `every_point` those of each point in
    turn; and then the parameters, unless `at` gives their values.

    >>> from exactcycles.equations.conditions import eigenvalue
    >>> from exactcycles.maps.resolve import resolve_map
    >>> doubling = orbit_system(resolve_map("x^2 + c"), OrbitType(1), eigenvalue(-1))
    >>> [float(v) for v in doubling.residual([-0.5, -0.75])]
    [0.0, 0.0]
    """
    given = None if at is None else tuple(at)
    return OrbitSystem(model, orbit_type, condition, given, every_point, guard_bits)


@dataclass(frozen=True)
class OrbitSystem:
    """A system for the solvers; see `orbit_system`."""

    model: Map
    orbit_type: OrbitType
    condition: Condition | None
    at: tuple[Number, ...] | None
    every_point: bool
    guard_bits: int

    def points(self, u: Vector) -> list[Vector]:
        """The points x_0, x_1, ..., and last the image that should close the orbit."""
        return _Walk(self, u, 0).points

    def orbit(self, u: Vector) -> list[Number]:
        """The first state of each of `points`."""
        return [point[0] for point in self.points(u)]

    def monodromy(self, u: Vector) -> Matrix:
        """The Jacobian of sign*f^period along the cycle."""
        return _Walk(self, u, 1).products()[-1]

    def residual(self, u: Vector) -> Vector:
        """The value of each equation."""
        walk = _Walk(self, u, int(bool(self.condition and self.condition.formula)))
        values = walk.defects()
        return [*values, walk.condition()[0]] if self.condition else values

    def jacobian(self, u: Vector) -> Matrix:
        """For each equation, its derivatives by the unknowns."""
        walk = _Walk(self, u, 2 if self.condition and self.condition.formula else 1)
        rows = walk.rows_by_every_point() if self.every_point else walk.rows_by_first_point()
        return [row[: len(u)] for row in rows]


def _number(value: Number, kind: NumberKind) -> Number:
    value = value() if callable(value) else value
    return kind.constant(Fraction(value)) if isinstance(value, int | Fraction) else value


@lru_cache(maxsize=32)
def _centred_program(model: Map, order: int) -> Program:
    """From a point and its midpoint to `model.program(order)`, and last the mean value form.

    In that form a ball grows no faster than the map makes it. It holds across a corner, where the
    slope covers both sides, and it is not finite over a pole or the edge of a domain.
    """
    middles = {name: symbol(f"<middle {name}>") for name in model.states}
    offsets = [symbol(name) - middle for name, middle in middles.items()]
    images = [
        replaced(component, middles) + dot(row, offsets)
        for component, row in zip(model.components, model.jacobian, strict=True)
    ]
    names, outputs = (*model.states, *model.parameters), list(model.components)
    if order > 0:
        outputs += [derivative(f, name) for f in model.components for name in names]
    if order > 1:
        outputs += [derivative(f, name) for row in model.jacobian for f in row for name in names]
    variables = [*model.states, *(middle.value for middle in middles.values())]
    return Program([*outputs, *images], variables, model.parameters)


class _Walk:
    """The map and its derivatives up to `order`, at each point of one orbit."""

    def __init__(self, system: OrbitSystem, u: Vector, order: int) -> None:
        model, orbit, kind = system.model, system.orbit_type, kind_of(u[0])
        size, length = len(model.states), orbit.preperiod + orbit.period
        known = size * (length if system.every_point else 1)
        self.system, self.kind, self.size, self.length = system, kind, size, length
        self.zero, self.one = kind.constant(Fraction(0)), kind.constant(Fraction(1))
        self.parameters = u[known:] if system.at is None else [_number(v, kind) for v in system.at]
        self.width = size + len(self.parameters)
        centred = kind is BALLS and not system.every_point
        program = _centred_program(model, order) if centred else model.program(order)
        evaluate = program.bound(kind, self.parameters)
        if orbit.wraps:
            moduli = moduli_over(model, kind)
        self.points: list[Vector] = [u[:size]]
        self.images: list[Vector] = []
        self.values: list[Vector] = []
        for k in range(length):
            point = self.points[-1]
            values = evaluate(*point, *[x.mid() for x in point]) if centred else evaluate(*point)
            image = values[:size]
            if kind is BALLS and not all(x.is_finite() for x in image):
                # A slope can be finite where the map is not, as that of log(x) is for x < 0.
                values = [sum(image) * arb("nan")] * len(values)
            elif centred and all(x.is_finite() for x in values[-size:]):
                image = values[-size:]
            self.values.append(values)
            if orbit.wraps:
                image = [x - m * n for x, m, n in zip(image, moduli, orbit.wraps[k], strict=True)]
            self.images.append(image)
            self.points.append(u[size * (k + 1) :][:size] if size * (k + 1) < known else image)

    def slopes(self, k: int) -> Matrix:
        """At point k, the derivatives of each component by the states and the parameters."""
        values, width = self.values[k], self.width
        return [
            values[self.size + i * width : self.size + (i + 1) * width] for i in range(self.size)
        ]

    def unit(self, width: int, offset: int = 0) -> list[list[Number]]:
        """Rows of an identity matrix."""
        rows = range(offset, offset + self.size)
        return [[self.one if i == j else self.zero for j in range(width)] for i in rows]

    def defects(self) -> list[Number]:
        """How far each image is from the point that it should be."""
        orbit = self.system.orbit_type
        last = self.images[-1] if orbit.sign == 1 else [-x for x in self.images[-1]]
        pairs = zip(self.images[:-1], self.points[1:-1], strict=True)
        every = [*(pairs if self.system.every_point else ()), (last, self.points[orbit.preperiod])]
        return [a - b for image, point in every for a, b in zip(image, point, strict=True)]

    def products(self) -> list[Matrix]:
        """The sign times the products of the Jacobians over 0, 1, ... steps of the cycle."""
        orbit = self.system.orbit_type
        products: list[Matrix] = [[[x * orbit.sign for x in row] for row in self.unit(self.size)]]
        for k in range(orbit.preperiod, self.length):
            products.append(product(self.slopes(k), products[-1]))
        return products

    def condition(self, monodromy: Matrix | None = None) -> Vector:
        """The condition's value, then its derivatives by the monodromy or by the first point."""
        condition, model = self.system.condition, self.system.model
        assert condition
        value = _number(condition.value, self.kind)
        if condition.formula is None:
            program = point_program(condition.point, model.states, model.parameters)
            return program.bound(self.kind, [*self.parameters, value])(*self.points[0])
        entries = (x for row in monodromy or self.products()[-1] for x in row)
        return matrix_program(condition.formula, self.size).bound(self.kind, [value])(*entries)

    def gradients(self) -> dict[int, Vector]:
        """By point, the condition's derivatives by its states and by the parameters there."""
        condition, size, width = self.system.condition, self.size, self.width
        if condition is None or condition.formula is None:
            return {0: self.condition()[1:]} if condition else {}
        before, first = self.products(), self.system.orbit_type.preperiod
        by_entry, start = self.condition(before[-1])[1:], size * (1 + width)
        # With G the gradient by M = after*J*before, that by J is (before*G^T*after)^T.
        after: Matrix = [by_entry[j::size] for j in range(size)]
        gradients: dict[int, Vector] = {}
        for k in reversed(range(first, self.length)):
            turned = product(before[k - first], after)
            weights = [turned[j][i] for i in range(size) for j in range(size)]
            gradients[k] = [dot(weights, self.values[k][start + n :: width]) for n in range(width)]
            after = product(after, [row[:size] for row in self.slopes(k)])
        return gradients

    def rows_by_first_point(self) -> list[list[Number]]:
        """The Jacobian when the other points follow from the first."""
        orbit, size = self.system.orbit_type, self.size

        def chained(row: Vector, tangent: Matrix) -> list[Number]:
            (total,) = product([row], tangent)
            return [*total[:size], *map(add, total[size:], row[size:])]

        tangents: list[Matrix] = [self.unit(self.width)]
        for k in range(self.length):
            tangents.append([chained(row, tangents[k]) for row in self.slopes(k)])
        rows = [
            [a * orbit.sign - b for a, b in zip(last, first, strict=True)]
            for last, first in zip(tangents[-1], tangents[orbit.preperiod], strict=True)
        ]
        if terms := [chained(row, tangents[k]) for k, row in self.gradients().items()]:
            rows.append([reduce(add, column) for column in zip(*terms, strict=True)])
        return rows

    def rows_by_every_point(self) -> list[list[Number]]:
        """The Jacobian when each point is an unknown."""
        orbit, size, states = self.system.orbit_type, self.size, self.size * self.length
        rows = [[self.zero] * (states + len(self.parameters)) for _ in range(states + 1)]

        def enter(row: list[Number], k: int, slopes: Vector) -> None:
            places = [*range(size * k, size * (k + 1)), *range(states, len(row))]
            for place, slope in zip(places, slopes, strict=True):
                row[place] = row[place] + slope

        for k in range(self.length):
            closes = k + 1 == self.length
            for i, slopes in enumerate(self.slopes(k)):
                row, following = rows[size * k + i], size * (orbit.preperiod if closes else k + 1)
                enter(row, k, [x * orbit.sign for x in slopes] if closes else slopes)
                row[following + i] = row[following + i] - self.one
        for k, gradient in self.gradients().items():
            enter(rows[-1], k, gradient)
        return rows if self.system.condition else rows[:-1]
