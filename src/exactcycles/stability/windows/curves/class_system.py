"""The equations of a class of cycles, with every point an unknown."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from operator import sub
from typing import TYPE_CHECKING

from flint import arb

from exactcycles.arithmetic.balls import Number
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.equations.conditions import Condition, point_program
from exactcycles.equations.margins import value_program
from exactcycles.equations.orbit_system import orbit_system
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.formulas.tree import Expression, derivative
from exactcycles.maps.model import Map
from exactcycles.maps.structure import moduli_over, repeats_a_state, respects_angles
from exactcycles.solving.linear import Matrix, Vector
from exactcycles.stability.windows.curves.ball_values import on_balls, tighter

if TYPE_CHECKING:
    from exactcycles.stability.windows.curves.cycle_classes import CycleClass

# Over narrower balls, which only Newton's method meets, a mean value form gains nothing.
_TIGHT = 2.0**-55


@dataclass(frozen=True)
class ClassSystem:
    """The orbit system of a class, with every point an unknown, and perhaps one more equation.

    An equation x = c takes the place of each that a pinned state always meets. A condition on a
    point is put on the point number `step`.
    """

    cycles: "CycleClass"
    condition: Condition | None = None
    step: int = 0
    at: Fraction | None = None
    """A value of the parameter, as the one more equation."""
    guard_bits: int = 96

    def _rows(self, u: Vector, method: str) -> list[Number]:
        cycles, condition = self.cycles, self.condition
        on_matrix = condition if condition and condition.formula else None
        orbit, v = OrbitType(cycles.length, cycles.sign, wraps=cycles.wraps), cycles.pinned(u)
        rows = {
            model: getattr(orbit_system(model, orbit, on_matrix, every_point=True), method)(v)
            for model in set(cycles.pieces) or [cycles.model]
        }
        if not cycles.pieces:
            return list(rows[cycles.model])
        return [rows[cycles.pieces[k // cycles.size]][k] for k in range(len(u) - 1)]

    def _at_point(self, u: Vector) -> Vector:
        cycles, condition = self.cycles, self.condition
        assert condition
        program = point_program(condition.point, cycles.model.states, cycles.model.parameters)
        point = cycles.points(cycles.pinned(u))[self.step]
        return program.bound(BALLS, [u[-1], arb(condition.value)])(*point)

    def _pinned_places(self, u: Vector) -> Sequence[int]:
        return [k for i, _ in self.cycles.pins for k in range(i, len(u) - 1, self.cycles.size)]

    def residual(self, u: Vector) -> Vector:
        """The value of each equation."""
        values, exact = self._rows(u, "residual"), self.cycles.pinned(u)
        for k in self._pinned_places(u):
            values[k] = u[k] - exact[k]
        if self.condition and not self.condition.formula:
            values.append(self._at_point(u)[0])
        return values if self.at is None else [*values, u[-1] - BALLS.constant(self.at)]

    def jacobian(self, u: Vector) -> Matrix:
        """For each equation, its derivatives by the unknowns."""
        rows, size, zero = self._rows(u, "jacobian"), self.cycles.size, arb(0)
        if self.condition and not self.condition.formula:
            _, *by_states, by_parameter = self._at_point(u)
            after = len(u) - 1 - size * (self.step + 1)
            rows.append([*[zero] * (size * self.step), *by_states, *[zero] * after, by_parameter])
        if self.at is not None:
            rows.append([*[zero] * (len(u) - 1), arb(1)])
        for k in self._pinned_places(u):
            rows[k] = [zero] * len(u)
            for i, row in enumerate(rows):
                row[k] = arb(i == k)
        return rows


def curve_jacobian(cycles: "CycleClass", box: Vector) -> Matrix:
    """The Jacobian of a class's curve over a box, in mean value form where that can help."""
    if meets_seam(cycles, box) or not _is_defined(cycles, box):
        return [[arb("nan")] * len(box)] * (len(box) - 1)
    system, size = ClassSystem(cycles), cycles.size
    if cycles.pieces or not repeats_a_state(cycles.model) or all(x.rad() < _TIGHT for x in box):
        return system.jacobian(box)
    middle, plain = [x.mid() for x in box], system.jacobian(box)
    rows = [list(row) for row in system.jacobian(middle)]
    free = [i for i in range(size) if i not in dict(cycles.pins)]
    places = tuple((i, j) for i in free for j in (*free, -1))
    entries = _slopes_at(cycles.model, places)
    for k, changes in enumerate(cycles.rates(entries, box, list(map(sub, box, middle)))):
        for (i, j), change in zip(places, changes, strict=True):
            row, column = size * k + i, size * k + j if j >= 0 else j
            # A change is a ball around 0, so the sign of the closing step does not matter.
            rows[row][column] = tighter(
                plain[row][column], rows[row][column] + change.union(-change)
            )
    return rows


@lru_cache(maxsize=64)
def _slopes_at(model: Map, places: tuple[tuple[int, int], ...]) -> tuple[Expression, ...]:
    names = (*model.states, *model.parameters)
    return tuple(derivative(model.components[i], names[j]) for i, j in places)


def meets_seam(cycles: "CycleClass", box: Vector) -> bool:
    """Whether an angle may come full circle, where the map jumps."""
    if respects_angles(cycles.model):
        return False
    pairs = zip(cycles.pinned(box), moduli_over(cycles.model, BALLS) * cycles.length, strict=False)
    return any(turn > 0 and not (x >= 0 and x < turn) for x, turn in pairs)


def _is_defined(cycles: "CycleClass", box: Vector) -> bool:
    """False if the map may be undefined in a box, where pinned states would hide that."""
    if not cycles.pins:
        return True
    evaluate = on_balls(value_program(cycles.model.components, cycles.names))
    images = (evaluate(*point, box[-1]) for point in cycles.points(cycles.pinned(box)))
    return all(x.is_finite() for image in images for x in image)
