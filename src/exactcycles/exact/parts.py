"""What is asked of the multiplier, and the parts into which the answer falls.

Every method computes the same list of parts. A part belongs to one class of cycles (counting.py),
and its multiplier is that of sign*f^period. So for a symmetric cycle it is minus the product of f'
over half the cycle: +1 where the cycle is born, and -1 where its symmetry breaks.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from math import gcd, prod

from flint import acb, arb, fmpq, fmpz, fmpz_poly

from exactcycles.arithmetic.counting import shorter_classes, totient
from exactcycles.arithmetic.rationals import to_fmpq
from exactcycles.equations.orbit_types import ORIGIN, OrbitType
from exactcycles.records.polynomial import Role

_LARGEST_FACTORED_ORDER = 10**12


@dataclass(frozen=True)
class Target:
    """The roots of one irreducible polynomial, as values of the multiplier.

    They are the primitive roots of unity of `order`; if that is 0, the `root`-th roots of `value`.
    """

    order: int = 0
    value: Fraction = Fraction(0)
    root: int = 1

    @staticmethod
    def rational(value: Fraction) -> "Target":
        """The target that is one rational value."""
        return Target(order=1 if value == 1 else 2) if abs(value) == 1 else Target(value=value)

    @property
    def polynomial(self) -> fmpz_poly:
        """The primitive polynomial whose roots are the values."""
        if self.order:
            return fmpz_poly(fmpz_poly.cyclotomic(self.order))
        return fmpz_poly([-self.value.numerator, *[0] * (self.root - 1), self.value.denominator])

    @property
    def count(self) -> int:
        """How many values there are; for an order too large to factor quickly, a bound."""
        if self.order > _LARGEST_FACTORED_ORDER:
            return self.order
        return totient(self.order) if self.order else self.root

    @property
    def terms(self) -> int:
        """At most how many terms `polynomial` has."""
        if not 0 < self.order <= _LARGEST_FACTORED_ORDER:
            return self.count + 1
        return prod(int(prime) - 1 for prime, _ in fmpz(self.order).factor()) + 1

    def values(self) -> list[arb | acb]:
        """Enclosures at the current precision, with one of each pair of complex conjugates."""
        if self.order > 2:
            turns = [k for k in range(1, self.order // 2 + 1) if gcd(k, self.order) == 1]
            return [acb(*arb.sin_cos_pi_fmpq(fmpq(2 * k, self.order))[::-1]) for k in turns]
        if self.order:
            return [arb(1 if self.order == 1 else -1)]
        if self.root == 1:
            return [arb(to_fmpq(self.value))]
        size = arb(fmpq(abs(self.value.numerator), self.value.denominator)).sqrt()
        return [size, -size] if self.value > 0 else [acb(0, size)]

    def square_roots(self) -> list["Target"]:
        """The factors of polynomial(x^2); a repeated one appears twice."""
        if self.order:
            return [Target(2 * self.order)] + [Target(self.order)] * (self.order % 2)
        top, bottom = fmpz(self.value.numerator), fmpz(self.value.denominator)
        if top.is_square() and bottom.is_square():
            root = Fraction(int(top.isqrt()), int(bottom.isqrt()))
            return [Target(value=root), Target(value=-root)]
        return [Target(value=self.value, root=2)]


ONSET, BIFURCATION, SUPERSTABLE = Target(order=1), Target(order=2), Target()


@dataclass(frozen=True)
class Part:
    """The polynomial that vanishes where a cycle of one class has its multiplier in `target`."""

    cycles: OrbitType
    target: Target | None
    """None keeps the multiplier as a variable."""
    role: Role = "main"
    parent_period: int | None = None
    multiplicity: int = 1
    without: tuple["Part", ...] = ()
    """Factors to leave out."""


def parts_of(period: int, target: Target | None, odd: bool) -> list[Part]:
    """The factors of P_n at `target`.

    With no target, a symmetric class's part still has to have its multiplier squared.

    >>> [(p.role, p.parent_period) for p in parts_of(4, ONSET, odd=False)]
    [('original', None), ('branch', 1), ('branch', 2)]
    """
    if target == ONSET:
        return _onset_parts(period, odd)
    parts = [Part(OrbitType(period), target)]
    if odd and period == 1:
        parts.append(Part(ORIGIN, target, "symmetric"))
    if odd and period % 2 == 0:
        half = OrbitType(period // 2, -1)
        roots: list[Target | None] = [*target.square_roots()] if target else [None]
        parts += [
            Part(half, root, "symmetric", multiplicity=roots.count(root))
            for root in dict.fromkeys(roots)
        ]
    return parts


def _branches(cycles: OrbitType, odd: bool) -> tuple[Part, ...]:
    """Where shorter cycles give birth to these: at primitive roots of unity (Theorem 8)."""
    period = cycles.period
    branches = [
        Part(OrbitType(d, sign), Target(period // d), "branch", d if sign == 1 else 2 * d)
        for d, sign in shorter_classes(period, cycles.sign, odd)
    ]
    # From 0 come mirror pairs at roots of odd order, and symmetric cycles at those of even order.
    if odd and (cycles.sign == -1 or period % 2):
        order = period if cycles.sign == 1 else 2 * period
        branches.insert(0, Part(ORIGIN, Target(order), "branch", 1))
    return tuple(branches)


def _onset_parts(period: int, odd: bool) -> list[Part]:
    paired = OrbitType(period)
    branches = _branches(paired, odd)
    parts = [Part(paired, ONSET, "original", without=branches)]
    for branch in branches:
        # A "parent" of the same period is a symmetric cycle that sheds a mirror pair. It has
        # multiplier 1 there itself, so the factor occurs twice.
        breaks = branch.parent_period == period
        parts.append(Part(branch.cycles, branch.target, "symmetric", None, 2) if breaks else branch)
    if odd and period % 2 == 0:
        half = OrbitType(period // 2, -1)
        births = _branches(half, odd)
        parts.append(Part(half, ONSET, "symmetric", without=births))
        parts += [replace(birth, role="symmetric") for birth in births]
    return parts
