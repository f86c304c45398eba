"""Points on a cycle's curve, enclosed to any accuracy, and seen from any point of the orbit."""

from dataclasses import dataclass, replace
from operator import sub
from typing import Self

from flint import arb, ctx

from exactcycles.arithmetic.balls import accuracy, working_precision
from exactcycles.arithmetic.counting import proper_divisors
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.arithmetic.reals import Real
from exactcycles.equations.conditions import Condition
from exactcycles.equations.orbit_system import OrbitSystem, orbit_system
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ProofError
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import derivative
from exactcycles.maps.model import Map
from exactcycles.maps.structure import mirror_turns, moduli_over
from exactcycles.solving.linear import Vector, inverse, product, times
from exactcycles.solving.newton import IsolatedSolution, certify, converge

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
            walk = replace(turned(self.model, kind, -self.shift), period=length)
            points = orbit_system(self.model, walk).points(u) if length > 1 else [u[:-1]]
            laps = (divmod(self.shift + k, kind.period) for k in range(steps + 1))
            return [[*(kind.sign**lap * x for x in points[k]), u[-1]] for lap, k in laps]

    def balls(self, bits: int) -> Vector:
        """The first point and the parameter, to about `bits` bits."""
        return self.orbit(bits, 0)[0]

    def has_exact_period(self) -> bool:
        """Whether no earlier image is the first point, with proof. The type's sign must be 1."""
        points = self.orbit(_DECIDING_BITS)
        with working_precision(2 * _DECIDING_BITS):
            moduli = moduli_over(self.model, BALLS)
            return all(
                any(
                    not ((x - y) / m).contains_integer() if m > 0 else not x.overlaps(y)
                    for x, y, m in zip(points[0], points[k], moduli, strict=False)
                )
                for k in proper_divisors(len(points))
            )

    def child_type(self) -> OrbitType:
        """The type of the cycle that is born here. It is only a guess, which its birth confirms.

        If this point seems to be its own mirror image, the child is half of a symmetric cycle.
        """
        kind = self.orbit_type
        if kind.sign < 0 or mirror_turns(self.model) is None:
            return doubled(self.model, kind)
        pairs = zip(self.balls(_DECIDING_BITS), moduli_over(self.model, BALLS), strict=False)
        halves = [(x, m, round(float(2 * x / m)) if m > 0 else 0) for x, m in pairs]
        if not all((2 * x - m * n).contains(0) for x, m, n in halves):
            return doubled(self.model, kind)
        last = [tuple(w + n for w, (*_, n) in zip(s, halves, strict=True)) for s in kind.wraps[-1:]]
        return OrbitType(kind.period, -1, wraps=(*kind.wraps[:-1], *last))

    def is_affine_around(self) -> bool:
        """Whether the map's second derivatives are exactly 0 around each point of the cycle."""
        states, entries = self.model.states, (x for row in self.model.jacobian for x in row)
        bends = [derivative(entry, name) for entry in entries for name in states]
        evaluate = Program(bends, [*states, *self.model.parameters]).bound(BALLS)
        # The first point settles it for a smooth map, and spares the walk along the cycle.
        return all(
            bend.is_zero()
            for steps in (0, None)
            for point in self.orbit(_DECIDING_BITS, steps)
            for bend in evaluate(*(x + arb(0, 2.0**-_DECIDING_BITS) for x in point))
        )

    def turned(self, steps: int) -> Self:
        """The same cycle, with another of its points first; `steps` may be negative."""
        kind = self.orbit_type
        shift = (self.shift + steps) % (2 * kind.period)
        return replace(self, orbit_type=turned(self.model, kind, steps), shift=shift)


def doubled(model: Map, parent: OrbitType) -> OrbitType:
    """The type of a 2-cycle of the return map sign*f^period, as a cycle of f."""
    wraps = second = parent.wraps
    if wraps and parent.sign < 0:
        turns = mirror_turns(model) or ()
        second = tuple(tuple(map(sub, turns, step)) for step in wraps)
    return OrbitType(2 * parent.period, wraps=wraps + second)


def turned(model: Map, orbit_type: OrbitType, steps: int) -> OrbitType:
    """The type of the same cycle, begun `steps` later."""
    wraps, k = doubled(model, orbit_type).wraps, steps % (2 * orbit_type.period)
    return replace(orbit_type, wraps=(wraps[k:] + wraps[:k])[: orbit_type.period])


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
