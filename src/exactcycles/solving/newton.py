"""Newton's method, plain and on intervals, for square systems in real or complex unknowns.

The interval step is N(X) = m - J(X)^-1 F(m), with m in the box X. Every zero of F in X lies in
N(X); and if N(X) lies inside X, then X holds exactly one zero (Brouwer's theorem gives one, and
two would make some matrix in J(X) singular).
"""

from dataclasses import dataclass
from typing import Protocol

from flint import ctx

from exactcycles.arithmetic.balls import (
    EXACT,
    Number,
    accuracy,
    magnitude,
    widened,
    working_precision,
)
from exactcycles.arithmetic.reals import Computed, Real
from exactcycles.errors import ProofError
from exactcycles.solving.linear import Matrix as Matrix
from exactcycles.solving.linear import Vector as Vector
from exactcycles.solving.linear import adjugate as adjugate
from exactcycles.solving.linear import inverse, times

_MAX_STEPS = 60
# An image that nearly fills its box is too wide for `refine` to gain on, so it gets one more step.
_ROOM_BITS = 6
# How many plain steps may fail to be the shortest so far.
_SETBACKS = 3
# A Jacobian serves two steps, tripling the accuracy: cheaper than a new one for each doubling.
_GROWTH = 3
# Below this accuracy the interpreter costs more than the arithmetic, and one should serve more.
_SMALL_BITS, _SMALL_GROWTH = 3000, 5


class Equations(Protocol):
    """As many equations as unknowns, evaluated at the current precision."""

    @property
    def guard_bits(self) -> int:
        """How many bits one Newton step may lose. Too few costs a failed proof, never a digit."""

    def residual(self, u: Vector) -> Vector:
        """The value of each equation."""

    def jacobian(self, u: Vector) -> Matrix:
        """For each equation, its derivatives by the unknowns.

        Over balls it holds every slope, and is not finite if an equation jumps or is undefined.
        """


@dataclass(frozen=True)
class Guarded:
    """Equations with guard bits that suit one solution, not the worst that they have."""

    equations: Equations
    guard_bits: int

    def residual(self, u: Vector) -> Vector:
        """The value of each equation."""
        return self.equations.residual(u)

    def jacobian(self, u: Vector) -> Matrix:
        """For each equation, its derivatives by the unknowns."""
        return self.equations.jacobian(u)


def _corrected(u: Vector, correction: Vector) -> list[Number]:
    return [v - d for v, d in zip(u, correction, strict=True)]


def newton_step(equations: Equations, u: Vector) -> list[Number]:
    """One plain step, on balls or on NumPy arrays. It proves nothing."""
    return _corrected(u, times(inverse(equations.jacobian(u)), equations.residual(u)))


def converge(equations: Equations, guess: Vector, bits: int) -> list[Number]:
    """The point at which plain steps from `guess` settle to 2^-bits. It proves nothing."""
    u, last, setbacks = [v.mid() for v in guess], EXACT, 0
    with working_precision(bits + equations.guard_bits):
        while setbacks <= _SETBACKS:
            before, u = u, [v.mid() for v in newton_step(equations, u)]
            size = max(magnitude(d.abs_upper()) for d in _corrected(u, before))
            if size < -bits:
                return u
            setbacks += _SETBACKS + 1 if size == EXACT else size >= last
            last = min(last, size)
    raise ProofError("Newton's method did not converge.")


def certify(equations: Equations, guess: Vector, bits: int, guess_bits: int = 40) -> list[Number]:
    """Balls that provably hold exactly one solution, found from `guess` at precision `bits`.

    `guess_bits` is how accurate the guess is thought to be; a wrong value only costs steps.
    """
    centre, radius, loose = [v.mid() for v in guess], -guess_bits, list[Number]()
    with working_precision(bits):
        for _ in range(_MAX_STEPS):
            box = [widened(v, radius) for v in centre]
            residual = equations.residual(centre)
            step = times(inverse(equations.jacobian(box)), residual)
            image = _corrected(centre, step)
            if all(old.contains_interior(new) for old, new in zip(box, image, strict=True)):
                if loose or min(map(accuracy, image)) >= _ROOM_BITS - radius:
                    return image
                loose = image
            step = times(inverse(equations.jacobian(centre)), residual)
            image = _corrected(centre, step)
            noise = -min(map(accuracy, image))
            if noise == EXACT:
                break
            # Newton's error after a step is far below the step, until rounding takes over.
            size = max(magnitude(d.abs_upper()) for d in step)
            radius = max(size + min(size // 4, -4), noise + 4, -bits)
            centre = [v.mid() for v in image]
    if loose:
        return loose
    raise ProofError("Interval Newton could not isolate a solution.")


def refine(equations: Equations, enclosure: Vector, bits: int, guard: int = 0) -> list[Number]:
    """Shrink balls that hold one solution until each radius is below 2^-bits.

    `guard` raises the guard bits, for a system that is nearly singular.
    """
    guard = max(guard, equations.guard_bits)
    goals = [bits]
    box, have = list(enclosure), min(map(accuracy, enclosure))
    while goals[-1] > max(_SMALL_GROWTH * have, 2 * guard):
        growth = _GROWTH if goals[-1] > _SMALL_BITS else _SMALL_GROWTH
        goals.append(goals[-1] // growth + guard // 2)
    with working_precision(guard):
        for goal in reversed(goals):
            while have < goal:
                box, reached = _contract(equations, box, have, goal, guard)
                if reached <= have:
                    raise ProofError("Interval Newton stopped gaining accuracy.")
                have = reached
    return box


def _contract(
    equations: Equations, box: Vector, have: int, goal: int, guard: int
) -> tuple[list[Number], int]:
    """Interval steps with one Jacobian, each at no more precision than it can deliver."""
    gain = max(min(have, goal - have + guard), 0)
    ctx.prec = gain + guard
    # The solution and every later centre lie in this box, so its Jacobian stays valid.
    outer = [widened(v, 1 - have) for v in box]
    undo = inverse(equations.jacobian([+v for v in outer]))
    image = list(box)
    for _ in range(_SMALL_GROWTH):
        centre = [v.mid() for v in image]
        if not all(old.contains(v) for old, v in zip(outer, centre, strict=True)):
            break
        high = ctx.prec = min(goal, have + gain) + guard
        residual = equations.residual(centre)
        ctx.prec = gain + guard
        step = times(undo, [+v for v in residual])
        ctx.prec = high
        image = _corrected(centre, step)
        have = min(map(accuracy, image))
        if have >= goal or have == -EXACT:
            break
    return image, have


class IsolatedSolution:
    """One solution of a real system, proved to be the only one in its balls."""

    def __init__(self, equations: Equations, balls: Vector) -> None:
        self.equations, self._balls = equations, list(balls)

    def balls(self, bits: int = 0) -> list[Number]:
        """A ball of radius below 2^-bits for each unknown."""
        if min(map(accuracy, self._balls)) < bits:
            self._balls = refine(self.equations, self._balls, bits)
        return self._balls

    def coordinate(self, index: int) -> Real:
        """One unknown, as a number of unlimited accuracy."""
        return Computed(lambda bits: self.balls(bits)[index])
