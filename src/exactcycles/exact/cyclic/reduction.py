"""Reduction by the map, and the matrix of multiplication by the multiplier (Theorems 1 and 2)."""

from flint import fmpz_mpoly

from exactcycles.arithmetic.polynomial_ring import RING
from exactcycles.exact.cyclic.basis import Monomial, basis
from exactcycles.exact.cyclic.rule import Rule

Element = dict[Monomial, fmpz_mpoly]
"""A polynomial in the points of a cycle, with every exponent below the map's degree."""

_ZERO, _ONE = RING.constant(0), RING.constant(1)


def add_multiple(total: Element, factor: fmpz_mpoly, element: Element) -> None:
    if factor:
        for monomial, coefficient in element.items():
            term = factor * coefficient
            total[monomial] = total[monomial] + term if monomial in total else term


class CycleAlgebra:
    """Polynomials in y_1, ..., y_n, on the solutions of the rule with y_(n+1) = sign*y_1."""

    def __init__(self, rule: Rule, period: int, sign: int = 1) -> None:
        self.rule, self.period, self.sign = rule, period, sign
        self.basis = basis(period, rule.degree, rule.odd, sign)
        self.one: Element = {(0,) * period: _ONE}
        self._products: dict[tuple[Monomial, int], Element] = {}

    def times(self, element: Element, k: int) -> Element:
        """The reduced product with the point of index k, counted from 0."""
        product: Element = {}
        for monomial, coefficient in element.items():
            add_multiple(product, coefficient, self._monomial_times(monomial, k))
        return product

    def _monomial_times(self, monomial: Monomial, k: int) -> Element:
        def with_power(power: int) -> Monomial:
            return (*monomial[:k], power, *monomial[k + 1 :])

        rule = self.rule
        if (monomial, k) in self._products:
            return self._products[monomial, k]
        if monomial[k] + 1 < rule.degree:
            product = {with_power(monomial[k] + 1): _ONE}
        else:
            # Each replacement lowers the total degree, so the recursion ends.
            product = {with_power(i): a for i, a in enumerate(rule.lower) if a}
            for factor, neighbour in ((rule.forward, k + 1), (rule.backward, k - 1)):
                if factor:
                    sign = 1 if 0 <= neighbour < self.period else self.sign
                    rest = self._monomial_times(with_power(0), neighbour % self.period)
                    add_multiple(product, factor * sign, rest)
        self._products[monomial, k] = product
        return product

    def multiplier(self) -> Element:
        """Lambda, or the Hénon trace Theta, times sign*scale^n."""

        def continuant(first: int, last: int) -> Element:
            previous: Element = {}
            current = self.one if first <= last else {}
            for k in range(first, last):
                following: Element = {}
                power = current
                for i, coefficient in enumerate(self.rule.slope):
                    power = self.times(power, k) if i else power
                    add_multiple(following, coefficient, power)
                add_multiple(following, self.rule.coupling, previous)
                previous, current = current, following
            return current

        trace: Element = {}
        add_multiple(trace, _ONE * self.sign, continuant(0, self.period))
        add_multiple(trace, self.rule.coupling, continuant(1, self.period - 1))
        return trace

    def expansion(self, element: Element) -> list[fmpz_mpoly]:
        """The coefficients, in the basis, of a reduced cyclic polynomial."""
        return [element.get(necklace.generator, _ZERO) for necklace in self.basis]

    def matrix(self) -> list[list[fmpz_mpoly]]:
        """T: row p is the expansion of the multiplier times C_p."""
        rows = {}
        # In lexicographic order, each generator shares all but its end with the one before.
        path: list[int] = []
        products = [self.multiplier()]
        for necklace in sorted(self.basis, key=lambda necklace: necklace.generator):
            indices = [k for k, power in enumerate(necklace.generator) for _ in range(power)]
            while path != indices[: len(path)]:
                path.pop()
                products.pop()
            for k in indices[len(path) :]:
                path.append(k)
                products.append(self.times(products[-1], k))
            rows[necklace.generator] = self._rotated_sum(products[-1], len(necklace.rotations))
        return [rows[necklace.generator] for necklace in self.basis]

    def _rotated_sum(self, element: Element, count: int) -> list[fmpz_mpoly]:
        """The expansion of the sum of `count` rotations, after which `element` repeats."""
        row = []
        for necklace in self.basis:
            terms = (element[m] * sign for m, sign in necklace.rotations if m in element)
            row.append(sum(terms, _ZERO) * count / len(necklace.rotations))
        return row
