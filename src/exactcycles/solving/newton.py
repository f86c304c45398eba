"""Newton's method, plain and on intervals, for small systems in real or complex unknowns.

The interval step is N(X) = m - J(X)^-1 F(m), with m in the box X. Every zero of F in X lies in
N(X); and if N(X) lies inside X, then X holds exactly one zero (Brouwer's theorem gives one, and
two would make some matrix in J(X) singular).
"""

from collections.abc import Sequence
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
from exactcycles.errors import ProofError

Vector = Sequence[Number]
Matrix = Sequence[Sequence[Number]]

_MAX_STEPS = 60
# A Jacobian serves two steps, tripling the accuracy: cheaper than a new one for each doubling.
_GROWTH = 3
# Below this accuracy the interpreter costs more than the arithmetic, and one should serve more.
_SMALL_BITS, _SMALL_GROWTH = 3000, 5


class Equations(Protocol):
    """A square system of one, two or three equations, evaluated at the current precision."""

    @property
    def guard_bits(self) -> int:
        """How many bits one Newton step may lose. Too few costs a failed proof, never a digit."""

    def residual(self, u: Vector) -> Vector: ...

    def jacobian(self, u: Vector) -> Matrix: ...


def adjugate(matrix: Matrix) -> tuple[Matrix, Number]:
    """The adjugate and the determinant."""
    if len(matrix) == 1:
        return [[1]], matrix[0][0]
    if len(matrix) == 2:
        (a, b), (c, d) = matrix
        return [[d, -b], [-c, a]], a * d - b * c
    rows = [
        [
            matrix[j - 2][i - 2] * matrix[j - 1][i - 1]
            - matrix[j - 2][i - 1] * matrix[j - 1][i - 2]
            for j in range(3)
        ]
        for i in range(3)
    ]
    return rows, sum(rows[0][j] * matrix[j][0] for j in range(3))


def _inverse(matrix: Matrix) -> Matrix:
    rows, determinant = adjugate(matrix)
    scale = 1 / determinant
    return [[entry * scale for entry in row] for row in rows]


def _times(matrix: Matrix, vector: Vector) -> list[Number]:
    return [sum(a * v for a, v in zip(row, vector, strict=True)) for row in matrix]


def _corrected(u: Vector, correction: Vector) -> list[Number]:
    return [v - d for v, d in zip(u, correction, strict=True)]


def newton_step(equations: Equations, u: Vector) -> list[Number]:
    """One plain step, on balls or on NumPy arrays. It proves nothing."""
    return _corrected(u, _times(_inverse(equations.jacobian(u)), equations.residual(u)))


def certify(equations: Equations, guess: Vector, bits: int, guess_bits: int = 40) -> list[Number]:
    """Balls that provably hold exactly one solution, found from `guess` at precision `bits`.

    `guess_bits` is how accurate the guess is thought to be; a wrong value only costs steps.
    """
    centre, radius = [v.mid() for v in guess], -guess_bits
    with working_precision(bits):
        for _ in range(_MAX_STEPS):
            box = [widened(v, radius) for v in centre]
            residual = equations.residual(centre)
            step = _times(_inverse(equations.jacobian(box)), residual)
            image = _corrected(centre, step)
            if all(old.contains_interior(new) for old, new in zip(box, image, strict=True)):
                return image
            step = _times(_inverse(equations.jacobian(centre)), residual)
            image = _corrected(centre, step)
            noise = -min(map(accuracy, image))
            if noise == EXACT:
                break
            # Newton's error after a step is far below the step, until rounding takes over.
            size = max(magnitude(d.abs_upper()) for d in step)
            radius = max(size + min(size // 4, -4), noise + 4, -bits)
            centre = [v.mid() for v in image]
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
    inverse = _inverse(equations.jacobian([+v for v in outer]))
    image = list(box)
    for _ in range(_SMALL_GROWTH):
        centre = [v.mid() for v in image]
        if not all(old.contains(v) for old, v in zip(outer, centre, strict=True)):
            break
        high = ctx.prec = min(goal, have + gain) + guard
        residual = equations.residual(centre)
        ctx.prec = gain + guard
        step = _times(inverse, [+v for v in residual])
        ctx.prec = high
        image = _corrected(centre, step)
        have = min(map(accuracy, image))
        if have >= goal or have == -EXACT:
            break
    return image, have
