"""A point of a cycle, with the way in which its curve is to be followed."""

from dataclasses import dataclass, replace
from functools import cached_property

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.reals import Exact
from exactcycles.equations.cycle_curve import ONSET, CycleCurve
from exactcycles.equations.margins import margins_of
from exactcycles.errors import ProofError
from exactcycles.maps.model import Map
from exactcycles.solving.linear import Matrix, Vector
from exactcycles.stability.cascades.branch import FIRST_STEP, Branch, branch_bits, follow_branch
from exactcycles.stability.cascades.cycle_points import CyclePoint, point_at
from exactcycles.stability.spans import WindowCycle

_GUESS_BITS = 160


@dataclass(frozen=True)
class Departure:
    """A cycle, and whether the parameter first rises (1) or falls (-1) from it.

    `step` and `gauges` are hints for `follow_branch`.
    """

    point: CyclePoint
    direction: int
    step: float = FIRST_STEP
    gauges: Matrix = ()
    is_newborn: bool = False
    """Whether it is proved that no superstable point of its window lies behind it."""

    @staticmethod
    def of(model: Map, cycle: WindowCycle, direction: int) -> "Departure":
        """From the cycle that `windows` gives. ProofError unless it is proved stable anew."""
        point = point_at(model, cycle.orbit_type, Exact(cycle.at), cycle.point(_GUESS_BITS))
        if (departure := Departure(point, direction)).stability():
            return departure
        raise ProofError("A cycle was not proved stable.")

    def reversed(self) -> "Departure":
        """From the same cycle, the other way."""
        return replace(self, direction=-self.direction)

    @property
    def period(self) -> int:
        """The number of points in the whole cycle."""
        kind = self.point.orbit_type
        return kind.period if kind.sign > 0 else 2 * kind.period

    @cached_property
    def branch(self) -> Branch:
        """The curve from here to the first change in its stability."""
        return self.follow()

    def follow(self, *, every_superstable: bool = False) -> Branch:
        """The same, with the option of `follow_branch`."""
        return follow_branch(
            self._curve,
            self._balls,
            self.direction,
            step=self.step,
            gauges=self.gauges,
            every_superstable=every_superstable,
        )

    def stability(self) -> bool | None:
        """True if the cycle is proved stable, and False if to have a real eigenvalue above 1."""
        with working_precision(self._bits):
            found = margins_of(self._curve.at(self._balls).monodromy)
            is_stable = all(margin > 0 for margin in found.every)
            return True if is_stable else False if found.boundary[ONSET] < 0 else None

    @property
    def _bits(self) -> int:
        return branch_bits(self.step)

    @cached_property
    def _curve(self) -> CycleCurve:
        return CycleCurve(self.point.model, self.point.orbit_type)

    @cached_property
    def _balls(self) -> Vector:
        return self.point.balls(self._bits // 2)
