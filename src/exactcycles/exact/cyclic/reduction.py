"""Reduction by the map, and the matrix of multiplication by the multiplier (Theorems 1 and 2)."""

from flint import fmpz_mpoly

from exactcycles.arithmetic.algebra.groebner import Monomials, Sparse, add_multiple
from exactcycles.arithmetic.algebra.quotient_ring import QuotientRing
from exactcycles.exact.cyclic.basis import Monomial, basis
from exactcycles.exact.cyclic.rule import RewritingRule
from exactcycles.running.progress import Progress, silent


class CycleAlgebra:
    """Polynomials in y_1, ..., y_n, on the solutions of the rule with y_(n+1) = sign*y_1.

    The rule at each point is already a Gröbner basis, since its leads y_k^d are coprime.
    """

    def __init__(self, rule: RewritingRule, period: int, sign: int = 1) -> None:
        self.rule, self.period, self.sign = rule, period, sign
        self.basis = basis(period, rule.degree, rule.odd, sign)
        self.monomials, self._zero = Monomials(period), rule.scale * 0
        self.one: Sparse = {0: self._zero + 1}
        points, relations = self.monomials.variables, {}
        for k, y in enumerate(points):
            lower = relations[rule.degree * y] = {i * y: a for i, a in enumerate(rule.lower) if a}
            for factor, neighbour in ((rule.forward, k + 1), (rule.backward, k - 1)):
                wrapped = factor * (1 if 0 <= neighbour < period else sign)
                _add(lower, wrapped, {points[neighbour % period]: self.one[0]})
        self.ring = QuotientRing(self.monomials, relations, self.one[0])
        self._rotations = [
            [(self.monomials.packed(monomial), sign) for monomial, sign in necklace.rotations]
            for necklace in self.basis
        ]

    def times(self, element: Sparse, k: int) -> Sparse:
        """The reduced product with the point of index k, counted from 0."""
        return self.ring.reduced(element, self.monomials.variables[k])

    def multiplier(self) -> dict[Monomial, fmpz_mpoly]:
        """Lambda, or in the plane the trace Theta, times sign*scale^n."""
        return self.by_exponents(self._multiplier())

    def by_exponents(self, element: Sparse) -> dict[Monomial, fmpz_mpoly]:
        """The coefficient of each monomial of a reduced polynomial."""
        return {self.monomials.exponents(monomial): c for monomial, c in element.items()}

    def _multiplier(self) -> Sparse:
        def continuant(first: int, last: int) -> Sparse:
            previous: Sparse = {}
            current = self.one if first <= last else {}
            for k in range(first, last):
                following: Sparse = {}
                power = current
                for i, coefficient in enumerate(self.rule.slope):
                    power = self.times(power, k) if i else power
                    _add(following, coefficient, power)
                _add(following, self.rule.coupling, previous)
                previous, current = current, following
            return current

        trace: Sparse = {}
        _add(trace, self.one[0] * self.sign, continuant(0, self.period))
        _add(trace, self.rule.coupling, continuant(1, self.period - 1))
        return trace

    def expansion(self, element: dict[Monomial, fmpz_mpoly]) -> list[fmpz_mpoly]:
        """The coefficients, in the basis, of a reduced cyclic polynomial."""
        return [element.get(necklace.generator, self._zero) for necklace in self.basis]

    def matrix(self, progress: Progress = silent) -> list[list[fmpz_mpoly]]:
        """T: row p is the expansion of the multiplier times C_p."""
        rows: dict[Monomial, list[fmpz_mpoly]] = {}
        # In lexicographic order, each generator shares all but its end with the one before.
        path: list[int] = []
        products = [self._multiplier()]
        for necklace in sorted(self.basis, key=lambda necklace: necklace.generator):
            progress("matrix", len(rows) / len(self.basis))
            indices = [k for k, power in enumerate(necklace.generator) for _ in range(power)]
            while path != indices[: len(path)]:
                path.pop()
                products.pop()
            for k in indices[len(path) :]:
                path.append(k)
                products.append(self.times(products[-1], k))
            rows[necklace.generator] = self._rotated_sum(products[-1], len(necklace.rotations))
        return [rows[necklace.generator] for necklace in self.basis]

    def _rotated_sum(self, element: Sparse, count: int) -> list[fmpz_mpoly]:
        """The expansion of the sum of `count` rotations, after which `element` repeats."""
        row = []
        for rotations in self._rotations:
            terms = (element[m] * sign for m, sign in rotations if m in element)
            row.append(sum(terms, self._zero) * count / len(rotations))
        return row


def _add(total: Sparse, factor: fmpz_mpoly, element: Sparse) -> None:
    if factor:
        add_multiple(total, factor, element)
