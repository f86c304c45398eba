"""The curves in the (a, b) plane on which a real Hénon cycle has the eigenvalue +1 or -1."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from itertools import groupby, pairwise
from typing import Literal

import numpy as np
from flint import fmpq, fmpq_poly, fmpz_poly

from exactcycles.api.polynomials import bifurcation, onset
from exactcycles.plots.floating import Array, exact_roots
from exactcycles.plots.options import Span

Edge = Literal["onset", "bifurcation"]
Slice = tuple[float, Array]
"""A value of b, and the values of a on the curves there, in order."""

_SLICES = 37
_MAX_HALVINGS = 16
# An onset is a double solution, which doubles find to about half their digits.
_REAL_ENOUGH = 1e-5


def real_curves(period: int, edge: Edge, heights: Span, tolerance: float) -> list[Array]:
    """Polylines of points (a, b), about `tolerance` or less from the true curves.

    The onset of a doubled cycle is left out, being the bifurcation curve of its parent.
    """
    polynomial = (onset if edge == "onset" else bifurcation)("henon", period)
    factors = [f.coefficients for f in polynomial.factors if f.role != "branch"]
    by_a = [[fmpz_poly(list(row)) for row in factor] for factor in factors]

    def cut(b: float) -> Slice:
        trace = (1 + (-b) ** period) * (1 if edge == "onset" else -1)
        roots = [a for rows in by_a for a in _simple_real_roots(rows, b)]
        # At a simple real root the cycle is its own conjugate. So it is real, or else
        # conjugation turns it by half its period, which must then be even.
        return b, np.sort([a for a in roots if period % 2 or is_real_cycle(period, a, b, trace)])

    # The factors have repeated roots at b = 1 and b = -1, so stay a hair inside the range.
    low, high = heights
    grid = [cut(b) for b in low + (high - low) * np.linspace(1e-5, 1 - 1.3e-5, _SLICES + 1)]
    slices = grid[:1]
    for below, above in pairwise(grid):
        slices += _refined(cut, below, above, tolerance, _MAX_HALVINGS)
    runs = [list(run) for _, run in groupby(slices, key=lambda cut: len(cut[1]))]
    return [
        np.array([(values[k], b) for b, values in run])
        for run in runs
        for k in range(len(run[0][1]))
        if len(run) > 1
    ]


def _simple_real_roots(rows: list[fmpz_poly], b: float) -> list[float]:
    point = fmpq(*Fraction(b).as_integer_ratio())
    roots = exact_roots(fmpq_poly([row(point) for row in rows]).numer())
    return [root.real for root, count in roots if count == 1 and root.imag == 0]


def _refined(
    cut: Callable[[float], Slice], below: Slice, above: Slice, tolerance: float, halvings: int
) -> Iterator[Slice]:
    """The slices after `below`, up to `above`: dense where curves bend, cross or turn back."""
    middle = cut((below[0] + above[0]) / 2)
    straight = len(below[1]) == len(middle[1]) == len(above[1]) and np.allclose(
        (below[1] + above[1]) / 2, middle[1], rtol=0, atol=tolerance
    )
    if straight or not halvings:
        yield from (middle, above)
    else:
        yield from _refined(cut, below, middle, tolerance, halvings - 1)
        yield from _refined(cut, middle, above, tolerance, halvings - 1)


def is_real_cycle(period: int, a: float, b: float, trace: float) -> bool:
    """Whether the cycle whose trace is nearest to `trace` is real.

    >>> is_real_cycle(2, 1.0, 0.0, 0.0), is_real_cycle(2, 0.5, 0.0, 2.0)
    (True, False)
    """
    points = _periodic_points(period, a, b)
    product = np.eye(2, dtype=complex)
    for x in points:
        product = np.array([[[-2 * value, b], [1, 0]] for value in x]) @ product
    nearest = np.abs(product[:, 0, 0] + product[:, 1, 1] - trace).argmin()
    return bool(np.abs(points[:, nearest].imag).max() < _REAL_ENOUGH)


def _periodic_points(n: int, a: float, b: float) -> Array:
    """Each column is one of the 2^n solutions of x_k^2 = a + b x_(k-1) - x_(k+1), k modulo n.

    The values of the square-free monomials at a solution are an eigenvector of multiplication.
    """
    monomials = np.eye(2**n)

    @cache
    def times(k: int, monomial: int) -> Array:
        other = monomial ^ (1 << k)
        if other > monomial:
            return np.asarray(monomials[other])
        lower = b * times((k - 1) % n, other) - times((k + 1) % n, other)
        return np.asarray(a * monomials[other] + lower)

    # Any combination of two neighbouring points that no two solutions share will do.
    matrix = np.array([times(0, m) + times(1 % n, m) / np.pi for m in range(2**n)])
    vectors = np.linalg.eig(matrix).eigenvectors
    return np.asarray(vectors[[1 << k for k in range(n)]] / vectors[0])
