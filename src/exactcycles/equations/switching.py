"""Stability of a cycle that lies on a border, across which the map is continuous.

An orbit nearby may take any of the pieces that meet at each point, and stable pieces can make an
unstable cycle by switching. It is stable if the joint spectral radius of all the monodromies is
below 1. That holds if every endless product of them starts with a finite one that shrinks one fixed
Euclidean norm (Gripenberg's branch and bound). The norm is fitted by Lyapunov's equation.
"""

from collections import deque
from collections.abc import Sequence
from itertools import product
from math import prod

from flint import arb, arb_mat

from exactcycles.solving.linear import Matrix

MOST_PRODUCTS = 256
"""The budget for one norm."""
NORMS = 6
"""How many are tried, each fitted more closely to the monodromies that the last one missed."""


def contracts(choices: Sequence[Sequence[Matrix]]) -> bool:
    """Whether every switching is proved to contract. False proves nothing.

    `choices[k]` lists the Jacobians, in balls, of the pieces that meet at point k of the cycle.

    >>> shear, turned = [[arb(0), arb(2)], [arb(0), arb(0)]], [[arb(0), arb(0)], [arb(2), arb(0)]]
    >>> contracts([[shear]]), contracts([[turned]]), contracts([[shear, turned]])
    (True, True, False)
    """
    if not all(x.is_finite() for step in choices for m in step for row in m for x in row):
        return False
    if len(choices[0][0]) == 1:
        return bool(prod(max(m[0][0].abs_upper() for m in step) for step in choices) < 1)
    if prod(map(len, choices)) > MOST_PRODUCTS:
        return False
    monodromies = [arb_mat(m) for m in choices[0]]
    for step in choices[1:]:
        monodromies = [arb_mat(m) * earlier for m in step for earlier in monodromies]
    weights = [1] * len(monodromies)
    for _ in range(NORMS):
        if (axes := _fitted_axes(monodromies, weights)) is None:
            return False
        inverse = axes.solve(_identity(axes.nrows()), nonstop=True)
        in_axes = [axes * m * inverse for m in monodromies]
        if _products_shrink(in_axes):
            return True
        weights = [w if _shrinks(m) else 8 * w for w, m in zip(weights, in_axes, strict=True)]
    return False


def _products_shrink(matrices: Sequence[arb_mat]) -> bool:
    pending = deque(matrices)
    for _ in range(MOST_PRODUCTS):
        if not _shrinks(earlier := pending.popleft()):
            pending += [m * earlier for m in matrices]
        if not pending:
            return True
    return False


def _shrinks(matrix: arb_mat) -> bool:
    """Whether the Euclidean norm is proved to be below 1."""
    return _cholesky(_identity(matrix.nrows()) - matrix.transpose() * matrix) is not None


def _fitted_axes(matrices: Sequence[arb_mat], weights: Sequence[int]) -> arb_mat | None:
    """T such that P = T'T nearly solves P - mean(A'PA) = I. There is one if switching contracts."""
    size = matrices[0].nrows()
    pairs = list(product(range(size), repeat=2))
    system = _identity(len(pairs))
    for a, weight in zip(matrices, weights, strict=True):
        kronecker = [[a[k, i] * a[m, j] for k, m in pairs] for i, j in pairs]
        system -= arb_mat(kronecker) * weight / sum(weights)
    flat = system.mid().solve(arb_mat([[int(i == j)] for i, j in pairs]), nonstop=True)
    axes = _cholesky(arb_mat(size, size, flat.mid().entries()))
    return None if axes is None else axes.mid()


def _cholesky(symmetric: arb_mat) -> arb_mat | None:
    """The upper triangular T with T'T = symmetric, if that is proved to be positive definite."""
    size = symmetric.nrows()
    upper = arb_mat(size, size)
    for i in range(size):
        for j in range(i, size):
            rest = symmetric[i, j] - sum((upper[k, i] * upper[k, j] for k in range(i)), arb(0))
            if i == j and not rest > 0:
                return None
            upper[i, j] = rest.sqrt() if i == j else rest / upper[i, i]
    return upper


def _identity(size: int) -> arb_mat:
    return arb_mat([[int(i == j) for j in range(size)] for i in range(size)])
