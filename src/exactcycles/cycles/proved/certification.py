"""From guesses at the points of a cycle to a proved one, in balls."""

from dataclasses import replace

from flint import acb, arb

from exactcycles.arithmetic.algebra.gaussian import complex_ball
from exactcycles.arithmetic.balls import magnitude, working_precision
from exactcycles.arithmetic.counting import proper_divisors
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.cycles.algebra.recurrence import EveryValue, FirstValues, Recurrence
from exactcycles.cycles.instance import Instance
from exactcycles.cycles.proved.cycle import Cycle, same_points
from exactcycles.equations.orbit_system import OrbitSystem
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ProofError
from exactcycles.solving.newton import IsolatedSolution, Matrix, Vector, certify, converge


def growth_bits(instance: Instance, points: Matrix) -> int:
    """By how many bits the radius of a ball can grow along these points."""
    size, value = instance.size, instance.complex_value
    with working_precision(32 + instance.height_bits):
        evaluate = instance.map.program(1).bound(BALLS, [complex_ball(value)] if value else [])
        # A complex product can widen a ball by more than the modulus.
        wrap = 2 if isinstance(points[0][0], acb) else 1
        radii, worst, width = [arb(1)] * size, arb(1), size + bool(value)
        for point in points:
            slopes = evaluate(*point)[size:]
            rows = (slopes[width * i :] for i in range(size))
            sums = (
                sum((s.abs_upper() * r for s, r in zip(row, radii, strict=False)), arb(0))
                for row in rows
            )
            radii = [(total * wrap + 1).upper() for total in sums]
            worst = worst.max(sum(radii, arb(0)))
        if not worst.is_finite():
            raise ProofError("The map has no derivative along this orbit.")
        return magnitude(worst.upper())


class Shooting:
    """The `orbit` of a `Cycle`, from balls around the first point of a regular solution."""

    def __init__(self, system: OrbitSystem | FirstValues, first: Vector) -> None:
        self._system, self._root = system, IsolatedSolution(system, first)
        self._best: tuple[int, Matrix] = (0, [])

    def __call__(self, bits: int) -> Matrix:
        """Balls around every point, to about `bits` bits."""
        if self._best[0] < bits:
            goal = max(bits, self._system.guard_bits) + self._system.guard_bits // 2
            first = self._root.balls(goal)
            with working_precision(goal + 32):
                self._best = max(bits, self._system.guard_bits), self._system.points(first)[:-1]
        return self._best[1]


def has_exact_period(points: Matrix) -> bool:
    """Whether the balls around a cycle's points rule out every shorter period."""
    return not any(same_points(points[0], points[d]) for d in proper_divisors(len(points)))


def proved_cycle(instance: Instance, first: Vector, orbit_type: OrbitType, guard: int) -> Cycle:
    """The simple cycle whose first point is within about 2^-guard of `first`; else ProofError.

    It is real if `first` is. `guard` must also cover the growth of errors along the cycle.
    """
    return _proved(instance, instance.system(orbit_type, guard_bits=guard), first, orbit_type)


def _proved(
    instance: Instance, system: OrbitSystem | FirstValues, first: Vector, orbit_type: OrbitType
) -> Cycle:
    real, guard = isinstance(first[0], arb), system.guard_bits
    cycle = Cycle(
        instance, orbit_type, real, Shooting(system, certify(system, first, 2 * guard, guard))
    )
    with working_precision(guard):
        points = cycle.orbit(guard)
    off_line = instance.complex_value or any(not x.imag.contains(0) for p in points for x in p)
    if not has_exact_period(points[orbit_type.preperiod :]) or not (real or off_line):
        raise ProofError("A cycle could not be told from a shorter or a real one.")
    return cycle


def recurrence_cycle_near(
    instance: Instance, recurrence: Recurrence, guess: list[acb], spare_bits: int
) -> Cycle:
    """The simple cycle near rough guesses at all its values, real if it can be; else ProofError.

    `spare_bits` allows for a parameter near a collision, or for points far from 1 in size.
    """
    guard = 3 * recurrence.growth_bits(guess) + 2 * spare_bits + 48
    # Correcting all values at once converges from far rougher guesses than shooting does.
    xs = _real_if_near(instance, converge(EveryValue(recurrence, guard), guess, guard // 2), guard)
    system, first = FirstValues(recurrence, len(xs), guard), [xs[0], xs[-1]][: instance.size]
    cycle = _proved(instance, system, first, OrbitType(len(xs)))
    return replace(cycle, jacobian=lambda bits: recurrence.monodromy(cycle.orbit(bits)))


def _real_if_near(instance: Instance, values: Vector, guard: int) -> Vector:
    near = all(magnitude(x.imag.abs_upper()) < -guard // 2 for x in values)
    return [x.real for x in values] if near and not instance.complex_value else values
