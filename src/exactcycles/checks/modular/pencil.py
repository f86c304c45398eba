"""A random line through the space of parameters, modulo a prime: a family in one parameter s.

Two polynomials that are not proportional stay so on nearly every line, and their common factor
stays the whole of their gcd.
"""

import secrets
from collections import defaultdict
from collections.abc import Sequence

from flint import fmpz, fmpz_mpoly, nmod_poly

from exactcycles.maps.model import Map
from exactcycles.records.polynomial import Coefficients

Restricted = dict[tuple[int, ...], nmod_poly]
"""A polynomial in the states, with each coefficient as a polynomial in s."""


def random_prime(bits: int, order: int = 1) -> int:
    """A prime of about this many bits that has the roots of unity of this order."""
    while True:
        candidate = (secrets.randbits(bits) | 1 << (bits - 1)) // (2 * order) * (2 * order) + 1
        if fmpz(candidate).is_prime():
            return candidate


class Pencil:
    """The map on one such line."""

    def __init__(self, model: Map, prime: int) -> None:
        self.model, self.prime = model, prime
        self.parameters = [nmod_poly([self.draw(), self.draw()], prime) for _ in model.parameters]
        self.components = [
            (self._restricted(f.top), self._restricted(f.bottom)) for f in model.rational_components
        ]
        """The numerator and the denominator of each."""

    def draw(self) -> int:
        """A random residue other than 0."""
        return 1 + secrets.randbelow(self.prime - 1)

    def _restricted(self, poly: fmpz_mpoly) -> Restricted:
        count = len(self.model.states)
        result: Restricted = defaultdict(lambda: nmod_poly([], self.prime))
        for powers, coefficient in poly.terms():
            term = nmod_poly([int(coefficient)], self.prime)
            for parameter, power in zip(self.parameters, powers[count:], strict=True):
                term *= parameter ** int(power)
            result[tuple(map(int, powers[:count]))] += term
        return dict(result)

    def by_powers(self, poly: fmpz_mpoly) -> list[nmod_poly]:
        """A polynomial in the only state and the parameters, by powers of the state."""
        return self._dense(self._restricted(poly))

    def _dense(self, poly: Restricted) -> list[nmod_poly]:
        zero = nmod_poly([], self.prime)
        return [poly.get((k,), zero) for k in range(max(poly, default=(0,))[0] + 1)]

    def in_one_state(self) -> tuple[list[nmod_poly], list[nmod_poly]]:
        """The coefficients of the numerator and of the denominator, by powers of the state."""
        top, bottom = map(self._dense, self.components[0])
        return top, bottom


def substituted_modulo(coefficients: Coefficients, values: Sequence[nmod_poly]) -> nmod_poly:
    """A record's polynomial with these polynomials modulo a prime in place of its variables."""
    if len(values) == 1:
        return nmod_poly(list(coefficients), values[0].modulus()).compose(values[0])
    total = values[0] * 0
    for row in reversed(coefficients):
        total = total * values[0] + substituted_modulo(row, values[1:])
    return total


def monic(poly: nmod_poly) -> nmod_poly:
    """The multiple with leading coefficient 1; 0 stays 0."""
    return poly * (1 / poly.leading_coefficient()) if poly else poly


def without_roots_of(poly: nmod_poly, other: nmod_poly) -> nmod_poly:
    """`poly`, which is not 0, with every root of `other` divided out entirely."""
    common = poly.gcd(other)
    while common.degree() > 0:
        poly /= common
        common = poly.gcd(common)
    return poly
