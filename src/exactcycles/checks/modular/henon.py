"""Expected values for the Hénon map, from determinants of size 2^n modulo a prime.

The square-free monomials in x_1, ..., x_n are a basis of the functions on the fixed points of the
n-th iterate. So multiplication by the trace has one eigenvalue for each such point: its trace.
The prime has at most 31 bits, so that a product of two residues fits NumPy's integers.
"""

from functools import cache
from math import prod

import numpy as np
from flint import fmpz_poly, nmod, nmod_mat, nmod_poly
from numpy.typing import NDArray

from exactcycles.arithmetic.counting import divisors, mobius, proper_divisors
from exactcycles.checks.modular.several_states import identity
from exactcycles.checks.question import Group

_Block = NDArray[np.int64]


def trace_matrix(period: int, a: int, b: int, prime: int) -> nmod_mat:
    """Multiplication by the trace of the Jacobian of x_(k+1) = a + b x_(k-1) - x_k^2."""

    @cache
    def monomial_times(mask: int, k: int) -> dict[int, int]:
        if not mask >> k & 1:
            return {mask | 1 << k: 1}
        product = {mask ^ 1 << k: a}
        for factor, neighbour in ((b, k - 1), (-1, k + 1)):
            for term, value in monomial_times(mask ^ 1 << k, neighbour % period).items():
                product[term] = (product.get(term, 0) + factor * value) % prime
        return product

    def times(block: _Block, k: int) -> _Block:
        product = np.zeros_like(block)
        for mask in range(len(block)):
            for term, value in monomial_times(mask, k).items():
                product[term] += block[mask] * value % prime
        return product % prime

    # Both columns of the product of the Jacobians [[-2x, b], [1, 0]], side by side.
    top, bottom = np.zeros((2, 2**period, 2), np.int64)
    top[0, 0] = bottom[0, 1] = 1
    for k in range(period):
        top, bottom = (b * bottom - 2 * times(top, k)) % prime, top
    columns = (top[:, :1] + bottom[:, 1:]) % prime
    for k in range(period):
        columns = np.hstack([columns, times(columns, k)])
    return nmod_mat(2**period, 2**period, columns.ravel().tolist(), prime)


def _determinant(poly: nmod_poly, matrix: nmod_mat) -> nmod:
    """Of a monic polynomial in the matrix."""
    one = identity(matrix.nrows(), matrix.modulus())
    *lower, second, _ = poly.coeffs()
    value = matrix + one * second
    for coefficient in reversed(lower):
        value = value * matrix + one * coefficient
    return value.det()


class HenonTraces:
    """Each value is that of a factor to the power `period`, at one point (a, b)."""

    def __init__(self, period: int, a: int, b: int, prime: int) -> None:
        self._period, self._b, self._prime = period, b, prime
        self._traces = {d: trace_matrix(d, a, b, prime) for d in divisors(period)}

    def expected(self, condition: fmpz_poly, in_trace: bool, onset: bool) -> dict[Group, nmod]:
        """`condition` vanishes at the wanted traces if `in_trace`, else at the eigenvalues."""
        period = self._period
        wanted = nmod_poly(condition, self._prime)
        whole = self._exact(period, wanted if in_trace else self._traces_of(period, wanted))
        if not onset or not whole:
            return {("main", None): whole}
        groups: dict[Group, nmod] = {}
        for parent in proper_divisors(period):
            roots = nmod_poly(fmpz_poly.cyclotomic(period // parent), self._prime)
            born = self._exact(parent, self._traces_of(parent, roots))
            groups["branch", parent] = born ** (period // parent)
        return {("original", None): whole / prod(groups.values(), start=whole**0), **groups}

    def _traces_of(self, period: int, eigenvalues: nmod_poly) -> nmod_poly:
        """The monic polynomial whose roots are lam + (-b)^period/lam."""
        size = eigenvalues.degree()
        companion = nmod_mat(size, size, self._prime)
        for k in range(size):
            companion[k, size - 1] = -eigenvalues[k] / eigenvalues[size]
            if k:
                companion[k, k - 1] = 1
        return (companion + companion.inv() * pow(-self._b, period, self._prime)).charpoly()

    def _exact(self, period: int, traces: nmod_poly) -> nmod:
        """The product of traces(trace) over the points of exact period, by Möbius inversion."""
        signed = [(mobius(period // d), self._run(d, period // d)) for d in divisors(period)]
        values = [(power, _determinant(traces, matrix)) for power, matrix in signed if power]
        if all(value for _, value in values):
            return prod((value**power for power, value in values), start=nmod(1, self._prime))
        # A shorter cycle meets the condition too, so it has to be divided out first.
        one = nmod_poly([1], self._prime)
        top, bottom = (
            prod((m.charpoly() for p, m in signed if p == s), start=one) for s in (1, -1)
        )
        return (top / bottom).resultant(traces)

    def _run(self, period: int, times: int) -> nmod_mat:
        """Multiplication by the trace along a cycle that is run several times."""
        trace = current = self._traces[period]
        if times > 1:
            previous = identity(trace.nrows(), self._prime) * 2
            for _ in range(times - 1):
                following = trace * current - previous * pow(-self._b, period, self._prime)
                previous, current = current, following
        return current
