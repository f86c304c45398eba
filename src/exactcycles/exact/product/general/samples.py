"""The multiplier polynomial at single parameters modulo a prime, by resultants.

One value that is not 0 proves that no cycle has the wanted multiplier at every parameter. Two
values also test the finished product by a route that shares nothing with it.
"""

from collections.abc import Iterator
from itertools import islice
from math import prod

from flint import fmpz_poly, nmod, nmod_poly

from exactcycles.arithmetic.kinds import horner
from exactcycles.errors import ProofError
from exactcycles.exact.product.general.superstable import MultiplierProduct
from exactcycles.families.polynomial import FoldedType, PolynomialFamily, Ratios

_PRIME = 2**62 - 57
_FIRST_POINT, _STRIDE = 0x2545F4914F6CDD1D, 0x9E3779B97F4A7C1
_TRIES = 8


class Samples:
    """The n-th power of prod(values(multiplier)), cleared of poles, at two parameters."""

    def __init__(
        self,
        family: PolynomialFamily,
        cycles: FoldedType,
        values: fmpz_poly,
        product: MultiplierProduct,
    ) -> None:
        sides = (family.folded[-1].numerator, *(a.denominator for a in family.coefficients))
        degenerate = prod((nmod_poly(side, _PRIME) for side in sides), start=nmod_poly([1], _PRIME))

        def sampled() -> Iterator[tuple[nmod, nmod]]:
            for index in range(_TRIES):
                t = nmod(_FIRST_POINT + index * _STRIDE, _PRIME)
                if degenerate(t):
                    poles = prod(nmod_poly(q, _PRIME)(t) ** e for q, e in product.poles)
                    power = values.degree() * cycles.period
                    yield t, _resultant(family, cycles, values, t) * poles**power

        self._period, self._samples = cycles.period, list(islice(sampled(), 2))
        if len(self._samples) < 2 or not all(value for _, value in self._samples):
            raise ProofError("A cycle may have this multiplier at every parameter.")

    def require_match(self, factors: list[fmpz_poly]) -> None:
        """ProofError unless the factors' product takes these values, up to a constant."""
        images = [nmod_poly(factor, _PRIME) for factor in factors]
        first, second = (
            prod((image(t) for image in images), start=nmod(1, _PRIME)) ** self._period / value
            for t, value in self._samples
        )
        if first != second:
            raise ProofError("The product of the roots disagrees with a resultant.")


def _resultant(family: PolynomialFamily, cycles: FoldedType, values: fmpz_poly, t: nmod) -> nmod:
    def at(ratios: Ratios) -> nmod_poly:
        one = nmod(1, _PRIME)
        return nmod_poly([one * horner(a.top, t) / horner(a.bottom, t) for a in ratios], _PRIME)

    y = nmod_poly([0, 1], _PRIME)
    step, points, ratios = at(family.folded), [y], [y**0]
    for _ in range(cycles.period):
        if family.symmetry > 1:
            ratios.append(ratios[-1] * at(family.quotient).compose(points[-1]))
        points.append(step.compose(points[-1]))
    sides = [y**0, y**0]
    for (period, order), power in family.dynatomic_powers(cycles).items():
        if family.symmetry > 1:
            gap = nmod_poly(fmpz_poly.cyclotomic(order), _PRIME).compose(ratios[period])
        else:
            gap = points[period] - y
        sides[power < 0] *= gap ** abs(power)
    dynatomic = sides[0] // sides[1]
    dynatomic /= dynatomic.leading_coefficient()
    multiplier = points[-1].derivative() % dynatomic
    value = y * 0
    for coefficient in reversed(values.coeffs()):
        value = (value * multiplier + int(coefficient)) % dynatomic
    return dynatomic.resultant(value)
