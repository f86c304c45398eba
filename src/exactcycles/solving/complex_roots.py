"""All the roots of an integer polynomial, proved from guesses.

F'/F is the sum of 1/(z - root), so for degree n some root lies within n |F/F'| of any point z. If
n such discs are disjoint, each holds exactly one root; and it is real if the disc's centre is.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from flint import acb, arb, fmpz_poly

from exactcycles.arithmetic.balls import EXACT, accuracy, magnitude, working_precision
from exactcycles.errors import ProofError
from exactcycles.solving.newton import Matrix, Vector, converge

# A guess in doubles that is this near the real axis, for its size, is taken for a real root.
_NEARLY_REAL = 1e-13
_RAISES = 24
_GUARD_BITS = 32
# Discs are made at least this small, so that roots that doubles can tell apart are parted.
_LEAST_BITS = 80


class Evaluator(NamedTuple):
    """A polynomial F as two functions of a ball, which work at the current precision."""

    value: Callable[[acb], acb]
    correction: Callable[[acb], acb]
    """Newton's F/F'."""


def expanded(poly: fmpz_poly) -> Evaluator:
    """The evaluator that uses the coefficients."""
    slope = poly.derivative()
    return Evaluator(poly, lambda z: poly(z) / slope(z))


class Adaptive:
    """Calls a function at the precision that it needs, starting from what the last call needed."""

    def __init__(self, function: Callable[[acb], acb]) -> None:
        self._function, self._lost = function, _GUARD_BITS

    def __call__(self, z: acb, bits: int, relative: bool = False) -> acb:
        """The value with a radius below 2^-bits, or below that share of its size."""
        for _ in range(_RAISES):
            with working_precision(bits + self._lost):
                value = self._function(z)
            reached = min(value.rel_accuracy_bits(), EXACT) if relative else accuracy(value)
            if reached >= bits:
                self._lost -= min((reached - bits) // 8, self._lost // 8)
                return value
            if self._lost > 1 << 22:
                break
            known = reached > 0 or (not relative and value.is_finite())
            self._lost += _GUARD_BITS + (bits - reached if known else self._lost)
        raise ProofError("A polynomial could not be evaluated to the accuracy needed.")


def enclose_from_guesses(
    evaluator: Evaluator,
    degree: int,
    guesses: Sequence[complex],
    bits: int,
    progress: Callable[[float], None] = lambda done: None,
) -> list[arb | acb]:
    """Balls of radius below 2^-bits, one for each root; an `arb` exactly if the root is real.

    ProofError unless the roots are simple and the guesses lead to all of them.

    >>> balls = enclose_from_guesses(expanded(fmpz_poly([1, 1, 1, 1])), 3, [-1.1, 1j, -1j], 50)
    >>> [type(ball).__name__ for ball in balls]
    ['acb', 'acb', 'arb']
    """
    real = [complex(z.real) for z in guesses if abs(z.imag) <= _NEARLY_REAL * abs(z)]
    upper = [z for z in guesses if z.imag > _NEARLY_REAL * abs(z)]
    if len(real) + 2 * len(upper) != degree:
        raise ProofError("The guesses are not as many as the roots.")
    correction, bits = Adaptive(evaluator.correction), max(bits, _LEAST_BITS)
    balls: list[acb] = []
    # Neighbours lose about as many bits as each other.
    for done, guess in enumerate(sorted(real + upper, key=lambda z: (abs(z), z.real))):
        progress(done / (len(real) + len(upper)))
        ball = _disc(correction, degree, guess, bits)
        balls += [ball, ball.conjugate(exact=True)] if guess.imag else [ball]
    return as_all_roots(balls, degree, bits)


class _Corrections:
    """F/F' = 0 with slope 1, so that a plain step is Newton's for F. It keeps the last of them."""

    def __init__(self, correction: Adaptive, bits: int, guard_bits: int) -> None:
        self._correction, self._bits, self.guard_bits = correction, bits, guard_bits

    def residual(self, u: Vector) -> Vector:
        self.point = acb(u[0])
        self.step = self._correction(self.point, self._bits)
        return [self.step.real if isinstance(u[0], arb) else self.step]

    def jacobian(self, u: Vector) -> Matrix:
        return [[arb(1)]]


def _disc(correction: Adaptive, degree: int, guess: complex, bits: int) -> acb:
    """A square that holds a root. Its centre is real if the guess is."""
    z, goal = acb(guess), bits + degree.bit_length() + 2
    last = _Corrections(correction, goal + 4, max(magnitude(z.abs_upper()), 0) + 8)
    converge(last, [z if guess.imag else z.real], goal)
    with working_precision(goal + last.guard_bits):
        radius = (last.step.abs_upper() * degree).upper()
        return acb(arb(last.point.real, radius), arb(last.point.imag, radius))


def as_all_roots(balls: Sequence[acb], degree: int, bits: int) -> list[arb | acb]:
    """Balls that each hold a root of a real polynomial, with those of the real roots as `arb`.

    ProofError unless they are narrower than 2^-bits, `degree` many, and disjoint even when those
    that meet the real axis are made symmetric about it. Then each holds one root, and a symmetric
    one holds its root's conjugate too.
    """
    if len(balls) != degree or min(map(accuracy, balls)) < bits:
        raise ProofError("Not every root was enclosed well enough.")
    size = max(0, *(magnitude(ball.abs_upper()) for ball in balls))
    with working_precision(max(bits, _LEAST_BITS) + size + _GUARD_BITS):
        heights = [arb(0, b.imag.abs_upper()) if b.imag.contains(0) else b.imag for b in balls]
        # Along a transcendental direction, no two algebraic numbers have the same shadow.
        slant = 1 / arb.pi()
        shadows = [ball.real + height * slant for ball, height in zip(balls, heights, strict=True)]
        if not all(left < right for left, right in pairwise(sorted(shadows, key=arb.mid))):
            raise ProofError("Two guesses led to roots that could not be told apart.")
    return [ball.real if ball.imag.contains(0) else ball for ball in balls]


def enclose_by_flint(poly: fmpz_poly, bits: int) -> list[arb | acb]:
    """The same for a square-free polynomial, with no guesses. It is slow at a high degree."""
    precision = bits + _GUARD_BITS
    while True:
        with working_precision(precision):
            pairs: Any = poly.complex_roots()  # python-flint's stubs leave out the multiplicities.
        roots = [root for root, _ in pairs]
        if (reached := min(map(accuracy, roots))) >= bits:
            return [root.real if root.imag.is_zero() else root for root in roots]
        precision += bits - reached + _GUARD_BITS
