"""The cycles of a rational map of one state, as the roots of dynatomic polynomials.

If h is monic and its roots are the points of some cycles of period n, then Res(h, c((f^n)')) is the
n-th power of the product of c(multiplier) over those cycles.
"""

from collections.abc import Iterable, Sequence
from operator import mul
from typing import Any

from flint import fmpz_poly, nmod, nmod_poly

from exactcycles.arithmetic.counting import divisors, mobius
from exactcycles.checks.modular.pencil import Pencil, monic, without_roots_of
from exactcycles.checks.question import CycleSort, Observable


def form_at(coefficients: Sequence[Any], degree: int, top: Any, bottom: Any) -> Any:
    """bottom^degree times the polynomial's value at top/bottom, in any ring."""
    value, power = top * 0, bottom**0
    for k in reversed(range(degree + 1)):
        value = value * top + power * (coefficients[k] if k < len(coefficients) else 0)
        if k:
            power *= bottom
    return value


class OneState:
    """The map at one point s of a pencil. With `mirrored`, an odd map's symmetry is used."""

    def __init__(self, pencil: Pencil, s: int, mirrored: bool = True) -> None:
        top, bottom = (
            nmod_poly([c(s) for c in side], pencil.prime) for side in pencil.in_one_state()
        )
        scale = 1 / bottom.leading_coefficient()
        self._top, self._bottom = top * scale, bottom * scale
        self._x, self._degree = nmod_poly([0, 1], pencil.prime), max(top.degree(), bottom.degree())
        self.odd = mirrored and self._degree > 1 and self._centre_if_odd()
        self._iterates = [(self._x, self._x**0)]
        self._points: dict[CycleSort, nmod_poly] = {}

    def _centre_if_odd(self) -> bool:
        x, side = self._x, self._top if self._bottom.is_one() else self._bottom
        centre = -side[side.degree() - 1] / (side.leading_coefficient() * side.degree())
        bottom = self._bottom.compose(x + centre)
        top = self._top.compose(x + centre) - bottom * centre
        if top.compose(-x) * bottom != -top * bottom.compose(-x):
            return False
        self._top, self._bottom = top, bottom
        return True

    def _iterate(self, times: int) -> tuple[nmod_poly, nmod_poly]:
        while len(self._iterates) <= times:
            top, bottom = self._iterates[-1]
            if self._bottom.is_one():
                top = self._top.compose(top)
            else:
                top, bottom = (
                    form_at(side.coeffs(), self._degree, top, bottom)
                    for side in (self._top, self._bottom)
                )
            self._iterates.append((top, bottom))
        return self._iterates[times]

    def _solutions(self, steps: int, sign: int) -> nmod_poly:
        """Of f^steps(x) = sign*x, without the orbits through a pole or an odd map's centre."""
        top, bottom = self._iterate(steps)
        h = top - self._x * bottom * sign
        if self.odd and self._bottom[0]:
            h /= self._x
        if h and not self._bottom.is_one():
            for k in range(1, steps + 1):
                h = without_roots_of(h, self._iterate(k)[1])
        return h

    def _primitive(self, steps: int, repeats: Iterable[int], sign: int) -> nmod_poly:
        sides = {1: self._x**0, -1: self._x**0}
        for c in repeats:
            if mobius(c):
                sides[mobius(c)] *= self._solutions(steps // c, sign)
        # If an iterate is the identity, no point is isolated.
        return sides[1] / sides[-1] if sides[1] else self._x**0

    def points(self, cycles: CycleSort) -> nmod_poly:
        """The monic polynomial whose roots are the points of these cycles."""
        if cycles not in self._points:
            period, half = cycles.period, cycles.steps
            if not cycles.symmetric:
                h = self._primitive(period, divisors(period), 1)
                if self.odd and period % 2 == 0:
                    h /= self.points(CycleSort(period, symmetric=True))
            elif period == 1:
                h = self._x if self._bottom[0] else self._x**0
            else:
                h = self._primitive(half, (c for c in divisors(half) if c % 2), -1)
            self._points[cycles] = monic(h)
        return self._points[cycles]

    def repeats(self, cycles: CycleSort) -> int:
        """How many points share each multiplier of this class."""
        return cycles.period * (2 if self.odd and not cycles.symmetric else 1)

    def _multiplier(self, cycles: CycleSort) -> nmod_poly:
        (top, bottom), h = self._iterate(cycles.steps), self.points(cycles)
        if bottom.is_one():
            return top.derivative() % h
        inverse = (bottom % h).xgcd(h)[1]
        return (top.derivative() - top * bottom.derivative() % h * inverse) % h * inverse % h

    def resultant(self, cycles: CycleSort, condition: fmpz_poly) -> nmod:
        """The product of condition(multiplier) over all the points."""
        h, multiplier = self.points(cycles), self._multiplier(cycles)
        if h.is_one():
            return h[0]
        # Horner's rule: compose_mod would first reduce the condition modulo h.
        value = self._x * 0
        for coefficient in reversed(condition.coeffs()):
            value = (value * multiplier + int(coefficient)) % h
        return nmod(h.resultant(value), h.modulus())

    def characteristic(self, cycles: CycleSort, observable: Observable) -> nmod_poly:
        """The monic polynomial whose roots are the multipliers, one for each cycle."""
        h, repeats, prime = self.points(cycles), self.repeats(cycles), self._x.modulus()
        if h.is_one():
            return h
        # Euler: the sum of g over the roots of h is the top coefficient of g h' modulo h.
        multiplier, weighted = self._multiplier(cycles), h.derivative()
        sums: list[int] = []
        coefficients = [1]
        for k in range(1, h.degree() // repeats + 1):
            weighted = weighted * multiplier % h
            sums.append(int(weighted[h.degree() - 1] / repeats))
            newton = sum(map(mul, sums, reversed(coefficients)))
            coefficients.append(-newton * pow(k, -1, prime) % prime)
        return nmod_poly(coefficients[::-1], prime)

    def dynatomic(self, period: int, preperiod: int) -> nmod_poly:
        """The monic polynomial of the points that reach a cycle after exactly `preperiod` steps."""
        earlier, h = self._x**0, self.points(CycleSort(period))
        for _ in range(preperiod):
            earlier = h
            if self._bottom.is_one():
                h = h.compose(self._top)
            else:
                h = form_at(h.coeffs(), h.degree(), self._top, self._bottom)
        return monic(h / earlier) if h else self._x**0
