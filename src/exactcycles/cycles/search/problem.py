"""One search for real orbits: its boxes, its contractors and its equations."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from exactcycles.arithmetic.intervals.interval import ENTIRE, Array, Interval
from exactcycles.arithmetic.intervals.kind import INTERVALS
from exactcycles.cycles.contractors import DiscardUnstable, LargestFirst, OrbitContractor, angles_of
from exactcycles.cycles.region import Side
from exactcycles.cycles.search.mean_value import MeanValueContractor
from exactcycles.equations.orbit_system import OrbitSystem, orbit_system
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import ALGEBRAIC, nodes
from exactcycles.maps.model import Map
from exactcycles.maps.structure import moduli_over, respects_angles
from exactcycles.solving.linear import Matrix, Vector
from exactcycles.solving.pruning.driver import Contractor, relative_widths

COARSE = 2.0**-7
"""Down to this width boxes are only narrowed and cut; then they are settled."""
_LONG_PERIOD = 20
# Measured: one operation on one box in both directions, and how many a series takes.
_OPERATION_SECONDS, _SERIES_OPERATIONS = 2.5e-8, 40


@dataclass(frozen=True)
class OrbitSearch:
    """The orbits of one type of a map without a free parameter. It pickles.

    A box has a row for each state of each point, and then one for the turns of each angle at each
    point. As `Equations` it has the turns as parameters, each at the nearest whole number.
    """

    model: Map
    orbit_type: OrbitType
    stable_only: bool = False
    guard_bits = 0

    def __reduce__(self) -> tuple[Any, ...]:
        return OrbitSearch, (self.model, self.orbit_type, self.stable_only)

    @property
    def length(self) -> int:
        """The number of points of an orbit."""
        return self.orbit_type.preperiod + self.orbit_type.period

    @property
    def rows(self) -> int:
        """The number of rows that hold states."""
        return self.length * len(self.model.states)

    @property
    def _is_long_on_line(self) -> bool:
        plain = len(self.model.states) == 1 and not self.model.moduli
        return plain and not self.orbit_type.preperiod and self.length > _LONG_PERIOD

    def start(self, sides: Sequence[Side]) -> Interval:
        """The one box that holds every orbit within these ranges."""
        ends = Program([e for side in sides for e in (side.low, side.high)], ()).bound(INTERVALS)()
        point = [Interval(low.lo, high.hi) for low, high in zip(ends[::2], ends[1::2], strict=True)]
        turns = [ENTIRE] * len(angles_of(self.model))
        return Interval.stack([*point * self.length, *turns * self.length], (1,))

    @cached_property
    def contractors(self) -> list[Contractor]:
        """What narrows a box of any size."""
        model, period, preperiod = self.model, self.orbit_type.period, self.orbit_type.preperiod
        return [
            OrbitContractor(model, period, preperiod=preperiod),
            *[MeanValueContractor(model)] * self._is_long_on_line,
            *[LargestFirst(model, period)] * (not preperiod),
            *[self._discard_unstable] * self.stable_only,
        ]

    def _discard_unstable(self, boxes: Interval) -> Interval:
        """Only on the line, and off a seam, do the formula's slopes at a border tell enough."""
        spared = self.may_meet_a_seam(boxes)
        if len(self.model.states) > 1 and self.corners.outputs:
            spared |= self.corner_counts(boxes) > 0
        discard = DiscardUnstable(self.model, self.orbit_type.period)
        if not spared.any():
            return discard(boxes)
        others = boxes.where(~spared)
        return Interval.join([boxes.where(spared), discard(others) if others.count else others])

    def may_meet_a_seam(self, boxes: Interval) -> Array:
        """Which boxes reach an end of an angle's turn, if the formula is not periodic."""
        meets, size = np.zeros(boxes.count, bool), len(self.model.states)
        if self.model.moduli and not respects_angles(self.model):
            moduli = moduli_over(self.model, INTERVALS)
            for i in angles_of(self.model):
                states = boxes[i : self.rows : size]
                meets |= ((states.lo <= 0) | (states.hi >= moduli[i].lo)).any(axis=0)
        return meets

    def widths(self, boxes: Interval) -> Array:
        """The relative widths; turns count in full, so that a small box has them fixed."""
        sizes = relative_widths(boxes)
        sizes[self.rows :] = boxes[self.rows :].width
        return sizes

    def urgency(self, boxes: Interval) -> Array:
        """Which side to cut first, of those wider than COARSE: the widest, or else the earliest.

        A long period has few enough cycles only where chaos is weak. Then a narrow first point
        narrows many that follow, and cuts elsewhere would only multiply the boxes.
        """
        sizes = self.widths(boxes)
        if not self._is_long_on_line:
            return sizes
        return np.where(sizes > COARSE, np.arange(len(sizes), 0, -1)[:, None], sizes)

    def wrapped(self, turns: Sequence[Any]) -> OrbitType:
        """The type of the orbits with these values in the rows of the turns."""
        angles, values = angles_of(self.model), iter(turns)
        states = range(len(self.model.states))
        steps = range(self.length if angles else 0)
        wraps = tuple(tuple(next(values) if i in angles else 0 for i in states) for _ in steps)
        return replace(self.orbit_type, wraps=wraps)

    def system(self, turns: Sequence[Any]) -> OrbitSystem:
        """The equations in every point, with these turns."""
        return orbit_system(self.model, self.wrapped(turns), at=(), every_point=True)

    def _system_for(self, u: Vector) -> OrbitSystem:
        return self.system([Interval.of(np.rint(turns.mid)) for turns in u[self.rows :]])

    def residual(self, u: Vector) -> Vector:
        """The value of each equation over the rows of a batch."""
        return self._system_for(u).residual(u[: self.rows])

    def jacobian(self, u: Vector) -> Matrix:
        """For each equation, its derivatives by the states."""
        return self._system_for(u).jacobian(u[: self.rows])

    @cached_property
    def corners(self) -> Program:
        """The expressions in the states that vanish where the map has a corner or a jump."""
        slopes = nodes(entry for row in self.model.jacobian for entry in row)
        borders = [n.operands[0] for n in slopes if n.operation in ("sign", "corner")]
        return Program(borders, self.model.states)

    def corner_counts(self, boxes: Interval) -> Array:
        """For each box, how many corners its points may lie on."""
        size = len(self.model.states)
        values = self.corners.bound(INTERVALS)(*(boxes[i : self.rows : size] for i in range(size)))
        return sum((value.holds_zero.sum(axis=0) for value in values), np.zeros(boxes.count, int))

    @cached_property
    def sweep_seconds(self) -> float:
        """About how long the contractors take for one box."""
        steps = [step for step in self.model.program().instructions if step.varies]
        quick = {*ALGEBRAIC, "abs", "min", "max", "case", "sqrt"}
        count = sum(1 if step.operation in quick else _SERIES_OPERATIONS for step in steps)
        passes = 1 + self.stable_only + self._is_long_on_line
        return _OPERATION_SECONDS * (count + 2) * self.length * passes

    @property
    def test_seconds(self) -> float:
        """About how long it takes to settle one small box."""
        return 8 * self.sweep_seconds + 4e-8 * self.rows**2 + 3e-10 * self.rows**3
