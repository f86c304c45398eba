"""The maps whose number of cycles is known: x_(k+1) = f(x_k) + b x_(k-1), with f a polynomial."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_poly, fmpz_poly

from exactcycles.arithmetic.algebra.gaussian import GaussianPolynomial
from exactcycles.arithmetic.balls import Number
from exactcycles.arithmetic.counting import cycle_count
from exactcycles.arithmetic.rationals import ComplexRational
from exactcycles.maps.model import Map


@dataclass(frozen=True)
class PolynomialForm:
    """A polynomial of the line, where b is 0, or a map of the plane like Hénon's."""

    f: GaussianPolynomial
    b: fmpq
    place: int = 0
    """Which state is x."""
    follower: fmpq_poly | None = None
    """In the plane, the other state as a function of the x before."""

    @property
    def degree(self) -> int:
        """The degree of f."""
        return self.f.degree

    def points(self, xs: Sequence[Number]) -> list[list[Number]]:
        """The points of the cycle along which x takes these values."""
        if self.follower is None:
            return [[x] for x in xs]
        pairs = ([x, xs[k - 1] * self.follower[1] + self.follower[0]] for k, x in enumerate(xs))
        return [pair[::-1] if self.place else pair for pair in pairs]

    def _sizes(self) -> list[fmpq]:
        """Upper bounds on the moduli of the coefficients."""
        return [abs(self.f.real[k]) + abs(self.f.imag[k]) for k in range(self.degree + 1)]

    def radius_bits(self) -> int:
        """An integer e such that every periodic x has modulus below 2^e, by Fujiwara's bound.

        At the largest point of a cycle, the two neighbours add at most 1 + |b| to |f'(0)|.
        """
        sizes, degree = self._sizes(), self.degree
        sizes[1] += 1 + abs(self.b)
        lead = max(abs(self.f.real[degree]), abs(self.f.imag[degree]))
        shares = [(size / lead, degree - i) for i, size in enumerate(sizes[:-1]) if size]
        return 1 + max(-((q.q.bit_length() - q.p.bit_length() - 1) // k) for q, k in shares)

    def conjugates(self, period: int) -> int:
        """A bound on the degree of a cycle's trace, whose conjugates are such traces too."""
        return cycle_count(period, max(self.degree, 2)) * (1 if self.f.imag.is_zero() else 2)

    def height_bits(self, period: int) -> int:
        """log2(4 D H), where D times an eigenvalue is an algebraic integer, and H bounds them all.

        With Q a common denominator and A/Q the leading coefficient, each A x_k is an algebraic
        integer, and so is Q A^(d-2) f'(x_k). A complex A gives way to its multiple |A|^2.
        """
        f, degree = self.f, self.degree
        common = f.real.denom() * f.imag.denom() * self.b.q
        real, imag = ((part[degree] * common).p for part in (f.real, f.imag))
        denominator = common * (real**2 + imag**2 if imag else real) ** max(degree - 2, 0)
        radius = fmpq(2) ** self.radius_bits() if degree > 1 else fmpq(1)
        slope = fmpq_poly(self._sizes()).derivative()(radius)
        return 2 + period * (denominator * (slope + abs(self.b) + 1).ceil()).bit_length()

    def has_continuum(self, period: int) -> bool:
        """Whether the map is linear, with infinitely many cycles of this period."""
        real, imag = self.f.real, self.f.imag
        if self.degree > 1 or period > 6:
            return False
        if imag[1]:
            return bool(period == 4 and real[1] == 0 and abs(imag[1]) == 1)
        characteristic = fmpq_poly([-self.b, -real[1], 1])
        if characteristic(1) == 0 and (real[0] or imag[0]):
            return False
        return (characteristic % fmpq_poly(fmpz_poly.cyclotomic(period))).is_zero()


def polynomial_form(model: Map, value: ComplexRational | None) -> PolynomialForm | None:
    """The form of a map without a parameter, or with a complex one, if it has such a form."""
    if not model.is_algebraic or len(model.states) > 2:
        return None
    components = model.rational_components
    if len(components) == 1:
        (f,) = components
        top, bottom = (GaussianPolynomial.at(side, value) for side in (f.top, f.bottom))
        return None if bottom.degree else PolynomialForm(top.over(bottom), fmpq(0))
    if not all(f.bottom.is_constant() for f in components):
        return None
    for place in (0, 1):
        own, other = (
            {
                (int(powers[place]), int(powers[1 - place])): fmpq(c, f.bottom.coeffs()[0])
                for powers, c in f.top.terms()
            }
            for f in (components[place], components[1 - place])
        )
        weight = own.pop((0, 1), fmpq(0))
        if other.keys() <= {(0, 0), (1, 0)} and not any(power for _, power in own):
            follower = fmpq_poly([other.get((k, 0), 0) for k in (0, 1)])
            g = fmpq_poly([own.get((k, 0), 0) for k in range(max(own, default=(0, 0))[0] + 1)])
            whole = GaussianPolynomial(g + weight * follower[0])
            return PolynomialForm(whole, weight * follower[1], place, follower)
    return None
