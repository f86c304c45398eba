"""Stability as the signs of polynomials in a monodromy, over any ring.

With z = (1 + w)/(1 - w), the unit disc is the left half plane. So a cycle is stable exactly if
q(w) = (1 - w)^d det(z - M) meets the criterion of Routh and Hurwitz.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import combinations
from operator import add

from flint import fmpz_poly

from exactcycles.arithmetic.balls import Number
from exactcycles.checks.numbers.proofs.evaluation import Vector

Matrix = Sequence[Sequence[Number]]

CROSSINGS = ("onset", "bifurcation", "neimark-sacker")
"""What it means that each of the first three margins is 0, when the others are positive."""


def determinant(rows: Matrix) -> Number:
    """By Laplace's expansion, which does not divide."""
    if len(rows) < 2:
        return rows[0][0] if rows else 1
    minors = (determinant([[*r[:k], *r[k + 1 :]] for r in rows[1:]]) for k in range(len(rows)))
    return reduce(add, (rows[0][k] * minor * (-1) ** k for k, minor in enumerate(minors)))


def after(second: Matrix, first: Matrix) -> list[Vector]:
    """The chain rule, for Jacobians with a row for each state, and a last column for t."""
    product = [
        [reduce(add, (a * b for a, b in zip(row, column, strict=False))) for column in columns]
        for columns in [list(zip(*first, strict=True))]
        for row in second
    ]
    return [[*new[:-1], new[-1] + row[-1]] for new, row in zip(product, second, strict=True)]


def trace(monodromy: Matrix) -> Number:
    """The sum of the eigenvalues."""
    return reduce(add, (row[k] for k, row in enumerate(monodromy)))


def margins(monodromy: Matrix) -> Vector:
    """All are positive exactly if every eigenvalue is inside the unit circle.

    They are det(1 - M), det(1 + M), a multiple of the product of all 1 - λ_i λ_j (Orlando's
    formula), and the smaller determinants of Hurwitz. If one is negative, an eigenvalue is outside.

    >>> margins([[3]]), margins([[0, 1], [-2, 0]])
    ([-2, 4], [3, 3, -2])
    """
    d = len(monodromy)
    q: Vector = [0] * (d + 1)
    for k in range(d + 1):
        principal = combinations(range(d), k)
        minors = (determinant([[monodromy[i][j] for j in on] for i in on]) for on in principal)
        total, weights = reduce(add, minors), fmpz_poly([1, 1]) ** (d - k) * fmpz_poly([-1, 1]) ** k
        q = [total * int(weights[j]) + q[j] for j in range(d + 1)]
    hurwitz = [
        [q[k] if 0 <= (k := 2 * j + 1 - i) <= d else q[0] * 0 for j in range(d)] for i in range(d)
    ]
    return [q[0], q[d], *(determinant([r[:k] for r in hurwitz[:k]]) for k in range(d - 1, 0, -1))]
