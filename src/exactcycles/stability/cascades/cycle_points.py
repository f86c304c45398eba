"""Points on a cycle's curve, enclosed to any accuracy, and seen from any point of the orbit."""

from dataclasses import dataclass, replace
from operator import sub
from typing import Self

from flint import arb, ctx

from exactcycles.arithmetic.balls import Number, accuracy, working_precision
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.arithmetic.reals import Real
from exactcycles.equations.conditions import Condition
from exactcycles.equations.orbit_system import OrbitSystem, orbit_system
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ProofError
from exactcycles.maps.model import Map
from exactcycles.maps.structure import moduli_over
from exactcycles.solving.linear import Vector, inverse, product, rows_of, times
from exactcycles.solving.newton import IsolatedSolution, certify, converge
from exactcycles.stability.branches.seeds import on_first_turn, overlap

_SPARE_BITS, _DECIDING_BITS = 24, 64


@dataclass(frozen=True)
class CyclePoint:
    """A cycle at one parameter, proved to be a regular solution of its equations."""

    model: Map
    orbit_type: OrbitType
    root: IsolatedSolution
    at: Real | None = None
    """The parameter, unless it is the root's last unknown."""
    shift: int = 0
    """How many steps it takes from the root's point to the one that counts as the first."""

    @property
    def parameter(self) -> Real:
        """The parameter, as a number of unlimited accuracy."""
        return self.at or self.root.coordinate(-1)

    def orbit(self, bits: int, steps: int | None = None) -> list[Vector]:
        """The first point and its images, each with the parameter last, to about `bits` bits.

        There are `steps` images; by default one less than the type's period.
        """
        kind, bits = self.orbit_type, bits + self.root.equations.guard_bits
        steps = kind.period - 1 if steps is None else steps
        with working_precision(bits + _SPARE_BITS):
            u = [*self.root.balls(bits), *([self.at.ball(bits)] if self.at else [])]
            length = min(self.shift + steps + 1, kind.period)
            walk = replace(turned(kind, -self.shift), period=length)
            points = orbit_system(self.model, walk).points(u) if length > 1 else [u[:-1]]
            return [[*points[(self.shift + k) % kind.period], u[-1]] for k in range(steps + 1)]

    def balls(self, bits: int) -> Vector:
        """The first point and the parameter, to about `bits` bits."""
        return self.orbit(bits, 0)[0]

    def turned(self, steps: int) -> Self:
        """The same cycle, with another of its points first; `steps` may be negative."""
        shift = (self.shift + steps) % self.orbit_type.period
        return replace(self, orbit_type=turned(self.orbit_type, steps), shift=shift)

    def cycle(self, bits: int) -> list[Number]:
        """Each point in turn, and then the parameter."""
        points = self.orbit(bits)
        return [*(x for point in points for x in point[:-1]), points[0][-1]]


def turned(orbit_type: OrbitType, steps: int) -> OrbitType:
    """The type of the same cycle, begun `steps` later."""
    wraps, k = orbit_type.wraps, steps % orbit_type.period
    return replace(orbit_type, wraps=wraps[k:] + wraps[:k])


def point_of(model: Map, cycle: Vector, at: Real) -> CyclePoint:
    """The cycle that these balls hold, whose parameter is `at`; or ProofError."""
    size, cycle, wraps = len(model.states), on_first_turn(model, cycle), []
    points, moduli = rows_of(cycle[:-1], size), moduli_over(model, BALLS)
    step = model.program().bound(BALLS, cycle[-1:])
    for point, following in (
        zip(points, [*points[1:], points[0]], strict=True) if model.moduli else ()
    ):
        gaps = [
            (y - x) / m if m > 0 else arb(0)
            for y, x, m in zip(step(*point), following, moduli, strict=True)
        ]
        if not all(gap.is_finite() for gap in gaps):
            raise ProofError("A cycle is on a jump.")
        wraps.append(tuple(round(float(gap)) for gap in gaps))
    found = point_at(model, OrbitType(len(points), wraps=tuple(wraps)), at, cycle)
    # These balls then lie in the box in which that cycle was proved to be the only one.
    if not overlap(found.balls(_DECIDING_BITS), cycle[:size]):
        raise ProofError("Newton's method found another cycle.")
    return found


def point_where(
    model: Map, orbit_type: OrbitType, condition: Condition, guess: Vector
) -> CyclePoint:
    """The cycle near `guess` that meets the condition. ProofError if none is isolated."""
    return CyclePoint(model, orbit_type, _root(orbit_system(model, orbit_type, condition), guess))


def point_at(model: Map, orbit_type: OrbitType, at: Real, guess: Vector) -> CyclePoint:
    """The cycle through a point near `guess` at this parameter. ProofError if none is isolated."""
    system = orbit_system(model, orbit_type, at=[lambda: at.ball(ctx.prec)])
    return CyclePoint(model, orbit_type, _root(system, guess[: len(model.states)]), at)


def _root(system: OrbitSystem, guess: Vector) -> IsolatedSolution:
    lost, guess = _first_step(system, [x.mid() for x in guess])
    guard = lost + _SPARE_BITS
    system = replace(system, guard_bits=guard)
    # The last step is far larger than the error that it leaves.
    near = converge(system, guess, guard * 2 // 3)
    return IsolatedSolution(system, certify(system, near, 2 * guard + 2 * _SPARE_BITS, guard))


def _first_step(system: OrbitSystem, u: Vector) -> tuple[int, Vector]:
    """How many bits a Newton step loses as balls grow, and where it leads."""
    most = 256 + 16 * system.orbit_type.period
    for bits in (128 + system.orbit_type.period * (len(system.model.states) > 1), most):
        with working_precision(bits):
            undo = inverse(slopes := system.jacobian(u))
            moved = list(map(sub, u, times(undo, system.residual(u))))
            errors = [*moved, *(x for row in product(undo, slopes) for x in row)]
        if (kept := min(map(accuracy, errors))) > _SPARE_BITS:
            return max(bits - kept, 0), moved
    raise ProofError("A cycle's equations are singular or undefined.")
