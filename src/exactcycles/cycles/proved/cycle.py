"""One cycle of any map: its points to any accuracy, and its stability with proof."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from flint import acb, arb

from exactcycles.arithmetic.balls import Number, magnitude, working_precision
from exactcycles.cycles.instance import Instance
from exactcycles.cycles.proved.exact_values import ExactValue, NotExact
from exactcycles.cycles.proved.heights import zero_bits
from exactcycles.cycles.proved.multipliers import (
    Quantity,
    condition_quantity,
    eigenvalues_of,
    margin_quantities,
    matrix_trace,
)
from exactcycles.equations.conditions import eigenvalue, unit_product
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ComputationError
from exactcycles.records.reports import Stability
from exactcycles.solving.newton import Matrix, Vector

if TYPE_CHECKING:
    from exactcycles.cycles.proved.solutions import Solution

_MAX_RAISES = 20
# A sign is first tried in balls, then exactly, and then as far as Liouville's bound asks. Without
# such a bound, the last is a few times the length of the parameter.
_FIRST_SIGN_BITS, _EXACT_BITS, _UNBOUNDED_SIGN_BITS, _MAX_SIGN_BITS = 16, 256, 1024, 1 << 22


@dataclass(frozen=True)
class OnBorder:
    """What is known of a cycle at which the map may have no derivative."""

    stability: Stability
    jumps: bool = False
    has_jacobian: bool = False
    """Whether every piece that reaches a point has the same Jacobian there."""


@dataclass(frozen=True, eq=False)
class Cycle:
    """A cycle that is proved to exist and to have its exact period.

    With a preperiod in its type, it is the whole orbit of a point that lands on such a cycle.
    """

    instance: Instance
    orbit_type: OrbitType
    real: bool
    orbit: Callable[[int], Matrix]
    """Balls around each point, which shrink as the argument and the precision grow."""
    multiplicity: int = 1
    border: OnBorder | None = None
    jacobian: Callable[[int], Matrix] | None = None
    """Like `orbit`, for the Jacobian along the cycle, if there is a quicker way to it."""
    exact: list[Vector] | None = None
    """The points as `ExactValue`s, if that is how the cycle was found."""
    enclosure: Callable[[], Matrix] | None = None
    """Rough balls around the points of a regular solution, if they cost nothing."""
    given: "Solution | None" = None
    """The `solution`, if that is how the cycle was found."""

    @property
    def period(self) -> int:
        """The exact period."""
        return self.orbit_type.period

    def points(self, bits: int) -> Matrix:
        """The points in the order visited, each a ball of radius below 2^-bits for each state."""
        return enclosed(self.orbit, bits)

    def monodromy(self, bits: int) -> Matrix:
        """The Jacobian along the cycle, each entry to `bits` bits."""
        return enclosed(self._monodromy, bits)

    def eigenvalues(self, bits: int) -> list[acb]:
        """The eigenvalues of `monodromy`, to `bits` bits; on the line, the multiplier alone."""
        (values,) = enclosed(lambda p: [eigenvalues_of(self._monodromy(p), self._area)], bits)
        return list(values)

    def _monodromy(self, precision: int) -> Matrix:
        if self.jacobian:
            return self.jacobian(precision)
        system = self.instance.system(self.orbit_type, every_point=True)
        return system.monodromy([x for point in self.orbit(precision) for x in point])

    @cached_property
    def _area(self) -> Fraction | None:
        """The determinant of `monodromy`, if it is the same for all cycles."""
        step = self.instance.determinant if self.instance.size > 1 else None
        return None if step is None else step**self.period

    @cached_property
    def solution(self) -> "Solution | None":
        """A real cycle as a solution of the pieces that it takes, for exact questions."""
        from exactcycles.cycles.proved.itineraries import ItinerarySystem, piece_finder
        from exactcycles.cycles.proved.solutions import Solution

        if self.given or not self.real:
            return self.given
        model, wraps, pieces = self.instance.map, self.orbit_type.wraps, []
        for k, point in enumerate(self.points(_EXACT_BITS)):
            with working_precision(2 * _EXACT_BITS):
                if (piece := piece_finder(model)(point)) is None:
                    return None
            pieces.append(piece.less_turns(wraps[k] if wraps else (), model))
        system = ItinerarySystem(model.states, tuple(pieces), self.orbit_type.preperiod)
        return Solution(system, self.points, self.instance.height_bits, self.exact)

    @property
    def exact_points(self) -> list[Vector] | None:
        """The points as `ExactValue`s, if they are that round."""
        return self.exact or (self.solution.exact if self.solution else None)

    @property
    def has_multiplier(self) -> bool:
        """Whether it has one that bears on its stability. On a jump only a large one does."""
        if self.border is None:
            return True
        return self.border.has_jacobian and replace(self, border=None).stability == "unstable"

    @cached_property
    def stability(self) -> Stability:
        """Whether the largest modulus of an eigenvalue is below 1, exactly 1, or above."""
        if self.border:
            return self.border.stability
        if self._area is not None and abs(self._area) > 1:
            return "unstable"
        if self._plainly_unstable():
            return "unstable"
        signs = []
        if self.real and self.instance.size < 3:
            for quantity in margin_quantities(self.instance.size, self._area):
                signs.append(self._sign(quantity))
                if signs[-1] == -1:
                    return "unstable"
        else:
            signs.append(self._margin_sign())
        if -1 in signs:
            return "unstable"
        return "undecided" if None in signs else "neutral" if 0 in signs else "stable"

    def _plainly_unstable(self) -> bool:
        """The usual case, decided at once: no small eigenvalues add up to a large trace."""
        with working_precision(64):
            return bool(abs(matrix_trace(self._monodromy(64))) > self.instance.size)

    @cached_property
    def trace_sign(self) -> int | None:
        """The sign of a real cycle's multiplier or trace; None if it cannot be decided."""
        return None if self.border else self._sign(matrix_trace)

    def _sign(self, quantity: Quantity) -> int | None:
        def value(precision: int) -> Number:
            return quantity(self._monodromy(precision))

        return self._decided(value, quantity)

    def _margin_sign(self) -> int | None:
        """The sign of 1 less the square of the largest modulus of an eigenvalue."""

        def margin(precision: int) -> arb:
            largest = arb(0)
            for z in eigenvalues_of(self._monodromy(precision), self._area):
                largest = largest.max(abs(z))
            return 1 - largest * largest

        sign = self._decided(margin, None)
        return 0 if sign is None and self.real and self._touches_unit_circle() else sign

    def _touches_unit_circle(self) -> bool:
        """Whether 1, -1 or one complex pair is on the circle, and every other eigenvalue inside."""
        with working_precision(2 * _EXACT_BITS):
            outer = [z for z in self.eigenvalues(_EXACT_BITS) if not abs(z) < 1]
            others = [z for z in self.eigenvalues(_EXACT_BITS) if abs(z) < arb(1) - 2.0**-64]
        if len(outer) + len(others) < self.instance.size:
            return False
        if len(outer) == 1:
            return self._sign(condition_quantity(eigenvalue(1 if outer[0].real > 0 else -1))) == 0
        pair = len(outer) == 2 and not outer[0].imag.contains(0)
        return pair and self._sign(condition_quantity(unit_product())) == 0

    def _decided(self, value: Callable[[int], Number], quantity: Quantity | None) -> int | None:
        bits, bound = _FIRST_SIGN_BITS, None
        last = _UNBOUNDED_SIGN_BITS + 4 * self.instance.height_bits
        while True:
            ((ball,),) = enclosed(lambda precision: [[value(precision)]], bits)
            if ball > 0 or ball < 0 or ball.is_zero():
                return int(ball > 0) - int(ball < 0)
            if bits == _EXACT_BITS:
                with suppress(NotExact):
                    if quantity and (self.exact or not self.instance.form) and self.exact_points:
                        return self._exactly(quantity).sign()
                bound = zero_bits(self.instance, self.period, quantity)
                last = max(last, min(bound or 0, _MAX_SIGN_BITS))
            if bound is not None and magnitude(ball.abs_upper()) <= -bound:
                return 0
            if bits > last:
                return None
            bits = 4 * bits if bound is None or bits > bound else min(4 * bits, bound + 2)

    def _exactly(self, quantity: Quantity) -> ExactValue:
        assert self.solution
        value: ExactValue = quantity(self.solution.system.monodromy(self.exact_points or ()))
        return value


def enclosed(rows: Callable[[int], Matrix], bits: int) -> Matrix:
    """The balls that `rows` gives at a precision that is raised until they have so many bits."""
    limit = arb((1, -bits))
    for raised in range(_MAX_RAISES):
        precision = bits + (32 << raised)
        with working_precision(precision):
            values = rows(precision)
            if all(x.rad() < limit and x.is_finite() for row in values for x in row):
                return values
    raise ComputationError("A cycle could not be enclosed to the accuracy asked for.")


def same_points(first: Vector, second: Vector) -> bool:
    """Whether two points in balls could be equal."""
    return all(acb(a).overlaps(acb(b)) for a, b in zip(first, second, strict=True))
