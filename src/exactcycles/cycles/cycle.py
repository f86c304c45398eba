"""One cycle at a rational parameter: its points to any accuracy, and its stability with proof."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import acb, arb, fmpq

from exactcycles.arithmetic.balls import Number, accuracy, magnitude, working_precision
from exactcycles.arithmetic.counting import cycle_count, proper_divisors
from exactcycles.cycles.recurrence import ClosedOrbit, Recurrence, Rule
from exactcycles.errors import ComputationError, ProofError
from exactcycles.records.reports import Stability
from exactcycles.solving.newton import Vector, certify, refine

Quantities = Callable[[Rule, list[Number]], Sequence[Number]]

_MAX_RAISES = 20
_MAX_SIGN_BITS = 1 << 22


@dataclass(frozen=True, eq=False)
class Cycle:
    recurrence: Recurrence
    period: int
    real: bool
    start: Callable[[int], Vector]
    """The unknowns of `Recurrence.start`, to about that many bits."""
    multiplicity: int = 1

    def enclose(self, quantities: Quantities, bits: int) -> Sequence[Number]:
        """Functions of the points, each to `bits` bits."""
        for raised in range(_MAX_RAISES):
            precision = bits + (32 << raised)
            with working_precision(precision):
                rule = self.recurrence.rule(self.real)
                values = quantities(rule, rule.orbit(self.start(precision), self.period - 1))
            if min(map(accuracy, values)) >= bits:
                return values
        raise ComputationError("A cycle could not be enclosed to the accuracy asked for.")

    def points(self, bits: int) -> Sequence[Number]:
        return self.enclose(lambda _, points: points, bits)

    @property
    def determinant(self) -> fmpq:
        return (-self.recurrence.b) ** self.period

    def eigenvalues(self, rule: Rule, points: list[Number]) -> list[acb]:
        """For `enclose`; a map of the line has its multiplier and 0."""
        half = acb(rule.trace(points)) / 2
        if not self.recurrence.b:
            return [2 * half, acb(0)]
        square = half * half - self.determinant
        # Either way the square root is taken away from its branch cut.
        root = (-square).sqrt() * acb(0, 1) if square.real.mid() < 0 else square.sqrt()
        return [half + root, half - root]

    @cached_property
    def stability(self) -> Stability:
        determinant, degree = self.determinant, self._conjugates
        if abs(determinant) > 1:
            return "unstable"
        if self.real:
            edge = 1 + determinant
            excess = self._sign(lambda r, x: [abs(r.trace(x)) - edge], degree * self._height_bits)
            excess = max(excess, 0) if determinant == 1 else excess
        else:

            def largest(rule: Rule, points: list[Number]) -> list[arb]:
                first, second = (abs(value) for value in self.eigenvalues(rule, points))
                return [first.max(second) * first.max(second) - 1]

            degree *= 2 if determinant else 1
            excess = self._sign(largest, 2 * degree**2 * self._height_bits)
        return "stable" if excess < 0 else "unstable" if excess else "neutral"

    @cached_property
    def trace_sign(self) -> int:
        """The sign of a real cycle's multiplier or trace."""
        return self._sign(lambda r, x: [arb(r.trace(x))], self._conjugates * self._height_bits)

    @property
    def _conjugates(self) -> int:
        """A bound on the degree of the trace, whose conjugates are traces of such cycles too."""
        return cycle_count(self.period, max(self.recurrence.degree, 2))

    @cached_property
    def _height_bits(self) -> int:
        """log2(4 D H), where D times an eigenvalue is an algebraic integer, and H bounds them all.

        With Q a common denominator and A/Q the leading coefficient, each A x_k is an algebraic
        integer, and so is Q A^(d-2) f'(x_k).
        """
        f, b, degree = self.recurrence.f, self.recurrence.b, self.recurrence.degree
        common = f.denom() * b.q
        denominator = common * (f[degree] * common).p ** (degree - 2) if degree > 2 else common
        radius = fmpq(2) ** self.recurrence.radius_bits() if degree > 1 else fmpq(1)
        slope = sum((abs(c) * radius**i for i, c in enumerate(f.derivative().coeffs())), fmpq(0))
        return 2 + self.period * (denominator * (slope + abs(b) + 1).ceil()).bit_length()

    def _sign(self, quantity: Quantities, zero_bits: int) -> int:
        """The sign of an algebraic number that is 0 if it is below 2^-zero_bits (Liouville)."""
        bits = 16
        while bits <= _MAX_SIGN_BITS:
            (value,) = self.enclose(quantity, bits)
            if value > 0 or value < 0:
                return 1 if value > 0 else -1
            if magnitude(value.abs_upper()) <= -zero_bits:
                return 0
            bits = min(4 * bits, zero_bits + 2)
        raise ComputationError("A multiplier is too close to the unit circle to be decided.")


def has_exact_period(points: Vector) -> bool:
    """Whether the balls around a cycle's points rule out every shorter period."""
    return all(
        not (points[0].overlaps(points[d]) and points[-1].overlaps(points[d - 1]))
        for d in proper_divisors(len(points))
    )


def proved_cycle(recurrence: Recurrence, guess: Vector, guard: int) -> Cycle:
    """The simple cycle near the points `guess`, real if they are; else ProofError."""
    real, equations = isinstance(guess[0], arb), ClosedOrbit(recurrence, len(guess), guard)
    box = certify(equations, recurrence.start(guess), 2 * guard, guard)

    def start(bits: int) -> Vector:
        if min(map(accuracy, box)) < bits:
            box[:] = refine(equations, box, bits)
        return box

    cycle = Cycle(recurrence, len(guess), real, start)
    points = cycle.points(guard)
    if not has_exact_period(points) or not (real or any(not x.imag.contains(0) for x in points)):
        raise ProofError("A cycle could not be told from a shorter or a real one.")
    return cycle


def matching(points: Vector, cycles: Sequence[Cycle], bits: int) -> int:
    """Which of the cycles these balls hold, given that they hold one of them."""

    def could_be(cycle: Cycle) -> bool:
        own = list(cycle.points(bits))
        turns = (own[k:] + own[:k] for k in range(len(own)))
        return any(all(a.overlaps(b) for a, b in zip(points, t, strict=True)) for t in turns)

    found = [index for index, cycle in enumerate(cycles) if could_be(cycle)]
    if len(found) != 1:
        raise ComputationError("A cycle could not be recognised at a neighbouring parameter.")
    return found[0]
